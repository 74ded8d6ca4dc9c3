/* Durbin's problem, solved by Schur's recursion: its values never exceed lag 0. */
#include "tw_fixed.h"
#include "tw_lpc.h"

static int32_t add_scaled(int32_t x, int32_t y, int32_t k_q15) {
    return (int32_t)((uint32_t)x + 2 * (uint32_t)tw_multiply_q16(y, k_q15));
}

void tw_predictor(int32_t *lags, uint32_t order, int32_t *work, int32_t *predictor_q16) {
    for (uint32_t i = 0; i < order; i++)
        work[i] = lags[i];
    for (uint32_t m = 0; m < order; m++) {
        int32_t *forward = lags + m + 1;
        const uint32_t size = forward[0] < 0 ? 0 - (uint32_t)forward[0] : (uint32_t)forward[0];
        if (work[0] <= 0 || size >= (uint32_t)work[0])
            return;
        const uint32_t shift = 32 - tw_bit_length((uint32_t)work[0]);
        const uint32_t q = tw_divide16((size << shift) >> 1, ((uint32_t)work[0] << shift) >> 16);
        const int32_t k_q15 = forward[0] < 0 ? (int32_t)q : -(int32_t)q;
        for (uint32_t i = 0; i < order - m; i++) {
            const int32_t f = forward[i], b = work[i];
            forward[i] = add_scaled(f, b, k_q15);
            work[i] = add_scaled(b, f, k_q15);
        }
        for (uint32_t i = 0; 2 * i < m; i++) {
            const int32_t low = predictor_q16[i], high = predictor_q16[m - 1 - i];
            predictor_q16[i] = add_scaled(low, high, k_q15);
            predictor_q16[m - 1 - i] = add_scaled(high, low, k_q15);
        }
        predictor_q16[m] = 2 * k_q15;
    }
}
