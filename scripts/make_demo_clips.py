"""Synthesise the clips of `tinyword demo`. Needs espeak-ng; one version gives one set of bytes."""

import io
import itertools
import subprocess
from pathlib import Path

import numpy as np
import soundfile
import soxr

CLIPS = Path(__file__).resolve().parents[1] / "pysrc/tinyword/_demo/clips"
SAMPLE_RATE = 8000
SEED = 0
TAKES = 2
WORDS = ("yes", "no", "left", "right", "stop", "play")

# Each speaker is an espeak-ng accent and a voice variant (m: male, f: female).
VOICES = {
    "american1": "en-us+m3",
    "american2": "en-us+f3",
    "british1": "en+m1",
    "british2": "en-gb-x-rp+f2",
    "caribbean": "en-029+m2",
    "lancaster": "en-gb-x-gbclan+f4",
    "midlands": "en-gb-x-gbcwmd+m4",
    "newyork": "en-us-nyc+m7",
    "scottish1": "en-gb-scotland+m6",
    "scottish2": "en-gb-scotland+f1",
}

WORDS_PER_MINUTE = (130, 190)
PITCH = (35, 65)  # On espeak-ng's scale of 0 to 99.
PEAK_DBFS = (-20, -10)
SILENCE_SECONDS = (0.08, 0.16)
NOISE_DBFS = -70


def amplitude(dbfs: float) -> float:
    return float(10 ** (dbfs / 20))


def speak(word: str, voice: str, rng: np.random.Generator) -> np.ndarray:
    speed, pitch = rng.integers(*WORDS_PER_MINUTE), rng.integers(*PITCH)
    command = ["espeak-ng", "--stdout", "-z", "-v", voice, "-s", f"{speed}", "-p", f"{pitch}", word]
    wav = subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout
    speech, rate = soundfile.read(io.BytesIO(wav))
    return soxr.resample(np.trim_zeros(speech), rate, SAMPLE_RATE)


def as_recorded(speech: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """Vary the level and add a noise floor, which the end-pointer meets in any real recording."""
    speech = speech * amplitude(rng.uniform(*PEAK_DBFS)) / np.abs(speech).max()
    silences = (rng.uniform(*SILENCE_SECONDS, size=2) * SAMPLE_RATE).astype(int)
    padded = np.pad(speech, silences)
    return padded + rng.normal(scale=amplitude(NOISE_DBFS), size=len(padded))


def main() -> None:
    for old_clip in CLIPS.glob("*.flac"):
        old_clip.unlink()
    rng = np.random.default_rng(SEED)
    for word, (speaker, voice), take in itertools.product(WORDS, VOICES.items(), range(TAKES)):
        clip = as_recorded(speak(word, voice, rng), rng)
        path = CLIPS / f"{word}_{speaker}_{take}.flac"
        soundfile.write(path, clip, SAMPLE_RATE, subtype="PCM_16", compression_level=1.0)


if __name__ == "__main__":
    main()
