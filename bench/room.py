"""Commands in a room: streams made of any clips, and what any model finds in them.

`python bench/room.py MODEL [CORPUS...]` scores one model, by default on the first fold of
`commands-en`, which the ready-made model has not learnt from. docs/results/commands.md defines each
stream.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cache
from pathlib import Path
from typing import NamedTuple

import click
import numpy as np
import soxr

import talk
import tasks
import tinyword
from report import table
from talk import Event
from tinyword._audio.samples import quantise, read
from tinyword._corpus import UNKNOWN, Corpus, read_corpus
from tinyword._engine.native import CERTAIN, Floats, Int16s
from tinyword._methods.augment import gain, speech_rms

RATE = tasks.RATE
LEVEL = 2000  # The RMS of every word's loud part, in counts.
HISS_DB = -40
TALKER_DB = -20
HUM_DB = 10
CHILD_SPEED = 1.26
LONG_PAUSE_SECONDS = 5  # No model remembers talk for longer.
SENSITIVITIES = 0.45, 0.5, 0.55, 0.6, 0.65

_PIECE = RATE // 100
_WORD_DEPTH_DB = 30
_FLOOR_MARGIN_DB = 6
_LONGEST_CLOSURE = 15  # Pieces of quiet within one word.
_MARGIN = 3 * _PIECE  # Kept on each side of a trimmed word.
_TALKER_UTTERANCES = 200


class Said(NamedTuple):
    label: str
    start: float  # Seconds into the stream.
    end: float


class Scene(NamedTuple):
    samples: Int16s
    said: list[Said]


class Trial(NamedTuple):
    commands: int
    others: int
    figures: dict[str, list[float]]  # At each of SENSITIVITIES.

    def print(self) -> None:
        print(f"{self.commands:,} commands and {self.others:,} other words.\n")
        table(["Sensitivity", *SENSITIVITIES], ([name, *row] for name, row in self.figures.items()))


def word_span(signal: Floats, longest_gap: int) -> tuple[int, int]:
    """The loudest sound, as far as it stays near its peak and above the clip's own noise."""
    powers = np.square(signal[: len(signal) // _PIECE * _PIECE]).reshape(-1, _PIECE).mean(axis=1)
    floor = min(np.percentile(powers, 10) * gain(2 * _FLOOR_MARGIN_DB), powers.max() / 10)
    loud = np.flatnonzero(powers >= max(powers.max() * gain(-2 * _WORD_DEPTH_DB), floor))
    sounds = np.split(loud, np.flatnonzero(np.diff(loud) > longest_gap) + 1)
    word = max(sounds, key=lambda pieces: powers[pieces].sum())
    return _PIECE * int(word[0]), _PIECE * (int(word[-1]) + 1)


def levelled(samples: Int16s | Floats) -> Floats:
    signal = samples - np.float32(samples.mean())
    return signal * np.float32(LEVEL / max(speech_rms(signal, RATE), 1))


def trimmed(samples: Int16s, longest_gap: int = _LONGEST_CLOSURE) -> Floats:
    """The word at LEVEL, with a margin on each side that fades."""
    signal = levelled(samples)
    start, end = word_span(signal, longest_gap)
    word = np.pad(signal, _MARGIN)[start : end + 2 * _MARGIN]
    fade = np.linspace(0, 1, _MARGIN, dtype=np.float32)
    word[:_MARGIN] *= fade
    word[-_MARGIN:] *= fade[::-1]
    return word


@cache
def talker() -> Floats:
    """Utterances from all through test-clean, each at LEVEL."""
    paths = sorted(talk.large("test/LibriSpeech/test-clean").rglob("*.flac"))
    chosen = paths[:: max(1, len(paths) // _TALKER_UTTERANCES)]
    return np.concatenate([levelled(read(path, RATE)) for path in chosen])


def quiet(seconds: float = 1) -> Floats:
    return np.zeros(round(seconds * RATE), np.float32)


def hiss(length: int) -> Floats:
    return np.random.default_rng(0).standard_normal(length, np.float32) * LEVEL * gain(HISS_DB)


def sentence(speech: Floats, rng: np.random.Generator, seconds: int = 2) -> Floats:
    start = rng.integers(len(speech) - seconds * RATE)
    return speech[start : start + seconds * RATE]


def scene(
    words: Sequence[tuple[str, Floats]],
    between: Callable[[], Floats] = quiet,
    background: Callable[[int], Floats] = np.zeros,
) -> Scene:
    """Trimmed words over hiss. Their margins overlap what lies between them."""
    gaps = [quiet(), *(between() for _ in words)]
    length = sum(map(len, gaps)) + sum(len(word) for _, word in words) + RATE
    signal = hiss(length)
    said, at = [], len(gaps[0])
    for (label, word), gap in zip(words, gaps[1:], strict=True):
        end = at + len(word) - 2 * _MARGIN
        signal[at - _MARGIN : end + _MARGIN] += word
        signal[end : end + len(gap)] += gap
        said.append(Said(label, at / RATE, end / RATE))
        at = end + len(gap)
    return Scene(quantise(signal + background(length)), said)


def each_alone(words: Sequence[tuple[str, Floats]]) -> Scene:
    """So far apart that none counts as talk for the next, which would help to refuse it."""
    return scene(words, lambda: quiet(LONG_PAUSE_SECONDS))


def scenes(corpus: Corpus, speech: Floats | None = None) -> dict[str, Scene]:
    """Each stream by name. `speech` is at LEVEL, and stands in for test-clean."""
    rng = np.random.default_rng(0)
    speech = talker() if speech is None else speech
    clips = [corpus.clips[index] for index in rng.permutation(len(corpus.clips))]
    every = [(clip.label, trimmed(corpus.samples(clip.path, RATE))) for clip in clips]
    words = [each for each in every if each[0] != UNKNOWN]
    higher = [(label, soxr.resample(word, RATE * CHILD_SPEED, RATE)) for label, word in words]

    def talk_between_pauses() -> Floats:
        return np.concatenate([quiet(), sentence(speech, rng, seconds=4), quiet()])

    def hum(length: int) -> Floats:
        halves = [np.sin(2 * np.pi * hertz / RATE * np.arange(RATE)) for hertz in (50, 60)]
        tone = np.concatenate([np.resize(half, length // 2 + 1) for half in halves])
        return tone[:length] * (2**0.5 * LEVEL * gain(HUM_DB))

    return {
        "quiet": scene(words),
        "over a talker": scene(words, background=lambda n: np.resize(speech, n) * gain(TALKER_DB)),
        "0.1 s apart": scene(words, lambda: quiet(0.1)),
        "within a sentence": scene(words, lambda: sentence(speech, rng)),
        "a second after talk": scene(words, talk_between_pauses),
        "over hum": scene(words, background=hum),
        "higher voices": scene(higher),
        "other words": each_alone([each for each in every if each[0] == UNKNOWN]),
    }


def finds(said: Sequence[Said], heard: Sequence[Event]) -> list[Event | None]:
    """For each word, the surest event that overlaps it and names it. Any event names UNKNOWN."""
    starts, ends = np.array([(each.result.start, each.result.end) for each in heard] or [(0, 0)]).T
    return [
        max(
            (
                heard[at]
                for at in np.flatnonzero((starts < end) & (ends > start))
                if label in (heard[at].result.word, UNKNOWN)
            ),
            key=lambda event: event.result.confidence,
            default=None,
        )
        for label, start, end in said
    ]


def scores(
    model: tinyword.Model,
    streams: Mapping[str, Scene],
    sensitivities: Sequence[float],
    talk_hours: float | None = None,
) -> dict[str, list[float]]:
    """The percent found in each stream, the median delay in quiet, and alarms in talk.

    Each stream is heard once, and its events are then judged at each sensitivity.
    """

    def judged(heard: Iterable[Event]) -> list[list[Event]]:
        every = list(heard)
        return [
            [each for each in every if round(CERTAIN * (each.result.confidence + s)) > CERTAIN]
            for s in sensitivities
        ]

    def delay_ms(said: list[Said], found: list[Event | None]) -> float:
        delays = [e.reported - word.end for e, word in zip(found, said, strict=True) if e]
        return 1000 * float(np.median(delays or [np.nan]))

    figures, delays = {}, {}
    for name, (samples, said) in streams.items():
        heard = talk.heard(model, samples, _PIECE if name == "quiet" else 60 * RATE)
        found = [finds(said, accepted) for accepted in judged(heard)]
        figures[name] = [100 * sum(map(bool, each)) / max(len(said), 1) for each in found]
        if name == "quiet":
            delays["delay, ms"] = [delay_ms(said, each) for each in found]
    if talk_hours != 0:
        turns = utterances(talk_hours)
        hours = sum(map(len, turns)) / RATE / 3600
        pause = quantise(hiss(LONG_PAUSE_SECONDS * RATE))
        for name, pieces in (
            ("alarms an hour", turns),
            ("alarms an hour, in turns", [piece for turn in turns for piece in (pause, turn)]),
        ):
            alarms = judged(talk.heard(model, np.concatenate(pieces)))
            figures[name] = [len(each) / hours for each in alarms]
    return figures | delays


def trial(model: tinyword.Model, corpus: Corpus, talk_hours: float | None = None) -> Trial:
    others = sum(clip.label == UNKNOWN for clip in corpus.clips)
    figures = scores(model, scenes(corpus), SENSITIVITIES, talk_hours)
    return Trial(len(corpus.clips) - others, others, figures)


def pooled(trials: Sequence[Trial]) -> Trial:
    """Each word counts once, and each model's alarms count alike."""
    commands, others = [each.commands for each in trials], [each.others for each in trials]
    figures = {}
    for name in trials[0].figures:
        words = others if name == "other words" else commands
        weights = None if "alarms" in name else words
        figures[name] = np.average([each.figures[name] for each in trials], 0, weights).tolist()
    return Trial(sum(commands), sum(others), figures)


def utterances(hours: float | None) -> list[Int16s]:
    """Those of all the talk, or about so many hours of them from all through it."""
    stream = talk.talk()
    every = np.split(stream.narrow, np.rint(stream.edges[1:-1] * RATE).astype(int))
    return every[:: max(1, round(stream.hours / hours)) if hours else 1]


def fold(number: int) -> Corpus:
    """The commands and other words of the speakers that this fold of `commands-en` scores."""
    test = tasks.splits("commands-en")[number].test
    others, speakers = tasks.corpus("commands-en/unknown.csv").clips, set(test.speakers)
    return Corpus(test.name, (*test.clips, *(c for c in others if c.speaker in speakers)))


@click.command(help=__doc__)
@click.argument("model")
@click.argument("corpora", nargs=-1, type=click.Path(exists=True, path_type=Path))
@click.option("--every", default=1, help="Takes only one clip in so many.")
@click.option("--talk-hours", type=float, help="Of the 5.4. With 0, alarms are not counted.")
def main(model: str, corpora: tuple[Path, ...], every: int, talk_hours: float | None) -> None:
    corpus = read_corpus(corpora) if corpora else fold(0)
    trial(tinyword.load(model), corpus.subset(corpus.clips[::every]), talk_hours).print()


if __name__ == "__main__":
    main()
