"""Audio files and arrays, as the mono 16-bit samples that the C takes."""

import os
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tinyword._errors import TinywordError, cause
from tinyword._files import StrPath
from tinyword._native import Floats, Int16s

Audio = StrPath | NDArray[Any]

_FULL_SCALE = 32768


def to_samples(audio: Audio, audio_rate: int | None, rate: int) -> Int16s:
    """A file, or an array at `audio_rate`, as samples at `rate`."""
    if isinstance(audio, str | os.PathLike):
        return read(audio, rate)
    array, audio_rate = np.asarray(audio), _checked_rate(audio_rate)
    if array.ndim == 2 and 0 < len(array) < array.shape[1]:
        raise _wrong_shape(array)
    if array.dtype == np.int16 and array.ndim == 1 and audio_rate == rate and array.size:
        return array
    return _convert(_floats(array), audio_rate, rate, "The audio")


class StreamConverter:
    """`to_samples` for audio in blocks. How it is cut into blocks changes no sample."""

    def __init__(self, audio_rate: int, rate: int) -> None:
        self._resampler = None
        self._offset: np.float32 | None = None
        if _checked_rate(audio_rate) != rate:
            import soxr

            self._resampler = soxr.ResampleStream(audio_rate, rate, 1)

    def convert(self, block: NDArray[Any]) -> Int16s:
        array = np.asarray(block)
        if array.dtype == np.int16 and array.ndim == 1 and not self._resampler:
            return array
        mono = _mono(_floats(array), "The audio")
        if self._offset is None and len(mono):
            self._offset = mono[0]  # The filter starts from zeros, so DC would become a click.
        return self._resampled(mono, last=False)

    def flush(self) -> Int16s:
        return self._resampled(np.zeros(0, np.float32), last=True)

    def _resampled(self, mono: Floats, last: bool) -> Int16s:
        if self._resampler and self._offset is not None:
            mono = self._resampler.resample_chunk(mono - self._offset, last) + self._offset
        return quantise(mono * _FULL_SCALE)


def _checked_rate(rate: int | None) -> int:
    if rate is None or rate <= 0:
        raise TinywordError("An array of audio needs its rate in Hz. Pass sample_rate.")
    return rate


def _wrong_shape(array: NDArray[Any]) -> TinywordError:
    return TinywordError(
        f"The audio has shape {array.shape}. Pass (samples,) or (samples, channels)."
    )


def _floats(array: NDArray[Any]) -> Floats:
    if array.ndim not in (1, 2):
        raise _wrong_shape(array)
    if array.dtype == np.int16:
        return np.asarray(array / np.float32(_FULL_SCALE))
    if array.dtype.kind != "f":
        raise TinywordError(f"The audio is {array.dtype}. Pass int16, or floats from -1 to 1.")
    return array.astype(np.float32)


def _mono(signal: Floats, name: str) -> Floats:
    if not np.isfinite(signal).all():
        raise TinywordError(f"{name} holds samples that are NaN or infinite. Record it again.")
    mono: Floats = signal if signal.ndim == 1 else signal.mean(axis=1)
    return mono


def read(path: StrPath, rate: int) -> Int16s:
    return _convert(*_decoded(path), rate, str(path))


def as_recorded(path: StrPath) -> Floats:
    """At the file's own rate, with all its channels."""
    return _decoded(path)[0]


def _decoded(path: StrPath) -> tuple[Floats, int]:
    import soundfile

    try:
        with Path(path).open("rb") as file:
            # By descriptor, so that the content decides the format and the name does not.
            signal, file_rate = soundfile.read(file.fileno(), dtype="float32", closefd=False)
    except OSError as error:
        raise TinywordError(f"Cannot read {path}: {cause(error)}. Check the path.") from error
    except soundfile.LibsndfileError as error:
        raise TinywordError(
            f"Cannot read {path} as audio: {error.error_string} Save it as WAV or FLAC."
        ) from error
    return signal, file_rate


def _convert(signal: Floats, signal_rate: int, rate: int, name: str) -> Int16s:
    if signal.size == 0:
        raise TinywordError(f"{name} holds no samples. Record it again.")
    return quantise(resample(_mono(signal, name), signal_rate, rate) * _FULL_SCALE)


def resample(signal: Floats, signal_rate: float, rate: float) -> Floats:
    if signal_rate == rate:
        return signal
    import soxr

    # The filter sees zeros beyond the ends, where a DC offset would become a click.
    offset = signal.mean()
    resampled: Floats = soxr.resample(signal - offset, signal_rate, rate) + offset
    return resampled


def quantise(counts: Floats) -> Int16s:
    return np.clip(np.rint(counts), -_FULL_SCALE, _FULL_SCALE - 1).astype(np.int16)
