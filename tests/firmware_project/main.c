/* Linked but never run: it shows that the header and the library reach a firmware's build. */
#include "tinyword.h"

int main(void) {
    static const uint32_t flash[64];
    tw_model model;
    return tw_model_open(&model, flash, sizeof flash, tw_all_parts);
}
