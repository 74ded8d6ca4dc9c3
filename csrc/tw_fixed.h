/* Fixed-point helpers. None needs a library call on a Cortex-M0. */
#ifndef TW_FIXED_H
#define TW_FIXED_H

#include <stdint.h>

#define TW_LN2_Q16 45426

static inline int16_t tw_saturate16(int32_t x) {
    return (int16_t)(x > INT16_MAX ? INT16_MAX : x < INT16_MIN ? INT16_MIN : x);
}

/* x * factor / 2^16, rounded down. |factor| is at most 2^15. */
static inline int32_t tw_multiply_q16(int32_t x, int32_t factor) {
    return (x >> 16) * factor + (((x & 0xFFFF) * factor) >> 16);
}

/* The number of bits that x needs: 0 for 0. */
uint32_t tw_bit_length(uint32_t x);

/* The quotient, rounded down. It must be below 2^16, and the divisor at most 2^16. */
uint32_t tw_divide16(uint32_t dividend, uint32_t divisor);

/* The natural log, within one unit; 0 for 0. */
int32_t tw_log_q8(uint32_t x);

#endif
