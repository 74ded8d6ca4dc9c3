"""Formats other than plain WAV: libsndfile's, and through PyAV those that it cannot decode."""

import itertools
import os
import re
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from typing import TYPE_CHECKING, Any, NoReturn

import numpy as np

from tinyword._audio.source import Block, Source
from tinyword._util.errors import TinywordError

if TYPE_CHECKING:
    from av import AudioFrame

_BLOCK_FRAMES = 8192
_UNKNOWN_FRAMES = 2**62  # libsndfile gives a count above this if the header has none.
_MP3_SLACK_FRAMES = 2 * 1152  # An MP3 may have no count of its frames, and then it is estimated.
_MATROSKA_SLACK_SECONDS = 0.08  # The stated length includes the encoder's padding.
# How libsndfile's log tells of a chunk of samples, or an Ogg stream, that ends early.
_SHORT_CHUNK = re.compile(r"(?m)^ *(?:data|SSND|Data Size) *: (\d+) \(should be (\d+)\)")
_SHORT_OGG = re.compile(r"lacks an end-of-stream bit.\s+Ogg ?: Junk after")
# FFmpeg also reads playlists and scripts, which name other files and URLs. These hold their audio.
_SELF_CONTAINED = "aac,ac3,aiff,amr,asf,avi,caf,flac,matroska,mov,mp3,mpegts,ogg,w64,wav,wv"


class UnknownFormat(Exception):
    """This decoder cannot open the file. Another may."""


@contextmanager
def with_libsndfile(descriptor: int, name: str, cut_short: Callable[[], None]) -> Iterator[Source]:
    import soundfile

    def blocks() -> Iterator[Block]:
        count = 0
        shape = (_BLOCK_FRAMES, sound.channels) if sound.channels > 1 else (_BLOCK_FRAMES,)
        try:
            while True:
                buffer = np.zeros(shape, np.float32)
                block = sound.read(out=buffer)
                if not len(block):
                    break
                count += len(block)
                yield block
        except soundfile.LibsndfileError as error:
            written = np.nonzero(buffer)[0]  # The error hides how much was decoded before it.
            if len(written):
                yield buffer[: written[-1] + 1]
            elif not count:
                raise _damaged(name, error.error_string) from error
            cut_short()
            return
        log = sound.extra_info
        slack = _MP3_SLACK_FRAMES if sound.format == "MP3" else 0
        if (
            count + slack < sound.frames < _UNKNOWN_FRAMES
            or any(int(stated) > int(found) for stated, found in _SHORT_CHUNK.findall(log))
            or _SHORT_OGG.search(log)
        ):
            cut_short()

    try:
        # By descriptor, so that the content decides the format and the name does not.
        # libsndfile may close a descriptor that it fails to read, so it gets its own.
        sound = soundfile.SoundFile(os.dup(descriptor))
    except soundfile.LibsndfileError as error:
        raise UnknownFormat from error
    with sound:
        # Otherwise soundfile seeks after each read, and MP3 decodes wrongly after a seek.
        sound.seekable = lambda: False
        yield Source(name, sound.samplerate, blocks())


@contextmanager
def with_pyav(descriptor: int, name: str, cut_short: Callable[[], None]) -> Iterator[Source]:
    import av

    def frames() -> Iterator["AudioFrame"]:
        seconds, broken = 0.0, False
        try:
            for packet in container.demux(stream):
                broken |= packet.is_corrupt
                for frame in packet.decode():
                    assert isinstance(frame, av.AudioFrame)
                    seconds = max(seconds, frame.time or 0) + frame.samples / frame.sample_rate
                    yield frame
        except av.FFmpegError as error:
            if not seconds:
                raise _damaged(name, error.strerror) from error
            broken = True
        # Matroska just ends where it was cut. Beside a picture, its sound may rightly end early.
        if "matroska" in container.format.name and len(container.streams) == 1:
            broken |= seconds + _MATROSKA_SLACK_SECONDS < (container.duration or 0) / av.time_base
        if broken:
            cut_short()

    def blocks(first: "AudioFrame") -> Iterator[Block]:
        to_floats = av.AudioResampler("flt")
        try:
            for frame in itertools.chain([first], decoded):
                for each in to_floats.resample(frame):
                    yield np.reshape(each.to_ndarray(), (each.samples, -1))
        except (av.FFmpegError, ValueError) as error:
            raise _damaged(name, "its rate or channels change part way") from error

    with ExitStack() as stack:
        file = stack.enter_context(open(descriptor, "rb", closefd=False))
        options = {"format_whitelist": _SELF_CONTAINED, "protocol_whitelist": "none"}
        # Before version 19, which dropped this option, a title that is not UTF-8 is an error.
        is_strict = int(av.__version__.partition(".")[0]) < 19
        lenience: dict[str, Any] = {"metadata_errors": "replace"} if is_strict else {}
        try:
            container = av.open(file, "r", container_options=options, io_open=_refuse, **lenience)
        except (av.FFmpegError, OSError) as error:
            raise UnknownFormat from error
        stack.enter_context(container)
        if not container.streams.audio:
            raise TinywordError(f"{name} has no sound track. Record it again, with sound.")
        stream = container.streams.audio[0]
        decoded = frames()
        if (first := next(decoded, None)) is None:
            raise _damaged(name, "no samples could be decoded")
        yield Source(name, first.sample_rate, blocks(first))


def _refuse(*request: object) -> NoReturn:
    raise UnknownFormat


def _damaged(name: str, reason: str | None) -> TinywordError:
    return TinywordError(
        f"Cannot read {name} as audio: it is damaged or cut short ({str(reason).rstrip('.')}). "
        "Copy it again, or save it as WAV."
    )
