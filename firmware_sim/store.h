/* The device's model: the one loaded into flash, or failing that the one compiled in. */
#ifndef STORE_H
#define STORE_H

#include "tinyword.h"

/* Opens the model that the device starts with. */
void store_start(void);

/* NULL if there is none, as during a load. */
const tw_model *store_model(void);

uint32_t store_capacity(void);

/* Starts to replace the model with one of `size` bytes, at most the capacity. */
void store_begin(uint32_t size);

/* Returns false, having written nothing, if the words are more than the load still lacks. */
bool store_append(const uint32_t *words, uint32_t count);

/* Whether a load has begun and has all its bytes. */
bool store_is_complete(void);

/* Ends a complete load. If its model does not open, the one compiled in takes its place. */
tw_status store_end(void);

#endif
