"""Wake words in household noise, against false alarms in hours of talk.

python bench/wake_words.py [--takes N]... [--phrase TEXT]...
With --takes 0 the phrase is only typed.
"""

import argparse
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

import report
import room
import talk
import tinyword
from tinyword._audio.samples import read
from tinyword._corpus import Clip, Corpus
from tinyword._model import Model, Result

ALARMS = 2  # In all of the talk.
TAKES = 0, 5, 100
_PHRASE_GAP = 40  # Hundredths of a second of quiet within a phrase.


class Score(NamedTuple):
    missed_at_two_alarms: float  # Percent.
    missed: float  # At the default sensitivity, as are the rest.
    missed_within_talk: float
    alarms_per_hour: float


def trained(phrase: str, takes: int) -> Model:
    if not takes:
        return tinyword.train(words=[phrase])
    clips = tuple(Clip(path, phrase) for path in talk.takes(phrase)[:takes])
    return tinyword.train(Corpus(phrase, clips))


def percent_missed(events: Iterable[Result], edges: np.ndarray) -> float:
    """Of the takes between `edges`. An event finds the one that its middle lies in."""
    middles = [(event.start + event.end) / 2 for event in events]
    return float(100 * np.mean(np.histogram(middles, edges)[0] == 0))


def percent_missed_within_talk(model: Model, phrase: str, first: int) -> float:
    """Each take is trimmed, and has talk at its own level right before and after it."""
    takes = (read(path, room.RATE) for path in talk.takes(phrase)[first:])
    words = [(phrase, room.trimmed(each, _PHRASE_GAP)) for each in takes]
    rng = np.random.default_rng(0)
    samples, said = room.scene(words, lambda: room.sentence(room.talker(), rng))
    accepted = [event for event in talk.heard(model, samples) if event.result.accepted]
    return float(100 * np.mean([event is None for event in room.finds(said, accepted)]))


def score(phrase: str, takes: int) -> Score:
    model, stream = trained(phrase, takes), talk.wake_words(phrase)
    events, alarms = talk.events(model, stream), talk.events(model, talk.talk())
    confidences = sorted((event.confidence for event in alarms), reverse=True)
    highest_refused = confidences[ALARMS] if len(confidences) > ALARMS else 0
    edges = stream.edges[takes:]
    return Score(
        percent_missed((each for each in events if each.confidence > highest_refused), edges),
        percent_missed((each for each in events if each.accepted), edges),
        percent_missed_within_talk(model, phrase, takes),
        sum(event.accepted for event in alarms) / talk.talk().hours,
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--takes", type=int, action="append")
    parser.add_argument("--phrase", choices=talk.PHRASES, action="append")
    options = parser.parse_args()
    for takes in options.takes or TAKES:
        scores = {phrase: score(phrase, takes) for phrase in options.phrase or talk.PHRASES}
        title = f"From {takes} takes" if takes else "Typed"
        rows = [[phrase, *each] for phrase, each in scores.items()]
        report.table(
            [title, "Missed at two alarms", "Missed by default", "Within talk", "Alarms an hour"],
            [*rows, ["Mean", *np.mean(list(scores.values()), axis=0)]],
        )


if __name__ == "__main__":
    main()
