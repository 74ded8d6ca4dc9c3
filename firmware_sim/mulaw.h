/* G.711 mu-law: a sign, a 3-bit exponent and a 4-bit mantissa, all inverted. */
#ifndef MULAW_H
#define MULAW_H

#include <stdint.h>

#define MULAW_BIAS 132 /* Puts the start of every segment at a power of two. */

static inline int16_t mulaw_decode(uint8_t code) {
    int bits = code ^ 0xFF;
    int magnitude = (((bits & 15) * 8 + MULAW_BIAS) << (bits >> 4 & 7)) - MULAW_BIAS;
    return (int16_t)(bits & 0x80 ? -magnitude : magnitude);
}

static inline uint8_t mulaw_encode(int16_t sample) {
    int biased = (sample < 0 ? -sample : sample) + MULAW_BIAS;
    int exponent = 0;

    if (biased > INT16_MAX)
        biased = INT16_MAX;
    while (biased >> (exponent + 8))
        exponent++;
    return (uint8_t)((sample < 0 ? 0x7F : 0xFF) ^
                     (exponent << 4 | (biased >> (exponent + 3) & 15)));
}

#endif
