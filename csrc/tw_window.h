/* From raw samples to a frame that is ready for spectral analysis. */
#ifndef TW_WINDOW_H
#define TW_WINDOW_H

#include "tw_part.h"

/* Removes the frame's mean, pre-emphasises (the first sample is its own predecessor), applies the
 * window, and writes the result times 2^exponent. Returns that exponent, which it chooses to keep
 * the sum of the squares of `windowed` below 2^31. */
int32_t tw_window(const tw_frontend *frontend, const tw_frame *frame, int16_t *windowed);

/* The natural log of a sum of squares of windowed samples, in sample units and at least 0. */
int16_t tw_log_energy_q8(uint32_t energy, int32_t exponent);

#endif
