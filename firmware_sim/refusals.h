/* Ways to refuse a request. Each returns the size of the reply's payload. */
#ifndef REFUSALS_H
#define REFUSALS_H

#include "protocol.h"

static inline size_t refuse(reply_message *reply, reply_status status) {
    reply->header.status = (uint8_t)status;
    return 0;
}

static inline size_t refuse_size(reply_message *reply, reply_status status, uint32_t needed,
                                 uint32_t available) {
    refuse(reply, status);
    reply->payload.full.needed = needed;
    reply->payload.full.available = available;
    return sizeof reply->payload.full;
}

static inline size_t refuse_model(reply_message *reply, tw_status error) {
    refuse(reply, STATUS_BAD_MODEL);
    reply->payload.model_error = error;
    return sizeof reply->payload.model_error;
}

#endif
