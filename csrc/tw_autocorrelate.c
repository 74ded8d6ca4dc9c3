#include "tw_lpc.h"

void tw_autocorrelate(const int16_t *samples, uint32_t count, uint32_t order, int32_t *lags) {
    for (uint32_t lag = 0; lag <= order; lag++) {
        /* By Cauchy-Schwarz, no partial sum exceeds the frame's energy. */
        int32_t sum = 0;
        for (uint32_t i = lag; i < count; i++)
            sum += samples[i] * samples[i - lag];
        lags[lag] = sum;
    }
}
