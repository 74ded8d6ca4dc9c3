"""The flash and RAM that a model needs on a Cortex-M0."""

from typing import NamedTuple

from tinyword._engine.frontend import FRONTEND_PARTS
from tinyword._model import Model, file_of


class Footprint(NamedTuple):
    flash: int
    ram: int

    def __str__(self) -> str:
        return f"{self.flash:,} bytes of flash and {self.ram:,} of RAM"


_STACK_BYTES = 512  # With the caller's handles.
_SENTENCES = Footprint(3800, 144)  # Of code and stack, besides the spotter's.
_LISTENING = Footprint(4900, 260)  # The same, for the search that takes its place.
_SEARCH = Footprint(2700, 16)  # Of code and stack, for a method that can also run without one.
_MEANINGS = Footprint(400, _STACK_BYTES + 64)  # Its stack is not used while audio is fed.

_RECORDING_BYTES = 2048  # The firmware's reply, and 150 ms of mu-law at 8 kHz.
_LEARNING_BYTES = 4096
_TAKES_BYTES = 6144  # Three takes of two seconds.
_TAUGHT_WORDS_BYTES = 1536


def footprint(model: Model) -> Footprint:
    """Upper bounds. A test holds them to what `bench` measures."""
    file = file_of(model)
    file.require_device()
    parts = [FRONTEND_PARTS[name] for name in file.frontend_parts]
    code = (file.part.code_bytes or 0) + sum(part.code_bytes for part in parts)
    stack = _STACK_BYTES + file.part.stack_bytes + sum(part.stack_bytes for part in parts)
    if file.spotting and file.part.has_chains:
        code, stack = code + _SEARCH.flash, stack + _SEARCH.ram
    if file.listens:
        code, stack = code + _LISTENING.flash, stack + _LISTENING.ram
    elif file.has_sentences:
        code, stack = code + _SENTENCES.flash, stack + _SENTENCES.ram
    if any(file.names):
        code, stack = code + _MEANINGS.flash, max(stack, _MEANINGS.ram)
    return Footprint(code + len(bytes(model)), stack + file.state_bytes)


class Buffers(NamedTuple):
    """The RAM that a sketch sets aside for a model."""

    work_bytes: int
    store_bytes: int


def buffers(model: Model) -> Buffers:
    state_bytes = file_of(model).state_bytes
    if model.words:
        return Buffers(max(state_bytes, _RECORDING_BYTES), 0)
    work_bytes = max(state_bytes, _LEARNING_BYTES) + _TAKES_BYTES
    return Buffers(work_bytes, 2 * (len(bytes(model)) + _TAUGHT_WORDS_BYTES))
