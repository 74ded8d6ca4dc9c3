/* Cortex-M0: the nRF51822 of the micro:bit v1, as QEMU's `microbit` machine has it. */
#include "cortex_m.h"

#define UART_START_RX REGISTER(0x40002000)
#define UART_START_TX REGISTER(0x40002008)
#define UART_RECEIVED REGISTER(0x40002108)
#define UART_SENT REGISTER(0x4000211C)
#define UART_INTERRUPT_SET REGISTER(0x40002304)
#define UART_ENABLE REGISTER(0x40002500)
#define UART_TX_PIN REGISTER(0x4000250C)
#define UART_RX_PIN REGISTER(0x40002514)
#define UART_RX_DATA REGISTER(0x40002518)
#define UART_TX_DATA REGISTER(0x4000251C)
#define UART_BAUD REGISTER(0x40002524)
#define UART_ENABLED 4
#define UART_115200 0x01D7E000
#define UART_ON_RECEIVE (1U << 2)
#define UART_IRQ (1U << 2)

#define TIMER_START REGISTER(0x40008000)
#define TIMER_CAPTURE REGISTER(0x40008040)
#define TIMER_WIDTH REGISTER(0x40008508)
#define TIMER_PRESCALER REGISTER(0x40008510)
#define TIMER_CAPTURED REGISTER(0x40008540)
#define TIMER_32_BITS 3
#define TIMER_MHZ 16

#define FLASH_READY REGISTER(0x4001E400)
#define FLASH_MODE REGISTER(0x4001E504)
#define FLASH_ERASE_PAGE REGISTER(0x4001E508)
enum { FLASH_READING, FLASH_WRITING, FLASH_ERASING };

const board_description board = {
    .name = "m0", .unit = BOARD_INSTRUCTIONS, .page_bytes = 1024, BARE_METAL_MEMORY};

static uint32_t stopwatch_start;

void board_start(void) {
    UART_TX_PIN = 24;
    UART_RX_PIN = 25;
    UART_BAUD = UART_115200;
    UART_ENABLE = UART_ENABLED;
    UART_INTERRUPT_SET = UART_ON_RECEIVE;
    UART_START_TX = 1;
    UART_START_RX = 1;
    NVIC_ENABLE = UART_IRQ;

    /* After the UART: starting a timer is what makes QEMU look for input. */
    TIMER_WIDTH = TIMER_32_BITS;
    TIMER_PRESCALER = 0;
    TIMER_START = 1;
}

bool board_serial_read(uint8_t *byte) {
    if (!UART_RECEIVED)
        return false;
    UART_RECEIVED = 0; /* First, because reading the data may raise it for the next byte. */
    *byte = (uint8_t)UART_RX_DATA;
    return true;
}

void board_serial_write(const uint8_t *bytes, size_t size) {
    for (size_t i = 0; i < size; i++) {
        UART_SENT = 0;
        UART_TX_DATA = bytes[i];
        while (!UART_SENT) {
        }
    }
}

void board_sleep(void) {
    NVIC_CLEAR_PENDING = UART_IRQ;
    if (!UART_RECEIVED)
        wait_for_interrupt();
}

static void finish_flash(void) {
    while (!FLASH_READY) {
    }
    FLASH_MODE = FLASH_READING;
}

/* NOLINTNEXTLINE(readability-non-const-parameter): the flash controller changes the page. */
void board_flash_erase(uint32_t *page) {
    FLASH_MODE = FLASH_ERASING;
    FLASH_ERASE_PAGE = (uint32_t)(uintptr_t)page;
    finish_flash();
}

void board_flash_write(uint32_t *address, uint32_t word) {
    FLASH_MODE = FLASH_WRITING;
    *(volatile uint32_t *)address = word;
    finish_flash();
}

static uint32_t ticks(void) {
    TIMER_CAPTURE = 1;
    return TIMER_CAPTURED;
}

void board_stopwatch_restart(void) {
    stopwatch_start = ticks();
}

uint32_t board_stopwatch_read(void) {
    return instructions_in(ticks() - stopwatch_start, TIMER_MHZ);
}
