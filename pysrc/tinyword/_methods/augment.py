"""Altered copies of recordings: other voices, microphones, levels and backgrounds."""

import dataclasses
from functools import cached_property
from typing import NamedTuple

import numpy as np

from tinyword._audio.samples import quantise
from tinyword._engine.native import Floats, Int16s, learn
from tinyword._methods.base import TrainingSet, Transcript
from tinyword._util.progress import track

_BACKGROUNDS = 96
_BACKGROUND_SAMPLES = 2**15
_HUM_DB = -30, -12  # Against the speech.
_TALKERS = 48  # Clips that babble is made from.


class Copy(NamedTuple):
    samples: Int16s
    speed: float
    lead: int  # Sample n of the copy is sample (n - lead) * speed of the original.


@dataclasses.dataclass(frozen=True)
class Variation:
    """How far copies stray. Pairs are ranges to draw from."""

    speed: float = 0.12
    tilt: float = 0.5
    noisy_share: float = 0.6
    snr_db: tuple[float, float] = (3, 25)
    padded_share: float = 0.5
    pad_seconds: float = 0.3
    least_pad_seconds: float = 0.0
    reverberant_share: float = 0.0
    disturbed_share: float = 0.0
    humming_share: float = 0.0
    peak_dbfs: tuple[float, float] = (-45, -3)


