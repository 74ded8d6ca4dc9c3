"""The way from a phrase to a backbone's states. Each backbone's file names its kind."""

import dataclasses
from collections.abc import Mapping, Sequence
from typing import ClassVar, Protocol

import numpy as np

from tinyword._engine.native import Numbers
from tinyword._language import ipa
from tinyword._language.phones import CONSONANTS, VOWELS, Phrase, Pronunciation
from tinyword._methods.phonetic.tree import Tree


class Sounds(Protocol):
    kind: ClassVar[str]

    @property
    def is_english(self) -> bool:
        """Whether it takes every other sound for the nearest English one."""

    def states_of(self, phrase: Phrase) -> Numbers:
        """Two states for each sound of a phrase that is said between two pauses."""

    def arrays(self) -> Mapping[str, Numbers]:
        """All that the file must keep."""

    @classmethod
    def from_arrays(cls, arrays: Mapping[str, Numbers]) -> "Sounds": ...


PAUSE = 0
SOUNDS = ("-", *CONSONANTS, *(vowel + stress for vowel in VOWELS for stress in "01"))
# A context is a sound, the one before, the one after, its place in the word, and its half.
CONTEXTS = (len(SOUNDS), len(SOUNDS), len(SOUNDS), 4, 2)
STARTS_WORD, ENDS_WORD = 1, 2


def numbered(phones: Pronunciation) -> list[int]:
    """Secondary stress counts as stress, and another language's sound as the nearest."""
    return [SOUNDS.index(ipa.nearest_english(phone).replace("2", "1")) for phone in phones]


def contexts(words: Sequence[Sequence[int]]) -> Numbers:
    """For each sound of words said between two pauses, the flat indices of its two contexts."""
    sounds = np.array([PAUSE, *(sound for word in words for sound in word), PAUSE])
    places = np.array(
        [
            STARTS_WORD * (at == 0) + ENDS_WORD * (at == len(word) - 1)
            for word in words
            for at in range(len(word))
        ]
    )
    first = np.ravel_multi_index((sounds[1:-1], sounds[:-2], sounds[2:], places, 0), CONTEXTS)
    return np.column_stack([first, first + 1])


@dataclasses.dataclass(frozen=True, eq=False)
class ArpabetTable:
    """The state of every context of an English sound."""

    kind: ClassVar[str] = "arpabet"
    is_english: ClassVar[bool] = True
    table: Numbers

    def states_of(self, phrase: Phrase) -> Numbers:
        return np.asarray(self.table[contexts(list(map(numbered, phrase))).ravel()])

    def arrays(self) -> dict[str, Numbers]:
        return {"table": self.table}

    @classmethod
    def from_arrays(cls, arrays: Mapping[str, Numbers]) -> "ArpabetTable":
        return cls(arrays["table"].reshape(np.prod(CONTEXTS)))


KINDS: dict[str, type[Sounds]] = {each.kind: each for each in (ArpabetTable, Tree)}
