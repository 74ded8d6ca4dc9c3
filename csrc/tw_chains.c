#include "tw_chains.h"

#include "tw_fixed.h"

#define MAX_CHAIN_STATES 64
#define MAX_BEAM (UINT32_C(1) << 28)
/* Hours of audio could sink every path; they are held here, well clear of overflow. */
#define LOWEST (-(INT32_C(1) << 30))

bool tw_chains_valid(const tw_chains *chains) {
    if (chains->size < sizeof *chains || chains->beam_q8 > MAX_BEAM ||
        chains->size != tw_align4((uint32_t)sizeof *chains + 2 * (chains->count + 1U)) ||
        chains->first_state[0] != 1)
        return false;
    for (const uint16_t *first = chains->first_state; first < chains->first_state + chains->count;
         first++)
        if (!tw_within((uint32_t)(first[1] - first[0]), 1, MAX_CHAIN_STATES))
            return false;
    return true;
}

void tw_chains_begin(const tw_chains *chains, tw_column *column) {
    for (uint32_t cell = tw_state_count(chains) + chains->count; --cell;)
        column->cells[cell] = TW_DEAD;
    column->cells[TW_SILENCE] = column->best = column->free_q8 = 0;
}

typedef struct {
    int32_t threshold, owed, best;
} frame_scores;

/* The score of a path after one more frame. */
TW_INLINE int32_t extend(frame_scores *scores, int32_t from, int32_t emission) {
    int32_t score = from - scores->owed + emission;
    if (score > scores->best)
        scores->best = score;
    return score;
}

void tw_chains_step(const tw_chains *chains, tw_column *column, tw_emission *emission,
                    const void *context) {
    int32_t *cells = column->cells, *after = cells + tw_state_count(chains);
    frame_scores scores = {column->best - (int32_t)chains->beam_q8, column->free_q8, TW_DEAD};
    if (column->best < LOWEST)
        scores.owed += column->best - LOWEST;
    int32_t silence = emission(context, TW_SILENCE), free_q8 = silence;

    uint32_t state = 1;
    for (uint32_t chain = 0; chain < chains->count; chain++, after++) {
        int32_t before = cells[TW_SILENCE];
        uint32_t end = chains->first_state[chain + 1];
        do {
            int32_t from = before;
            before = cells[state];
            if (before > from)
                from = before;
            int32_t score = TW_DEAD;
            if (from >= scores.threshold) {
                int32_t own = emission(context, state);
                if (own > free_q8)
                    free_q8 = own;
                score = extend(&scores, from, own);
            }
            cells[state] = score;
        } while (++state < end);
        int32_t from = *after > before ? *after : before;
        *after = from < scores.threshold ? TW_DEAD : extend(&scores, from, silence);
    }
    /* The opening silence is never dropped: it may come back within the beam, after a noise. */
    int32_t opening = extend(&scores, cells[TW_SILENCE], silence);
    cells[TW_SILENCE] = opening < LOWEST - (int32_t)MAX_BEAM ? LOWEST - (int32_t)MAX_BEAM : opening;
    column->best = scores.best;
    column->free_q8 = free_q8;
}

int32_t tw_chain_score(const tw_chains *chains, const tw_column *column, uint32_t chain,
                       uint32_t *cell) {
    *cell = tw_state_count(chains) + chain;
    int32_t best = column->cells[*cell], missing = 0;
    for (uint32_t state = chains->first_state[chain + 1]; state-- > chains->first_state[chain];) {
        if (column->cells[state] != TW_DEAD && column->cells[state] - missing > best) {
            best = column->cells[state] - missing;
            *cell = state;
        }
        missing += chains->cut_short_q8;
    }
    return best == TW_DEAD ? best : best - column->free_q8;
}

void tw_chains_decide(const tw_chains *chains, const tw_column *column, tw_result *result) {
    result->word = 0;
    result->score = TW_DEAD;
    for (uint32_t chain = 0, cell; chain < chains->count; chain++) {
        int32_t score = tw_chain_score(chains, column, chain, &cell);
        if (score > result->score) {
            result->score = score;
            result->word = chain;
        }
    }
}
