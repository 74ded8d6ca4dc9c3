/* What the library costs on this board: work in each stage, and stack. */
#ifndef METER_H
#define METER_H

#include "protocol.h"

/* Clears the samples and the work. */
void meter_clear_work(void);
void meter_clear_stack(void);

/* Bracket a call into the library. `stack` is board_stack_pointer() in the calling function, and
 * `samples` is how many the call took. */
void meter_begin(void);
void meter_end(const uint32_t *stack, uint32_t samples);

const counters *meter_counters(void);

#endif
