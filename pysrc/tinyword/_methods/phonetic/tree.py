"""A state for any sound of any language, by questions about how it and its neighbours are made."""

import dataclasses
from collections.abc import Mapping
from functools import cached_property
from typing import ClassVar, NamedTuple

import numpy as np

from tinyword._engine.native import Numbers
from tinyword._language import ipa
from tinyword._language.phones import Phrase

PAUSE = ""
SOUND, BEFORE, AFTER, PLACE = range(4)  # What a question may be about.
STARTS_WORD, ENDS_WORD, SECOND_HALF = 4, 2, 1  # The bits of a place.

_PLACE_NAMES = {STARTS_WORD: "starts word", ENDS_WORD: "ends word", SECOND_HALF: "second half"}


class Context(NamedTuple):
    """One half of a sound, where it stands."""

    sound: str
    before: str
    after: str
    place: int


def contexts(phrase: Phrase) -> list[Context]:
    """Two for each sound of words that are said between two pauses."""
    sounds = [PAUSE, *(sound for word in phrase for sound in word), PAUSE]
    places = [
        STARTS_WORD * (at == 0) + ENDS_WORD * (at == len(word) - 1)
        for word in phrase
        for at in range(len(word))
    ]
    return [
        Context(sounds[at + 1], sounds[at], sounds[at + 2], place + half)
        for at, place in enumerate(places)
        for half in (0, SECOND_HALF)
    ]


def features(value: str | int) -> frozenset[str]:
    """Of one of a context's fields."""
    if isinstance(value, int):
        return frozenset(name for bit, name in _PLACE_NAMES.items() if value & bit)
    return frozenset(["pause"]) if value == PAUSE else ipa.features(value)


@dataclasses.dataclass(frozen=True, eq=False)
class Tree:
    kind: ClassVar[str] = "tree"

    names: Numbers  # Of the features that it asks about.
    # For each node: the field that it asks about, the name's index, and the next node for no and
    # for yes. The first node is the root, and a negative number is a state.
    nodes: Numbers

    @cached_property
    def _questions(self) -> list[tuple[int, str, int, int]]:
        return [(at, str(self.names[name]), no, yes) for at, name, no, yes in self.nodes.tolist()]

    @cached_property
    def is_english(self) -> bool:
        return all(name != "english" for _, name, *_ in self._questions)

    def _state(self, context: Context) -> int:
        sound, before, after, place = context
        known, node = (features(sound), features(before), features(after), features(place)), 0
        while node >= 0:
            field, name, no, yes = self._questions[node]
            node = yes if name in known[field] else no
        return -node

    def states_of(self, phrase: Phrase) -> Numbers:
        if self.is_english:
            phrase = ipa.as_english(phrase)
        return np.array(list(map(self._state, contexts(phrase))))

    def arrays(self) -> dict[str, Numbers]:
        return {"names": self.names, "nodes": self.nodes}

    @classmethod
    def from_arrays(cls, arrays: Mapping[str, Numbers]) -> "Tree":
        return cls(arrays["names"], arrays["nodes"])
