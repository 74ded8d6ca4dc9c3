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
    array = np.asarray(audio)
    if audio_rate is None or audio_rate <= 0:
        raise TinywordError("An array of audio needs its rate in Hz. Pass sample_rate.")
    if array.ndim not in (1, 2) or (array.ndim == 2 and 0 < len(array) < array.shape[1]):
        raise TinywordError(
            f"The audio has shape {array.shape}. Pass (samples,) or (samples, channels)."
        )
    if array.dtype == np.int16:
        if array.ndim == 1 and audio_rate == rate and array.size:
            return array
        array = array / np.float32(_FULL_SCALE)
    elif array.dtype.kind != "f":
        raise TinywordError(f"The audio is {array.dtype}. Pass int16, or floats from -1 to 1.")
    return _convert(array.astype(np.float32), audio_rate, rate, "The audio")


def read(path: StrPath, rate: int) -> Int16s:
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
    return _convert(signal, file_rate, rate, str(path))


def _convert(signal: Floats, signal_rate: int, rate: int, name: str) -> Int16s:
    if signal.size == 0:
        raise TinywordError(f"{name} holds no samples. Record it again.")
    if not np.isfinite(signal).all():
        raise TinywordError(f"{name} holds samples that are NaN or infinite. Record it again.")
    mono = signal if signal.ndim == 1 else signal.mean(axis=1)
    return quantise(resample(mono, signal_rate, rate) * _FULL_SCALE)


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
