/* Tokens go into a pool from which the worst are dropped when it is full. */
#include "decode/tw_beam.h"

#include "core/tw_fixed.h"

#define FEWEST_TOKENS 8
#define MOST_TOKENS 4096
#define MOST_COST_Q8 16384 /* So that scores fit in 16 bits. */
#define OLDEST 16383       /* Runs. */
#define NO_PLACE 0U        /* In the hash table. */

/* What a token may yet do on its way from one state to the next. */
enum { MAY_SKIP = 1, MAY_END_WORD = 2 };

typedef struct {
    const tw_beam_rules *rules;
    const tw_graph *graph;
    const tw_edge *edges;
    const tw_step_input *run;
    tw_beam *beam;
    uint16_t *table;
    uint32_t table_mask;
    tw_link *links;
    int32_t floor_q8;     /* A token below this is not followed, */
    int32_t threshold_q8; /* and one that arrives below this is not kept. */
} step;

/* A power of two, so that it is at most three quarters full. */
static uint32_t table_size(const tw_beam_rules *rules) {
    uint32_t size = 2 * FEWEST_TOKENS;
    while (3 * size < 4U * rules->most_tokens)
        size *= 2;
    return size;
}

static uint32_t place_count(const tw_beam_rules *rules) {
    return TW_FIRST_TOKEN + 2U * rules->most_tokens;
}

tw_link *tw_beam_links(const tw_beam_rules *rules, tw_beam *beam) {
    return tw_after(beam, beam->tables_offset + 2 * table_size(rules));
}

uint32_t tw_beam_bytes(const tw_beam_rules *rules) {
    return (uint32_t)(sizeof(tw_beam) + place_count(rules) * sizeof(tw_token));
}

uint32_t tw_beam_tables_bytes(const tw_beam_rules *rules) {
    return tw_align4(2 * table_size(rules) + rules->most_links * (uint32_t)sizeof(tw_link));
}

static bool endings_valid(const tw_graph *graph, uint32_t words) {
    for (uint32_t at = 0; at < graph->ending_count; at++)
        if (graph->endings[at].word >= words ||
            (at < graph->entries && graph->endings[at].start >= tw_edge_count(graph)))
            return false;
    return true;
}

bool tw_beam_valid(const tw_beam_rules *rules, const tw_graph *graph, uint32_t rows,
                   uint32_t words) {
    if (!tw_within(rules->most_tokens, FEWEST_TOKENS, MOST_TOKENS) ||
        !tw_within(rules->most_links, 1, TW_MAX_LINKS) ||
        (rules->beam_q8 | rules->floor_q8 | rules->restart_q8 | rules->word_q8 | rules->repeat_q8 |
         rules->skip_q8 | rules->unheard_q8 | rules->toll_q8) >= MOST_COST_Q8 ||
        graph->size < sizeof *graph ||
        graph->size < sizeof *graph + graph->ending_count * sizeof(tw_ending) ||
        graph->ending_count > TW_PART_END || graph->entries > graph->ending_count ||
        !tw_within(graph->most_words, 1, TW_MAX_SEQUENCE) || !endings_valid(graph, words))
        return false;
    const tw_edge *edges = tw_graph_edges(graph);
    uint32_t count = tw_edge_count(graph);
    for (const tw_edge *edge = edges; edge < edges + count; edge++) {
        uint32_t index = edge->symbol & TW_EDGE_INDEX;
        bool is_known = edge->symbol & TW_WORD_EDGE
                            ? index < graph->ending_count || index >= TW_PART_END
                            : index < rows;
        if (!is_known || edge->next >= count)
            return false;
    }
    return (graph->sentences == TW_NO_NODE || graph->sentences < count) &&
           (count == 0 || edges[count - 1].symbol & TW_LAST_EDGE);
}

void tw_beam_begin(tw_beam *beam, void *tables) {
    beam->tables_offset = (uint32_t)((uint8_t *)tables - (uint8_t *)beam);
    beam->first = TW_FIRST_TOKEN;
    beam->count = beam->spare = 0;
    beam->best_q8 = 0;
    beam->at[TW_PENDING_TOKEN].link = TW_NO_LINK;
}

/* Word by word, because assigning the struct would call memcpy. */
TW_INLINE void copy(tw_token *to, const tw_token *from) {
    typedef uint32_t TW_MAY_ALIAS word;
    TW_UNROLL
    for (size_t at = 0; at < sizeof *to / sizeof(word); at++)
        ((word *)to)[at] = ((const word *)from)[at];
}

void tw_copy_token(tw_token *to, const tw_token *from) {
    copy(to, from);
}

