/* The simulator's serial port: a pseudo-terminal or a loopback TCP port. */
#include "host.h"

#include <arpa/inet.h>
#include <errno.h>
#include <fcntl.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/socket.h>
#include <termios.h>
#include <unistd.h>

static int listener = -1;  /* Only with --tcp. */
static int line = -1;      /* The pty, or the TCP client while there is one. */
static int far_end = -1;   /* The host's end of the pty. */
static speed_t speed = B0; /* What the host must set there, unless it is B0. */

static speed_t speed_of(uint32_t baud) {
    static const struct {
        uint32_t baud;
        speed_t speed;
    } known[] = {{9600, B9600},   {19200, B19200},   {38400, B38400},
                 {57600, B57600}, {115200, B115200}, {230400, B230400}};

    for (size_t i = 0; i < sizeof known / sizeof *known; i++)
        if (known[i].baud == baud)
            return known[i].speed;
    return B0;
}

static void open_pty(void) {
    struct termios settings;

    line = host_checked(posix_openpt(O_RDWR | O_NOCTTY), "open a pseudo-terminal");
    host_checked(grantpt(line), "own the pseudo-terminal");
    host_checked(unlockpt(line), "unlock the pseudo-terminal");
    const char *path = ptsname(line);
    /* Holding the far end open keeps the line up between one host and the next. */
    far_end = host_checked(path ? open(path, O_RDWR | O_NOCTTY) : -1, "open the port");
    host_checked(tcgetattr(far_end, &settings), "read the port's settings");
    cfmakeraw(&settings);
    if (speed != B0)
        host_checked(cfsetspeed(&settings, speed), "set the baud rate");
    host_checked(tcsetattr(far_end, TCSANOW, &settings), "make the port raw");
    host_checked(fcntl(line, F_SETFL, O_NONBLOCK), "make the port non-blocking");
    host_checked(printf("%s\n", path), "print the port");
}

static void open_tcp(void) {
    struct sockaddr_in address = {.sin_family = AF_INET};
    socklen_t size = sizeof address;

    address.sin_addr.s_addr = htonl(INADDR_LOOPBACK);
    listener = host_checked(socket(AF_INET, SOCK_STREAM, 0), "open a socket");
    host_checked(bind(listener, (struct sockaddr *)&address, size), "bind to 127.0.0.1");
    host_checked(listen(listener, 1), "listen");
    host_checked(getsockname(listener, (struct sockaddr *)&address, &size), "find the TCP port");
    host_checked(printf("socket://127.0.0.1:%d\n", ntohs(address.sin_port)), "print the port");
}

static void accept_client(void) {
    const int on = 1;

    line = accept(listener, NULL, NULL);
    if (line >= 0) {
        (void)setsockopt(line, IPPROTO_TCP, TCP_NODELAY, &on, sizeof on);
        host_checked(fcntl(line, F_SETFL, O_NONBLOCK), "make the socket non-blocking");
    }
}

void host_port_open(bool tcp, uint32_t baud) {
    if (tcp) {
        open_tcp();
    } else {
        speed = speed_of(baud);
        open_pty();
    }
    host_checked(fflush(stdout), "print the port");
}

int host_port_descriptor(void) {
    return line >= 0 ? line : listener;
}

size_t host_port_read(uint8_t *bytes, size_t capacity) {
    if (line < 0) {
        accept_client();
        return 0;
    }
    ssize_t size = read(line, bytes, capacity);
    if (size > 0)
        return (size_t)size;
    if (size == 0 || (errno != EAGAIN && errno != EINTR)) {
        host_checked(listener, "read the pseudo-terminal"); /* Only a TCP client may go away. */
        close(line);
        line = -1;
    }
    return 0;
}

/* As on a wire, what nobody is reading is lost. */
void host_port_write(const uint8_t *bytes, size_t size) {
    ssize_t written = write(line, bytes, size);
    (void)written;
}

bool host_port_is_at_another_baud(void) {
    struct termios settings;
    return speed != B0 && tcgetattr(far_end, &settings) == 0 && cfgetospeed(&settings) != speed;
}
