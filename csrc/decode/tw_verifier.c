/* Measures a candidate and each of its words, and takes the lowest odds that any test gives. */
#include "decode/tw_verifier.h"

#include "core/tw_fixed.h"

#define MOST_MEAN_Q8 8192   /* In size. */
#define MOST_ROOT_STATES 64 /* More states make a candidate no surer. */
#define SLOWEST_Q8 640      /* Runs for each state. Nor does a slower pace. */
#define EDGE_RUNS 1         /* On each side, these may still be the candidate's own. */
#define MOST_ODDS_Q8 INT16_MAX

/* The evidence of several links. There are fewer than 2^15, so nothing overflows. */
typedef struct {
    int32_t fit_q4, total_q4;
    uint32_t states, runs, lapse_q2, stray;
} sums;

static void begin_sums(sums *sum) {
    sum->fit_q4 = sum->total_q4 = 0;
    sum->states = sum->runs = sum->lapse_q2 = sum->stray = 0;
}

static void add(sums *sum, const tw_evidence *evidence, int32_t shift_q8) {
    sum->fit_q4 += tw_saturate16(evidence->fit_q4 + (evidence->states * shift_q8 >> 4));
    sum->total_q4 += evidence->total_q4;
    sum->states += evidence->states;
    sum->runs += evidence->runs;
    sum->stray += evidence->stray;
    if (sum->lapse_q2 < evidence->lapse_q2)
        sum->lapse_q2 = evidence->lapse_q2;
}

static int32_t mean_q8(int32_t sum_q4, uint32_t count) {
    int32_t divisor = tw_limited((int32_t)count, 1, UINT16_MAX);
    int32_t most_q4 = divisor * (MOST_MEAN_Q8 >> 4);
    uint32_t raised_q8 = (uint32_t)(tw_limited(sum_q4, -most_q4, most_q4) + most_q4) << 4;
    return (int32_t)tw_divide16(raised_q8, (uint32_t)divisor) - MOST_MEAN_Q8;
}

/* Each is within 2^16. */
static void measure_sounds(const sums *sum, int32_t *measures) {
    uint32_t states = sum->states < MOST_ROOT_STATES ? sum->states : MOST_ROOT_STATES;
    int32_t root_q8 = (int32_t)tw_square_root(states << 16);
    int32_t pace_q8 = tw_limited(mean_q8((int32_t)sum->runs << 4, sum->states), 0, SLOWEST_Q8);
    measures[TW_ONE] = 256;
    measures[TW_ROOT] = root_q8;
    measures[TW_FIT] = mean_q8(sum->fit_q4, sum->states) * root_q8 >> 8;
    measures[TW_GAIN] = mean_q8(sum->total_q4, sum->runs) * root_q8 >> 8;
    measures[TW_PACE] = pace_q8 * root_q8 >> 8;
    measures[TW_LAPSE] = (int32_t)sum->lapse_q2 << 6;
}

void tw_measure_word(const tw_evidence *evidence, int32_t shift_q8, int32_t *measures) {
    sums sum;
    begin_sums(&sum);
    add(&sum, evidence, shift_q8);
    measure_sounds(&sum, measures);
}

/* It is 1 if they hold as much speech as `full` runs at the finding's own level. Levels are
 * squared, so that the speaker's next word counts for far more than a radio does. */
static int32_t crowding_q8(const tw_verifier *verifier, const tw_finding *finding, uint32_t first,
                           uint32_t end, uint32_t full) {
    uint32_t depth = verifier->rules->depth;
    uint32_t sum = tw_loudness_above(verifier->loudness, first, end, finding->peak - (int32_t)depth,
                                     (int32_t)depth);
    uint32_t most = full * depth;
    return sum < most * depth ? (int32_t)tw_divide16(tw_divide16(sum, depth) << 8, most) : 256;
}

static void measure_surroundings(const tw_verifier *verifier, const tw_finding *finding,
                                 int32_t *measures) {
    const tw_spans *spans = verifier->spans;
    const uint8_t lengths[] = {spans->touching, spans->near, spans->far};
    uint32_t before = finding->first - EDGE_RUNS, now = verifier->loudness->now;
    for (uint32_t at = 0; at < sizeof lengths; at++)
        measures[TW_TOUCHING + at] =
            crowding_q8(verifier, finding, before - lengths[at], before, lengths[at]);
    /* A sentence may have waited a second for its next word, in which faint noise adds up. */
    uint32_t full =
        (uint32_t)tw_limited((int32_t)(now - finding->end) / 2, spans->touching, UINT8_MAX);
    measures[TW_AFTER] = crowding_q8(verifier, finding, finding->end + EDGE_RUNS, now, full);
    measures[TW_AHEAD] =
        crowding_q8(verifier, finding, now, now + spans->touching, spans->touching);
}

/* The ending of the word that a link is, or is a part of. `later` is that of the link after it. */
static const tw_ending *ending_of(const tw_graph *graph, const tw_link *link,
                                  const tw_ending *later) {
    return link->ending == TW_PART_END ? later : &graph->endings[link->ending];
}

