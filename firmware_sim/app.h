/* The firmware application. A board calls app_start once, then app_poll and board_sleep in turn. */
#ifndef APP_H
#define APP_H

void app_start(void);

/* Answers every request that has arrived, then attends to the microphone. */
void app_poll(void);

#endif
