#include "tw_layer.h"

#include "tw_fixed.h"

bool tw_layer_valid(const tw_layer *layer, uint32_t inputs, uint32_t rows) {
    return layer->size == sizeof *layer + rows * (4 + inputs) && layer->inputs == inputs &&
           layer->rows == rows && tw_within(inputs, 1, TW_MAX_INPUTS) && rows > 0 && rows % 4 == 0;
}

static const int8_t *weights_of(const tw_layer *layer) {
    return (const int8_t *)(layer->offsets + layer->rows);
}

/* The bias is within 2^26. */
TW_INLINE int32_t rescale(int32_t sum, int32_t offset) {
    return (sum + (offset >> 5)) >> (offset & 31);
}

void tw_dense(const tw_layer *layer, const uint8_t *inputs, int16_t *outputs) {
    const int8_t *weights = weights_of(layer);
    for (uint32_t row = 0; row < layer->rows; row++, weights += layer->inputs) {
        int32_t sum = 0;
        for (uint32_t input = 0; input < layer->inputs; input++)
            sum += weights[input] * inputs[input];
        outputs[row] = tw_saturate16(rescale(sum, layer->offsets[row]));
    }
}

void tw_depthwise(const tw_layer *layer, const uint8_t *const taps[TW_TAPS], uint8_t *outputs) {
    const int8_t *weights = weights_of(layer);
    for (uint32_t row = 0; row < layer->rows; row++, weights += TW_TAPS) {
        int32_t sum = 0;
        for (uint32_t tap = 0; tap < TW_TAPS; tap++)
            sum += weights[tap] * taps[tap][row];
        outputs[row] = tw_saturate_byte(rescale(sum, layer->offsets[row]));
    }
}
