"""What every method implements, and what it is given."""

import dataclasses
from collections.abc import Callable, Iterator, Mapping
from functools import cached_property
from typing import Generic, TypeVar

import numpy as np
from numpy.typing import NDArray

from tinyword._corpus import UNKNOWN, Clip, Corpus
from tinyword._errors import UsageError
from tinyword._frontend import Frontend
from tinyword._native import Int16s
from tinyword._progress import track
from tinyword._settings import Settings, Value

S = TypeVar("S", bound=Settings)


@dataclasses.dataclass(frozen=True)
class TrainingSet:
    corpus: Corpus
    frontend: Frontend
    seed: int

    @cached_property
    def words(self) -> list[str]:
        return self.corpus.words

    @cached_property
    def clips(self) -> list[Clip]:
        return [clip for clip in self.corpus.clips if clip.label != UNKNOWN]

    @cached_property
    def labels(self) -> NDArray[np.intp]:
        """Each clip's index in `words`."""
        index = {word: number for number, word in enumerate(self.words)}
        return np.array([index[clip.label] for clip in self.clips])

    def sample(self, most: int) -> "TrainingSet":
        """At most about that many clips, with every word. This keeps memory flat."""
        if len(self.clips) <= most:
            return self
        order = np.random.default_rng(self.seed).permutation(len(self.clips))
        share = max(1, most // len(self.words))
        kept = [order[self.labels[order] == word][:share] for word in range(len(self.words))]
        clips = (self.clips[index] for index in np.sort(np.concatenate(kept)))
        return dataclasses.replace(self, corpus=self.corpus.subset(clips))

    def samples(self, index: int) -> Int16s:
        return self.corpus.samples(self.clips[index].path, self.frontend.rate)

    def utterances(self) -> Iterator[Int16s]:
        """The C's features for each clip."""
        for index in track(range(len(self.clips)), "Reading recordings"):
            yield self.frontend.utterance(self.samples(index)).features


@dataclasses.dataclass(frozen=True)
class Method(Generic[S]):
    name: str  # Also its part in the C: tw_part_<name>.
    summary: str
    tag: bytes  # The model's section that holds what `train` returns.
    frontend: Frontend
    settings: S
    train: Callable[[TrainingSet, S], bytes]
    # Settings that cut training short and leave the model's size as it is.
    draft: Mapping[str, Value] = dataclasses.field(default_factory=dict)
    slow: bool = False  # Takes long to train, however small the corpus.

    @property
    def setting_names(self) -> list[str]:
        return [*self.settings.values(), *self.frontend.values()]

    def configured(self, given: Mapping[str, object]) -> "Method[S]":
        """This method with the user's settings in place of its defaults."""
        names = self.setting_names
        for name in given:
            if name not in names:
                raise UsageError(
                    f"The method {self.name} has no setting {name!r}. It has: {', '.join(names)}."
                )
        return dataclasses.replace(
            self, frontend=self.frontend.updated(given), settings=self.settings.updated(given)
        )
