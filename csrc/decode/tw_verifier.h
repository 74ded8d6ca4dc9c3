/* The verifier. It turns a candidate's evidence into the odds that it was really said, by weights
 * that were fitted to the backbone. See docs/design/verifier.md. Private to the library. */
#ifndef TW_VERIFIER_H
#define TW_VERIFIER_H

#include "decode/tw_loudness.h"
#include "decode/tw_search.h"

/* What is weighed, each in Q8. `root` is the square root of the number of states. */
typedef enum {
    TW_ONE,
    TW_ROOT,
    TW_FIT,   /* The mean fit of the states, times root. */
    TW_GAIN,  /* The mean gain of the runs, times root. */
    TW_PACE,  /* Runs for each state, times root. */
    TW_LAPSE, /* As in tw_evidence. */
    TW_SOUND_MEASURES,
    /* How loud the speech is that it leaves unexplained, from 0 to 1: */
    TW_STRAY = TW_SOUND_MEASURES, /* in its pauses, */
    TW_TOUCHING,                  /* straight before it, */
    TW_NEAR,                      /* a little before, */
    TW_FAR,                       /* and in the seconds before. */
    TW_AFTER,                     /* From here on, what follows: speech, */
    TW_AHEAD,                     /* and then sound that has yet to be scored. */
    TW_MEASURES
} tw_measure;

/* What is expected around a candidate. */
typedef enum {
    TW_ANYWHERE, /* It may lie within talk. */
    TW_WAKING,   /* So may this, and a command may follow it at once. */
    TW_ALONE,    /* A command, with a pause on each side. */
    TW_WOKEN,    /* The same, after a wake word. */
    TW_ROLES
} tw_role;

/* A block, read in place. A measure times its weight is log odds. */
typedef struct {
    uint32_t size;
    struct {
        int16_t whole_q8[TW_MEASURES];    /* That it is not a chance match. */
        int16_t complete_q8[TW_MEASURES]; /* That it is not a piece of something longer. */
    } roles[TW_ROLES];
    int16_t word_q8[TW_SOUND_MEASURES]; /* That a word of several is not another. */
    int16_t slack_q8;                   /* Added to that, for a word that does not matter. */
    int16_t tie_q8, lead_q8; /* That no rival was meant: with no lead, and for each nat of it. */
    uint16_t depth;          /* Speech counts for nothing so many levels below the peak. */
    uint16_t touching_ms, near_ms, far_ms, reserved;
} tw_verifier_rules;

/* The spans of the rules, in runs. None is 0. */
typedef struct {
    uint8_t touching, near, far;
} tw_spans;

typedef struct {
    const tw_verifier_rules *rules;
    const tw_graph *graph;
    tw_loudness *loudness; /* It has been given the same runs as the search. */
    const tw_spans *spans;
} tw_verifier;

/* What the verifier makes of a candidate. */
typedef struct {
    uint32_t first, end; /* Its runs, as `loudness` counts them. */
    int32_t score_q8;
    int16_t odds_q8;         /* The lowest of all its tests. */
    int16_t unfollowed_q8;   /* What that would be if no speech followed it, */
    int16_t unsurrounded_q8; /* and if there were none around it at all. */
    uint8_t peak;            /* Its level. */
    bool wakes;
    /* A count, which is 0 if they are too many; so many words; and then the confidence in each. */
    uint16_t words[];
} tw_finding;

static inline uint32_t tw_finding_bytes(const tw_graph *graph) {
    return tw_align4((uint32_t)sizeof(tw_finding) + 2 + 4U * graph->most_words);
}

/* The first TW_SOUND_MEASURES, for one link. */
void tw_measure_word(const tw_evidence *evidence, int32_t shift_q8, int32_t *measures);

/* All of them, for a candidate. It also sets all of `finding` but its odds. */
void tw_measure_whole(const tw_verifier *verifier, const tw_found_words *found, tw_finding *finding,
                      int32_t *measures);

/* Sets the odds of a finding that has been measured. `bias_q8` is added to each. */
void tw_verify(const tw_verifier *verifier, const tw_found_words *found, const int32_t *measures,
               tw_role role, int32_t bias_q8, tw_finding *finding);

/* 0 to TW_CERTAIN: the logistic function of a quarter of the log odds. */
uint32_t tw_confidence_of(int32_t odds_q8);

#endif
