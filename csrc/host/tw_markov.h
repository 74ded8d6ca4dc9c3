/* Paths through all of a subword model's units, in any order. */
#ifndef TW_MARKOV_H
#define TW_MARKOV_H

#include "tinyword.h"

/* `model` is a subword model, and `memory` is as for tw_start. */

/* Writes the state on the best path for each frame, and for the repeats of the last that end an
 * utterance. Silence is 0. `costs_q8` is laid out as a word's is
 * in the model. Returns false if memory ran out. */
bool tw_host_transcribe(const tw_model *model, void *memory, const uint16_t *costs_q8,
                        const int16_t *features, size_t frames, int32_t *path);

/* Writes the score of each of the model's pronunciations, in Q8. */
void tw_host_pronunciations(const tw_model *model, void *memory, const int16_t *features,
                            size_t frames, int32_t *scores);

#endif
