"""Hours of talk, and wake words, each mixed with household noise and joined into one stream.

TINYWORD_LARGE names the folder of the large corpora. docs/results/ says what it holds. Streams
take a minute to mix, so they are kept in tinyword's cache.
"""

import os
import sys
from collections.abc import Callable, Iterable, Iterator
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from tasks import RATE
from tinyword import Listener, Model, Result
from tinyword._audio.samples import quantise, read, to_samples
from tinyword._engine.native import Floats, Int16s
from tinyword._util.files import cache_folder

WIDE_RATE = 16000  # Of the recordings, and of what the peers are given.
SNR_DB = 10
PEAK = 16000
MARGINS = 0.5, 0.75  # Seconds before and after a wake word's take.
DEVELOPMENT_PHRASES = "alexa", "computer", "jarvis"  # Settings may be chosen on these.
PHRASES = (*DEVELOPMENT_PHRASES, "smart mirror", "snowboy", "view glass")


class Stream(NamedTuple):
    wide: Int16s  # At WIDE_RATE.
    narrow: Int16s  # At RATE.
    edges: np.ndarray  # In seconds: where each recording starts, and where the last one ends.

    @property
    def hours(self) -> float:
        return float(self.edges[-1] / 3600)


class Event(NamedTuple):
    result: Result
    reported: float  # Seconds of the stream that had been fed by then.


def large(name: str) -> Path:
    path = Path(os.environ.get("TINYWORD_LARGE", "large")) / name
    if not path.exists():
        sys.exit(f"{path} is absent. Set TINYWORD_LARGE to the folder that holds {name}.")
    return path


@cache
def household_noise() -> Int16s:
    paths = sorted(large("test/household-noise").glob("*.wav"))
    return np.concatenate([read(path, WIDE_RATE) for path in paths])


def _loudest(signal: Floats, seconds: float) -> float:
    piece = round(seconds * WIDE_RATE)
    pieces = np.pad(signal, (0, -len(signal) % piece)).reshape(-1, piece)
    return max(float(pieces.std(axis=1).max()), 1e-3)


def mixed(
    speech: Int16s,
    noise: Int16s,
    rng: np.random.Generator,
    snr_db: float = SNR_DB,
    seconds: float = 0.032,
) -> Int16s:
    """The loudest stretch of so many `seconds` of the speech is `snr_db` above the noise's."""
    signal = speech.astype(np.float32)
    start = rng.integers(len(noise) - len(signal))
    background = noise[start : start + len(signal)].astype(np.float32)
    share = _loudest(signal, seconds) / _loudest(background, seconds) * 10 ** (-snr_db / 20)
    signal += background * share
    return quantise(signal * (PEAK / np.abs(signal).max()))


def joined(name: str, recordings: Callable[[], Iterable[Int16s]], **mixing: float) -> Stream:
    folder = cache_folder() / "bench" / name
    paths = [folder / f"{field}.npy" for field in Stream._fields]
    if not paths[-1].exists():
        rng = np.random.default_rng(0)
        wide = [mixed(each, household_noise(), rng, **mixing) for each in recordings()]
        wide = [each[: len(each) // 2 * 2] for each in wide]
        narrow = [to_samples(each, WIDE_RATE, RATE) for each in wide]
        edges = np.cumsum([0, *map(len, wide)]) / WIDE_RATE
        folder.mkdir(parents=True, exist_ok=True)
        for path, array in zip(paths, (*map(np.concatenate, (wide, narrow)), edges), strict=True):
            np.save(path, array)
    return Stream(*(np.load(path, "r") for path in paths))


def talk() -> Stream:
    paths = sorted(large("test/LibriSpeech/test-clean").rglob("*.flac"))
    return joined("talk", lambda: (read(path, WIDE_RATE) for path in paths))


@cache
def takes(phrase: str) -> list[Path]:
    """By file name, without the few that are damaged."""

    def is_whole(path: Path) -> bool:
        import soundfile

        try:
            return len(soundfile.read(path, dtype="int16")[0]) > 0
        except soundfile.SoundFileError:
            return False

    return list(filter(is_whole, sorted(large(f"test/wake-words/{phrase}").iterdir())))


def wake_words(phrase: str) -> Stream:
    margins = [round(seconds * WIDE_RATE) for seconds in MARGINS]
    return joined(phrase, lambda: (np.pad(read(p, WIDE_RATE), margins) for p in takes(phrase)))


def heard(model: Model, samples: Int16s, block: int = 60 * RATE) -> Iterator[Event]:
    """All that the model reports, accepted or not."""
    listener = Listener(model, RATE)
    for start in range(0, len(samples), block):
        for result in listener.feed(np.asarray(samples[start : start + block])):
            yield Event(result, (start + block) / RATE)
    for result in listener.finish():
        yield Event(result, len(samples) / RATE)


def events(model: Model, stream: Stream) -> list[Result]:
    return [each.result for each in heard(model, stream.narrow)]
