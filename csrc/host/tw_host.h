/* What training needs from the library beyond its public interface. Never exported.
 * `memory` is always `state_bytes` long and aligned for tw_start. */
#ifndef TW_HOST_H
#define TW_HOST_H

#include "tinyword.h"

/* The parts of a draft: a model with a front end but no method yet. */
extern const tw_part *const tw_draft_parts[];

/* A whole clip in one call, since each call from Python costs as much as a frame. */
tw_result tw_host_clip(const tw_model *model, void *memory, const int16_t *samples, size_t count);

/* The features of `count` whole frames, laid end to end. */
void tw_host_analyse(const tw_model *model, void *memory, const int16_t *frames, size_t count,
                     int16_t *features);

/* The features that a method would be given for a clip's strongest utterance; returns how many
 * frames. `features` has room for `2 * capacity` frames, where a clip has at most `capacity`. */
size_t tw_host_utterance(const tw_model *model, void *memory, const int16_t *samples, size_t count,
                         int16_t *features, size_t capacity, tw_result *result);

/* The means that a segment-mean model takes from those features. They lie in `memory`. */
const int16_t *tw_host_segment_means(const tw_model *model, void *memory, const int16_t *features,
                                     size_t frames);

#endif
