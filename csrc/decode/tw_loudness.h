/* How loud the last few seconds of speech were. Private to the library. */
#ifndef TW_LOUDNESS_H
#define TW_LOUDNESS_H

#include "core/tw_part.h"

#define TW_LOUDNESS_SHIFT 5 /* From a log energy in Q8 to a level: a unit is 0.54 dB. */

/* The state. Runs are counted from the start of the stream, pauses and all. */
typedef struct {
    uint32_t now;     /* The next run to be scored. */
    uint16_t ahead;   /* Runs from that one on whose levels are known, though not what they hold. */
    uint16_t mask;    /* The ring's size, which is a power of two, less one. */
    uint8_t levels[]; /* 0 where a run that has been scored held no speech. */
} tw_loudness;

static inline uint8_t *tw_level_at(tw_loudness *loudness, uint32_t run) {
    return &loudness->levels[run & loudness->mask];
}

/* Notes the level of the newest run that the network has been given. */
void tw_loudness_hear(tw_loudness *loudness, uint8_t level);

/* Moves on past a run that has been scored. */
void tw_loudness_score(tw_loudness *loudness, bool is_speech);

/* Puts quiet runs before those that are yet to be scored. */
void tw_loudness_pause(tw_loudness *loudness, uint32_t runs);

/* These take the runs from `first` to before `end`, as far as they are known. */
void tw_loudness_clear(tw_loudness *loudness, uint32_t first, uint32_t end);
uint32_t tw_loudness_peak(tw_loudness *loudness, uint32_t first, uint32_t end);

/* The sum of the squares of how far they rise above the level `quiet`, by at most `depth` each. */
uint32_t tw_loudness_above(tw_loudness *loudness, uint32_t first, uint32_t end, int32_t quiet,
                           int32_t depth);

#endif
