/* NOR flash imitated in RAM, for boards that have none. */
#include "board.h"

void board_flash_erase(uint32_t *page) {
    for (uint32_t i = 0; i < board.page_bytes / 4; i++)
        page[i] = UINT32_MAX;
}

void board_flash_write(uint32_t *address, uint32_t word) {
    *address &= word;
}
