/* Alignment for training: the device's decoder, with each column kept so that paths can be traced.
 */
#include <stdlib.h>
#include <string.h>

#include "tw_chains.h"
#include "tw_host.h"

typedef struct {
    const float *frame;
    size_t state_step;
} scores_view;

static int32_t emission(const void *context, uint32_t state) {
    const scores_view *view = context;
    float score_q8 = view->frame[state * view->state_step] * 256;
    float limit = (float)TW_MAX_EMISSION;
    return (int32_t)(score_q8 > limit ? limit : score_q8 > -limit ? score_q8 : -limit);
}

static tw_column *column_at(const tw_chains *chains, void *columns, size_t frame) {
    return (tw_column *)((char *)columns + frame * tw_column_bytes(chains));
}

static void trace(const tw_chains *chains, void *columns, size_t frames, uint32_t chain,
                  uint32_t cell, int32_t *path) {
    uint32_t first = chains->first_state[chain], states = tw_state_count(chains);
    while (frames--) {
        path[frames] = (int32_t)(cell < states ? cell : TW_SILENCE);
        const int32_t *earlier = column_at(chains, columns, frames)->cells;
        uint32_t before = cell >= states ? chains->first_state[chain + 1] - 1U
                          : cell > first ? cell - 1
                                         : TW_SILENCE;
        if (earlier[before] >= earlier[cell])
            cell = before;
    }
}

bool tw_host_align(const void *tables, const float *scores, size_t frames, size_t clips,
                   int32_t *totals, int32_t *paths) {
    const tw_chains *chains = tables;
    void *columns = malloc((frames + 1) * tw_column_bytes(chains));
    if (!columns)
        return false;
    for (size_t clip = 0; clip < clips; clip++) {
        tw_column *column = columns;
        tw_chains_begin(chains, column);
        for (size_t frame = 0; frame < frames; frame++) {
            scores_view view = {scores + frame * clips + clip, frames * clips};
            column = memcpy(column_at(chains, columns, frame + 1), column, tw_column_bytes(chains));
            tw_chains_step(chains, column, emission, &view);
        }
        for (uint32_t chain = 0, cell; chain < chains->count; chain++, paths += frames) {
            *totals++ = tw_chain_score(chains, column, chain, &cell);
            trace(chains, columns, frames, chain, cell, paths);
        }
    }
    free(columns);
    return true;
}
