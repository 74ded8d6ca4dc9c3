#include "tinyword.h"

const tw_part *const tw_all_parts[] = {
    &tw_part_lpc,
    &tw_part_exponential,
    &tw_part_normal,
    &tw_part_linear,
    &tw_part_hmm,
    &tw_part_tdnn,
    NULL,
};
