"""What every method implements, and what it is given."""

import dataclasses
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import Generic, TypeVar

import numpy as np
from numpy.typing import NDArray

from tinyword._corpus import UNKNOWN, Clip, Corpus
from tinyword._engine.container import Sections, pack, words_section
from tinyword._engine.frontend import Frontend, Utterance, hearing_whole_clips
from tinyword._engine.native import Int16s
from tinyword._engine.rejection import Evidence
from tinyword._language.phones import Phrase
from tinyword._model import Model, listening, spotting
from tinyword._model.parts import METHOD_PARTS, Part
from tinyword._model.sentence_graph import Way
from tinyword._model.settings_section import pack_settings
from tinyword._util.errors import UsageError
from tinyword._util.progress import track
from tinyword._util.settings import Setting, Settings, Value

S = TypeVar("S", bound=Settings)
BACKBONE = "backbone"  # The setting that names a pretrained method's network.
Transcript = tuple[int, ...]  # The classes said in a clip.


@dataclasses.dataclass(frozen=True)
class TrainingSet:
    corpus: Corpus
    frontend: Frontend
    seed: int
    whole_clips: bool = False  # Whether a search finds the word, and not the end-pointer.
    in_sentences: bool = False  # Whether the words are for a grammar.

    @cached_property
    def words(self) -> list[str]:
        return self.corpus.words

    @property
    def clips(self) -> tuple[Clip, ...]:
        return self.corpus.clips

    @cached_property
    def classes(self) -> list[str]:
        """The words, and then `_unknown_` if any clip is."""
        if any(UNKNOWN in self.corpus.said(clip) for clip in self.clips):
            return [*self.words, UNKNOWN]
        return list(self.words)

    @cached_property
    def transcripts(self) -> list[Transcript]:
        index = {word: number for number, word in enumerate(self.classes)}
        return [tuple(index[word] for word in self.corpus.said(clip)) for clip in self.clips]

    @cached_property
    def labels(self) -> NDArray[np.intp]:
        """The classes of all the transcripts in turn: without connected words, one a clip."""
        return np.array([word for words in self.transcripts for word in words])

    def sample(self, most: int) -> "TrainingSet":
        """At most about that many clips, with every class. This keeps memory flat."""
        if len(self.clips) <= most:
            return self
        wanted = [max(1, most // len(self.classes))] * len(self.classes)
        kept = []
        for index in np.random.default_rng(self.seed).permutation(len(self.clips)).tolist():
            neediest = max(self.transcripts[index], key=wanted.__getitem__)
            if wanted[neediest]:
                wanted[neediest] -= 1
                kept.append(index)
        clips = (self.clips[index] for index in sorted(kept))
        return dataclasses.replace(self, corpus=self.corpus.subset(clips))

    def utterance(self, samples: Int16s) -> Utterance:
        """What the method will be given for this audio."""
        is_whole = self.whole_clips or self.corpus.connected
        frontend = self.frontend.whole_clips if is_whole else self.frontend
        return frontend.utterance(samples)

    def samples(self, index: int) -> Int16s:
        return self.corpus.samples(self.clips[index].path, self.frontend.rate)

    def utterance_of(self, index: int, samples: Int16s | None = None) -> Utterance:
        """Give the clip's `samples` if they are at hand, to spare decoding it again."""
        return self.corpus.kept(
            (self.clips[index].path, self._analysis),
            lambda: self.utterance(self.samples(index) if samples is None else samples),
        )

    @cached_property
    def _analysis(self) -> str:
        """All that a clip's features depend on."""
        return repr((self.frontend, self.whole_clips or self.corpus.connected))

    def utterances(self, doing: str = "Reading recordings") -> Iterator[Int16s]:
        """The C's features for each clip."""
        for index in track(range(len(self.clips)), doing):
            yield self.utterance_of(index).features


@dataclasses.dataclass(frozen=True)
class Pretrained(Generic[S]):
    """What a method that knows speech already can say, besides training."""

    frontend: Callable[[S], Frontend]  # That of the backbone which the settings name.
    backbone_in: Callable[[Sections], str | None]  # The name of a model's, if it is shipped.
    stands_on: Callable[[Sections, str], bool]  # Whether a model's is that of this name or path.
    unspoken_words: Callable[[TrainingSet, S], list[str]]  # Whose takes do not sound like speech.
    # For typed words, each given by its index: their ways to be said within a sentence.
    joined_ways: Callable[[S, Sequence[tuple[int, Phrase]]], list[Way]]


@dataclasses.dataclass(frozen=True)
class Method(Generic[S]):
    """A way to train. `_model/parts.py` lists, under the same name, the C that runs its tables."""

    name: str
    summary: str
    frontend: Frontend
    settings: S
    train: Callable[[TrainingSet, S], Sections]  # One part's section, and perhaps others.
    evidence: Evidence
    # Settings that cut training short and leave the model's size as it is.
    sizing_settings: Mapping[str, Value] = dataclasses.field(default_factory=dict)
    slow: bool = False  # Takes long to train, however small the corpus.
    # From a model's sections, the units that spell each word, by the word's index.
    pronunciations: Callable[[Sections], dict[int, list[str]]] | None = None
    # From a model's sections, its own with one more word, given its index and a set of it alone.
    add: Callable[["Method[S]", Sections, int, TrainingSet], Sections] | None = None
    # It knows speech already. So it takes typed words or one alone, and sets its own thresholds.
    pretrained: Pretrained[S] | None = None
    fixed_settings: frozenset[str] = frozenset()  # Of the front end, where it learnt with them.

    @property
    def is_pretrained(self) -> bool:
        return self.pretrained is not None

    @property
    def parts(self) -> list[Part]:
        return [part for part in METHOD_PARTS if part.method == self.name]

    @property
    def learns_connected_words(self) -> bool:
        return any(part.has_chains for part in self.parts)

    @property
    def hears_sequences(self) -> bool:
        return any(part.hears_sequences for part in self.parts)

    def training_set(self, corpus: Corpus, seed: int) -> TrainingSet:
        return TrainingSet(corpus, self.frontend, seed, whole_clips=self.is_pretrained)

    def assemble(self, words: Sequence[str], tables: Sections) -> Model:
        """The model of these words, with the sections that `train` gave."""
        sections = self.frontend.sections() | words_section(words) | tables
        if tables.keys() & {listening.TAG, spotting.TAG}:
            sections |= hearing_whole_clips(sections)
        # A backbone's name or path may come to mean another, so its tables note its checksum.
        recorded = {name: value for name, value in self.values().items() if name != BACKBONE}
        return Model(pack(sections | pack_settings(recorded)))

    def values(self) -> dict[str, Value]:
        return self.frontend.values() | self.settings.values()

    @property
    def open_settings(self) -> list[Setting]:
        """Those that the user may change."""
        every = *self.settings, *self.frontend
        return [each for each in every if each.name not in self.fixed_settings]

    @property
    def setting_names(self) -> list[str]:
        return [each.name for each in self.open_settings]

    def configured(self, given: Mapping[str, object]) -> "Method[S]":
        """This method with the user's settings in place of its defaults."""
        names = self.setting_names
        for name in given:
            if name in self.fixed_settings:
                raise UsageError(
                    f"The method {self.name} is pretrained, so its {name} cannot change. Leave "
                    "that setting out, or record takes and use --method tdnn or hmm."
                )
            if name not in names:
                raise UsageError(
                    f"The method {self.name} has no setting {name!r}. It has: {', '.join(names)}."
                )
        frontend, settings = self.frontend, self.settings.updated(given)
        if self.pretrained and BACKBONE in given:
            frontend = self.pretrained.frontend(settings)
        return dataclasses.replace(self, frontend=frontend.updated(given), settings=settings)
