/* tinyword: spoken-word recognition for small microcontrollers.
 *
 * C99, integers only. The library has no heap, no mutable globals and no I/O: the caller owns
 * every byte of state. It needs a little-endian processor with 32-bit `int`.
 *
 * It takes no locks. Threads and interrupts may share an open model, which is only read. Each
 * recogniser, enrolment and tw_input must be used by one of them at a time.
 *
 *     tw_model model;
 *     tw_recognizer *recognizer;
 *     tw_result result;
 *
 *     tw_model_open(&model, bytes, size, tw_all_parts);
 *     tw_start(&recognizer, &model, TW_STREAM, memory, sizeof memory);
 *
 *     // For each block of samples, of any length:
 *     while (tw_feed(recognizer, &samples, &count, &result))
 *         if (result.verdict == TW_ACCEPTED)
 *             puts(tw_model_word(&model, result.word));
 *
 * SPDX-License-Identifier: MIT
 */
#ifndef TINYWORD_H
#define TINYWORD_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#if defined(__SIZEOF_INT__) && __SIZEOF_INT__ < 4
#error "tinyword needs a 32-bit processor. Choose another board."
#elif defined(__BYTE_ORDER__) && __BYTE_ORDER__ != __ORDER_LITTLE_ENDIAN__
#error "tinyword needs a little-endian processor."
#elif defined(__ARM_ARCH_4T__) && !defined(TW_ARM7TDMI)
/* An Arm compiler assumes an ARM7TDMI when it is given no -mcpu. Its code faults on a Cortex-M. */
#error "No -mcpu reached tinyword. Give it your firmware's flags, or define TW_ARM7TDMI."
#endif

