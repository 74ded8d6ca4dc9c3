"""Measures a few seconds from a microphone, and says what to mend; see docs/guide/recording.md."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from tinyword._audio.levels import clipped_samples, decibels, frames, levels_db, runs
from tinyword._audio.samples import StreamConverter
from tinyword._audio.source import Block, Fault, Source, full_scale
from tinyword._engine.native import Numbers
from tinyword._util.errors import TinywordError
from tinyword._util.text import counted

_QUIET_SECONDS, _SPEECH_SECONDS = 2, 4
_FILE_SECONDS = 30
_NOISE_SECONDS = 0.4  # Whole cycles of either hum.
_FRAMES_A_SECOND = 20
_NO_WORD_DB, _NOISY_DB = 6, 20  # From the noise up to the word.
_FAINT_DBFS = -45
_HUM_DB = 30  # Hum that lies further below the word does no harm.
_HUM_HARMONICS = 12
_HUM_PROMINENCE = 10  # Times the power of the noise around it.
_DC_SHARE = 0.1
_DROPOUT_SECONDS = 0.002, 0.15
_DROPOUT_COUNTS = 8  # The sound on both sides is louder, so its zeros are no accident.


class Examination(NamedTuple):
    source: str
    seconds: float
    sample_rate: int
    measured_rate: int | None
    level_dbfs: float
    noise_dbfs: float
    dc: float  # Of full scale.
    hum_hz: int | None
    hum_dbfs: float | None
    clipped_samples: int
    lost_blocks: int


def examine(source: Source, tell: Callable[[str], None]) -> tuple[Examination, list[Fault]]:
    """If the source is live, `tell` asks for quiet and then for words."""
    block, faults = _record(source, tell)
    signal = StreamConverter(source.rate, source.rate).convert(block) / 32768
    quiet = _quietest(signal, source.rate)
    hum_hz, hum_dbfs = _hum(quiet, source.rate)
    rate = source.measured_rate()
    found = Examination(
        source=source.name,
        seconds=round(len(signal) / source.rate, 1),
        sample_rate=source.rate,
        measured_rate=None if rate is None else round(rate),
        level_dbfs=_rounded(levels_db(signal, source.rate // _FRAMES_A_SECOND).max()),
        noise_dbfs=_rounded(decibels(quiet.var())),
        dc=round(float(signal.mean()), 3) or 0.0,
        hum_hz=hum_hz,
        hum_dbfs=hum_dbfs,
        clipped_samples=sum(
            map(clipped_samples, block.reshape(len(block), -1).T / full_scale(block))
        ),
        lost_blocks=source.gaps() + _dropouts(signal, source.rate),
    )
    speech = signal[2:] - signal[:-2]  # Hum could hide a word.
    rise = np.ptp(levels_db(speech, source.rate // _FRAMES_A_SECOND))
    return found, [*faults, *_level_faults(found, signal, float(rise)), *_other_faults(found)]


def _record(source: Source, tell: Callable[[str], None]) -> tuple[Block, list[Fault]]:
    blocks, faults, count = [], [], 0
    seconds = _QUIET_SECONDS + _SPEECH_SECONDS if source.live else _FILE_SECONDS
    if source.live:
        tell(f"Listening to {source.name}. Keep quiet for {_QUIET_SECONDS} seconds.")
    try:
        for block in source.blocks:
            if source.live and count < _QUIET_SECONDS * source.rate <= count + len(block):
                tell('Now say a word such as "yes" three times, as you would to the product.')
            blocks.append(block)
            count += len(block)
            if count >= seconds * source.rate:
                break
    except TinywordError as error:
        if count < source.rate:
            raise
        faults.append(Fault("stopped", str(error)))
    if count < source.rate:
        raise TinywordError(
            f"{source.name} gave less than a second of audio. Record some quiet, and then a word."
        )
    return np.concatenate(blocks)[: seconds * source.rate], faults


def _rounded(level: Numbers | np.floating) -> float:
    return round(float(level), 1)


def _quietest(signal: Numbers, rate: int) -> Numbers:
    """Zeros at the start or the end are not the microphone's noise."""
    size = round(_NOISE_SECONDS * rate)
    stretches = np.lib.stride_tricks.sliding_window_view(signal, size)[:: size // 4]
    sounding = [each for each in stretches if np.ptp(frames(each, size // 8), axis=1).all()]
    return np.asarray(min(sounding or list(stretches), key=lambda each: float(each.var())))


def _hum(quiet: Numbers, rate: int) -> tuple[int | None, float | None]:
    window = np.hanning(len(quiet))
    spectrum = np.abs(np.fft.rfft((quiet - quiet.mean()) * window)) ** 2
    spectrum *= 2 / (len(quiet) * np.sum(window**2))
    powers = {}
    for mains in (50, 60):
        hertz = np.arange(mains, min(rate // 2 - mains, mains * _HUM_HARMONICS), mains)
        bins = np.rint(hertz * len(quiet) / rate).astype(int)
        lines = spectrum[bins[:, None] + np.arange(-1, 2)].sum(axis=1)
        around = 3 * np.median(spectrum[bins[:, None] + np.arange(-10, 11)], axis=1)
        powers[mains] = lines[lines > _HUM_PROMINENCE * around].sum()
    mains = max(powers, key=powers.__getitem__)
    return (mains, _rounded(decibels(powers[mains]))) if powers[mains] else (None, None)


def _dropouts(signal: Numbers, rate: int) -> int:
    """Stretches that a driver filled with zeros."""
    shortest, longest = (round(seconds * rate) for seconds in _DROPOUT_SECONDS)
    return sum(
        bool(
            min(signal[start - shortest : start].std(), signal[end : end + shortest].std())
            > _DROPOUT_COUNTS / 32768
        )
        for start, end in runs(signal == 0)
        if shortest <= end - start <= longest and shortest <= start and end < len(signal)
    )


def _level_faults(found: Examination, signal: Numbers, rise: float) -> list[Fault]:
    if not np.ptp(signal):
        remedy = "Unmute the input. On a board, check the power, the clock and the left/right pin."
        return [Fault("silent", f"Every sample is the same. {remedy}")]
    if rise < _NO_WORD_DB:
        remedy = "Check that this is the right microphone, and its wiring and its bias."
        return [Fault("no speech", f"Nothing rose above the noise. {remedy}")]
    faults = []
    if found.level_dbfs < _FAINT_DBFS:
        remedy = "Raise the gain, or shift the samples left, until it is near -20 dBFS."
        faults.append(Fault("too quiet", f"The word is faint. {remedy}"))
    margin = found.level_dbfs - found.noise_dbfs
    is_hum = found.hum_dbfs is not None and found.hum_dbfs > found.noise_dbfs - 1
    if margin < _NOISY_DB and not is_hum:
        remedy = "Move closer, quieten the room, or give the microphone a cleaner supply."
        faults.append(Fault("noisy", f"The word is only {margin:.0f} dB above the noise. {remedy}"))
    return faults


def _other_faults(found: Examination) -> list[Fault]:
    faults = []
    if found.clipped_samples:
        faults.append(Fault("clipped", "The peaks are flat. Lower the gain, or move back."))
    if abs(found.dc) > _DC_SHARE:
        remedy = f"Subtract {found.dc * 32768:.0f} from each sample, or check the bias."
        faults.append(Fault("dc", f"The samples lie off centre, so they clip early. {remedy}"))
    if found.hum_dbfs is not None and found.hum_dbfs > found.level_dbfs - _HUM_DB:
        remedy = "Shorten or shield the microphone's wires, share one ground, or try a battery."
        faults.append(Fault("hum", f"The mains hums at {found.hum_hz} Hz. {remedy}"))
    if found.lost_blocks:
        remedy = "Give the driver a longer queue, raise the baud rate, or close other programs."
        faults.append(
            Fault("lost blocks", f"Audio was lost {counted(found.lost_blocks, 'time')}. {remedy}")
        )
    return faults
