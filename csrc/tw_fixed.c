#include "tw_fixed.h"

uint32_t tw_bit_length(uint32_t x) {
    uint32_t length = 0;
    for (uint32_t step = 16; step; step >>= 1) {
        if (x >> step) {
            x >>= step;
            length += step;
        }
    }
    return length + x;
}

uint32_t tw_divide16(uint32_t dividend, uint32_t divisor) {
    uint32_t quotient = 0;
    for (int bit = 15; bit >= 0; bit--) {
        quotient <<= 1;
        if (dividend >> bit >= divisor) {
            dividend -= divisor << bit;
            quotient++;
        }
    }
    return quotient;
}

int32_t tw_log_q8(uint32_t x) {
    if (x == 0)
        return 0;
    const uint32_t exponent = tw_bit_length(x) - 1;
    const uint32_t fraction_q16 = (x << (31 - exponent) >> 15) & 0xFFFF;

    /* ln(1 + f) is within 0.0006 of f (0.9875 - f (0.4085 - 0.1146 f)) for f in [0, 1). */
    uint32_t log_q16 = 26771 - (fraction_q16 * 7510 >> 16);
    log_q16 = 64717 - (fraction_q16 * log_q16 >> 16);
    log_q16 = fraction_q16 * log_q16 >> 16;
    return (int32_t)((log_q16 + exponent * TW_LN2_Q16 + 128) >> 8);
}
