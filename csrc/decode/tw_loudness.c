/* A ring of levels. */
#include "decode/tw_loudness.h"

#include "core/tw_fixed.h"

void tw_loudness_hear(tw_loudness *loudness, uint8_t level) {
    *tw_level_at(loudness, loudness->now + loudness->ahead++) = level;
}

void tw_loudness_score(tw_loudness *loudness, bool is_speech) {
    if (!is_speech || loudness->ahead == 0)
        *tw_level_at(loudness, loudness->now) = 0;
    loudness->now++;
    if (loudness->ahead > 0)
        loudness->ahead--;
}

void tw_loudness_pause(tw_loudness *loudness, uint32_t runs) {
    uint32_t was = loudness->now;
    loudness->now += runs;
    /* They move by the shorter way round the ring, so that none is overwritten before it moves. */
    bool is_forward = (runs & loudness->mask) <= loudness->mask / 2U;
    for (uint32_t count = 0; count < loudness->ahead; count++) {
        uint32_t at = is_forward ? loudness->ahead - 1 - count : count;
        *tw_level_at(loudness, loudness->now + at) = *tw_level_at(loudness, was + at);
    }
    tw_loudness_clear(loudness, was, loudness->now);
}

/* Narrows a span to the runs that the ring holds. Returns how many those are. */
static uint32_t known(const tw_loudness *loudness, uint32_t *first, uint32_t end) {
    uint32_t newest = loudness->now + loudness->ahead, oldest = newest - loudness->mask - 1;
    if ((int32_t)(*first - oldest) < 0)
        *first = oldest;
    int32_t count = (int32_t)(((int32_t)(end - newest) < 0 ? end : newest) - *first);
    return count > 0 ? (uint32_t)count : 0;
}

void tw_loudness_clear(tw_loudness *loudness, uint32_t first, uint32_t end) {
    for (uint32_t count = known(loudness, &first, end); count--;)
        *tw_level_at(loudness, first + count) = 0;
}

uint32_t tw_loudness_peak(tw_loudness *loudness, uint32_t first, uint32_t end) {
    uint32_t peak = 0;
    for (uint32_t count = known(loudness, &first, end); count--;)
        if (*tw_level_at(loudness, first + count) > peak)
            peak = *tw_level_at(loudness, first + count);
    return peak;
}

uint32_t tw_loudness_above(tw_loudness *loudness, uint32_t first, uint32_t end, int32_t quiet,
                           int32_t depth) {
    uint32_t sum = 0;
    for (uint32_t count = known(loudness, &first, end); count--;) {
        int32_t level = *tw_level_at(loudness, first + count);
        int32_t rise = level > 0 ? tw_limited(level - quiet, 0, depth) : 0;
        sum += (uint32_t)(rise * rise);
    }
    return sum;
}
