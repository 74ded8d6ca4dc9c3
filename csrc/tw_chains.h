/* The one Viterbi decoder: a left-to-right chain of states for each word, between optional
 * silences. It keeps one column of scores and no history. Private to the library. */
#ifndef TW_CHAINS_H
#define TW_CHAINS_H

#include "tw_part.h"

#define TW_SILENCE 0U                      /* The state that all chains share. */
#define TW_MAX_EMISSION (INT32_C(1) << 22) /* In size. */
#define TW_DEAD INT32_MIN                  /* A cell that no path within the beam reaches. */

typedef struct {
    uint32_t size;         /* Bytes, as in every block of a method's section. */
    uint32_t beam_q8;      /* Paths this far behind the best are dropped. */
    uint16_t cut_short_q8; /* The cost of each state that a word has not reached when it ends. */
    uint16_t count;
    uint16_t first_state[]; /* Of each chain, from 1; then the number of states. */
} tw_chains;

/* Scores are leads over a free loop: a path that takes the best state in every frame. */
typedef struct {
    int32_t best;    /* The best cell. */
    int32_t free_q8; /* The free loop's last emission, which the cells have yet to subtract. */
    int32_t cells[]; /* One for each state, then one for the silence after each chain. */
} tw_column;

/* The log score of the current frame in a state, in Q8. It is asked only within the beam. */
typedef int32_t tw_emission(const void *context, uint32_t state);

static inline uint32_t tw_state_count(const tw_chains *chains) {
    return chains->first_state[chains->count];
}

static inline uint32_t tw_column_bytes(const tw_chains *chains) {
    return (uint32_t)sizeof(tw_column) + 4 * (tw_state_count(chains) + chains->count);
}

bool tw_chains_valid(const tw_chains *chains);
void tw_chains_begin(const tw_chains *chains, tw_column *column);
void tw_chains_step(const tw_chains *chains, tw_column *column, tw_emission *emission,
                    const void *context);

/* The score of a chain if the audio ends here, or TW_DEAD. `*cell` is where its best path is. */
int32_t tw_chain_score(const tw_chains *chains, const tw_column *column, uint32_t chain,
                       uint32_t *cell);

/* Sets the best word and its score, after at least one step. */
void tw_chains_decide(const tw_chains *chains, const tw_column *column, tw_result *result);

#endif
