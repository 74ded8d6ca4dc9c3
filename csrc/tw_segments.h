/* What the segment-mean methods share: the store of frames, and the means of equal segments. */
#ifndef TW_SEGMENTS_H
#define TW_SEGMENTS_H

#include "tw_part.h"

#define TW_MAX_SEGMENTS 32 /* So there are at most 800 means. */

/* The start of a segment-mean method's section. After the biases come the method's int16 tables,
 * class by class. */
typedef struct {
    uint16_t segments;
    uint16_t slots;        /* Frames stored before neighbours are merged; even. */
    uint8_t use_energy;    /* 1 if each segment's cepstra are followed by its log energy. */
    uint8_t has_unknown;   /* 1 if the words are followed by a class for any other sound. */
    uint16_t weight_shift; /* Weights are in Q(6 + this). */
    uint16_t min_depth_q8, max_depth_q8; /* How far below its peak energy the word may reach. */
    uint16_t above_floor_q8; /* Between those, it stays this far above the background, */
    uint16_t floor_frames;   /* if at least this many frames do not. */
    int32_t bias_q8[];       /* For each class; holds the prior and the logarithms. */
} tw_segment_tables;

static inline uint32_t tw_segment_mean_count(const tw_model *model,
                                             const tw_segment_tables *tables) {
    return tables->segments * (model->frontend->cepstra + (uint32_t)tables->use_energy);
}

/* A word's score without its bias. It must stay within 2^20 for each mean. */
typedef int32_t tw_segment_scorer(const int16_t *means, const int16_t *table, uint32_t count);

/* As tw_part's `check`, for a method with `columns` table entries for each word and mean. */
uint32_t tw_segments_check(const tw_model *model, const tw_segment_tables *tables, uint32_t size,
                           uint32_t columns);
void tw_segments_begin(const tw_model *model, void *state);
void tw_segments_step(const tw_model *model, void *state, const int16_t *features);

/* Trims the stored frames to the word and returns its means, which lie in `state`: cepstra in Q12,
 * and log energy in Q10 below the word's peak. */
int16_t *tw_segments_means(const tw_model *model, void *state);

void tw_segments_choose(const tw_model *model, const int16_t *means, uint32_t columns,
                        tw_segment_scorer *scorer, tw_decision *decision);

#endif
