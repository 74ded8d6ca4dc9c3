/* What the steps of enrolment share. docs/guide/enrolment.md has the method. Private to the
 * library. */
#ifndef TW_ENROL_H
#define TW_ENROL_H

#include "decode/tw_chains.h"

#define TW_MAX_TAUGHT_STATES 30 /* A frame's moves are the bits of one word. */
#define TW_MAX_TAKE_FRAMES 256
#define TW_MOVES_BYTES (4U * TW_MAX_TAKE_FRAMES)

/* A known word is compared with a new one as if it were a take, each state lasting so many frames.
 * It must therefore fit the memory of a take. */
#define TW_REPEATS 3
#define TW_MAX_KNOWN_STATES (TW_MAX_TAKE_FRAMES / TW_REPEATS)

#define TW_FIRST_CELL 4U /* Of a new word's states, after two cells for each of its two nodes. */

/* The start of the `enrl` section, read in place. The method's own fields follow. For a method on a
 * network, a frame is a run. */
typedef struct {
    uint16_t min_states, max_states;
    uint16_t state_frames_q8;  /* A word's duration for each state of its chain. */
    uint16_t depth_q8;         /* For hmm: the word lies within this of its peak energy. */
    uint16_t margin;           /* Frames kept on each side of where it is first taken to lie. */
    uint16_t passes;           /* Of alignment. */
    uint16_t silence_bonus_q8; /* For hmm, a frame, lest the chain's ends learn the background. */
    uint16_t silence_frames;   /* For hmm: its silence counts as this many frames of the takes'. */
    uint16_t odd_q8;           /* A take is odd if it fits this many times worse than the others. */
    uint16_t like_q8;          /* For the teacher's `like_below`. */
    uint16_t slowest_q8;       /* The longest utterance is this many times the word, */
    uint16_t slack;            /* and so many samples. */
} tw_prior;

/* A take lies in the pool as a row of bytes a frame: the method's own, a level, then its state. */
typedef struct {
    uint16_t first, frames;
} tw_take;

#define TW_ROW_TAIL 2U

typedef struct {
    uint32_t row_bytes;
    uint32_t least_frames; /* That the pool must hold. */
    uint32_t listening_bytes, learning_bytes;
} tw_enrol_sizes;

/* The word being learnt, as a model of that word alone. A teacher's own struct starts with it. */
typedef struct {
    const tw_enrolment *enrolment;
    tw_chains *chains;
    tw_column *column;
    uint32_t *moves; /* For each frame, which cells were entered from the one before. */
} tw_new_word;

typedef struct tw_rewriting tw_rewriting;

/* All that enrolment needs to know of a method. */
typedef struct {
    /* Whether the model is of this method, and `size` bytes of prior suit it. */
    bool (*accepts)(const tw_model *model, const tw_prior *prior, uint32_t size);
    void (*measure)(const tw_model *model, const tw_prior *prior, tw_enrol_sizes *sizes);
    /* The word of one of the model's chains. It is the model's word count for any other sound. */
    uint32_t (*word_of)(const tw_model *model, uint32_t chain);

    /* Stands in for the method during a take, and stores its frames. */
    const tw_part *capture;
    /* The word is first taken to be the frames whose levels are above this. */
    int32_t (*quiet_level)(const tw_enrolment *enrolment, tw_take take);

    /* Lays the new word out in the work area. */
    void (*start)(const tw_enrolment *enrolment);
    /* Sets each state from its frames in every take but `left_out`. */
    void (*estimate)(tw_new_word *word, uint32_t left_out);
    /* Makes a take's frame the current one. Frames are asked for in order, from 0. */
    void (*replay)(tw_new_word *word, tw_take take, uint32_t frame);
    /* Makes a state of the model the current frame. */
    void (*replay_known)(tw_new_word *word, uint32_t state);
    tw_emission *emission; /* Its context is the new word. */
    /* How far the current frame is from a state. It is below 2^18. */
    uint32_t (*misfit)(const tw_new_word *word, uint32_t state);
    /* A known word is like the new one below this misfit. `best_take` is 0 if there is only one. */
    uint32_t (*like_below)(const tw_prior *prior, uint32_t best_take);

    /* Writes a section's size and bytes, unless it does not depend on the words. */
    bool (*rewrite)(tw_rewriting *out, const uint32_t *section);
} tw_teacher;

extern const tw_teacher tw_hmm_teacher, tw_phonetic_teacher;

/* In memory this is followed by the work area, and then by the pool. The work area holds a
 * recogniser during a take, and a tw_new_word afterwards. */
struct tw_enrolment {
    const tw_model *model;
    const tw_prior *prior;
    const tw_teacher *teacher;
    tw_model capturing; /* The model, with a method that stores frames in the pool. */
    tw_enrolment *self; /* The tables of that method. */
    int8_t *pool;
    uint32_t row_bytes, capacity; /* The second is in frames. */
    uint32_t take_count;
    tw_take takes[TW_MAX_TAKES + 1]; /* Those kept, then the one that may be. */
    uint32_t open_frames;            /* Of the utterance under way, which follows them. */
    uint32_t states;                 /* Of the word that has been learnt, or 0. */
    uint32_t spoken_frames;          /* In its typical take. */
    bool has_overflowed, is_cut;
};

/* The model's teacher, or NULL if it has no valid prior. */
const tw_teacher *tw_find_teacher(const tw_model *model, const tw_prior **prior);

static inline void *tw_enrol_work(const tw_enrolment *enrolment) {
    return enrolment->self + 1;
}

static inline int8_t *tw_take_row(const tw_enrolment *enrolment, uint32_t row) {
    return enrolment->pool + (size_t)row * enrolment->row_bytes;
}

static inline int8_t *tw_row_level(const tw_enrolment *enrolment, uint32_t row) {
    return tw_take_row(enrolment, row + 1) - TW_ROW_TAIL;
}

static inline uint8_t *tw_row_state(const tw_enrolment *enrolment, uint32_t row) {
    return (uint8_t *)tw_take_row(enrolment, row + 1) - 1;
}

/* For a teacher's `capture`, whose model is the enrolment's `capturing`. */
static inline tw_enrolment *tw_enrolment_of(const tw_model *capturing) {
    return *(tw_enrolment *const *)capturing->method_tables;
}

/* A `begin` and a `decide` for it. Between them, tw_take_add gives each frame's row, or NULL. */
void tw_take_begin(const tw_model *capturing, void *state);
int8_t *tw_take_add(tw_enrolment *enrolment);
void tw_take_decide(const tw_model *capturing, void *state, tw_decision *decision);

/* The frames of a take that are loud, from its first. */
tw_take tw_loud_span(const tw_enrolment *enrolment, tw_take take);

/* Shares out the work area. While `start` is NULL, it is only measured. */
typedef struct {
    void *start;
    uint32_t used;
} tw_work;

void *tw_carve(tw_work *work, uint32_t bytes);

/* Carves a teacher's struct of `bytes`, and sets its chains and column for so many states. */
void *tw_carve_new_word(tw_work *work, uint32_t bytes, uint32_t states);

#endif
