/* A cable that loses and damages bytes, and a UART that overruns. Time is simulated: it is counted
 * in bytes on the wire, and passes while the firmware works and transmits. */
#include "host.h"

#include <string.h>

#define BUFFER_BYTES 64
#define WORK_MS 10 /* Taken to pass before each reply. */
#define BITS_PER_BYTE 10

static host_line_settings settings;
static uint64_t inward, outward; /* A generator each, so that faults do not depend on timing. */
static uint32_t since_reset;

/* From `next`, `buffered` bytes are in the UART's buffer. The rest are still on the wire. */
static uint8_t input[8192];
static size_t next, end, buffered;

void host_line_open(const host_line_settings *chosen) {
    settings = *chosen;
    inward = settings.seed;
    outward = ~inward;
}

/* From 0 to below 1: the top of a linear congruential generator with Knuth's MMIX constants. */
static double uniform(uint64_t *state) {
    *state = *state * 6364136223846793005U + 1442695040888963407U;
    return (double)(*state >> 32) / 4294967296.0;
}

/* Returns how many bytes are left. */
static size_t spoil(uint8_t *bytes, size_t size, uint64_t *state) {
    double corrupt = host_port_is_at_another_baud() ? 1 : settings.corrupt;
    size_t kept = 0;

    for (size_t i = 0; i < size; i++) {
        if (uniform(state) < corrupt)
            bytes[i] ^= (uint8_t)(1 + uniform(state) * 255);
        if (uniform(state) >= settings.drop)
            bytes[kept++] = bytes[i];
    }
    return kept;
}

void host_line_receive(void) {
    next = buffered = 0;
    end = spoil(input, host_port_read(input, sizeof input), &inward);
}

bool host_line_has_input(void) {
    return next < end;
}

static void stay_busy(size_t byte_times) {
    size_t on_wire = end - next - buffered;
    size_t arrived = byte_times < on_wire ? byte_times : on_wire;

    buffered += arrived;
    if (buffered > BUFFER_BYTES) {
        memmove(input + next + buffered - BUFFER_BYTES, input + next, BUFFER_BYTES);
        next += buffered - BUFFER_BYTES;
        buffered = BUFFER_BYTES;
    }
}

static bool is_reset_due(void) {
    return settings.reset_after > 0 && settings.resets > 0 && since_reset >= settings.reset_after;
}

bool host_line_take_reset(void) {
    static const uint8_t noise[] = "\xFE\0\x80\x1C\0\xFF\r\nboot: watchdog reset\r\n\x03";

    if (!is_reset_due())
        return false;
    settings.resets--;
    since_reset = 0;
    next = end = buffered = 0;
    board_serial_write(noise, sizeof noise - 1);
    return true;
}

uint32_t board_serial_baud(void) {
    return settings.baud;
}

bool board_serial_read(uint8_t *byte) {
    if (next == end || is_reset_due())
        return false;
    *byte = input[next++];
    buffered -= buffered > 0;
    since_reset++;
    return true;
}

void board_serial_write(const uint8_t *bytes, size_t size) {
    uint8_t piece[1024];

    if (settings.baud > 0)
        stay_busy(size + (size_t)settings.baud / BITS_PER_BYTE * WORK_MS / 1000);
    for (size_t at = 0; at < size; at += sizeof piece) {
        size_t length = size - at < sizeof piece ? size - at : sizeof piece;
        memcpy(piece, bytes + at, length);
        host_port_write(piece, spoil(piece, length, &outward));
    }
}
