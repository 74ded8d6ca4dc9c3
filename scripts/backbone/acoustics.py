"""What happens to speech between a mouth and the samples: rooms, microphones, noise and hum."""

import numpy as np
import soxr
from scipy.signal import firwin2, oaconvolve

from backbone import corpora
from tinyword._audio.samples import quantise
from tinyword._engine.native import Floats, Int16s
from tinyword._methods.augment import gain, hum_cycle, smooth_curve, speech_rms, synthetic_noise

RATE = 8000

_RESPONSES = 600
_SYNTHETIC_NOISES = 300
_MICROPHONE_TAPS = 65
_ROOM_SHARE = 0.35


class Acoustics:
    """`sounds` are everyday noises, and `talkers` is speech to put in the background."""

    hum_share = 0.1

    def __init__(
        self, sounds: list[Int16s], talkers: list[Int16s], rng: np.random.Generator
    ) -> None:
        self._rng = rng
        self._responses = [self._response() for _ in range(_RESPONSES)]
        self._sounds = self._joined(sounds * 2, 0.5)
        self._talk = self._joined(talkers, 0.15)
        noises = [synthetic_noise(RATE, rng) for _ in range(_SYNTHETIC_NOISES)]
        self._noise = np.concatenate([each / each.std() for each in noises], dtype=np.float32)
        self._hiss = rng.standard_normal(60 * RATE, np.float32)

    def _joined(self, recordings: list[Int16s], most_log_speed: float) -> Floats:
        """At many speeds, in a random order, and each with its loud parts at an RMS of 1."""
        pieces = []
        for index in self._rng.permutation(len(recordings)):
            speed = np.exp(self._rng.uniform(-most_log_speed, most_log_speed))
            piece = resampled(recordings[index].astype(np.float32), speed, self._rng)
            pieces.append(piece / max(speech_rms(piece, RATE), 1))
        return np.concatenate(pieces)

    def _response(self) -> Floats:
        """Of a microphone, and perhaps of a room."""
        rng, hertz = self._rng, np.linspace(0, RATE / 2, 65)
        curve = gain(rng.uniform(0, 6)) ** smooth_curve(int(rng.integers(1, 14)), len(hertz), rng)
        if rng.random() < 0.35:
            curve *= hertz**2 / np.hypot(hertz**2, rng.uniform(100, 550) ** 2)
        if rng.random() < 0.15:
            curve /= np.hypot(1, (hertz / rng.uniform(1400, 3600)) ** rng.uniform(2, 12))
        response = firwin2(_MICROPHONE_TAPS, hertz, curve, fs=RATE)
        if rng.random() < _ROOM_SHARE:
            length = round(rng.uniform(0.1, 0.7) * RATE / 2)  # Half the time to fall by 60 dB.
            room = rng.standard_normal(length) * 10 ** (-1.5 * np.arange(length) / length)
            room[: rng.integers(8, 80)] = 0
            room *= gain(rng.uniform(-15, 3)) / np.linalg.norm(room)
            room[0] = 1
            response = np.convolve(response, room)
        return response.astype(np.float32)

    def _piece(self, source: Floats, length: int) -> Floats:
        start = self._rng.integers(len(source) - length) if len(source) > length else 0
        return np.resize(source[start : start + length], length)

    def _background(self, length: int) -> Floats:
        """Against speech with an RMS of 1."""
        rng, kind = self._rng, self._rng.random()
        if kind < 0.25:
            return self._piece(self._sounds, length) * gain(-rng.uniform(3, 25))
        if kind < 0.5:
            return self._piece(self._noise, length) * gain(-rng.uniform(3, 28))
        if kind < 0.6:
            return self._piece(self._talk, length) * gain(-rng.uniform(14, 30))
        if kind < 0.65:
            return sum(self._piece(self._talk, length) for _ in range(6)) * gain(
                -rng.uniform(14, 30)
            )
        return self._piece(self._noise, length) * gain(-rng.uniform(25, 60))

    def _hum(self, length: int) -> Floats:
        cycle, fall = hum_cycle(RATE, self._rng)
        return np.resize(cycle * gain(self._rng.uniform(-20, 14 - 20 * fall)), length)

    def heard(self, speech: Floats) -> Int16s:
        rng, length = self._rng, len(speech)
        signal = speech / max(speech_rms(speech, RATE), 1) + self._background(length)
        response = self._responses[rng.integers(len(self._responses))]
        signal = oaconvolve(signal, response)[_MICROPHONE_TAPS // 2 :][:length]
        signal /= max(speech_rms(signal, RATE), 1e-6)
        signal += self._piece(self._hiss, length) * gain(-rng.uniform(32, 75))
        if rng.random() < self.hum_share:
            signal += self._hum(length)
        peak_dbfs = rng.uniform(0, 12) if rng.random() < 0.04 else rng.uniform(-42, 0)
        return quantise(signal * (32768 * gain(peak_dbfs) / float(np.abs(signal).max())))


def resampled(signal: Floats, speed: float, rng: np.random.Generator) -> Floats:
    """From the corpora's rate to the front end's. Pitch and formants rise with the speed.

    Converters differ most near the top of the band: some have no filter, and some cut it early.
    """
    quality = rng.choice(["QQ", "LQ", "HQ"], p=[0.2, 0.15, 0.65])
    return soxr.resample(signal, round(corpora.RATE * speed, -2), RATE, str(quality))
