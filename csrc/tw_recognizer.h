/* How a recogniser lays out the caller's memory: this struct, the ring of samples, the scratch of
 * the features, then the method's state. Private to the library. */
#ifndef TW_RECOGNIZER_H
#define TW_RECOGNIZER_H

#include "tw_endpoint.h"
#include "tw_part.h"

/* Fixed, so that `state_bytes` does not depend on the size of a pointer. */
#define TW_RECOGNIZER_BYTES 104U

struct tw_recognizer {
    const tw_model *model;
    bool is_clip;
    uint8_t frames_held; /* Frames in the ring before the newest, at most the pre-roll. */
    uint16_t ring_next;
    uint16_t wanted;    /* Samples until the next frame is whole. */
    int16_t best_peak;  /* A clip's strongest utterance so far; -1 before the first. */
    int32_t drift_q4;   /* The slow part of the signal, which the level leaves out. */
    uint32_t magnitude; /* Summed over this hop, Q4. */
    uint32_t last_magnitude;
    uint32_t clock; /* Samples taken, modulo 2^32. */
    uint32_t start, end;
    tw_endpoint endpoint;
    tw_result best;
};

static inline uint32_t tw_ring_samples(const tw_model *model) {
    return model->frontend->frame + (uint32_t)model->endpoint->preroll * model->frontend->hop;
}

static inline uint32_t tw_scratch_offset(const tw_model *model) {
    return TW_RECOGNIZER_BYTES + tw_align4(2 * tw_ring_samples(model));
}

static inline uint32_t tw_method_state_offset(const tw_model *model) {
    return tw_scratch_offset(model) + model->scratch_bytes;
}

#endif
