"""The speech that a verifier is fitted on: talk, and phrases in all kinds of surroundings.

It is all by speakers whom the backbone has not heard.
"""

import dataclasses
import enum
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from scripts.backbone import surroundings
from scripts.backbone.alignment import Word
from scripts.backbone.audio import RATE
from scripts.backbone.corpora import ENGLISH
from scripts.backbone.labels import QUIET
from scripts.backbone.material import Material
from scripts.backbone.scenes import Script
from tinyword._engine.frontend import Frontend
from tinyword._engine.native import Int16s, Numbers
from tinyword._language import ipa
from tinyword._language.phones import Phrase
from tinyword._methods.augment import Augmenter, Variation

_TALK_HOURS, _FOREIGN_TALK_HOURS = 1.5, 0.4
_TRIALS, _FOREIGN_SHARE = 4000, 0.25
_WORD_COUNTS = 1, 1, 1, 1, 2, 2, 2, 3, 3, 4, 6, 9
_CLEAR_SECONDS = 0.07  # For each sound. Quicker words are too slurred to be meant for a device.
_JOINED_SECONDS = 0.2  # The longest gap between the words of a phrase.
_FADE_SECONDS = 0.01
_PHRASE = QUIET + 1  # The label of its frames.
_RECORDED_TEXTS, _TAKES, _COPIES = 65, 5, 3
# Clear talk gives the most false alarms, so none of it is far away.
_CLEAR = dataclasses.replace(surroundings.ORDINARY, speed=0.05, distant_share=0, snr_db=(8, 28))


class Setting(enum.Enum):
    ALONE = 0.58  # Each is its share of the trials.
    AFTER_TALK = 0.12  # And then a pause.
    WITHIN_TALK = 0.16
    TOUCHED = 0.14  # A word of the same sentence comes just before it, or just after.


class Utterance(NamedTuple):
    features: Int16s
    phrase: Phrase
    language: str


class Trial(NamedTuple):
    features: Int16s
    phrase: Phrase
    language: str
    setting: Setting
    frames: range  # Of the phrase.


class Speech(NamedTuple):
    talk: list[Utterance]  # English comes first.
    trials: list[Trial]
    takes: list[tuple[Phrase, list[Int16s]]]  # To make recorded words from. They judge nothing.


def speech(material: Material, frontend: Frontend, *, is_multilingual: bool) -> Speech:
    rng = np.random.default_rng(material.seed)
    stage = _Stage(material, frontend, material.augmenter(rng, held_out=True), rng)
    english = material.aligned(held_out=True, languages=[ENGLISH])
    foreign = sorted(set(material.aligned(held_out=True)) - set(english)) * is_multilingual
    talk = [*stage.talk(english, _TALK_HOURS), *stage.talk(foreign, _FOREIGN_TALK_HOURS)]
    abroad = round(_FOREIGN_SHARE * _TRIALS) if foreign else 0
    trials = [*stage.trials(english, _TRIALS - abroad), *stage.trials(foreign, abroad)]
    return Speech(talk, trials, list(stage.takes()))


def _phrase(words: Sequence[Word]) -> Phrase:
    return tuple(word.phones for word in words)


def _is_clear(words: Sequence[Word]) -> bool:
    phones = [phone for word in words for phone in word.phones]
    gaps = (later.edges[0] - word.edges[-1] for word, later in pairwise(words))
    return (
        len(phones) > 1
        and words[-1].edges[-1] - words[0].edges[0] >= _CLEAR_SECONDS * len(phones)
        and any(ipa.features(phone) & {"stressed", "tone"} for phone in phones)
        and all(word.is_sure for word in words)
        and all(gap < _JOINED_SECONDS for gap in gaps)
    )


