/* All of it is the machine's DRAM. */
MEMORY
{
    CODE (rx) : ORIGIN = 0x80000000, LENGTH = 4M
    RAM (rw) : ORIGIN = 0x80400000, LENGTH = 4M
}
stack_bytes = 4K;

INCLUDE sections.ld

flash_start = 0x80800000;
flash_end = flash_start + 8M;
