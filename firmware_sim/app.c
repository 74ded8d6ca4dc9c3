/* The session: each request is applied once, in order, however often it is sent. */
#include "app.h"

#include "board.h"
#include "frame.h"
#include "meter.h"
#include "requests.h"
#include "store.h"

static frame_decoder decoder;
static union {
    request_message request;
    uint8_t bytes[sizeof(request_message) + FRAME_CRC_BYTES];
} received;

static struct {
    bool is_open;
    uint32_t sequence; /* Of the last request applied. */
    size_t reply_size; /* Its reply, kept in case the host asks again. */
    uint8_t reply[FRAME_BYTES(sizeof(reply_message))];
} session;

static message_header reply_header(const message_header *request, reply_status status) {
    return (message_header){.version = PROTOCOL_VERSION,
                            .kind = (uint8_t)(request->kind | PROTOCOL_REPLY),
                            .status = (uint8_t)status,
                            .sequence = request->sequence};
}

/* Answers a request from outside the session, and leaves the session as it is. */
static void turn_away(const message_header *request, reply_status status) {
    message_header header = reply_header(request, status);
    uint8_t frame[FRAME_BYTES(sizeof header)];
    board_serial_write(frame, frame_encode(&header, sizeof header, frame));
}

static void apply(const request_message *request, size_t payload_size) {
    static reply_message reply; /* Off the stack, which is the library's to use. */

    reply = (reply_message){.header = reply_header(&request->header, STATUS_OK)};
    size_t size = sizeof reply.header + requests_apply(request, payload_size, &reply);
    session.is_open = true;
    session.sequence = request->header.sequence;
    session.reply_size = frame_encode(&reply, size, session.reply);
}

static void answer(const request_message *request, size_t payload_size) {
    const message_header *header = &request->header;
    bool is_next = session.is_open && header->sequence == session.sequence + 1;
    bool is_repeat = session.is_open && header->sequence == session.sequence;

    if (header->version != PROTOCOL_VERSION) {
        turn_away(header, STATUS_VERSION);
        return;
    }
    if (header->kind == REQUEST_HELLO || is_next) {
        apply(request, payload_size);
    } else if (!is_repeat) {
        turn_away(header, STATUS_NO_SESSION);
        return;
    }
    board_serial_write(session.reply, session.reply_size);
}

void app_start(void) {
    store_start();
    meter_clear_work();
}

void app_poll(void) {
    uint8_t byte = 0;

    while (board_serial_read(&byte)) {
        size_t size = frame_decode(&decoder, byte, received.bytes, sizeof received.bytes);
        /* Answering a reply would never end on a line that echoes. */
        if (size >= sizeof(message_header) && !(received.request.header.kind & PROTOCOL_REPLY))
            answer(&received.request, size - sizeof(message_header));
    }
}
