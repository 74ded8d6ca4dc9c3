/* The microphone's samples, queued for the host in the RAM that a recogniser would use. */
#ifndef CAPTURE_H
#define CAPTURE_H

#include "protocol.h"

/* Returns false if the board has no microphone at this rate, or too little RAM. */
bool capture_start(uint32_t sample_rate, uint32_t encoding);
void capture_stop(void);
bool capture_is_running(void);

/* Queues what the microphone holds. */
void capture_poll(void);

/* Takes up to `most` bytes of samples into a reply, and returns the size of its frame. The frame
 * lasts until the next call or capture_stop. */
size_t capture_reply(const message_header *header, uint32_t most, const uint8_t **frame);

#endif
