"""The protocol's requests as methods, and its refusals as errors."""

import struct
from typing import NamedTuple

from tinyword._device.link import Link
from tinyword._device.protocol import PCM16, Message, Mode, Request, Status
from tinyword._errors import TinywordError
from tinyword._native import MAX_SEQUENCE, Int16s, RawResult, status_message
from tinyword._progress import track

_RESULT = "<Ii4I"
_SMALLEST_PAYLOAD = 64
_INSTRUCTIONS = 1
_SHRINK = "Train one with fewer words or smaller settings, or use a larger board."
_SAME_RELEASE = "Use firmware and tinyword of the same release."


class Board(NamedTuple):
    name: str
    max_payload: int
    flash_bytes: int
    ram_bytes: int
    counts_instructions: bool
    format_version: int


class HeldModel(NamedTuple):
    model_bytes: int
    checksum: int
    sample_rate: int
    word_count: int
    state_bytes: int


class Stage(NamedTuple):
    """Work in instructions, or in nanoseconds on a board that cannot count them."""

    total: int
    entries: int
    worst: int


class Counters(NamedTuple):
    """What the library has cost since the last start; the stack, since the model was opened."""

    samples: int
    stack_bytes: int
    handle_bytes: int
    gate: Stage
    features: Stage
    step: Stage
    decide: Stage

    @property
    def work(self) -> int:
        return self.gate.total + self.features.total + self.step.total + self.decide.total


class Client:
    """A session with one device."""

    def __init__(self, link: Link, name: str) -> None:
        self._link = link
        self._name = name
        self._mode, self._connected = Mode.CLIP, False
        hello = self._ask(Request.HELLO)
        max_payload, flash, ram, unit, format_version = self._unpack("<5I16x", hello)
        if max_payload < _SMALLEST_PAYLOAD:
            raise self._nonsense()
        board_name = hello[20:36].partition(b"\0")[0].decode("ascii", "replace")
        self.board = Board(
            board_name, max_payload, flash, ram, unit == _INSTRUCTIONS, format_version
        )

    def held_model(self) -> HeldModel | None:
        reply = self._ask(Request.MODEL)
        return HeldModel(*self._unpack("<5I", reply)) if reply else None

    def load(self, blob: bytes, state_bytes: int) -> None:
        self._ask(Request.LOAD_BEGIN, struct.pack("<2I", len(blob), state_bytes))
        padded = blob + bytes(-len(blob) % 4)
        step = self.board.max_payload // 4 * 4
        for start in track(range(0, len(padded), step), "Loading the model"):
            self._ask(Request.LOAD_DATA, padded[start : start + step])
        self._ask(Request.LOAD_END)

    def start(self, checksum: int, mode: Mode, *, connected: bool) -> None:
        """Begin a clip or a stream, with the model that has this checksum."""
        self._ask(Request.START, struct.pack("<3I", checksum, mode, PCM16))
        self._mode, self._connected = mode, connected

    def feed(self, samples: Int16s) -> list[RawResult]:
        results = []
        while len(samples):
            block = samples[: self.board.max_payload // 2]
            reply = self._ask(Request.AUDIO, block.astype("<i2").tobytes())
            (taken,), heard = self._unpack("<I", reply), reply[4:]
            if heard:
                results.append(self._result(heard))
            if not 0 < taken <= len(block) or (taken < len(block) and not heard):
                raise self._nonsense()
            samples = samples[taken:]
        return results

    def finish(self) -> list[RawResult]:
        last = self._ask(Request.FINISH)
        return [self._result(last)] if last or self._mode != Mode.STREAM else []

    def counters(self) -> Counters:
        reply = self._ask(Request.COUNTERS)
        samples, stack_bytes, handle_bytes = self._unpack("<3I", reply)
        stages = (Stage(*self._unpack("<Q2I", reply[at:])) for at in range(16, 80, 16))
        return Counters(samples, stack_bytes, handle_bytes, *stages)

    def _result(self, payload: bytes) -> RawResult:
        word, score, start, end, verdict, confidence = self._unpack(_RESULT, payload)
        words: tuple[int, ...] = ()
        while self._connected:
            reply = self._ask(Request.SEQUENCE, struct.pack("<I", len(words)))
            (count,) = self._unpack("<I", reply)
            if count > MAX_SEQUENCE:
                raise self._nonsense()
            if len(words) >= count:
                break
            words += self._unpack(f"<4x{max(1, len(reply) // 2 - 2)}H", reply)
        return RawResult(word, score, start, end, verdict, confidence, words)

    def _ask(self, kind: Request, payload: bytes = b"") -> bytes:
        reply = self._link.request(kind, payload)
        if reply.status != Status.OK:
            raise TinywordError(self._explain(kind, reply))
        return reply.payload

    def _explain(self, kind: Request, refusal: Message) -> str:
        if refusal.status in (Status.FLASH_FULL, Status.RAM_FULL):
            memory = "flash" if refusal.status == Status.FLASH_FULL else "RAM"
            needed, available = self._unpack("<2I", refusal.payload)
            return (
                f"The model needs {needed:,} bytes of {memory}, and {self._name} has "
                f"{available:,}. {_SHRINK}"
            )
        if refusal.status == Status.BAD_MODEL:
            (code,) = self._unpack("<i", refusal.payload)
            return f"{self._name} cannot run the model: {status_message(code)}"
        if refusal.status == Status.OTHER_MODEL:
            return f"{self._name} no longer holds the model. Load it again."
        return f"{self._name} refused {kind.name} with status {refusal.status}. {_SAME_RELEASE}"

    def _unpack(self, layout: str, payload: bytes) -> tuple[int, ...]:
        """Read the known fields. Newer firmware may send more after them."""
        if len(payload) < struct.calcsize(layout):
            raise self._nonsense()
        return struct.unpack_from(layout, payload)

    def _nonsense(self) -> TinywordError:
        return TinywordError(f"{self._name} sent a reply that breaks the protocol. {_SAME_RELEASE}")
