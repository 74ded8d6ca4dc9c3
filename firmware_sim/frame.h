/* Messages on a byte stream: a CRC-32 follows each, COBS removes its zeros, and zeros bound it. */
#ifndef FRAME_H
#define FRAME_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define FRAME_CRC_BYTES 4

/* The longest frame for a message: a COBS code for every 254 bytes begun, and two delimiters. */
#define FRAME_BYTES(size) ((size) + FRAME_CRC_BYTES + ((size) + FRAME_CRC_BYTES) / 254 + 3)

/* Starts as all zeros. */
typedef struct {
    size_t size;      /* Bytes decoded so far; one over the capacity once that is exceeded. */
    uint8_t run_left; /* Bytes until the next COBS code. */
    bool zero_due;    /* The run stands for a zero too, unless it is the last. */
} frame_decoder;

/* Takes one byte, decoding into `buffer`, which must hold a message and its CRC. Returns the size
 * of the message that the byte completes, or else 0. Damaged and overlong frames are dropped. */
size_t frame_decode(frame_decoder *decoder, uint8_t byte, uint8_t *buffer, size_t capacity);

/* Writes at most FRAME_BYTES(size) to `frame`, and returns how many. */
size_t frame_encode(const void *message, size_t size, uint8_t *frame);

#endif
