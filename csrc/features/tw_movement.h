/* What the end-pointer measures in each hop. Each gives at most 2^27. Private to the library. */
#ifndef TW_MOVEMENT_H
#define TW_MOVEMENT_H

#include "tinyword.h"

/* Sums the sizes of the steps between every `stride`th sample, back from the last. */
uint32_t tw_sum_steps(const int16_t *samples, int32_t count, int32_t stride);

/* Sums how much each of those steps differs from the next. Hum's steps hardly do. */
uint32_t tw_sum_bends(const int16_t *samples, int32_t count, int32_t stride);

#endif
