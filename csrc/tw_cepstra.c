#include "tw_fixed.h"
#include "tw_lpc.h"

/* 1/n, from n = 1. */
static const uint16_t reciprocals_q15[] = {
    32768, 16384, 10923, 8192, 6554, 5461, 4681, 4096, 3641, 3277, 2979, 2731,
    2521,  2341,  2185,  2048, 1928, 1820, 1725, 1638, 1560, 1489, 1425, 1365,
};

void tw_cepstra(int32_t *predictor_q16, uint32_t count, int32_t *work, int16_t *cepstra_q12) {
    for (uint32_t n = 0; n < count; n++) {
        predictor_q16[n] = ((predictor_q16[n] >> 2) + 1) >> 1;
        uint32_t sum_q26 = 4096 - ((n + 1) * (uint32_t)predictor_q16[n] << 13);
        for (uint32_t i = 0; i < n; i++)
            sum_q26 -= (uint32_t)work[i] * (uint32_t)predictor_q16[n - 1 - i];
        work[n] = (int32_t)sum_q26 >> 13;
        cepstra_q12[n] = tw_saturate16((tw_multiply_q16(2 * work[n], reciprocals_q15[n]) + 1) >> 1);
    }
}
