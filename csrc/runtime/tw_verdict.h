/* From a method's decision to a confidence and a verdict. See docs/guide/listening.md. */
#ifndef TW_VERDICT_H
#define TW_VERDICT_H

#include "core/tw_part.h"
#include "runtime/tw_endpoint.h"

/* The RJCT section, read in place. Levels are the end-pointer's. */
typedef struct tw_rejection {
    uint32_t longest;     /* Samples in an utterance. */
    uint16_t sensitivity; /* 0 to TW_CERTAIN. */
    uint16_t faint_q8;    /* A peak less than this above the floor is a faint one. */
    uint16_t loud_q8;     /* Quieter hops are not searched for clipping. */
    int16_t score_weight_q8, lead_weight_q8; /* Confidence for each nat. */
    uint16_t string_weight_q8; /* The same under a grammar, for the score of its mean word. */
    int32_t bias;
} tw_rejection;

static inline bool tw_rejection_valid(const tw_rejection *rules, uint32_t size) {
    return size == sizeof *rules && rules->sensitivity <= TW_CERTAIN;
}

/* The likeliest reason why an utterance was unclear. */
static inline tw_verdict tw_refusal(const tw_model *model, const tw_endpoint *endpoint) {
    if (endpoint->is_saturated)
        return TW_CLIPPED;
    return endpoint->peak - endpoint->floor < model->rejection->faint_q8 ? TW_TOO_QUIET : TW_UNLIKE;
}

/* Accepts or refuses the utterance that has just ended, whose `start` and `end` are in `result`.
 * Sets its `confidence`. */
tw_verdict tw_judge(const tw_model *model, const tw_endpoint *endpoint, const tw_decision *decision,
                    tw_result *result);

#endif
