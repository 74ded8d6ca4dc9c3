#include "bare_metal.h"

#include "app.h"

extern uint32_t data_image[], data_start[], data_end[], bss_start[], bss_end[];

void bare_metal_run(void) {
    const uint32_t *initial = data_image;

    for (uint32_t *word = data_start; word != data_end; word++)
        *word = *initial++;
    for (uint32_t *word = bss_start; word != bss_end; word++)
        *word = 0;
    board_start();
    app_start();
    for (;;) {
        app_poll();
        board_sleep();
    }
}
