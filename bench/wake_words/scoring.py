"""Scores any spotter of one phrase, ours or a peer, on each stream of its takes."""

import dataclasses
from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

import click
import numpy as np

from bench.common import models, talk
from bench.wake_words import takes
from tinyword._corpus import Clip, Corpus
from tinyword._evaluation.streams import Stream

ALARMS = 2  # In all of the talk.

phrase_option = click.option("--phrase", "phrases", multiple=True, type=click.Choice(takes.PHRASES))
condition_option = click.option(
    "--condition", "conditions", multiple=True, type=click.Choice(list(takes.CONDITIONS))
)


class Detection(NamedTuple):
    start: float
    end: float
    score: float = np.inf  # Without one, no threshold can be moved.
    accepted: bool = True  # At the spotter's default setting.

    @classmethod
    def reported(cls, second: float, score: float = np.inf, accepted: bool = True) -> "Detection":
        """By a spotter that gives no span. The phrase is taken to lie in the second before."""
        return cls(second - 1, second, score, accepted)


class Spotter(NamedTuple):
    rate: int
    detections: Callable[[Stream], list[Detection]]


class Figures(NamedTuple):
    missed: Mapping[str, float]  # Percent, in each condition.
    alarms: float  # In the talk.


def ours(phrase: str, taught: int, backbone: str | None) -> Spotter:
    """From the phrase's first takes or, with none, from its text."""
    if taught:
        clips = tuple(Clip(path, phrase) for path in takes.paths(phrase)[:taught])
        model = models.train(backbone, Corpus(phrase, clips))
    else:
        model = models.train(backbone, words=[phrase])

    def detections(stream: Stream) -> list[Detection]:
        results = (event.result for event in models.events(model, stream))
        return [Detection(r.start, r.end, r.confidence, r.accepted) for r in results]

    return Spotter(model.sample_rate, detections)


def percent_missed(condition: str, stream: Stream, found: Sequence[Detection]) -> float:
    """A detection finds the recording that its middle lies in, or a trimmed take it overlaps."""
    starts, ends = np.array([each[:2] for each in found]).reshape(-1, 2).T
    if condition != takes.WITHIN_TALK:
        starts = ends = (starts + ends) / 2
    missed = [not np.any((starts < end) & (ends >= start)) for _, start, end in stream.said]
    return float(100 * np.mean(missed))


class Heard(NamedTuple):
    in_talk: list[Detection]
    in_takes: Mapping[str, tuple[Stream, list[Detection]]]  # By condition.

    def at_alarms(self, allowed: int) -> Figures:
        scores = sorted((each.score for each in self.in_talk), reverse=True)
        refused = max((each for each in scores[allowed:] if each < np.inf), default=-np.inf)
        return self._judged(lambda each: each.score > refused)

    def by_default(self) -> Figures:
        return self._judged(lambda each: each.accepted)

    def _judged(self, passes: Callable[[Detection], bool]) -> Figures:
        missed = {
            name: percent_missed(name, stream, list(filter(passes, found)))
            for name, (stream, found) in self.in_takes.items()
        }
        return Figures(missed, sum(map(passes, self.in_talk)))


@dataclasses.dataclass(frozen=True)
class Trial:
    conditions: Sequence[str]
    first: int = 0  # The takes before it are not scored.
    every: int = 1

    @property
    def allowed(self) -> int:
        """A sample of the talk gets its share of the alarms."""
        return ALARMS // self.every

    def speech(self, rate: int) -> Stream:
        return talk.thinned(talk.talk(rate), self.every)

    def heard(self, phrase: str, spotter: Spotter) -> Heard:
        in_takes = {}
        for name in self.conditions:
            stream = takes.stream(name, phrase, spotter.rate, self.first, self.every)
            in_takes[name] = stream, spotter.detections(stream)
        return Heard(spotter.detections(self.speech(spotter.rate)), in_takes)


def with_means(rows: Mapping[str, Sequence[float]]) -> dict[str, Sequence[float]]:
    """Each phrase's row, and the means of those that settings may be chosen on, and of the rest."""
    groups = {
        "Mean of the first three": takes.DEVELOPMENT_PHRASES,
        "Mean of the other three": takes.PHRASES[len(takes.DEVELOPMENT_PHRASES) :],
        "Mean of all six": takes.PHRASES,
    }
    means = {
        name: np.mean([rows[phrase] for phrase in phrases], axis=0).tolist()
        for name, phrases in groups.items()
        if set(phrases) <= set(rows)
    }
    return {**rows, **means}