/* Of the winner. A loser of the same meaning passes on what it knows of a rival. */
TW_INLINE uint8_t lead_after(const tw_token *winner, const tw_token *loser, int32_t ahead_q8) {
    int32_t lead_q2 = (ahead_q8 >> 6) + (winner->meaning == loser->meaning ? loser->lead_q2 : 0);
    return (uint8_t)(lead_q2 < winner->lead_q2 ? lead_q2 : winner->lead_q2);
}

bool tw_merge(tw_token *kept, const tw_token *offered, int32_t offered_q8) {
    int32_t ahead_q8 = offered_q8 - kept->score_q8;
    if (ahead_q8 <= 0) {
        kept->lead_q2 = lead_after(kept, offered, -ahead_q8);
        return false;
    }
    uint8_t lead_q2 = lead_after(offered, kept, ahead_q8);
    copy(kept, offered);
    kept->score_q8 = (int16_t)offered_q8;
    kept->lead_q2 = lead_q2;
    return true;
}

/* The table's entry for an edge: its token's place, or NO_PLACE. */
TW_INLINE uint16_t *entry_for(const step *now, uint32_t row, uint32_t next) {
    for (uint32_t hash = next + 5 * row;; hash++) {
        uint16_t *entry = &now->table[hash & now->table_mask];
        const tw_token *token = &now->beam->at[*entry];
        if (*entry == NO_PLACE || (token->next == next && token->row == row))
            return entry;
    }
}

static void fill_table(const step *now) {
    typedef uint32_t TW_MAY_ALIAS pair;
    const tw_beam *beam = now->beam;
    for (uint32_t at = now->table_mask / 2 + 1; at--;)
        ((pair *)now->table)[at] = NO_PLACE;
    for (uint16_t place = beam->first; place < beam->first + beam->count; place++)
        *entry_for(now, beam->at[place].row, beam->at[place].next) = place;
}

static void keep_only(tw_beam *beam, int32_t least_q8, uint32_t oldest) {
    tw_token *live = beam->at + beam->first, *end = live + beam->count;
    for (tw_token *token = live; token < end;)
        if (token->score_q8 >= least_q8 && tw_age(beam, token) <= oldest)
            token++;
        else
            copy(token, --end);
    beam->count = (uint16_t)(end - live);
}

/* Drops about the worst quarter of the tokens, and at least one. Returns a score below the rest. */
static int32_t drop_worst(tw_beam *beam, int32_t too_low) {
    const tw_token *live = beam->at + beam->first, *end = live + beam->count;
    int32_t enough = beam->best_q8 + 1;
    for (uint32_t round = 0; round < 5; round++) {
        int32_t middle = (too_low + enough) >> 1;
        uint32_t below = 0;
        for (const tw_token *token = live; token < end; token++)
            below += token->score_q8 < middle;
        if (8 * below < beam->count) {
            too_low = middle;
            continue;
        }
        enough = middle;
        if (3 * below <= beam->count)
            break;
    }
    if (enough > beam->best_q8) { /* Nearly all are as good as the best. */
        beam->count = (uint16_t)(3 * beam->count / 4);
        return too_low;
    }
    keep_only(beam, enough, OLDEST);
    return enough;
}

TW_INLINE uint8_t incremented(uint8_t count) {
    return (uint8_t)(count + (count < UINT8_MAX));
}

static void count_run(tw_token *token, int32_t gain_q8, int32_t fit_q8) {
    tw_evidence *evidence = &token->evidence;
    token->own_q4 = (int16_t)(token->own_q4 + (fit_q8 >> 4));
    evidence->total_q4 = tw_saturate16(evidence->total_q4 + (gain_q8 >> 4));
    evidence->runs = incremented(evidence->runs);
    token->lapsing_q2 = tw_saturate_byte(token->lapsing_q2 - ((fit_q8 + 32) >> 6));
    if (evidence->lapse_q2 < token->lapsing_q2)
        evidence->lapse_q2 = token->lapsing_q2;
}

