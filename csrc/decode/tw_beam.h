/* Passes tokens along a graph, and keeps the evidence for each word that they pass. Its memory and
 * work follow the tokens that are alive, however large the graph. Private to the library. */
#ifndef TW_BEAM_H
#define TW_BEAM_H

#include "decode/tw_graph.h"

#define TW_NO_RIVAL UINT8_MAX /* As a lead. */
#define TW_ENDLESS UINT8_MAX  /* As the length of a pause. */

/* The start of a block, read in place. */
typedef struct {
    uint32_t size;
    uint16_t most_tokens, most_links;
    uint16_t beam_q8;    /* A token is dropped if it is this far behind the best, */
    uint16_t floor_q8;   /* or behind one that starts now. */
    uint16_t restart_q8; /* The cost of giving up a sentence, and starting another. */
    uint16_t word_q8;    /* The cost of each word, */
    uint16_t repeat_q8;  /* or in its place, of each in a string, */
    uint16_t skip_q8;    /* and of each state that is passed over. */
    uint16_t unheard_q8; /* The fit of such a state is this far below 0. */
    uint16_t noise_q8;   /* The most that a run of a pause can lose. */
    uint16_t toll_q8;    /* The cost of each run in a word. It is no part of the evidence. */
    uint16_t reserved;
} tw_beam_rules;

/* What a path heard of one word, or of one part of a phrase. A run's fit is its gain less its
 * handicap, and a state's is the mean of its runs'. Every field saturates. */
typedef struct {
    int16_t fit_q4;   /* Summed over its states. */
    int16_t total_q4; /* Its gains, summed over its runs. */
    uint8_t states, runs;
    uint8_t lapse_q2; /* The most that the fits of any runs in a row fall below 0, in all. */
    uint8_t stray;    /* Runs of speech within the pause before it. */
} tw_evidence;

/* A word that has been passed. Tokens share the links of the words that they have in common. */
typedef struct {
    tw_evidence evidence;
    uint16_t ending; /* Or TW_PART_END. */
    uint16_t earlier;
    uint8_t earlier_lead_q2; /* Of the word before, as in a token. */
    bool is_held;            /* Only while links are being collected. */
} tw_link;

typedef struct {
    uint16_t row, next;   /* Its edge. Tokens that agree in both are merged. */
    int16_t score_q8;     /* Its lead over a token that starts now. */
    int16_t own_q4;       /* The gains in this state, less the handicaps. */
    uint16_t first;       /* The run in which it started, modulo 2^16. */
    uint16_t link;        /* Of its last word, or TW_NO_LINK. */
    tw_evidence evidence; /* Of the word that it is in. */
    uint8_t stay;         /* Runs in this state. */
    uint8_t lapsing_q2;   /* The lapse that ends with this run. It may span words. */
    uint8_t meaning;
    uint8_t
        lead_q2; /* Over the best token of another meaning that it has met since its last word. */
} tw_token;

/* The places of two tokens that have reached the end of a sentence. Steps leave the second alone,
 * and keep its links. */
enum { TW_ENDED_TOKEN, TW_PENDING_TOKEN, TW_FIRST_TOKEN };

/* The start of the state. There are two sides of live tokens: this run's, and the one's before. */
typedef struct {
    uint16_t first, count;  /* The places of the live tokens. */
    uint16_t unused, spare; /* The first of a list of free links, and their number. */
    int16_t best_q8;        /* The best live score, or 0 if that is higher. */
    int16_t lowered_q8;     /* What the last step took from every score. */
    uint16_t now;           /* The next run, modulo 2^16. The caller may move it on. */
    bool has_ended;         /* Whether the last step filled TW_ENDED_TOKEN. */
    uint8_t reserved;
    uint32_t
        tables_offset; /* From this struct to a hash table of the live tokens, and the links. */
    tw_token at[];
} tw_beam;

/* Where a token may start. */
typedef enum { TW_START_NOWHERE, TW_START_WAKE_WORDS, TW_START_ANYWHERE } tw_starts;

/* What the tokens are given in one run. */
typedef struct {
    tw_emission *gain; /* Within TW_MAX_GAIN_Q8. NULL after the last run, when tokens only end. */
    const void *context;
    int32_t handicap_q8; /* 0 to TW_MAX_GAIN_Q8: what the run's best state takes from every fit. */
    tw_starts starts;
    uint32_t longest_pause; /* Runs, up to TW_ENDLESS. */
} tw_step_input;

/* `graph` is a block of a checked row of them. */
bool tw_beam_valid(const tw_beam_rules *rules, const tw_graph *graph, uint32_t rows,
                   uint32_t words);

/* Of the state, and of its tables. Each is a multiple of 4. */
uint32_t tw_beam_bytes(const tw_beam_rules *rules);
uint32_t tw_beam_tables_bytes(const tw_beam_rules *rules);

tw_link *tw_beam_links(const tw_beam_rules *rules, tw_beam *beam);

/* `tables` lie after the state, and are aligned to 4. They keep nothing from before. */
void tw_beam_begin(tw_beam *beam, void *tables);

/* Moves every token on by a run. The best that ended a sentence before it becomes TW_ENDED_TOKEN.
 */
void tw_beam_step(const tw_beam_rules *rules, const tw_graph *graph, tw_beam *beam,
                  const tw_step_input *run);

/* Leaves the better of two tokens in `kept`, with its lead. Returns true if that is `offered`. */
bool tw_merge(tw_token *kept, const tw_token *offered, int32_t offered_q8);

void tw_copy_token(tw_token *to, const tw_token *from);

/* Runs since it started. */
static inline uint32_t tw_age(const tw_beam *beam, const tw_token *token) {
    return (uint16_t)(beam->now - token->first);
}

void tw_beam_drop_older(tw_beam *beam, uint32_t age);

#endif
