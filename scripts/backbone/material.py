"""What the backbones learn from. Each step keeps its result, and is done only once."""

import dataclasses
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator
from functools import cached_property, partial
from pathlib import Path

import numpy as np

from scripts.backbone import (
    alignment,
    corpora,
    labels,
    music,
    recipes,
    scenes,
    spelling,
    surroundings,
    transcribing,
)
from scripts.backbone.alignment import Alignment, Word
from scripts.backbone.audio import RATE, Audio
from scripts.backbone.corpora import Recording
from scripts.backbone.labels import Labels
from scripts.backbone.scenes import Scene, Script
from scripts.backbone.work import Work, key
from tinyword._engine.frontend import Frontend
from tinyword._methods import acoustics, augment, noises
from tinyword._methods.augment import Augmenter, Variation
from tinyword._methods.phonetic import backbones
from tinyword._methods.phonetic.backbone import Backbone

_BACKGROUND_TALKERS = 600
# The share of recordings that fit their text worst, and are left out, by whether it was checked.
_DOUBTED = {True: 0.03, False: 0.15}
_MOST_FOREIGN_HOURS = 6  # Of one language in one copy, so that Mandarin does not swamp the rest.
_SCARCE_RECORDINGS = 500  # A language with fewer has each of them said twice in a copy.
_TUNES, _TUNE_SECONDS = 200, 4
_MILD = {"distant_share": 0.08, "noisy_share": 0.55, "snr_db": (8, 32), "pumping_share": 0.04}
_FRONTENDS = recipes.LPC, recipes.MEL


class Material:
    def __init__(self, root: Path, work: Path, seed: int, aligner: Backbone | None = None) -> None:
        self._root, self.work, self.seed = root, Work(work), seed
        self._aligner = aligner or backbones.named(backbones.FIRST)

    @cached_property
    def _listed(self) -> list[Recording]:
        return corpora.recordings(self._root)

    @cached_property
    def audio(self) -> Audio:
        return Audio("speech", [each.path for each in self._listed], self.work)

    @cached_property
    def noises(self) -> Audio:
        return Audio("noises", corpora.noises(self._root), self.work)

    @cached_property
    def recordings(self) -> list[Recording]:
        """A text is model-labelled where the publisher gave none."""
        lacking = [at for at, each in enumerate(self._listed) if not each.text]
        if not lacking:
            return self._listed
        texts = self.work.kept(
            "transcripts",
            key(self.audio.key, lacking, transcribing),
            lambda: transcribing.transcribe([self.audio[at] for at in lacking]),
        )
        found = dict(zip(lacking, texts, strict=True))
        return [
            each._replace(text=found.get(at, each.text)) for at, each in enumerate(self._listed)
        ]

    @cached_property
    def key(self) -> str:
        """Of the aligned recordings."""
        facts = [each[1:] for each in self.recordings]
        return key(self.audio.key, facts, self._aligner.checksum, spelling, alignment)

    @cached_property
    def words(self) -> list[list[Word]]:
        """A recording that cannot be read, or does not fit its text, has none."""

        def align() -> list[Alignment]:
            texts = spelling.spell(self.recordings)
            return list(map(partial(alignment.align, self._aligner), self.audio, texts))

        aligned, misfits = self.work.kept("words", self.key, align), defaultdict(list)
        groups = [(each.language, each.is_validated) for each in self.recordings]
        for group, (words, misfit) in zip(groups, aligned, strict=True):
            if words:
                misfits[group].append(misfit)
        most = {group: np.quantile(own, 1 - _DOUBTED[group[1]]) for group, own in misfits.items()}
        return [
            words if misfit <= most.get(group, 0) else []
            for group, (words, misfit) in zip(groups, aligned, strict=True)
        ]

    def aligned(self, *, held_out: bool, languages: Collection[str] | None = None) -> list[int]:
        return [
            at
            for at, each in enumerate(self.recordings)
            if self.words[at]
            and each.is_held_out == held_out
            and (languages is None or each.language in languages)
        ]

    @cached_property
    def labels(self) -> Labels:
        said = [at for at, words in enumerate(self.words) if words]
        phones = {phone for at in said for word in self.words[at] for phone in word.phones}
        return Labels(phones, (self.recordings[at].language for at in said))

    def augmenter(self, rng: np.random.Generator, *, held_out: bool = False) -> Augmenter:
        """For `surroundings.ORDINARY` and its kin. Its talkers are of the side that is named."""
        talkers = rng.choice(self.aligned(held_out=held_out), _BACKGROUND_TALKERS)
        return surroundings.augmenter(self.noises, [self.audio[at] for at in talkers], rng)

    @cached_property
    def scenes_key(self) -> str:
        makers = labels, scenes, surroundings, music, augment, acoustics, noises
        settings = _BACKGROUND_TALKERS, _DOUBTED, _MOST_FOREIGN_HOURS, _SCARCE_RECORDINGS
        return key(
            self.key,
            self.noises.key,
            self.seed,
            _FRONTENDS,
            settings,
            _TUNES,
            _TUNE_SECONDS,
            *makers,
        )

    def scenes(self, frontend: Frontend, copy: int, *, is_mild: bool = False) -> dict[str, Scene]:
        """By language, every recording once, end to end. Each copy alters them differently.

        A mild copy has only English, and is mostly heard from nearby.
        """
        make = partial(self._scenes, np.random.default_rng([self.seed, copy]), is_mild)
        own_key = key(self.scenes_key, _MILD) if is_mild else self.scenes_key
        return self.work.kept(f"scenes-{copy}", own_key, make)[_FRONTENDS.index(frontend)]

    def _scenes(self, rng: np.random.Generator, is_mild: bool) -> list[dict[str, Scene]]:
        """For each front end. They share the audio, which takes longest to make."""
        augmenter, made = self.augmenter(rng), [defaultdict(list) for _ in _FRONTENDS]
        for language, script, variation in self._scripts(
            rng, [corpora.ENGLISH] if is_mild else None
        ):
            eased = dataclasses.replace(variation, **_MILD) if is_mild else variation
            performance = script.performed(augmenter, eased)
            for frontend, own in zip(_FRONTENDS, made, strict=True):
                own[language].append(performance.scene(frontend, rng))
        return [{name: scenes.joined(each) for name, each in own.items()} for own in made]

    def _scripts(
        self, rng: np.random.Generator, languages: Collection[str] | None
    ) -> Iterator[tuple[str, Script, Variation]]:
        """Noises on their own are filed under English."""
        seconds: dict[str, float] = defaultdict(float)
        aligned = self.aligned(held_out=False, languages=languages)
        counts = Counter(self.recordings[at].language for at in aligned)
        scarce = [at for at in aligned if counts[self.recordings[at].language] < _SCARCE_RECORDINGS]
        for at in rng.permutation(aligned + scarce).tolist():
            language = self.recordings[at].language
            if language == corpora.ENGLISH or seconds[language] < 3600 * _MOST_FOREIGN_HOURS:
                seconds[language] += len(self.audio[at]) / RATE
                yield language, self.script(at, rng), surroundings.drawn(rng)
        tunes = (music.music(_TUNE_SECONDS, rng) for _ in range(_TUNES))
        for noise in *self.noises, *self.noises, *tunes:
            yield corpora.ENGLISH, scenes.of_noise(noise, rng), surroundings.OF_NOISE

    def script(self, at: int, rng: np.random.Generator) -> Script:
        labeller = partial(self.labels.of, language=self.recordings[at].language)
        return scenes.of_speech(self.audio[at], self.words[at], labeller, rng)
