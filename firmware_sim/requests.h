/* What the device does for each request. */
#ifndef REQUESTS_H
#define REQUESTS_H

#include "protocol.h"

/* Applies a request with `size` bytes of payload. Sets the reply's status and payload, and
 * returns the size of that payload. */
size_t requests_apply(const request_message *request, size_t size, reply_message *reply);

#endif
