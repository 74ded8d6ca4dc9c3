"""A typed word's chains: the backbone's own rows for its sounds, each in its context."""

from functools import cache, lru_cache

import numpy as np

from tinyword._engine.native import Floats
from tinyword._language import ipa
from tinyword._language.phones import Phrase
from tinyword._methods.phonetic.backbone import Backbone
from tinyword._methods.phonetic.rows import measures, shift_of
from tinyword._methods.phonetic.trunk import rows_block, unit
from tinyword._methods.phonetic.vocabulary import Chain
from tinyword._model.sentence_graph import Row, Way
from tinyword._model.verifier import Origin
from tinyword._model.word_rows import rows_of

# Of the row of another language's sound. The nearest English one has heard far more voices.
_ENGLISH_SHARE = 0.35


def pauses_of(phrase: Phrase) -> tuple[int, ...]:
    """The last state of each word but the last."""
    return tuple((2 * np.cumsum([len(word) for word in phrase[:-1]], dtype=int) - 1).tolist())


def _states(backbone: Backbone, phrase: Phrase) -> list[tuple[int, int]]:
    """Each of the phrase's own, with the one that it would have in the nearest English sounds."""
    nearest, own = ipa.as_english(phrase), backbone.states_of(phrase).tolist()
    english = own if nearest == phrase else backbone.states_of(nearest).tolist()
    return list(zip(own, english, strict=True))


def _row(backbone: Backbone, own: int, english: int) -> Floats:
    if own == english:
        return np.asarray(backbone.rows[own])
    blend = (1 - _ENGLISH_SHARE) * backbone.rows[own] + _ENGLISH_SHARE * backbone.rows[english]
    return np.asarray(backbone.shape.sharpness * unit(blend), np.float32)


def typed_chain(backbone: Backbone, word: int, phrase: Phrase) -> Chain:
    rows = np.array([_row(backbone, *each) for each in _states(backbone, phrase)])
    measured = measures(backbone, rows)
    needs = backbone.thresholds.of_typed(word, measured)
    return Chain(needs, rows, pauses_of(phrase), shift_of(backbone, Origin.TYPED, measured))


@lru_cache(maxsize=8192)
def _rounded_row(backbone: Backbone, own: int, english: int) -> Row:
    return rows_of(rows_block(_row(backbone, own, english)[None]))[0]


def joined_way(backbone: Backbone, word: int, phrase: Phrase) -> Way:
    """The word within a sentence, where its first and last states follow the words beside it."""

    @cache
    def rows(before: str, after: str) -> list[Row]:
        """Each of the two sounds is heard as a word of its own, of two states. A pause is none."""
        earlier, later = ([(sound,)] if sound else [] for sound in (before, after))
        states = _states(backbone, (*earlier, *phrase, *later))
        own = states[2 * len(earlier) : len(states) - 2 * len(later)]
        return [_rounded_row(backbone, *each) for each in own]

    return Way(word, rows, pauses_of(phrase), first=phrase[0][0], last=phrase[-1][-1])
