#include "tw_window.h"

#include "tw_fixed.h"

static int32_t sample(const tw_frame *frame, uint32_t i) {
    return i < frame->head_count ? frame->head[i] : frame->tail[i - frame->head_count];
}

int32_t tw_window(const tw_frontend *frontend, const tw_frame *frame, int16_t *windowed) {
    const uint32_t count = frontend->frame;
    const int32_t a = frontend->preemphasis_q15;
    uint32_t sum = 0;
    for (uint32_t i = 0; i < count; i++)
        sum += (uint32_t)(sample(frame, i) + 32768);
    const uint32_t whole = tw_divide16(sum, count);
    const uint32_t part = tw_divide16((sum - whole * count) * (uint32_t)(32768 - a), count);
    const int32_t offset = ((int32_t)whole - 32768) * (32768 - a) + (int32_t)part;

    uint64_t energy = count;
    int32_t previous = frame->head[0];
    for (uint32_t i = 0; i < count; i++) {
        const int32_t x = sample(frame, i);
        const uint32_t e = (uint32_t)((x * 32768 - a * previous - offset) >> 15);
        energy += e * e;
        previous = x;
    }
    const uint32_t bits = energy >> 32 ? 32 + tw_bit_length((uint32_t)(energy >> 32))
                                       : tw_bit_length((uint32_t)energy);
    const int32_t shift = (int32_t)(bits + 1) / 2 - 1 + (bits < 14);
    previous = frame->head[0];
    for (uint32_t i = 0; i < count; i++) {
        const int32_t x = sample(frame, i);
        const int32_t e = (x * 32768 - a * previous - offset) >> shift;
        const int64_t y = (int64_t)e * frontend->window_q15[2 * i < count ? i : count - 1 - i];
        windowed[i] = tw_saturate16((int32_t)((y + 32768) >> 16));
        previous = x;
    }
    return 14 - shift;
}

int16_t tw_log_energy_q8(uint32_t energy, int32_t exponent) {
    const int32_t log_q8 = tw_log_q8(energy) - ((2 * exponent * TW_LN2_Q16 + 128) >> 8);
    return (int16_t)(energy == 0 || log_q8 < 0 ? 0 : log_q8);
}
