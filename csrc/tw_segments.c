#include "tw_segments.h"

#include "tw_fixed.h"

#define MAX_SLOTS 256
#define MAX_MERGES 15 /* A slot then sums 2^15 frames, which stays below 2^30. */
#define MAX_BIAS (INT32_C(1) << 30)

/* In memory, `sums` is followed by the int16 slots and then by the int16 means. */
typedef struct {
    uint16_t used;
    uint16_t merges;  /* Each slot is the mean of 2^merges frames. */
    uint32_t pending; /* Frames in `sums`. */
    int32_t sums[];
} frame_store;

static int16_t *slots_of(frame_store *store, uint32_t width) {
    return (int16_t *)(store->sums + width);
}

uint32_t tw_segments_check(const tw_model *model, const tw_segment_tables *tables, uint32_t size,
                           uint32_t columns) {
    if (size < sizeof *tables || !tw_within(tables->segments, 1, TW_MAX_SEGMENTS) ||
        !tw_within(tables->slots, 2, MAX_SLOTS) || tables->slots % 2 != 0 ||
        (tables->use_energy | tables->has_unknown) > 1 || tables->weight_shift > 15)
        return 0;
    uint32_t means = tw_segment_mean_count(model, tables), width = tw_feature_count(model);
    uint32_t classes = model->word_count + tables->has_unknown;
    if (size != sizeof *tables + classes * (4 + 2 * columns * means))
        return 0;
    for (uint32_t word = 0; word < classes; word++)
        if (tables->bias_q8[word] < -MAX_BIAS || tables->bias_q8[word] > MAX_BIAS)
            return 0;
    return (uint32_t)sizeof(frame_store) + 4 * width + 2 * (tables->slots * width + means);
}

void tw_segments_begin(const tw_model *model, void *state) {
    frame_store *store = state;
    (void)model;
    store->used = 0;
    store->merges = 0;
    store->pending = 0;
}

static void merge_neighbours(frame_store *store, uint32_t width) {
    int16_t *to = slots_of(store, width);
    const int16_t *from = to;
    store->used /= 2;
    store->merges++;
    for (uint32_t slot = 0; slot < store->used; slot++, from += width)
        for (uint32_t feature = 0; feature < width; feature++, from++)
            *to++ = (int16_t)((from[0] + from[width]) >> 1);
}

void tw_segments_step(const tw_model *model, void *state, const int16_t *features) {
    const tw_segment_tables *tables = model->method_tables;
    frame_store *store = state;
    uint32_t width = tw_feature_count(model);
    if (store->used == tables->slots) {
        if (store->merges == MAX_MERGES)
            return;
        merge_neighbours(store, width);
    }
    int16_t *slot = slots_of(store, width) + (size_t)store->used * width;
    for (uint32_t feature = 0; feature < width; feature++) {
        store->sums[feature] = (store->pending ? store->sums[feature] : 0) + features[feature];
        slot[feature] = (int16_t)(store->sums[feature] >> store->merges);
    }
    if (++store->pending >> store->merges) {
        store->pending = 0;
        store->used++;
    }
}

/* In half slots. */
typedef struct {
    uint32_t start, end;
    int32_t peak_q8;
} word_span;

/* The energy that the word exceeds. The lowest energy counts as a background to stay above only
 * if enough frames lie near it: in a clip that is trimmed tight, it is part of the word. */
static int32_t threshold_q8(const tw_segment_tables *tables, const frame_store *store,
                            const int16_t *energy_q8, uint32_t width, int32_t *peak_q8) {
    const int16_t *end = energy_q8 + (size_t)store->used * width;
    int32_t peak = *energy_q8, floor = peak;
    for (const int16_t *energy = energy_q8; energy < end; energy += width) {
        peak = *energy > peak ? *energy : peak;
        floor = *energy < floor ? *energy : floor;
    }
    int32_t background = floor + tables->above_floor_q8;
    uint32_t background_slots = 0;
    for (const int16_t *energy = energy_q8; energy < end; energy += width)
        background_slots += *energy < background;

    int32_t depth = peak - background;
    if (depth > tables->max_depth_q8 || background_slots << store->merges < tables->floor_frames)
        depth = tables->max_depth_q8;
    *peak_q8 = peak;
    return peak - (depth < tables->min_depth_q8 ? tables->min_depth_q8 : depth);
}

/* The run of slots that exceeds the threshold by most in all. It bridges the silence of a stop
 * consonant, but not the longer one before a click or a breath. */
static void find_word(const tw_segment_tables *tables, const frame_store *store,
                      const int16_t *energy_q8, uint32_t width, word_span *word) {
    int32_t threshold = threshold_q8(tables, store, energy_q8, width, &word->peak_q8);
    int32_t best = 0, run = 0;
    word->start = 0;
    word->end = 2U * store->used;
    for (uint32_t slot = 0, first = 0; slot < store->used; slot++) {
        run += energy_q8[(size_t)slot * width] - threshold;
        if (run <= 0) {
            run = 0;
            first = slot + 1;
        } else if (run > best) {
            best = run;
            word->start = 2 * first;
            word->end = 2 * slot + 2;
        }
    }
    uint32_t margin = store->merges == 0 ? 2 : 1; /* About a frame. */
    if (word->start > 0)
        word->start -= margin;
    if (word->end < 2U * store->used)
        word->end += margin;
}

int16_t *tw_segments_means(const tw_model *model, void *state) {
    const tw_segment_tables *tables = model->method_tables;
    frame_store *store = state;
    uint32_t width = tw_feature_count(model), cepstra = width - 1;
    uint32_t kept = cepstra + tables->use_energy;
    int16_t *slots = slots_of(store, width), *means = slots + (size_t)tables->slots * width;
    word_span word;
    find_word(tables, store, slots + cepstra, width, &word);

    /* In units where half a slot is `segments` long, a segment is `length` long. The weights of a
     * mean sum to that, so its sum times the share stays within 2^31. */
    uint32_t length = word.end - word.start, slot_length = 2U * tables->segments;
    int32_t share_q16 = (int32_t)tw_divide16(65536, length);
    for (uint32_t feature = 0; feature < kept; feature++) {
        const int16_t *value = slots + (size_t)(word.start / 2) * width + feature;
        int32_t offset = feature == cepstra ? word.peak_q8 : 0;
        uint32_t slot_left = slot_length >> (word.start % 2);
        for (uint32_t segment = 0; segment < tables->segments; segment++) {
            int32_t sum = 0;
            for (uint32_t left = length; left > 0;) {
                if (slot_left == 0) {
                    slot_left = slot_length;
                    value += width;
                }
                uint32_t weight = left < slot_left ? left : slot_left;
                sum += (int32_t)weight * (*value - offset);
                left -= weight;
                slot_left -= weight;
            }
            means[segment * kept + feature] =
                tw_saturate16((sum * share_q16) >> (feature == cepstra ? 14 : 16));
        }
    }
    return means;
}

void tw_segments_choose(const tw_model *model, const int16_t *means, uint32_t columns,
                        tw_segment_scorer *scorer, tw_decision *decision) {
    const tw_segment_tables *tables = model->method_tables;
    uint32_t count = tw_segment_mean_count(model, tables);
    uint32_t classes = model->word_count + tables->has_unknown;
    const int16_t *table = (const int16_t *)(tables->bias_q8 + classes);
    /* 800 means of 2^20 and a bias of 2^30 stay within 2^31. */
    for (uint32_t word = 0; word < classes; word++, table += (size_t)columns * count)
        tw_offer(decision, word,
                 (scorer(means, table, count) >> tables->weight_shift) + tables->bias_q8[word]);
}
