/* The methods that only a computer runs. */
#ifndef TW_HOST_PARTS_H
#define TW_HOST_PARTS_H

#include "tinyword.h"

extern const tw_part tw_part_spm, tw_part_spdm_float;

#define TW_HOST_PARTS &tw_part_spm, &tw_part_spdm_float

#endif
