"""What each frame of a scene is labelled with: a context and its language, packed in a number."""

from collections.abc import Iterable, Sequence
from functools import cached_property

import numpy as np

from tinyword._engine.native import Numbers
from tinyword._language.phones import Phrase
from tinyword._methods.phonetic import tree

QUIET, UNLABELLED = 0, -1
UNDER_TALK = -2  # Quiet, but for a talker in the background.
LANGUAGE = 4  # The field after a context's own.

_PLACES = 8


def is_prosodic(feature: str) -> bool:
    """Whether it is a stress, a length or a tone, which leave a sound the same at heart."""
    return feature in ("stressed", "secondary", "long") or feature.startswith("tone")


class Labels:
    def __init__(self, phones: Iterable[str], languages: Iterable[str]) -> None:
        self.phones, self.languages = [tree.PAUSE, *sorted(set(phones))], sorted(set(languages))
        self._index = {phone: at for at, phone in enumerate(self.phones)}
        self._sizes = (*[len(self.phones)] * 3, _PLACES, len(self.languages))

    def of(self, phrase: Phrase, language: str) -> Numbers:
        """(sounds, 2): those of the halves of each sound."""
        *sounds, places = zip(*tree.contexts(phrase), strict=True)
        fields = [[self._index[each] for each in field] for field in sounds]
        packed = np.ravel_multi_index(
            (*fields, places, self.languages.index(language)), self._sizes
        )
        return packed.reshape(-1, 2)

    def fields(self, labels: Numbers) -> Numbers:
        """(fields, labels)"""
        return np.array(np.unravel_index(labels, self._sizes), np.int16)

    @cached_property
    def _features(self) -> list[frozenset[str]]:
        return list(map(tree.features, [*self.phones, *range(_PLACES)]))

    @cached_property
    def names(self) -> list[str]:
        """Of every feature."""
        return sorted(frozenset().union(*self._features))

    @cached_property
    def answers(self) -> Numbers:
        return self._answers_about(self.names)

    def _answers_about(self, names: Sequence[str]) -> Numbers:
        """(fields, values, names): whether a field with that value has that feature."""
        has = np.array([[name in own for name in names] for own in self._features])
        of_phones, of_places = has[: len(self.phones)], has[len(self.phones) :]
        return np.array([of_phones, of_phones, of_phones, np.resize(of_places, of_phones.shape)])

    def states(self, sounds: tree.Tree, fields: Numbers) -> Numbers:
        """What the tree gives, for millions of contexts at once."""
        states = np.empty(fields.shape[1], np.int16)
        answers = self._answers_about(sounds.names.tolist())
        waiting = [(0, np.arange(len(states)))]
        while waiting:
            node, own = waiting.pop()
            if node < 0:
                states[own] = -node
                continue
            field, name, no, yes = sounds.nodes[node]
            is_so = answers[field, :, name][fields[field, own]]
            waiting += (no, own[~is_so]), (yes, own[is_so])
        return states
