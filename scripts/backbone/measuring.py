"""Runs the search that ships on right and wrong words, and keeps what the verifier would see."""

import dataclasses
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import islice
from typing import NamedTuple

import numpy as np

from scripts.backbone.corpora import ENGLISH
from scripts.backbone.trials import Setting, Speech, Trial, Utterance
from tinyword._engine.container import pack, words_section
from tinyword._engine.frontend import NAT
from tinyword._engine.native import NativeModel, Numbers
from tinyword._language import ipa
from tinyword._language.phones import Phrase
from tinyword._methods.phonetic.backbone import Backbone
from tinyword._methods.phonetic.recorded import adapted_chain, recorded_chain
from tinyword._methods.phonetic.rows import measures
from tinyword._methods.phonetic.talk import ScoredTalk, Talk
from tinyword._methods.phonetic.typed import typed_chain
from tinyword._methods.phonetic.vocabulary import Chain, Vocabulary
from tinyword._model.listening import Listening
from tinyword._model.verifier import Measure, Origin, Role, Verifier

_SOUGHT = 160  # Phrases that are looked for in the talk.
_KEPT = 120  # Of each one's chance matches: the best, and as many of the best that stand alone.
_LONE_WORDS = 500  # Trials in which they are looked for too.
_NEAR_MISSES = 700
_DRAWN_WORDS, _WRONG_WORDS, _SHORT_SOUNDS = 100, 3, 2
_ADDED_SHARE = 0.25  # Of the changed phrases, those with a word that was not said at one end.


class Matches(NamedTuple):
    """Of one chain."""

    measures: Numbers  # (matches, Measure)
    own: Numbers  # Its own `measures`.
    states: int


class Said(NamedTuple):
    setting: Setting
    whole: Matches  # One, or none if the search missed it.
    words: Numbers  # The measures of each.


class Changed(NamedTuple):
    """A trial, under a phrase with one wrong word."""

    whole: Matches
    word: Numbers  # The measures of that word, if the search found the phrase.


class Measured(NamedTuple):
    said: list[Said]
    changed: list[Changed]
    leads: Numbers  # Of the phrase that was said, over one that differs by a sound.
    chances: list[Matches]  # In the talk,
    others: list[Matches]  # and in other words that stand alone.
    by_origin: list[dict[Origin, Matches]]  # In the talk, for chains that say the same.
    hours: float
    shortened: list[Matches]  # Trials, under a phrase that lacks one of their inner words.


def _sounds(phrase: Phrase) -> str:
    return "".join(f" {phone} " for word in phrase for phone in word)


