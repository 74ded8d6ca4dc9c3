/* These loops are most of the cost of listening to quiet, so each takes two steps a round. */
#include "features/tw_movement.h"

#include "core/tw_target.h"

/* A step's size, less one if it is negative. */
TW_INLINE int32_t size_of(int32_t step) {
    return step ^ (step >> 31);
}

/* The offset is in bytes, which spares the M0 a shift. */
TW_INLINE int32_t sample_at(const int16_t *samples, int32_t offset) {
    return *(const int16_t *)((const char *)samples + offset);
}

uint32_t tw_sum_steps(const int16_t *samples, int32_t count, int32_t stride) {
    const int16_t *middles = samples + stride;
    int32_t sum = 0, last = samples[count - 1], offset = 2 * (count - 1) - 4 * stride;
    if (offset >= 0) {
        do {
            const int32_t middle = sample_at(middles, offset);
            sum += size_of(last - middle);
            last = sample_at(samples, offset);
            sum += size_of(middle - last);
            offset -= 4 * stride;
        } while (offset >= 0);
    }
    if (offset + 2 * stride >= 0)
        sum += size_of(last - sample_at(samples, offset + 2 * stride));
    return (uint32_t)sum;
}

uint32_t tw_sum_bends(const int16_t *samples, int32_t count, int32_t stride) {
    const int16_t *middles = samples + stride;
    int32_t sum = 0, last = samples[count - 1 - stride], step = samples[count - 1] - last;
    int32_t offset = 2 * (count - 1) - 6 * stride;
    if (offset >= 0) {
        do {
            const int32_t middle = sample_at(middles, offset), earlier = last - middle;
            sum += size_of(step - earlier);
            last = sample_at(samples, offset);
            step = middle - last;
            sum += size_of(earlier - step);
            offset -= 4 * stride;
        } while (offset >= 0);
    }
    return (uint32_t)sum;
}