@dataclasses.dataclass
class _Stage:
    material: Material
    frontend: Frontend
    augmenter: Augmenter
    rng: np.random.Generator

    def talk(self, recordings: list[int], hours: float) -> Iterator[Utterance]:
        """The longest recordings, since short ones are less like talk."""
        seconds = 0.0
        for at in sorted(recordings, key=lambda at: -len(self.material.words[at])):
            words, script = self.material.words[at], Script()
            self._add(script, at, words[0].edges[0] - 0.25, words[-1].edges[-1] + 0.3)
            seconds += script.seconds
            if seconds > 3600 * hours:
                return
            features, _ = self._performed(script, _CLEAR)
            yield Utterance(features, _phrase(words), self.material.recordings[at].language)

    def trials(self, recordings: list[int], count: int) -> Iterator[Trial]:
        """Languages with few recordings get more than their share, since most are like them."""
        settings = list(Setting)
        codes = [self.material.recordings[at].language for at in recordings]
        sizes = Counter(codes)
        shares = np.array([sizes[code] for code in codes]) ** -0.5
        draw = partial(self.rng.choice, np.array(recordings), p=shares / shares.sum())
        for _ in range(count):
            length = int(self.rng.choice(_WORD_COUNTS))
            setting = settings[self.rng.choice(len(settings), p=[each.value for each in settings])]
            while not (trial := self._trial(int(draw()), length, setting)):
                continue
            yield trial

    def _trial(self, at: int, length: int, setting: Setting) -> Trial | None:
        words, rng = self.material.words[at], self.rng
        spare = int(setting in (Setting.WITHIN_TALK, Setting.TOUCHED))
        if len(words) < length + 2 * spare:
            return None
        first = int(rng.integers(spare, len(words) - length - spare + 1))
        own = words[first : first + length]
        start, end = own[0].edges[0], own[-1].edges[-1]
        earliest, latest = start - 0.005, end + 0.005
        if setting is Setting.WITHIN_TALK:
            earliest, latest = start - 2.5, end + 0.6
        elif setting is Setting.TOUCHED and rng.random() < 0.5:
            earliest = min(words[first - 1].edges[0], start - 0.2)
            if start - words[first - 1].edges[-1] > _JOINED_SECONDS:
                return None
        elif setting is Setting.TOUCHED:
            latest = max(words[first + length].edges[-1], end + 0.2)
            if words[first + length].edges[0] - end > _JOINED_SECONDS:
                return None
        if not _is_clear(own):
            return None
        script = Script()
        if setting is Setting.AFTER_TALK:
            self._add(script, at, words[0].edges[0], words[0].edges[0] + 2)
        _pause(script, rng.uniform(0.6, 1.5))
        # Words that are said to a device are slower than those that are read, above all short ones.
        stretch = np.exp(rng.uniform(-0.2, 0.15 + 0.4 / length))
        offset = script.seconds - max(earliest, 0)
        script.add_span(start + offset, QUIET)
        script.add_span(end + offset, _PHRASE, stretch)
        self._add(script, at, earliest, latest)
        _pause(script, 0.45)
        features, labels = self._performed(script, surroundings.drawn(rng))
        frames = np.flatnonzero(labels == _PHRASE)
        language = self.material.recordings[at].language
        return Trial(features, _phrase(own), language, setting, range(frames[0], frames[-1] + 1))

    def takes(self) -> Iterator[tuple[Phrase, list[Int16s]]]:
        """Of words and pairs of every length, the slowest that the training speakers say."""
        spans = defaultdict(list)
        for at in self.material.aligned(held_out=False, languages=[ENGLISH]):
            words = self.material.words[at]
            for run in (
                words[first:][:count] for count in (1, 2) for first in range(len(words) - 1)
            ):
                start, end = run[0].edges[0], run[-1].edges[-1]
                spans[_phrase(run)].append((end - start, at, start, end))
        by_length = defaultdict(list)
        for phrase, own in spans.items():
            if len(own) >= 2 * _TAKES and sum(map(len, phrase)) > 2:
                by_length[min(sum(map(len, phrase)), 10)].append(phrase)
        for phrases in by_length.values():
            for index in self.rng.permutation(len(phrases))[: _RECORDED_TEXTS // len(by_length)]:
                slowest = sorted(spans[phrases[index]])[-_TAKES - 1 : -1]
                yield phrases[index], [self._take(*span) for _, *span in slowest * _COPIES]

    def _take(self, at: int, start: float, end: float) -> Int16s:
        script = Script()
        _pause(script, 0.15)
        self._add(script, at, start, end)
        _pause(script, 0.15)
        return self._performed(script, _CLEAR)[0]

    def _add(self, script: Script, at: int, start: float, end: float) -> None:
        whole = self.material.audio[at]
        piece = whole[max(round(start * RATE), 0) : round(end * RATE)].astype(np.float32)
        places = np.arange(len(piece))
        fade = np.minimum(np.minimum(places, places[::-1]) / (_FADE_SECONDS * RATE), 1)
        script.add_audio(((piece - piece.mean()) * fade).astype(np.float32))

    def _performed(self, script: Script, variation: Variation) -> tuple[Int16s, Numbers]:
        return script.performed(self.augmenter, variation).scene(self.frontend, self.rng)


def _pause(script: Script, seconds: float) -> None:
    script.add_audio(np.zeros(round(seconds * RATE), np.float32))
