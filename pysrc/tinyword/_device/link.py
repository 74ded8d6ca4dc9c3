"""A reliable exchange of requests and replies over a line that may lose or damage bytes."""

import random
import time
from collections.abc import Iterator

import serial

from tinyword._device import protocol
from tinyword._device.protocol import Message, Request, Status
from tinyword._errors import TinywordError

_GIVE_UP_SECONDS = 5.0
_REPLY_SECONDS = 0.5  # Allowed for each attempt, beyond the request's time on the wire.
_HELLO_SECONDS = 0.1  # Shorter, because a board that is still starting misses the first ones.
_BITS_PER_BYTE = 10
_LONGEST_FRAME = 1 << 16  # Anything longer is noise.


class Link:
    """Sends one request at a time, and repeats it until it is answered."""

    def __init__(self, line: serial.Serial, name: str) -> None:
        self._line = line
        self._name = name
        self._partial = b""
        # Unrelated to any earlier host's, so that replies left in the line cannot pass for ours.
        self._sequence = random.SystemRandom().getrandbits(32)
        self._in_session = False

    def request(self, kind: Request, payload: bytes = b"") -> Message:
        """Return the reply to a request, which the device has then applied exactly once."""
        if not self._in_session and kind != Request.HELLO:
            self.request(Request.HELLO)
        self._sequence = (self._sequence + 1) % 2**32
        # If this is interrupted, the device's place in the sequence is unknown.
        self._in_session = False
        reply = self._exchange(Message(kind, self._sequence, payload))
        if reply.version != protocol.VERSION:
            raise TinywordError(
                f"{self._name} speaks protocol version {reply.version}, and this tinyword speaks "
                f"{protocol.VERSION}. Use firmware and tinyword of the same release."
            )
        if reply.status == Status.NO_SESSION:
            raise TinywordError(
                f"{self._name} was reset while in use. Check its power and cable, and try again."
            )
        self._in_session = True
        return reply

    def _exchange(self, request: Message) -> Message:
        frame = protocol.encode(request)
        patience = _HELLO_SECONDS if request.kind == Request.HELLO else _REPLY_SECONDS
        attempts = round(_GIVE_UP_SECONDS / patience)
        patience += len(frame) * _BITS_PER_BYTE / self._line.baudrate
        expected = (request.kind | protocol.REPLY, request.sequence)
        try:
            for _ in range(attempts):
                self._line.write(frame)
                for reply in self._messages(until=time.monotonic() + patience):
                    if (reply.kind, reply.sequence) == expected:
                        return reply
        except OSError as error:
            raise TinywordError(
                f"Lost the connection to {self._name}: {error}. Reconnect it and try again."
            ) from error
        raise TinywordError(
            f"{self._name} does not answer. Check that it is powered and runs the tinyword "
            f"firmware at {self._line.baudrate} baud."
        )

    def _messages(self, until: float) -> Iterator[Message]:
        while time.monotonic() < until:
            received = self._line.read(max(1, self._line.in_waiting))
            *frames, partial = (self._partial + received).split(protocol.DELIMITER)
            self._partial = partial[-_LONGEST_FRAME:]
            yield from filter(None, map(protocol.decode, frames))
