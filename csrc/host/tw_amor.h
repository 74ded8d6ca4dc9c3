/* The steps of AMOR (Kocsor et al.), which training also calls. */
#ifndef TW_AMOR_H
#define TW_AMOR_H

#include "tinyword.h"

#define TW_BANDS 4
#define TW_MAX_SPAN 32
#define TW_NO_WORD 0xFFFFU

/* 1. Intervals. */
typedef struct {
    uint32_t size;
    uint16_t span;             /* A phoneme covers at most this many intervals. */
    uint16_t reach;            /* Change is measured over this many frames each way. */
    uint16_t is_rich;          /* 0 for the paper's seven features. */
    uint16_t widths[TW_BANDS]; /* Of the bands, in any unit. */
    uint16_t reserved;
} tw_interval_rules;

/* Frames of `width` features, from the BAND part and then tw_store_take_word. */
typedef struct {
    const int16_t *features;
    uint32_t frames, width;
} tw_spectrogram;

uint32_t tw_interval_feature_count(const tw_interval_rules *rules, uint32_t width);

/* Writes 0, each frame where the bands change most, and the number of frames: at most that many
 * and one more. Returns the number of intervals between them. */
uint32_t tw_find_boundaries(const tw_interval_rules *rules, const tw_spectrogram *word,
                            uint32_t *boundaries);

/* Writes the features of each candidate phoneme, as [first interval][intervals - 1][feature].
 * Those that would pass the end are left as they are. Returns false if memory ran out. */
bool tw_describe_intervals(const tw_interval_rules *rules, const tw_spectrogram *word,
                           const uint32_t *boundaries, uint32_t intervals, float *described);

/* 2. The search. */

/* The prefixes of a dictionary. Paths start at node 0, and end in a node from `first_final` on. */
typedef struct {
    uint32_t size;
    uint32_t nodes, first_final, phonemes;
    uint32_t first_arc[]; /* Of each node, and then the number of arcs. The arcs follow. */
} tw_prefixes;

typedef struct {
    uint32_t to;
    uint16_t phoneme;
    uint16_t word; /* That the arc completes, or TW_NO_WORD. */
} tw_prefix_arc;

static inline const tw_prefix_arc *tw_prefix_arcs(const tw_prefixes *prefixes) {
    return (const tw_prefix_arc *)(prefixes->first_arc + prefixes->nodes + 1);
}

/* Any combination finds the least cost. With none, the search is exhaustive and depth first. */
enum {
    TW_BOUND = 1,      /* Skips a vertex that costs more than the best leaf so far. */
    TW_MEMORY = 2,     /* Skips one whose node and boundary have been reached more cheaply. */
    TW_LOOK_AHEAD = 4, /* Adds the least that any phonemes could cost from there to the end. */
    TW_BEST_FIRST = 8  /* Takes the most promising vertex next. */
};

typedef struct {
    uint32_t arc, boundary; /* Where its phoneme ends. */
} tw_step;

typedef struct {
    double cost;                      /* Infinite if nothing fits, or memory ran out. */
    double least;                     /* Of any phonemes at all. */
    uint64_t vertices, words, leaves; /* Those made; that spell a whole entry; and reach the end. */
    uint32_t steps;
} tw_found;

/* `costs` are not negative, and laid out as [first interval][intervals - 1][phoneme]. `path` has
 * room for a step an interval. The search gives up after `most_vertices`. */
tw_found tw_branch_and_bound(const tw_prefixes *prefixes, const double *costs, uint32_t intervals,
                             uint32_t span, uint32_t ways, uint64_t most_vertices, tw_step *path);

/* 3. All of it, for an amor model and at most TW_MAX_SLOTS frames. `sequence` gets a count, and
 * then up to TW_MAX_SEQUENCE words. */
tw_found tw_host_amor(const tw_model *model, const tw_spectrogram *word, uint32_t ways,
                      uint64_t most_vertices, uint16_t *sequence);

#endif
