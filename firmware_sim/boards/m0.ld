MEMORY
{
    CODE (rx) : ORIGIN = 0x00000000, LENGTH = 256K
    RAM (rw) : ORIGIN = 0x20000000, LENGTH = 16K
}
stack_bytes = 1536;

INCLUDE sections.ld

/* At a fixed address, so that new firmware finds the stored model. */
flash_start = MAX(64K, ALIGN(image_end, 1024));
flash_end = ORIGIN(CODE) + LENGTH(CODE);
