/* The simulator: the firmware as a POSIX process. `tinyword sim` checks and passes its options. */
#include "host.h"

#include <errno.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include "app.h"
#include "host_flash.h"

#define FLASH_WORDS (4U << 20)
#define RAM_WORDS (1U << 20)
#define PARENT_CHECK_MS 500

static uint32_t flash[FLASH_WORDS];
static uint64_t ram[RAM_WORDS];

const board_description board = {
    .name = "host",
    .unit = BOARD_NANOSECONDS,
    .flash = flash,
    .flash_end = flash + FLASH_WORDS,
    .page_bytes = 4096,
    .ram = (uint8_t *)ram,
    .ram_end = (uint8_t *)(ram + RAM_WORDS),
};

static host_line_settings line = {.resets = 1};
static uint32_t tcp, microphone, microphone_rate, cut_power;
static const char *flash_file;
static uint32_t stopwatch_start;

/* Each takes a value, which goes to whichever place is not NULL. */
static const struct {
    const char *name;
    uint32_t *whole;
    double *fraction;
    const char **text;
} options[] = {
    {"--tcp", .whole = &tcp},
    {"--baud", .whole = &line.baud},
    {"--drop", .fraction = &line.drop},
    {"--corrupt", .fraction = &line.corrupt},
    {"--seed", .whole = &line.seed},
    {"--reset-after", .whole = &line.reset_after},
    {"--resets", .whole = &line.resets},
    {"--microphone", .whole = &microphone}, /* An inherited descriptor. */
    {"--microphone-rate", .whole = &microphone_rate},
    {"--flash", .text = &flash_file},
    {"--cut-power", .whole = &cut_power},
};

static bool set_option(const char *name, const char *value) {
    for (size_t i = 0; value && i < sizeof options / sizeof *options; i++) {
        char *rest = NULL;
        if (strcmp(name, options[i].name) != 0)
            continue;
        if (options[i].whole)
            *options[i].whole = (uint32_t)strtoul(value, &rest, 10);
        else if (options[i].fraction)
            *options[i].fraction = strtod(value, &rest);
        else
            *options[i].text = value;
        return !rest || (rest != value && *rest == 0);
    }
    return false;
}

int host_checked(int result, const char *action) {
    if (result < 0) {
        (void)fprintf(stderr, "tinyword-sim: cannot %s: %s\n", action, strerror(errno));
        exit(EXIT_FAILURE);
    }
    return result;
}

void board_sleep(void) {
    struct pollfd awaited[] = {{.fd = host_port_descriptor(), .events = POLLIN},
                               {.fd = host_microphone_descriptor(), .events = POLLIN}};

    if (!host_line_has_input() && poll(awaited, 2, PARENT_CHECK_MS) > 0 && awaited[0].revents)
        host_line_receive();
}

static uint32_t nanoseconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (uint32_t)now.tv_sec * 1000000000U + (uint32_t)now.tv_nsec;
}

void board_stopwatch_restart(void) {
    stopwatch_start = nanoseconds();
}

uint32_t board_stopwatch_read(void) {
    return nanoseconds() - stopwatch_start;
}

uint32_t *board_stack_pointer(void) {
    return NULL;
}

int main(int argc, char **argv) {
    const pid_t parent = getppid();

    for (int i = 1; i < argc; i += 2) {
        if (!set_option(argv[i], argv[i + 1])) {
            (void)fprintf(stderr, "tinyword-sim: %s is unknown, or its value is wrong\n", argv[i]);
            return 2;
        }
    }
    (void)signal(SIGPIPE, SIG_IGN);
    if (microphone_rate > 0)
        host_microphone_open((int)microphone, microphone_rate);
    if (flash_file && !host_flash_keep_in(flash_file)) {
        (void)fprintf(stderr, "Cannot keep the flash in %s: %s. Name a new file.\n", flash_file,
                      errno == EINVAL ? "it is not a simulator's flash" : strerror(errno));
        return EXIT_FAILURE;
    }
    host_flash_cut_power(cut_power);
    host_line_open(&line);
    host_port_open(tcp != 0, line.baud);

    app_start();
    while (getppid() == parent) {
        app_poll();
        if (host_line_take_reset())
            app_start();
        board_sleep();
    }
    return EXIT_SUCCESS;
}