/* The token spends this run on an edge, unless a better one does. */
static void arrive(step *now, const tw_token *from, const tw_edge *edge, int32_t score_q8) {
    tw_beam *beam = now->beam;
    uint32_t row = edge->symbol & TW_EDGE_INDEX;
    int32_t gain_q8 = now->run->gain(now->run->context, row);
    bool is_stray = row == TW_SILENCE && gain_q8 < -now->rules->noise_q8;
    if (row != TW_SILENCE)
        score_q8 += gain_q8 - now->rules->toll_q8;
    else
        score_q8 += is_stray ? -now->rules->noise_q8 : gain_q8;
    uint16_t *entry;
    for (;;) {
        if (score_q8 < now->threshold_q8)
            return;
        entry = entry_for(now, row, edge->next);
        if (*entry != NO_PLACE || beam->count < now->rules->most_tokens)
            break;
        now->threshold_q8 = drop_worst(beam, now->threshold_q8);
        fill_table(now);
    }
    bool is_new = *entry == NO_PLACE;
    if (is_new)
        *entry = (uint16_t)(beam->first + beam->count++);
    tw_token *token = &beam->at[*entry];
    if (is_new)
        copy(token, from);
    else if (!tw_merge(token, from, score_q8))
        return;
    token->score_q8 = (int16_t)score_q8;
    token->row = (uint16_t)row;
    token->next = edge->next;
    token->stay = incremented(token->stay);
    if (row != TW_SILENCE)
        count_run(token, gain_q8, gain_q8 - now->run->handicap_q8);
    else if (is_stray)
        token->evidence.stray = incremented(token->evidence.stray);
    if (score_q8 > beam->best_q8) {
        beam->best_q8 = (int16_t)score_q8;
        if (now->threshold_q8 < score_q8 - now->rules->beam_q8)
            now->threshold_q8 = score_q8 - now->rules->beam_q8;
    }
}

static void end_sentence(tw_beam *beam, const tw_token *token, int32_t score_q8) {
    tw_token *ended = &beam->at[TW_ENDED_TOKEN];
    if (token->link == TW_NO_LINK)
        return;
    if (beam->has_ended) {
        tw_merge(ended, token, score_q8);
        return;
    }
    copy(ended, token);
    ended->score_q8 = (int16_t)score_q8;
    beam->has_ended = true;
}

static void count_state(tw_token *token, int32_t fit_q4) {
    tw_evidence *evidence = &token->evidence;
    evidence->fit_q4 = tw_saturate16(evidence->fit_q4 + fit_q4);
    evidence->states = incremented(evidence->states);
}

static void begin_word(tw_token *token) {
    tw_evidence *evidence = &token->evidence;
    evidence->fit_q4 = evidence->total_q4 = 0;
    evidence->states = evidence->runs = evidence->lapse_q2 = evidence->stray = 0;
    token->lead_q2 = TW_NO_RIVAL;
}

/* Moves the token's evidence into a link, of which one must be spare. Returns the word's cost. */
static int32_t end_word(const step *now, tw_token *token, uint32_t ending) {
    tw_beam *beam = now->beam;
    tw_link *link = &now->links[beam->unused];
    uint16_t following = link->earlier;
    for (size_t at = 0; at < sizeof(tw_evidence); at++)
        ((uint8_t *)&link->evidence)[at] = ((const uint8_t *)&token->evidence)[at];
    link->ending = (uint16_t)ending;
    link->earlier = token->link;
    link->earlier_lead_q2 = token->lead_q2;
    token->link = beam->unused;
    beam->unused = following;
    beam->spare--;
    begin_word(token);
    if (ending == TW_PART_END)
        return 0;
    const tw_ending *own = &now->graph->endings[ending];
    token->meaning = (uint8_t)(token->meaning + own->meaning);
    return own->flags & TW_REPEATS_WORDS ? now->rules->repeat_q8 : now->rules->word_q8;
}

/* Takes a token along each edge of a node. It passes at most one word and skips at most one state,
 * so this is at most three calls deep. NOLINTNEXTLINE(misc-no-recursion) */
static void branch(step *now, const tw_token *from, uint32_t node, int32_t score_q8, uint32_t may) {
    for (const tw_edge *edge = now->edges + node;; edge++) {
        uint32_t index = edge->symbol & TW_EDGE_INDEX;
        tw_token moved;
        if (!(edge->symbol & TW_WORD_EDGE)) {
            if (now->run->gain)
                arrive(now, from, edge, score_q8);
            int32_t skipping_q8 = score_q8 - now->rules->skip_q8;
            if (may & MAY_SKIP && index != TW_SILENCE && skipping_q8 >= now->floor_q8) {
                copy(&moved, from);
                count_state(&moved, -(now->rules->unheard_q8 >> 4));
                branch(now, &moved, edge->next, skipping_q8, may & MAY_END_WORD);
            }
        } else if (index == TW_SENTENCE_END) {
            end_sentence(now->beam, from, score_q8);
        } else if (may & MAY_END_WORD && from->evidence.runs > 0 && now->beam->spare > 0) {
            copy(&moved, from);
            int32_t after_q8 = score_q8 - end_word(now, &moved, index);
            if (after_q8 >= now->floor_q8)
                branch(now, &moved, edge->next, after_q8, may & MAY_SKIP);
        }
        if (edge->symbol & TW_LAST_EDGE)
            return;
    }
}

