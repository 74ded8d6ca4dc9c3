/* What the boards without an operating system share. */
#ifndef BARE_METAL_H
#define BARE_METAL_H

#include "board.h"

#define BARE_METAL_BAUD 115200
#define REGISTER(address) (*(volatile uint32_t *)(address))

/* From the linker script. */
extern uint32_t flash_start[], flash_end[], stack_limit[], stack_top[];
extern uint8_t spare_start[], spare_end[];

/* The part of a board_description that the linker script decides. */
#define BARE_METAL_MEMORY                                                                   \
    .flash = flash_start, .flash_end = flash_end, .ram = spare_start, .ram_end = spare_end, \
    .stack_limit = stack_limit

/* The processor's entry point. It sets up the stack and goes on to bare_metal_run. */
void bare_metal_reset(void);

/* Initialises the variables, calls board_start, and runs the application for ever. */
void bare_metal_run(void);

/* Each board's own set-up. */
void board_start(void);

#endif
