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
from tinyword._settings import Settings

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

    def utterances(self) -> Iterator[Int16s]:
        """The C's features for each clip."""
        for clip in track(self.clips, "Reading recordings"):
            yield self.frontend.utterance(self.corpus.samples(clip.path, self.frontend.rate))


@dataclasses.dataclass(frozen=True)
class Method(Generic[S]):
    name: str  # Also its part in the C: tw_part_<name>.
    summary: str
    tag: bytes  # The model's section that holds what `train` returns.
    frontend: Frontend
    settings: S
    train: Callable[[TrainingSet, S], bytes]

    def configured(self, given: Mapping[str, object]) -> "Method[S]":
        """This method with the user's settings in place of its defaults."""
        names = [*self.settings.values(), *self.frontend.values()]
        for name in given:
            if name not in names:
                raise UsageError(
                    f"The method {self.name} has no setting {name!r}. It has: {', '.join(names)}."
                )
        return dataclasses.replace(
            self, frontend=self.frontend.updated(given), settings=self.settings.updated(given)
        )
