"""A file of any length, a named pipe, or standard input."""

import os
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from io import BufferedReader

from tinyword._errors import TinywordError, cause
from tinyword._inputs.base import Block, Source
from tinyword._inputs.pcm import read_pcm

_STANDARD_INPUT = "-"
_BLOCK_FRAMES = 8192


@contextmanager
def open_file(path: str, raw_rate: int | None = None) -> Iterator[Source]:
    """`raw_rate` is the rate of audio that has no header."""
    piped = path == _STANDARD_INPUT
    name = "standard input" if piped else path
    with ExitStack() as stack:
        with _reading(name):
            file = stack.enter_context(open(0 if piped else path, "rb", closefd=not piped))
            if file.isatty():
                raise TinywordError(
                    f"Cannot read {name}: it is a terminal. Pipe audio in, or name no file to "
                    "use the microphone."
                )
            try:
                source = read_pcm(file, name, raw_rate)
            except TinywordError:
                if raw_rate or not file.seekable():
                    raise
                source = stack.enter_context(_decoded(file, name))
        yield source._replace(blocks=_checked(source), live=not file.seekable())


@contextmanager
def _reading(name: str) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise TinywordError(f"Cannot read {name}: {cause(error)}. Check the path.") from error


def _checked(source: Source) -> Iterator[Block]:
    with _reading(source.name):
        first = next(source.blocks, None)
        if first is None:
            raise TinywordError(f"There are no samples in {source.name}. Check what wrote it.")
        yield first
        yield from source.blocks


@contextmanager
def _decoded(file: BufferedReader, name: str) -> Iterator[Source]:
    import soundfile

    def blocks() -> Iterator[Block]:
        while len(block := sound.read(_BLOCK_FRAMES, dtype="float32")):
            yield block

    os.lseek(file.fileno(), 0, os.SEEK_SET)
    try:
        # libsndfile may close a descriptor that it fails to read, so it gets its own.
        with soundfile.SoundFile(os.dup(file.fileno())) as sound:
            # Otherwise soundfile seeks after each read, and MP3 decodes wrongly after a seek.
            sound.seekable = lambda: False
            yield Source(name, sound.samplerate, blocks())
    except soundfile.LibsndfileError as error:
        raise TinywordError(
            f"Cannot read {name} as audio: {error.error_string} Save it as WAV or FLAC, or give "
            "--rate if it is raw 16-bit samples."
        ) from error
