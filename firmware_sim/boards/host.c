/* The simulator: a POSIX process whose serial port is a pseudo-terminal or a loopback TCP port. */
/* NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */
#define _XOPEN_SOURCE 700
#define _DEFAULT_SOURCE
#define _DARWIN_C_SOURCE
/* NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */

#include <arpa/inet.h>
#include <errno.h>
#include <fcntl.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <termios.h>
#include <time.h>
#include <unistd.h>

#include "app.h"
#include "board.h"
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

static int listener = -1; /* Only with --tcp. */
static int line = -1;     /* The pty, or the TCP client while there is one. */
static uint8_t input[4096];
static size_t input_size, input_taken;
static uint32_t stopwatch_start;

static int checked(int result, const char *action) {
    if (result < 0) {
        (void)fprintf(stderr, "tinyword-sim: cannot %s: %s\n", action, strerror(errno));
        exit(EXIT_FAILURE);
    }
    return result;
}

static void open_pty(void) {
    struct termios settings;

    line = checked(posix_openpt(O_RDWR | O_NOCTTY), "open a pseudo-terminal");
    checked(grantpt(line), "own the pseudo-terminal");
    checked(unlockpt(line), "unlock the pseudo-terminal");
    const char *path = ptsname(line);
    /* Holding the far end open keeps the line up between one host and the next. */
    int far_end = checked(path ? open(path, O_RDWR | O_NOCTTY) : -1, "open the port");
    checked(tcgetattr(far_end, &settings), "read the port's settings");
    cfmakeraw(&settings);
    checked(tcsetattr(far_end, TCSANOW, &settings), "make the port raw");
    checked(fcntl(line, F_SETFL, O_NONBLOCK), "make the port non-blocking");
    checked(printf("%s\n", path), "print the port");
}

static void open_tcp(void) {
    struct sockaddr_in address = {.sin_family = AF_INET};
    socklen_t size = sizeof address;

    address.sin_addr.s_addr = htonl(INADDR_LOOPBACK);
    listener = checked(socket(AF_INET, SOCK_STREAM, 0), "open a socket");
    checked(bind(listener, (struct sockaddr *)&address, size), "bind to 127.0.0.1");
    checked(listen(listener, 1), "listen");
    checked(getsockname(listener, (struct sockaddr *)&address, &size), "find the TCP port");
    checked(printf("socket://127.0.0.1:%d\n", ntohs(address.sin_port)), "print the port");
}

static void accept_client(void) {
    const int on = 1;

    line = accept(listener, NULL, NULL);
    if (line >= 0) {
        (void)setsockopt(line, IPPROTO_TCP, TCP_NODELAY, &on, sizeof on);
        checked(fcntl(line, F_SETFL, O_NONBLOCK), "make the socket non-blocking");
    }
}

static void receive(void) {
    ssize_t size = read(line, input, sizeof input);

    if (size > 0) {
        input_size = (size_t)size;
        input_taken = 0;
    } else if (size == 0 || (errno != EAGAIN && errno != EINTR)) {
        checked(listener, "read the pseudo-terminal"); /* Only a TCP client may go away. */
        close(line);
        line = -1;
    }
}

bool board_serial_read(uint8_t *byte) {
    if (input_taken == input_size)
        return false;
    *byte = input[input_taken++];
    return true;
}

/* As on a wire, what nobody is reading is lost. */
void board_serial_write(const uint8_t *bytes, size_t size) {
    ssize_t written = write(line, bytes, size);
    (void)written;
}

void board_sleep(void) {
    struct pollfd awaited = {.fd = line >= 0 ? line : listener, .events = POLLIN};

    if (input_taken < input_size || poll(&awaited, 1, PARENT_CHECK_MS) <= 0)
        return;
    if (line >= 0)
        receive();
    else
        accept_client();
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

    bool tcp = false;

    for (char **option = argv + 1; option < argv + argc; option++) {
        if (strcmp(*option, "--tcp") == 0) {
            tcp = true;
        } else if (strcmp(*option, "--flash") == 0 && option[1]) {
            checked(host_flash_keep_in(*++option) ? 0 : -1, "use that file as its flash");
        } else if (strcmp(*option, "--cut-power") == 0 && option[1]) {
            host_flash_cut_power(strtoul(*++option, NULL, 10));
        } else {
            (void)fputs("usage: tinyword-sim [--tcp] [--flash FILE] [--cut-power N]\n", stderr);
            return 2;
        }
    }
    tcp ? open_tcp() : open_pty();
    checked(fflush(stdout), "print the port");
    (void)signal(SIGPIPE, SIG_IGN);

    app_start();
    while (getppid() == parent) {
        app_poll();
        board_sleep();
    }
    return EXIT_SUCCESS;
}