void tw_measure_whole(const tw_verifier *verifier, const tw_found_words *found, tw_finding *finding,
                      int32_t *measures) {
    static const tw_ending none = {0, 0, 0, 0, TW_GUARDS};
    const tw_link *links = found->links;
    const tw_ending *ending = &none;
    uint32_t count = 0;
    sums sum;
    begin_sums(&sum);
    for (uint32_t at = found->last; at != TW_NO_LINK; at = links[at].earlier) {
        ending = ending_of(verifier->graph, &links[at], ending);
        count += links[at].ending != TW_PART_END;
        add(&sum, &links[at].evidence, ending->shift_q8);
    }
    if (count > verifier->graph->most_words || links[found->last].ending == TW_PART_END)
        count = 0;
    finding->words[0] = (uint16_t)count;
    finding->words[1] = ending->word;
    finding->wakes = ending->flags & TW_WAKES;
    finding->score_q8 = tw_limited(sum.total_q4, -(1 << 26), 1 << 26) * 16;
    finding->end = verifier->loudness->now - found->waited;
    finding->first = finding->end - found->runs;
    finding->peak = (uint8_t)tw_loudness_peak(verifier->loudness, finding->first, finding->end);

    measure_sounds(&sum, measures);
    measure_surroundings(verifier, finding, measures);
    uint32_t full = verifier->spans->near;
    measures[TW_STRAY] = sum.stray < full ? (int32_t)tw_divide16(sum.stray << 8, full) : 256;
}

/* A measure is within 2^16, and loses a bit so that its product fits. */
static int32_t weighed(const int16_t *weights_q8, const int32_t *measures, uint32_t count) {
    int32_t odds_q8 = 0;
    while (count--)
        odds_q8 += weights_q8[count] * (measures[count] >> 1) >> 7;
    return odds_q8;
}

static int32_t lower(int32_t a, int32_t b) {
    return a < b ? a : b;
}

/* Writes each word and its confidence. Returns the odds of the weakest. */
static int32_t verify_words(const tw_verifier *verifier, const tw_found_words *found,
                            int32_t bias_q8, uint16_t *words) {
    const tw_verifier_rules *rules = verifier->rules;
    const tw_link *links = found->links;
    const tw_ending *ending = NULL;
    bool is_alone = links[found->last].earlier == TW_NO_LINK;
    uint32_t count = words[0], place = count + 1, lead_q2 = found->lead_q2;
    int32_t weakest_q8 = MOST_ODDS_Q8, own_q8 = MOST_ODDS_Q8;
    for (uint32_t at = found->last; at != TW_NO_LINK; at = links[at].earlier) {
        const tw_link *link = &links[at];
        ending = ending_of(verifier->graph, link, ending);
        if (link->ending != TW_PART_END) {
            /* NOLINTNEXTLINE(clang-analyzer-core.NullDereference): the last link ends a word. */
            words[--place] = ending->word;
            own_q8 = ending->flags & TW_GUARDS ? -MOST_ODDS_Q8 : MOST_ODDS_Q8;
        }
        if (lead_q2 != TW_NO_RIVAL)
            own_q8 = lower(own_q8, rules->tie_q8 + (rules->lead_q8 * (int32_t)lead_q2 >> 2));
        if (!is_alone) { /* Otherwise the test of the whole is that of the word. */
            int32_t measures[TW_SOUND_MEASURES];
            /* NOLINTNEXTLINE(clang-analyzer-core.NullDereference): as above. */
            tw_measure_word(&link->evidence, ending->shift_q8, measures);
            own_q8 = lower(own_q8, weighed(rules->word_q8, measures, TW_SOUND_MEASURES) +
                                       (ending->flags & TW_IS_SLACK ? rules->slack_q8 : 0));
        }
        words[count + place] = (uint16_t)tw_confidence_of(own_q8 + bias_q8);
        weakest_q8 = lower(weakest_q8, own_q8);
        lead_q2 = link->earlier_lead_q2;
    }
    return weakest_q8;
}

void tw_verify(const tw_verifier *verifier, const tw_found_words *found, const int32_t *measures,
               tw_role role, int32_t bias_q8, tw_finding *finding) {
    int32_t words_q8 =
        finding->words[0] > 0 ? verify_words(verifier, found, bias_q8, finding->words) : INT16_MIN;
    static const uint8_t counts[] = {TW_MEASURES, TW_AFTER, TW_SOUND_MEASURES};
    int16_t *odds[] = {&finding->odds_q8, &finding->unfollowed_q8, &finding->unsurrounded_q8};
    for (uint32_t at = 0; at < sizeof counts; at++) {
        int32_t whole_q8 = weighed(verifier->rules->roles[role].whole_q8, measures, counts[at]);
        int32_t complete_q8 =
            weighed(verifier->rules->roles[role].complete_q8, measures, counts[at]);
        *odds[at] = tw_saturate16(lower(words_q8, lower(whole_q8, complete_q8)) + bias_q8);
    }
    /* A lone word is as sure as the whole. */
    if (finding->words[0] == 1)
        finding->words[2] = (uint16_t)tw_confidence_of(finding->odds_q8);
}

uint32_t tw_confidence_of(int32_t odds_q8) {
    /* Above even odds, at steps of 2 nats. */
    static const uint16_t above[] = {0,   122, 231, 318, 381, 424, 453, 471,
                                     482, 489, 493, 496, 498, 499, 499, 500};
    uint32_t size = (uint32_t)(odds_q8 < 0 ? -odds_q8 : odds_q8), at = size >> 9;
    uint32_t distance = TW_CERTAIN / 2;
    if (at + 1 < sizeof above / sizeof *above)
        distance = above[at] + ((uint32_t)(above[at + 1] - above[at]) * (size & 511) >> 9);
    return odds_q8 < 0 ? TW_CERTAIN / 2 - distance : TW_CERTAIN / 2 + distance;
}
