/* Raw 16-bit samples, given as fast as the firmware takes them. A file plays from its beginning
 * each time that the microphone starts. */
#include "host.h"

#include <fcntl.h>
#include <string.h>
#include <unistd.h>

#define CLOSING_SECONDS 2 /* Of silence after the audio, so that its last word ends. */

static int source = -1;
static uint32_t rate, silence_left;
static bool is_on, was_asked;
static uint8_t half_sample;
static size_t half_size; /* A pipe may part the two bytes of a sample. */

void host_microphone_open(int descriptor, uint32_t sample_rate) {
    source = descriptor;
    rate = sample_rate;
    host_checked(fcntl(source, F_SETFL, O_NONBLOCK), "read the microphone");
}

int host_microphone_descriptor(void) {
    bool is_wanted = is_on && was_asked && silence_left > 0;
    was_asked = false;
    return is_wanted ? source : -1;
}

bool board_microphone_start(uint32_t sample_rate) {
    is_on = source >= 0 && sample_rate == rate;
    was_asked = true;
    silence_left = CLOSING_SECONDS * rate;
    if (is_on && lseek(source, 0, SEEK_SET) == 0)
        half_size = 0;
    return is_on;
}

/* NOLINTNEXTLINE(readability-non-const-parameter): board.h fixes the signature. */
size_t board_microphone_read(int16_t *samples, size_t capacity, bool *lost) {
    uint8_t *bytes = (uint8_t *)samples;

    (void)lost;
    was_asked = true;
    if (!is_on || capacity == 0)
        return 0;
    bytes[0] = half_sample;
    ssize_t got = read(source, bytes + half_size, 2 * capacity - half_size);
    if (got < 0)
        return 0;
    if (got == 0) {
        size_t count = capacity < silence_left ? capacity : silence_left;
        memset(samples, 0, 2 * count);
        silence_left -= (uint32_t)count;
        return count;
    }
    size_t size = half_size + (size_t)got;
    half_sample = bytes[size - 1];
    half_size = size % 2;
    return size / 2;
}
