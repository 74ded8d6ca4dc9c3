/* Independent normal distributions (Li 2006, eq. 4.2). */
#include "tw_segments.h"

#define MAX_DEVIATION_Q8 16384 /* Its square, in Q8, is 2^20. */

/* The table pairs each expected mean (Q12) with 1 / (sqrt(2) c sigma) in Q7. */
static int32_t score(const int16_t *means_q12, const int16_t *table, uint32_t count) {
    int32_t sum_q8 = 0;
    for (; count > 0; count--, table += 2) {
        /* A 17-bit difference times a 16-bit scale stays within 2^31. */
        int32_t deviation_q8 = ((*means_q12++ - table[0]) * table[1]) >> 11;
        if (deviation_q8 > MAX_DEVIATION_Q8 || deviation_q8 < -MAX_DEVIATION_Q8)
            deviation_q8 = MAX_DEVIATION_Q8;
        sum_q8 -= (deviation_q8 * deviation_q8) >> 8;
    }
    return sum_q8;
}

static uint32_t check(const tw_model *model, const void *tables, uint32_t size) {
    return tw_segments_check(model, tables, size, 2);
}

static void decide(const tw_model *model, void *state, tw_decision *decision) {
    tw_segments_choose(model, tw_segments_means(model, state), 2, score, decision);
}

const tw_part tw_part_normal = {
    TW_TAG('N', 'O', 'R', 'M'), check, NULL, tw_segments_begin, tw_segments_step, decide,
};