#ifdef __cplusplus
extern "C" {
#endif

/* The library's version, which is that of the Python package. */
#define TW_VERSION_MAJOR 0
#define TW_VERSION_MINOR 3
#define TW_VERSION_PATCH 0
#define TW_VERSION "0.3.0"

/* The newest model format that this library reads. It changes apart from the library's version. */
#define TW_FORMAT_VERSION 1

typedef enum {
    TW_OK = 0,
    TW_ERR_NOT_A_MODEL = -1, /* The bytes do not start as a .twm file does. */
    TW_ERR_VERSION = -2,     /* The format is newer than this library. */
    TW_ERR_TRUNCATED = -3,   /* There are fewer bytes than the model says it has. */
    TW_ERR_CHECKSUM = -4,    /* The bytes changed after the model was written. */
    TW_ERR_INVALID = -5,     /* A length or setting is out of range. */
    TW_ERR_PART = -6,        /* The model needs a part that is not in the list. */
    TW_ERR_ALIGNMENT = -7,   /* Model bytes need 4-byte alignment, and state a pointer's. */
    TW_ERR_MEMORY = -8,      /* The state is smaller than the model's `state_bytes`. */
    TW_ERR_NO_PRIOR = -9     /* The model cannot be taught words. */
} tw_status;

/* 1. Choose the parts to link.
 *
 * A model needs one kind of features, one method, and perhaps a level and a search. Only the parts
 * that a program names are linked into it. `tinyword export` writes the right list for a model.
 */
typedef struct tw_part tw_part;

extern const tw_part tw_part_lpc, tw_part_mfcc, tw_part_residual, tw_part_mel; /* Features. */
extern const tw_part tw_part_variance, tw_part_difference;                     /* Levels. */
extern const tw_part tw_part_exponential, tw_part_normal, tw_part_linear, tw_part_hmm, tw_part_tdnn,
    tw_part_spdm, tw_part_subword, tw_part_phonetic;
extern const tw_part tw_part_listen;                 /* The search. */
extern const tw_part tw_part_spot, tw_part_sentence; /* Those of models from release 0.2.0. */

/* Every part, for programs that take any model. */
extern const tw_part *const tw_all_parts[];

/* 2. Open a model. */
typedef struct {
    uint32_t size;        /* Bytes in the model. */
    uint32_t checksum;    /* Tells one model from another. */
    uint32_t sample_rate; /* Hz. Feed mono samples at this rate. */
    uint32_t word_count;  /* 0 in a model that is yet to be taught. */
    uint32_t state_bytes; /* What tw_start needs; the same on every processor. */

    /* Private. */
    const uint32_t *header;
    const struct tw_frontend *frontend;
    const struct tw_endpoint_rules *endpoint;
    const struct tw_rejection *rejection;
    const uint32_t *word_offsets;
    const tw_part *features, *level;
    const tw_part *method, *scorer; /* With a search: that, and the method under it. */
    const void *features_tables, *method_tables, *search_tables;
    uint32_t ring_samples, scratch_bytes;
} tw_model;

/* Checks the checksum and every length, then points `model` into `bytes`. Nothing is copied, so
 * the bytes can stay in flash and must outlive `model`. `size` may exceed the model's own size.
 * `parts` ends with NULL. */
tw_status tw_model_open(tw_model *model, const void *bytes, size_t size,
                        const tw_part *const *parts);

/* A word as UTF-8, or NULL if `index` is not below `word_count`. */
const char *tw_model_word(const tw_model *model, uint32_t index);

/* 3. Start a recogniser. */
typedef struct tw_recognizer tw_recognizer;

typedef enum {
    TW_CLIP = 0,  /* One word in all: tw_finish gives the strongest utterance, or the whole clip. */
    TW_STREAM = 1 /* Endless audio: tw_feed gives each word or utterance as it ends. */
} tw_mode;

/* Builds a recogniser in `memory`, which must be aligned as a pointer is. `model` must outlive
 * it. Call again to start over; there is nothing to free. */
tw_status tw_start(tw_recognizer **recognizer, const tw_model *model, tw_mode mode, void *memory,
                   size_t size);

/* 4. Feed it audio. */
typedef enum {
    TW_ACCEPTED = 0,
    TW_TOO_QUIET = 1, /* There was no sound, or an unclear one barely above the background. */
    TW_UNLIKE = 2,    /* The sound is unlike any word. */
    TW_CLIPPED = 3,   /* It is unclear, and was too loud for the microphone. */
    TW_TOO_LONG = 4   /* It lasted longer than any word. */
} tw_verdict;

#define TW_CERTAIN 1000 /* The highest confidence. Training puts its threshold at half of this. */

typedef struct {
    uint32_t word;       /* The best word, whatever the verdict. */
    int32_t score;       /* Its log score in 1/256 nat. Higher is better, within one model. */
    uint32_t start, end; /* Samples since tw_start, modulo 2^32. */
    uint32_t verdict;    /* A tw_verdict. Take any value that you do not know as a refusal. */
    uint32_t confidence; /* Up to TW_CERTAIN; 0 if no sensitivity would accept it. */
} tw_result;

/* Takes samples, advancing `*samples` and lowering `*count`. Returns true as soon as it has
 * filled `result`: call again for the rest of the block. Returns false when the block is used up.
 * How the audio is cut into blocks changes no result. */
bool tw_feed(tw_recognizer *recognizer, const int16_t **samples, size_t *count, tw_result *result);

/* Ends the audio. Returns true if it filled `result`, as it always does for a clip.
 * Call tw_start before feeding more. */
bool tw_finish(tw_recognizer *recognizer, tw_result *result);

/* Ends a stream, in place of tw_finish, which gives only the best of the words that are still
 * waiting. This gives them all, in order: call it until it returns false. A clip has none. */
bool tw_drain(tw_recognizer *recognizer, tw_result *result);

/* Whether the model's other words must follow this one. */
bool tw_is_wake_word(const tw_model *model, uint32_t word);

/* False while a model with tw_part_listen waits for a wake word, so that a light can show when a
 * command would count. It is always true for any other model. */
bool tw_is_awake(const tw_recognizer *recognizer);

/* Sets one word's own sensitivity, or with TW_NONE that of the words which have none, until the
 * next tw_start. A result is accepted if its confidence and this exceed TW_CERTAIN. Returns
 * TW_ERR_PART for a model without tw_part_listen, and TW_ERR_INVALID for a value out of range. */
tw_status tw_set_sensitivity(tw_recognizer *recognizer, uint32_t word, uint32_t sensitivity);

/* 5. Read connected words, if the model was exported with a grammar. */
#define TW_MAX_SEQUENCE 128
#define TW_NONE UINT32_MAX

/* Points `*words` at the words of the last result, and returns how many there are: 0 if the model
 * has no grammar, or no sequence fits. They last until the recogniser is next fed or ended. */
size_t tw_sequence(const tw_recognizer *recognizer, const uint16_t **words);

/* The intent of the last result, as the export's header numbers it, or TW_NONE if it has none. */
uint32_t tw_intent(const tw_recognizer *recognizer);

typedef struct {
    int32_t value;         /* Its number, or its name as the export's header numbers it. */
    uint32_t first, count; /* Its words, among those of tw_sequence. It may have none. */
} tw_filling;

/* Returns true if the last result fills that slot. Otherwise `filling` is all zeros. */
bool tw_slot(const tw_recognizer *recognizer, uint32_t slot, tw_filling *filling);

/* The header's numbers change with the grammar, so firmware whose model may be replaced goes by
 * names. These give TW_NONE, false or NULL for what the model lacks, and a model that release 0.2
 * trained has no names. Each reads through the names, and none is linked unless it is called. */
uint32_t tw_model_find_intent(const tw_model *model, const char *name);
uint32_t tw_model_find_slot(const tw_model *model, const char *name);
bool tw_model_find_value(const tw_model *model, uint32_t slot, const char *name, int32_t *value);

const char *tw_model_intent(const tw_model *model, uint32_t intent);
const char *tw_model_slot(const tw_model *model, uint32_t slot);
const char *tw_model_value(const tw_model *model, uint32_t slot, int32_t value);

/* A value with no name is the number that was said times this: 1, or 10 if the slot has numbers
 * such as 20.5. It is 0 if the slot has no numbers. */
int32_t tw_model_scale(const tw_model *model, uint32_t slot);

/* The confidence in one of the words of tw_sequence, and in a slot; 0 if there is no such. A model
 * without tw_part_listen gives that of the whole result. */
uint32_t tw_word_confidence(const tw_recognizer *recognizer, size_t place);
uint32_t tw_slot_confidence(const tw_recognizer *recognizer, uint32_t slot);

/* 6. Teach a word on the chip, starting from what `tinyword export` writes for `empty`, for
 * `empty-phonetic`, or for a phonetic model with --teachable.
 *
 *     tw_enrol_start(&enrolment, &model, memory, sizeof memory);
 *     for (int kept = 0; kept < 3; kept += tw_enrol_keep(enrolment, &result) == TW_ACCEPTED) {
 *         tw_enrol_listen(enrolment, TW_STREAM, &recognizer);
 *         // Feed `recognizer` until it fills `result`.
 *     }
 *     tw_enrol_learn(enrolment, &lesson);
 *     tw_enrol_write(enrolment, "lights", write_to_flash, NULL);
 */
typedef struct tw_enrolment tw_enrolment;

#define TW_MAX_TAKES 8

/* `memory` is as for tw_start. Part of it is working space, and the rest stores the takes: 10 KB in
 * all is enough for three takes of two seconds. With ten phonetic words, 12 KB is enough for three
 * of one second. `model` and its bytes must outlive the enrolment.
 *
 * Returns TW_ERR_NO_PRIOR if the model was not made for teaching, or has a word of over 85 states.
 */
tw_status tw_enrol_start(tw_enrolment **enrolment, const tw_model *model, void *memory,
                         size_t size);

/* Gives a recogniser for one take. It lasts until the next call with this enrolment. */
tw_status tw_enrol_listen(tw_enrolment *enrolment, tw_mode mode, tw_recognizer **recognizer);

/* Keeps the take that `result` ended, unless it is TW_TOO_QUIET, or TW_TOO_LONG for the memory. */
tw_verdict tw_enrol_keep(tw_enrolment *enrolment, const tw_result *result);

/* Warnings; each is TW_NONE if all is well. */
typedef struct {
    uint32_t odd_take;  /* From 0: the one of three or more that disagrees with the others. */
    uint32_t like_word; /* A word of the model that the new one is too like. */
} tw_lesson;

/* Learns the word. Returns TW_ERR_INVALID if no take was kept. */
tw_status tw_enrol_learn(tw_enrolment *enrolment, tw_lesson *lesson);

/* Is given a new model, four bytes at a time and in order. It must not overwrite the old one. */
typedef void tw_writer(void *context, uint32_t bytes);

/* Writes the model with the learnt word last, and without any earlier word of that name. Returns
 * its size, or 0 if nothing is learnt or the model is full. With no `write`, only measures it. */
size_t tw_enrol_write(const tw_enrolment *enrolment, const char *word, tw_writer *write,
                      void *context);

/* The same for the model without one of its words; 0 if it cannot be taught or has no such word. */
size_t tw_forget(const tw_model *model, uint32_t word, tw_writer *write, void *context);

/* The index of a word, or TW_NONE. */
uint32_t tw_model_find(const tw_model *model, const char *word);

/* 7. Convert a microphone's words to what tw_feed takes, if they are not that already. */
typedef enum {
    TW_SIGNED_16 = 0,   /* int16_t, as from a PDM driver. */
    TW_SIGNED_24 = 1,   /* The low 24 bits of an int32_t. */
    TW_SIGNED_32 = 2,   /* int32_t, as from I2S, whose 18 or 24 bits are the highest. */
    TW_UNSIGNED_10 = 3, /* The low bits of a uint16_t, as from an ADC. */
    TW_UNSIGNED_12 = 4,
    TW_UNSIGNED_16 = 5
} tw_format;

#define TW_MAX_RATIO 6
#define TW_MAX_GAIN 64

typedef struct {
    uint32_t
        sample_rate;   /* Hz: from the model's to TW_MAX_RATIO times it. A multiple costs less. */
    uint32_t format;   /* A tw_format. */
    uint32_t channels; /* The words in a frame: 1 to 255. */
    uint32_t channel;  /* The one to hear, from 0. */
    uint32_t gain;     /* 1, which keeps full scale as full scale, to TW_MAX_GAIN. */
} tw_microphone;

typedef struct {
    /* Private. */
    uint32_t word_bytes, frame_bytes, first_byte, shift, ratio, chain;
    int32_t gain, offset, sum, states[TW_MAX_RATIO][2], earlier[3];
    uint32_t step, place;
} tw_input;

/* `sample_rate` is the model's. Returns TW_ERR_INVALID if a field of `microphone` is out of range.
 */
tw_status tw_input_start(tw_input *input, const tw_microphone *microphone, uint32_t sample_rate);

/* Takes the channel from `count` frames, lowers its rate, removes its offset and amplifies it.
 * Returns how many samples it wrote: at most `count` over the ratio of the rates, rounded up. How
 * the frames are cut into blocks changes no sample. */
size_t tw_input_convert(tw_input *input, const void *frames, size_t count, int16_t *samples);

/* 8. Check that your compiler and processor give the host's answers.
 *
 * Recognises a built-in sound of 5,120 samples, and returns a checksum of the result. It must equal
 * NAME_SELF_TEST in the export's header. `memory` is as for tw_start, and is free afterwards.
 * Returns 0 only if tw_start fails. */
uint32_t tw_self_test(const tw_model *model, void *memory, size_t size);

#ifdef __cplusplus
}
#endif

#endif
