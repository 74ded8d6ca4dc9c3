/* The steps from a windowed frame to LPC cepstra. */
#ifndef TW_LPC_H
#define TW_LPC_H

#include <stdint.h>

#define TW_MAX_ORDER 24

/* Writes lags 0 to `order`. The sum of the squares of `samples` must be below 2^31. */
void tw_autocorrelate(const int16_t *samples, uint32_t count, uint32_t order, int32_t *lags);

/* Solves for a1 to a`order` of the inverse filter 1 + a1/z + a2/z^2 + ...
 * Overwrites `lags` and `order` words of `work`. */
void tw_predictor(int32_t *lags, uint32_t order, int32_t *work, int32_t *predictor_q16);

/* Writes c1 to c`count` of the all-pole model. `predictor_q16` holds `count` values, with zeros
 * beyond the order. Overwrites it and `count` words of `work`. */
void tw_cepstra(int32_t *predictor_q16, uint32_t count, int32_t *work, int16_t *cepstra_q12);

#endif
