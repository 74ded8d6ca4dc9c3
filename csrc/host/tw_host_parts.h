/* The methods that only a computer runs. */
#ifndef TW_HOST_PARTS_H
#define TW_HOST_PARTS_H

#include "tinyword.h"

extern const tw_part tw_part_spm, tw_part_spdm_float, tw_part_markov, tw_part_dtw, tw_part_bands,
    tw_part_amor;

#define TW_HOST_PARTS \
    &tw_part_spm, &tw_part_spdm_float, &tw_part_markov, &tw_part_dtw, &tw_part_bands, &tw_part_amor

/* In Q8, for any number at all. */
static inline int32_t tw_host_score(double nats) {
    const double limit = 1 << 30, score_q8 = 256 * nats;
    return (int32_t)(score_q8 > limit ? limit : score_q8 > -limit ? score_q8 : -limit);
}

#endif
