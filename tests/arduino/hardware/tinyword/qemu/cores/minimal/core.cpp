/* QEMU's mps2-an386. Time is simulated, and analogRead takes its values from the serial line. */
#include "Arduino.h"

enum { DATA, STATE, CONTROL, DIVIDER = 4 };
enum { TX = 1, RX = 2 };

static volatile uint32_t *const uart = (volatile uint32_t *)0x40004000;
static unsigned long now;

HardwareSerial Serial;

void HardwareSerial::begin(unsigned long baud) {
    uart[DIVIDER] = 25000000 / baud;
    uart[CONTROL] = TX | RX;
    (void)uart[DATA];
}

int HardwareSerial::read() {
    return uart[STATE] & RX ? (int)uart[DATA] : -1;
}

size_t HardwareSerial::write(const uint8_t *bytes, size_t size) {
    for (size_t i = 0; i < size; i++) {
        while (uart[STATE] & TX) {
        }
        uart[DATA] = bytes[i];
    }
    return size;
}

size_t HardwareSerial::print(const char *text) {
    return write((const uint8_t *)text, strlen(text));
}

size_t HardwareSerial::println(const char *text) {
    size_t size = print(text);
    return size + print("\r\n");
}

unsigned long micros() {
    return now += 25;
}

void delay(unsigned long milliseconds) {
    now += 1000 * milliseconds;
}

static int next_byte() {
    int received;
    while ((received = Serial.read()) < 0) {
    }
    return received;
}

int analogRead(uint8_t) {
    int low = next_byte();
    return low | next_byte() << 8;
}

extern uint32_t data_image[], data_start[], data_end[], stack_top[];

/* QEMU's RAM starts as zeros. */
extern "C" void bare_metal_reset() {
    memcpy(data_start, data_image, (uintptr_t)data_end - (uintptr_t)data_start);
    setup();
    for (;;)
        loop();
}

__attribute__((section(".boot"), used)) static const struct {
    uint32_t *stack;
    void (*reset)();
} vectors = {stack_top, bare_metal_reset};
