"""How well a model does on labelled clips."""

import dataclasses
from collections import Counter
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from tinyword import _overlap
from tinyword._audio import read
from tinyword._corpus import UNKNOWN, Corpus, CorpusSource, read_corpus
from tinyword._corpus.usable import Problem
from tinyword._errors import TinywordError, log
from tinyword._fitting import Recipe, fit
from tinyword._methods import AUTO
from tinyword._model import Model, Result
from tinyword._progress import track
from tinyword._settings import Value
from tinyword._splits import Split
from tinyword._statistics import edit_distance, mcnemar

if TYPE_CHECKING:
    from tinyword._device import Device


class Trial(NamedTuple):
    path: Path
    label: str
    result: Result


@dataclasses.dataclass(frozen=True)
class Evaluation:
    """Best word against label, over the clips whose label is one of the model's words."""

    results: tuple[Trial, ...]
    """`(path, label, result)` for every clip that could be read, in the corpus's order."""
    _scored: tuple[Trial, ...] = dataclasses.field(repr=False)
    _left_out: tuple[Problem, ...] = dataclasses.field(default=(), repr=False)

    @property
    def clips(self) -> int:
        return len(self._scored)

    @property
    def correct(self) -> int:
        return self.clips - len(self._errors)

    @property
    def accuracy(self) -> float:
        """From 0 to 1."""
        return self.correct / self.clips

    @property
    def word_accuracy(self) -> float:
        """For connected words: 1, less the words wrong, missed or added for each word said."""
        said = [each.label.split() for each in self._scored]
        heard = (each.result.word.split() for each in self._scored)
        return 1 - sum(map(edit_distance, said, heard)) / sum(map(len, said))

    @property
    def confusions(self) -> dict[tuple[str, str], int]:
        """How often each (label, word heard) went wrong, commonest first."""
        return dict(Counter((each.label, each.result.word) for each in self._errors).most_common())

    @property
    def _errors(self) -> list[Trial]:
        return [each for each in self._scored if each.result.word != each.label]


def evaluate(model: Model, corpus: CorpusSource, *, device: "Device | None" = None) -> Evaluation:
    """Recognises every clip of a corpus, on the host or on `device`.

    A file that cannot be used is logged as an error and left out.
    """
    corpus = read_corpus(corpus, connected=model._connected, side="test")
    vocabulary = set(model.words)
    if vocabulary.isdisjoint(corpus.words):
        raise TinywordError(
            f"No clip in {corpus.name} is labelled with a word of the model "
            f"({_some(model.words)}). Check the labels."
        )
    if foreign := [word for word in corpus.words if word not in vocabulary]:
        log.warning(f"The model lacks {_some(foreign)}, so those clips are not scored.")
    _overlap.warn_if_trained_on(model, corpus)
    if device:
        device.load(model)
    results, scored, left_out = [], [], []
    rate = model.sample_rate
    for clip in track(corpus.clips, "Recognising"):
        try:
            samples = read(clip.path, rate)
        except TinywordError as error:
            log.error(error)
            left_out.append(Problem(clip.path, str(error), left_out=True))
            continue
        results.append(Trial(clip.path, clip.label, (device or model).recognize(samples, rate)))
        if vocabulary.issuperset(corpus.said(clip)):
            scored.append(results[-1])
    if not scored:
        raise TinywordError(
            f"No clip in {corpus.name} is both usable and labelled with the model's words. "
            "Check the files and the labels."
        )
    return Evaluation(tuple(results), tuple(scored), tuple(left_out))


def cross_validate(
    splits: Iterable[Split], method: str, settings: Mapping[str, Value], seed: int = 0
) -> list[Evaluation]:
    """Trains and tests on each split. A word that its training side lacks counts as an error."""
    recipe = Recipe(method, settings, seed)
    evaluations = []
    chosen: Counter[str] = Counter()
    for split in track(splits, f"Cross-validating {method}"):
        model = fit(split.train, recipe)
        chosen[model.method] += 1
        evaluations.append(evaluate_held_back(model, split.test))
    if method == AUTO:
        for name, count in chosen.items():
            log.info(f"auto chose {name} for {count} of {len(evaluations)} splits.")
    return evaluations


def evaluate_held_back(model: Model, clips: Corpus) -> Evaluation:
    trials = _trials(model.connected() if clips.connected else model, clips)
    return Evaluation(trials, tuple(each for each in trials if each.label != UNKNOWN))


def pooled(evaluations: list[Evaluation]) -> Evaluation:
    return Evaluation(
        tuple(trial for each in evaluations for trial in each.results),
        tuple(trial for each in evaluations for trial in each._scored),
    )


def compare(first: Evaluation, second: Evaluation) -> float:
    """The p-value that two evaluations of the same clips differ only by chance."""
    right = ([t.result.word == t.label for t in each._scored] for each in (first, second))
    return mcnemar(*right)


def _trials(model: Model, corpus: Corpus) -> tuple[Trial, ...]:
    rate = model.sample_rate
    return tuple(
        Trial(clip.path, clip.label, model.recognize(corpus.samples(clip.path, rate), rate))
        for clip in track(corpus.clips, "Recognising")
    )


def _some(words: Iterable[str], most: int = 8) -> str:
    names = [repr(word) for word in words]
    return ", ".join(names[:most]) + (f" and {len(names) - most} more" if names[most:] else "")
