/* The simulator's NOR flash, which can outlive the process and lose its power. */
#ifndef HOST_FLASH_H
#define HOST_FLASH_H

#include <stdbool.h>

#define HOST_POWER_CUT_STATUS 3

/* Keeps the flash in a file, which is made if need be. Returns false, with errno set, if it cannot.
 */
bool host_flash_keep_in(const char *path);

/* The `count`th write or erase from now is left half done, and the process exits. */
void host_flash_cut_power(unsigned long count);

#endif
