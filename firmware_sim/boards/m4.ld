MEMORY
{
    CODE (rx) : ORIGIN = 0x00000000, LENGTH = 4M
    RAM (rw) : ORIGIN = 0x20000000, LENGTH = 4M
}
stack_bytes = 4K;

INCLUDE sections.ld

/* In the board's PSRAM. */
flash_start = 0x21000000;
flash_end = flash_start + 8M;