class Augmenter:
    def __init__(self, data: TrainingSet, rng: np.random.Generator) -> None:
        self._rate = data.frontend.rate
        self._rng = rng
        self._data = data

    @cached_property
    def _backgrounds(self) -> list[Floats]:
        return _backgrounds(self._data, self._rng)

    def copy(self, samples: Int16s, variation: Variation) -> Copy:
        rng = self._rng
        speed = 1 + rng.uniform(-variation.speed, variation.speed)
        signal = _stretch(samples, speed)
        signal[1:] += np.float32(rng.uniform(-variation.tilt, variation.tilt)) * signal[:-1]
        level = speech_rms(signal, self._rate)

        lead = 0
        if rng.random() < variation.padded_share:
            seconds = rng.uniform(variation.least_pad_seconds, variation.pad_seconds, 2)
            lead, tail = (round(each * self._rate) for each in seconds)
            signal = np.concatenate(
                [np.zeros(lead, np.float32), signal, np.zeros(tail, np.float32)]
            )
        if rng.random() < variation.disturbed_share:
            signal, lead = self._disturb(signal, lead, level)
        if rng.random() < variation.reverberant_share:
            signal = self._reverberate(signal)
        # No room is silent, so the other copies get a faint background.
        snr_db = variation.snr_db if rng.random() < variation.noisy_share else (35, 70)
        signal += self._background(len(signal)) * (level * gain(-rng.uniform(*snr_db)))
        # Without a share no number is drawn, so hum changes no other method's copies.
        if variation.humming_share and rng.random() < variation.humming_share:
            cycle, _ = hum_cycle(self._rate, rng)
            signal += np.resize(cycle, len(signal)) * (level * gain(rng.uniform(*_HUM_DB)))
        peak = 32768 * gain(rng.uniform(*variation.peak_dbfs))
        signal *= peak / max(float(np.abs(signal).max()), 1e-6)
        return Copy(quantise(signal), speed, lead)

    def _background(self, length: int) -> Floats:
        chosen = self._backgrounds[self._rng.integers(len(self._backgrounds))]
        if len(chosen) <= length:
            return np.resize(chosen, length)
        start = self._rng.integers(len(chosen) - length)
        return chosen[start : start + length]

    def _disturb(self, signal: Floats, lead: int, level: float) -> tuple[Floats, int]:
        """Puts a knock, a breath or a murmur before or after the clip. Also gives the new lead."""
        length = round(self._rate * 10 ** self._rng.uniform(-2, -0.5))
        burst = np.zeros(length + self._rng.integers(self._rate // 6), np.float32)
        burst[:length] = self._background(length) * np.hanning(length)
        burst *= level * gain(self._rng.uniform(-18, 8))
        if self._rng.random() < 0.6:
            return np.concatenate([burst, signal]), lead + len(burst)
        return np.concatenate([signal, burst[::-1]]), lead

    def _reverberate(self, signal: Floats) -> Floats:
        seconds = self._rng.uniform(0.1, 0.6)  # To fall by 60 dB.
        length = round(seconds * self._rate / 2)
        response = self._rng.standard_normal(length) * 10 ** (-1.5 * np.arange(length) / length)
        response *= gain(self._rng.uniform(-15, 0)) / np.linalg.norm(response)
        response[0] = 1
        size = 1 << (len(signal) + length).bit_length()
        spectrum = np.fft.rfft(signal, size) * np.fft.rfft(response.astype(np.float32), size)
        return np.fft.irfft(spectrum)[: len(signal)].astype(np.float32)


def _stretch(samples: Int16s, speed: float) -> Floats:
    """Faster or slower, without DC. Setting soxr up for each new ratio costs ten times this."""
    padded = np.zeros(len(samples) + 4, np.float32)
    np.subtract(samples, np.float32(samples.sum() / len(samples)), out=padded[1:-3])
    stretched = np.empty(max(1, int(len(samples) / speed)), np.float32)
    learn("stretch", padded, speed, len(stretched), stretched)
    return stretched


def gain(decibels: float) -> float:
    return float(10 ** (decibels / 20))


def speech_rms(signal: Floats, rate: int) -> float:
    """Over the 25 ms pieces within 20 dB of the loudest, so that silence does not count."""
    piece = min(rate // 40, len(signal))
    pieces = signal[: len(signal) // piece * piece].reshape(-1, piece)
    powers = np.einsum("ij,ij->i", pieces, pieces) / piece
    return float(np.sqrt(powers[powers >= powers.max() / 100].mean()))


def _backgrounds(data: TrainingSet, rng: np.random.Generator) -> list[Floats]:
    """Synthetic noise and babble, and as much again of the corpus's own noise. Each has RMS 1."""
    talkers = [data.samples(index) for index in rng.permutation(len(data.clips))[:_TALKERS]]
    sounds = [
        _babble(talkers, rng) if index % 6 == 0 else synthetic_noise(data.frontend.rate, rng)
        for index in range(_BACKGROUNDS)
    ]
    for path in data.corpus.noise[:_BACKGROUNDS]:
        recording = data.corpus.samples(path, data.frontend.rate)
        latest = max(1, len(recording) - _BACKGROUND_SAMPLES)
        starts = rng.integers(latest, size=-(-_BACKGROUNDS // len(data.corpus.noise)))
        sounds += [recording[at : at + _BACKGROUND_SAMPLES].astype(np.float32) for at in starts]
    return [(sound - sound.mean()) / max(sound.std(), np.float32(1e-6)) for sound in sounds]


def smooth_curve(points: int, length: int, rng: np.random.Generator) -> Floats:
    """A random curve through about that many standard normal points."""
    curve = np.interp(
        np.linspace(0, points, length), range(points + 1), rng.normal(size=points + 1)
    )
    return curve.astype(np.float32)


def _coloured(rng: np.random.Generator) -> Floats:
    bins = _BACKGROUND_SAMPLES // 2 + 1
    slope = np.linspace(0.02, 1, bins) ** rng.uniform(-1.3, 0.3)
    shape = slope * np.exp(smooth_curve(int(rng.integers(2, 16)), bins, rng) * rng.uniform(0, 1.3))
    noise = np.fft.irfft(np.fft.rfft(rng.standard_normal(_BACKGROUND_SAMPLES)) * shape)
    return np.asarray(noise / noise.std(), np.float32)


def synthetic_noise(rate: int, rng: np.random.Generator) -> Floats:
    """Coloured noise, often under something that comes and goes: noise, whistles or clicks."""
    length, kind = _BACKGROUND_SAMPLES, rng.integers(5)
    if kind < 2:
        return _coloured(rng)
    if kind == 2:
        event = _coloured(rng) * np.exp(smooth_curve(int(rng.integers(4, 80)), length, rng))
    elif kind == 3:
        pitch = rng.uniform(0.05, 0.45) + rng.uniform(0, 0.06) * smooth_curve(60, length, rng)
        event = np.sin(2 * np.pi * np.cumsum(pitch, dtype=float)).astype(np.float32)
        event *= np.maximum(smooth_curve(int(rng.integers(8, 80)), length, rng), 0)
    else:
        hits = rng.exponential(size=length) * (rng.random(length) < rng.uniform(2, 20) / rate)
        decay = np.exp(-np.linspace(0, 5, int(rng.integers(16, 300))))
        event = _coloured(rng) * np.convolve(hits, decay, "same").astype(np.float32)
    return _coloured(rng) + event * (gain(rng.uniform(-3, 15)) / max(float(event.std()), 1e-6))


def hum_cycle(rate: int, rng: np.random.Generator) -> tuple[Floats, float]:
    """One period of mains hum with an RMS of 1, and the ratio of each harmonic to the last."""
    phase = 2 * np.pi * np.arange(round(rate / rng.uniform(49, 61)))
    phase /= len(phase)
    fall = rng.choice([0, rng.uniform(0.1, 0.7)])
    cycle = sum(fall**n * np.sin((n + 1) * phase + rng.uniform(0, 7)) for n in range(10))
    return np.asarray(cycle / np.std(cycle), np.float32), fall


def _babble(talkers: list[Int16s], rng: np.random.Generator) -> Floats:
    """Many clips at once, backwards so that none is a word."""
    babble = _coloured(rng) * np.float32(0.3)
    for _ in range(48):
        voice = talkers[rng.integers(len(talkers))][:_BACKGROUND_SAMPLES][::-1].astype(np.float32)
        babble = np.roll(babble, rng.integers(_BACKGROUND_SAMPLES))
        babble[: len(voice)] += (voice - voice.mean()) / max(float(voice.std()), 1)
    return babble


_MOST_COPIES = 6000  # Of all clips together. This keeps memory flat.
MILD = Variation(speed=0.08, tilt=0.3, snr_db=(15, 35), peak_dbfs=(-30, -3))


def augmented(
    data: TrainingSet, copies: int, variation: Variation = MILD
) -> tuple[list[Int16s], list[Transcript]]:
    """The features of each clip and then of its altered copies, and what is said in each."""
    copies = min(copies, _MOST_COPIES // len(data.clips))
    augmenter = Augmenter(data, np.random.default_rng(data.seed))
    utterances = []
    for index in track(range(len(data.clips)), "Reading recordings"):
        samples = data.samples(index)
        utterances.append(data.utterance_of(index, samples).features)
        for _ in range(copies):
            utterances.append(data.utterance(augmenter.copy(samples, variation).samples).features)
    return utterances, [words for words in data.transcripts for _ in range(copies + 1)]
