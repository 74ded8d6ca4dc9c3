/* The requests that teach, forget and read back the device's words. */
#ifndef ENROL_H
#define ENROL_H

#include "protocol.h"

/* As requests_apply, for the kinds from REQUEST_ENROL_BEGIN on. They end any recognition. */
size_t enrol_apply(const request_message *request, size_t size, reply_message *reply);

/* The enrolment under way, or NULL. */
tw_enrolment *enrol_current(void);

/* Call this before its RAM or its model is put to another use. */
void enrol_abandon(void);

#endif