@dataclasses.dataclass
class Measurer:
    backbone: Backbone
    speech: Speech
    talk: Talk  # What the backbone makes of that of `speech`.
    rivals: Numbers
    rng: np.random.Generator

    def measured(self) -> Measured:
        trials = self.speech.trials
        heard = [self._heard([trial]) for trial in trials]
        said = [self._said(*each) for each in zip(trials, heard, strict=True)]
        alone = [at for at, trial in enumerate(trials) if trial.setting is Setting.ALONE]
        changed = [
            self._changed(trials[at], heard[at]) for at in alone if len(trials[at].phrase) > 1
        ]
        leads = [each for at in alone[:_NEAR_MISSES] for each in self._lead(trials[at], heard[at])]
        lone = [trials[at] for at in alone if len(trials[at].phrase) == 1][:_LONE_WORDS]
        in_talk, in_lone = self._finder(self.speech.talk, self.talk), self._finder(lone, None)
        sought = [
            (trial.phrase, self._typed(trial.phrase)) for trial in trials[:: len(trials) // _SOUGHT]
        ]
        sample = self.talk.first(len(self.talk.starts) // 4)
        in_sample = self._finder(self.speech.talk, sample)
        by_origin = [
            {origin: in_sample.matches(self, phrase, chain) for origin, chain in chains.items()}
            for phrase, chains in self._chains_from_takes()
        ]
        return Measured(
            said,
            changed,
            np.array(leads),
            [in_talk.matches(self, *each) for each in sought],
            [in_lone.matches(self, *each) for each in sought],
            by_origin,
            self.talk.hours(self.backbone),
            [self._shortened(trials[at], heard[at]) for at in alone if len(trials[at].phrase) > 2],
        )

    def findings(self, chain: Chain, heard: ScoredTalk, *, with_words: bool = False) -> Numbers:
        """The chain is not shifted, so that its fit is as the search found it."""
        listening = dataclasses.replace(self._empty, entries=[chain._replace(shift=0).entry])
        sections = self.backbone.frontend.sections() | words_section([""]) | listening.sections()
        return heard.findings(NativeModel(pack(sections)), with_words=with_words)

    def matches(self, chain: Chain, findings: Numbers) -> Matches:
        return Matches(
            findings["measures"] / NAT, measures(self.backbone, chain.rows), len(chain.rows)
        )

    @cached_property
    def _empty(self) -> Listening:
        """With a verifier that refuses everything, so that no match hides another's crowding."""
        refusing = np.zeros((len(Role), len(Measure)))
        refusing[:, Measure.ONE] = -1
        word, slack, lead = np.zeros(Measure.STRAY), np.zeros(1), np.zeros(2)
        verifier = Verifier(refusing, refusing, word, slack, lead, self.rivals, np.zeros(0))
        return Vocabulary(self.backbone.trunk, self.backbone.silence, []).listening(verifier, 1)

    @cached_property
    def _vocabulary(self) -> dict[bool, list[tuple[str, ...]]]:
        """The words of the trials, as often as they come, by whether they are English."""
        words = defaultdict(list)
        for trial in self.speech.trials:
            words[trial.language == ENGLISH] += trial.phrase
        return words

    def _typed(self, phrase: Phrase) -> Chain:
        return typed_chain(self.backbone, 0, phrase)

    def _heard(self, trials: Sequence[Trial]) -> ScoredTalk:
        talk = Talk.heard(self.backbone, [trial.features for trial in trials])
        return talk.scored(self.backbone, self.rivals)

    def _finder(self, utterances: Sequence[Trial | Utterance], talk: Talk | None) -> "_Finder":
        talk = talk or Talk.heard(self.backbone, [each.features for each in utterances])
        texts = [_sounds(each.phrase) for each in utterances]
        return _Finder(talk.scored(self.backbone, self.rivals), talk.starts, texts)

    def _best(self, chain: Chain, trial: Trial, heard: ScoredTalk) -> Numbers:
        """The best finding where the trial's phrase is, and then its words from the first."""
        found = self.findings(chain, heard, with_words=True)
        first, end = np.array([trial.frames.start, trial.frames.stop]) / self.backbone.shape.stride
        shared = np.minimum(found["end"], end) - np.maximum(found["first"], first)
        there = np.flatnonzero((found["from_last"] == 0) & (2 * shared > end - first))
        if not len(there):
            return found[:0]
        best = there[found["score_q8"][there].argmax()]
        return found[[best, *range(best + len(chain.pauses) + 1, best, -1)]]

    def _said(self, trial: Trial, heard: ScoredTalk) -> Said:
        chain = self._typed(trial.phrase)
        found = self._best(chain, trial, heard)
        return Said(trial.setting, self.matches(chain, found[:1]), found["measures"][1:] / NAT)

    def _changed(self, trial: Trial, heard: ScoredTalk) -> Changed:
        """The likeliest of several, since a grammar's search also picks the word that fits best."""
        words, known = trial.phrase, self._vocabulary[trial.language == ENGLISH]
        shares = np.array([len(word) ** 2 for word in words])  # Long words carry the meaning.
        place = int(self.rng.choice(len(words), p=shares / shares.sum()))
        after, too_few = words[place + 1 :], _SHORT_SOUNDS
        if self.rng.random() < _ADDED_SHARE:
            place = len(words) * int(self.rng.integers(2))
            after, too_few = words[place:], 1  # As when "jarvis" is heard for "hey jarvis".
        drawn = (known[at] for at in self.rng.integers(len(known), size=_DRAWN_WORDS))
        others = (word for word in drawn if word not in words and len(word) > too_few)
        chains = [
            self._typed((*words[:place], each, *after)) for each in islice(others, _WRONG_WORDS)
        ]
        tried = ((chain, self._best(chain, trial, heard)) for chain in chains)
        chain, found = max(tried, key=lambda each: each[1]["score_q8"][:1].max(initial=-(2**30)))
        return Changed(self.matches(chain, found[:1]), found["measures"][1 + place :][:1] / NAT)

    def _shortened(self, trial: Trial, heard: ScoredTalk) -> Matches:
        place = self.rng.integers(1, len(trial.phrase) - 1)
        chain = self._typed(trial.phrase[:place] + trial.phrase[place + 1 :])
        return self.matches(chain, self._best(chain, trial, heard)[:1])

    def _lead(self, trial: Trial, heard: ScoredTalk) -> Iterator[float]:
        words, known = list(map(list, trial.phrase)), self._vocabulary[trial.language == ENGLISH]
        word = words[self.rng.integers(len(words))]
        place = self.rng.integers(len(word))
        is_vowel = "vowel" in ipa.features(word[place])
        others = [phone for at in self.rng.integers(len(known), size=30) for phone in known[at]]
        word[place] = next(
            phone
            for phone in others
            if phone != word[place] and ("vowel" in ipa.features(phone)) == is_vowel
        )
        phrases = trial.phrase, tuple(map(tuple, words))
        right, wrong = (self._best(self._typed(phrase), trial, heard) for phrase in phrases)
        if len(right) and len(wrong):
            yield (right["score_q8"][0] - wrong["score_q8"][0]) / NAT

    def _chains_from_takes(self) -> Iterator[tuple[Phrase, dict[Origin, Chain]]]:
        for phrase, takes in self.speech.takes:
            heard, typed = list(map(self.backbone.trunk.hear, takes)), self._typed(phrase)
            yield (
                phrase,
                {
                    Origin.TYPED: typed,
                    Origin.RECORDED: recorded_chain(self.backbone, 0, heard),
                    Origin.ADAPTED: adapted_chain(self.backbone, typed, heard),
                },
            )


class _Finder(NamedTuple):
    """Speech to find chance matches in."""

    heard: ScoredTalk
    starts: Numbers
    texts: list[str]

    def matches(self, measurer: Measurer, phrase: Phrase, chain: Chain) -> Matches:
        """Those in an utterance that really holds the phrase's sounds are left out."""
        found, sounds = measurer.findings(chain, self.heard), _sounds(phrase)
        holds_it = np.array([sounds in text for text in self.texts])
        found = found[~holds_it[np.searchsorted(self.starts, found["end"] - 1, "right") - 1]]
        fits = found["measures"][:, Measure.FIT]
        alone = fits - 4 * found["measures"][:, Measure.TOUCHING :].sum(axis=1)
        kept = np.union1d(np.argsort(-fits)[:_KEPT], np.argsort(-alone)[:_KEPT])
        return measurer.matches(chain, found[kept])