/* The token is on the old side, and so may be changed. */
static void follow(step *now, tw_token *token) {
    int32_t score_q8 = token->score_q8 - now->beam->lowered_q8;
    if (score_q8 < now->floor_q8)
        return;
    bool is_pause = token->row == TW_SILENCE;
    uint32_t longest = is_pause ? now->run->longest_pause : TW_MAX_STAY;
    const tw_edge own = {token->row, token->next};
    if ((token->stay < longest || longest == TW_ENDLESS) && now->run->gain)
        arrive(now, token, &own, score_q8);
    if (!is_pause)
        count_state(token, tw_mean_gain(token->own_q4, token->stay));
    token->own_q4 = 0;
    token->stay = 0;
    branch(now, token, token->next, score_q8, MAY_SKIP | MAY_END_WORD);
}

/* `fresh` is a place that is free. */
static void start(step *now, tw_token *fresh) {
    const tw_graph *graph = now->graph;
    bool is_awake = now->run->starts == TW_START_ANYWHERE;
    begin_word(fresh);
    fresh->own_q4 = 0;
    fresh->first = now->beam->now;
    fresh->link = TW_NO_LINK;
    fresh->stay = fresh->meaning = fresh->lapsing_q2 = 0;
    for (const tw_ending *entry = graph->endings; entry < graph->endings + graph->entries; entry++)
        if (is_awake || entry->flags & TW_WAKES)
            branch(now, fresh, entry->start, 0, MAY_SKIP);
    if (is_awake && graph->sentences != TW_NO_NODE)
        branch(now, fresh, graph->sentences, 0, MAY_SKIP);
}

static void hold_links(tw_link *links, const tw_token *token) {
    for (uint32_t at = token->link; at != TW_NO_LINK && !links[at].is_held; at = links[at].earlier)
        links[at].is_held = true;
}

/* Frees the links that no token holds. */
static void collect(const step *now) {
    tw_beam *beam = now->beam;
    tw_link *links = now->links;
    for (uint32_t at = 0; at < now->rules->most_links; at++)
        links[at].is_held = false;
    hold_links(links, &beam->at[TW_PENDING_TOKEN]);
    for (uint32_t place = beam->first; place < beam->first + beam->count; place++)
        hold_links(links, &beam->at[place]);
    beam->spare = 0;
    for (uint16_t at = 0; at < now->rules->most_links; at++) {
        if (!links[at].is_held) {
            links[at].earlier = beam->unused;
            beam->unused = at;
            beam->spare++;
        }
    }
}

/* A word that finds no link cannot end in this run, so a share of them is kept free. */
static void make_room(const step *now) {
    tw_beam *beam = now->beam;
    uint32_t wanted = now->rules->most_links / 3U;
    if (beam->spare > wanted)
        return;
    for (collect(now); beam->spare <= wanted && beam->count > 0; collect(now))
        drop_worst(beam, -now->rules->floor_q8);
}

void tw_beam_step(const tw_beam_rules *rules, const tw_graph *graph, tw_beam *beam,
                  const tw_step_input *run) {
    step now;
    now.rules = rules;
    now.graph = graph;
    now.edges = tw_graph_edges(graph);
    now.run = run;
    now.beam = beam;
    now.table = tw_after(beam, beam->tables_offset);
    now.table_mask = table_size(rules) - 1;
    now.links = (tw_link *)(now.table + now.table_mask + 1);
    make_room(&now);

    /* Scores are kept as leads over a new start, which may follow giving up the best token. */
    int32_t best_q8 = beam->best_q8 < rules->restart_q8 ? beam->best_q8 : rules->restart_q8;
    beam->lowered_q8 = (int16_t)(beam->best_q8 - best_q8);
    now.threshold_q8 = -rules->floor_q8;
    now.floor_q8 = tw_limited(best_q8 - rules->beam_q8, now.threshold_q8, INT16_MAX);

    tw_token *old = beam->at + beam->first, *end = old + beam->count;
    beam->first = (uint16_t)(TW_FIRST_TOKEN + (beam->first == TW_FIRST_TOKEN) * rules->most_tokens);
    beam->count = 0;
    beam->best_q8 = 0;
    beam->has_ended = false;
    fill_table(&now);
    for (tw_token *token = old; token < end; token++)
        follow(&now, token);
    if (run->starts != TW_START_NOWHERE)
        start(&now, old);
    beam->now++;
    keep_only(beam, now.threshold_q8, OLDEST);
}

void tw_beam_drop_older(tw_beam *beam, uint32_t age) {
    keep_only(beam, INT16_MIN, age);
}
