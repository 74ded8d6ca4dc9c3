/* What the Cortex-M boards share. Interrupts stay masked: they only wake the processor. */
#ifndef CORTEX_M_H
#define CORTEX_M_H

#include "bare_metal.h"

#define NVIC_ENABLE REGISTER(0xE000E100)
#define NVIC_CLEAR_PENDING REGISTER(0xE000E280)

/* QEMU runs these boards with `-icount shift=8`, which makes their timers count instructions. */
#define NANOSECONDS_PER_INSTRUCTION 256

/* Rounds to the nearest instruction. Whole periods are taken out first so that nothing overflows.
 */
static inline uint32_t instructions_in(uint32_t ticks, uint32_t timer_mhz) {
    const uint32_t period = timer_mhz * NANOSECONDS_PER_INSTRUCTION; /* Of 1,000 instructions. */
    return ticks / period * 1000 + (ticks % period * 1000 + period / 2) / period;
}

static inline void wait_for_interrupt(void) {
    __asm__ volatile("dsb\n wfi" ::: "memory");
}

#endif
