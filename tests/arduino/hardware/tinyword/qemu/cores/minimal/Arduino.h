/* As much of the Arduino API as the sketches use, and the names that real cores take for theirs. */
#pragma once

#include <stddef.h>
#include <stdint.h>
#include <string.h>

typedef uint8_t byte;
typedef unsigned int word;
#define word(...) makeWord(__VA_ARGS__)
#define min(a, b) ((a) < (b) ? (a) : (b))
#define max(a, b) ((a) > (b) ? (a) : (b))

const uint8_t A0 = 14;

struct HardwareSerial {
    void begin(unsigned long baud);
    int read();
    size_t write(const uint8_t *bytes, size_t size);
    size_t print(const char *text);
    size_t println(const char *text = "");
};
extern HardwareSerial Serial;

unsigned long micros();
void delay(unsigned long milliseconds);
int analogRead(uint8_t pin);

void setup();
void loop();
