"""Finds when each sound of a recording is said. These times are model-labelled."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import soxr

from scripts.backbone.audio import RATE
from scripts.backbone.spelling import Spelling
from tinyword._audio.samples import quantise
from tinyword._engine.native import Int16s, Numbers
from tinyword._language.phones import Phrase, Pronunciation
from tinyword._methods.phonetic.backbone import Backbone
from tinyword._model.chains import SILENCE, Chains

_CUT_SHORT = 50.0  # Nats.
_WORST_SCORE = -8.0  # Nats, so that one odd frame does not pull a whole word out of place.
_PAUSE_BONUS = 1.7  # Nats. Without it, the closure of a stop would swallow the pause beside it.
_LEAD_RUNS = 8
_MOST_SOUNDS = 120  # In a word, since a chain has at most 255 states.


class Word(NamedTuple):
    text: str
    phones: Pronunciation
    edges: Numbers  # In seconds: where each sound starts, and then where the last one ends.
    is_sure: bool  # False if its pronunciation is a guess.


class Alignment(NamedTuple):
    words: list[Word]  # There are none if the recording is too short for them.
    misfit: float  # The mean nats by which each frame's best state beats the one that it is given.


def _scores(backbone: Backbone, samples: Int16s) -> Numbers:
    """(frames, states). Frame n is centred on hop n, and lies between two runs if n is odd."""
    frontend = backbone.frontend
    signal = quantise(soxr.resample(samples.astype(np.float32), RATE, frontend.rate, "LQ"))
    signal = np.pad(signal, frontend.frame // 2, "edge")
    frames = np.lib.stride_tricks.sliding_window_view(signal, frontend.frame)[:: frontend.hop]
    features = frontend.analyse(frames)
    # A loud frame comes well before them, so that the hush at the start is heard as quiet.
    lead = features[np.full(2 * _LEAD_RUNS, features[:, -1].argsort()[len(features) // 10])]
    lead[0, -1] = features[:, -1].max()
    runs = backbone.trunk.hear(np.vstack([lead, features])).scores(backbone.rows)[_LEAD_RUNS:]
    runs = np.maximum(runs, _WORST_SCORE)
    runs[:, SILENCE] += _PAUSE_BONUS
    scores = runs.repeat(2, axis=0)[:-1]
    scores[1::2] = (scores[:-1:2] + scores[2::2]) / 2
    return scores


def _chains(words: Sequence[Pronunciation]) -> Chains:
    return Chains(tuple(2 * len(word) for word in words), _CUT_SHORT)


def _best_way(
    backbone: Backbone,
    scores: Numbers,
    ways: Sequence[Pronunciation],
    before: Phrase,
    after: Phrase,
) -> tuple[Pronunciation, Numbers]:
    """The pronunciation that fits these frames best, and each frame's place among its states."""
    lead = 2 * sum(map(len, before))
    states = [backbone.states_of((*before, way, *after))[lead:][: 2 * len(way)] for way in ways]
    own = scores.T[np.concatenate([[SILENCE], *states])][:, :, None]
    own[SILENCE] = -1000
    chains = _chains(ways)
    totals, paths = chains.decode(own)
    best = int(totals[0].argmax())
    return ways[best], paths[0, best] - chains.first[best]


def align(backbone: Backbone, samples: Int16s, spellings: Sequence[Spelling]) -> Alignment:
    commonest = tuple(each.ways[0] for each in spellings)
    if len(samples) < RATE // 4 or not 0 < max(map(len, commonest), default=0) <= _MOST_SOUNDS:
        return Alignment([], np.inf)
    scores, chains = _scores(backbone, samples), _chains(commonest)
    own = scores[:, np.append(SILENCE, backbone.states_of(commonest))]
    path = chains.align(range(len(commonest)), own)
    if path.max() < chains.states - 1:
        return Alignment([], np.inf)

    words, hop_seconds = [], backbone.frontend.hop / backbone.frontend.rate
    for at, (text, ways, is_sure) in enumerate(spellings):
        frames = np.flatnonzero((path >= chains.first[at]) & (path < chains.first[at + 1]))
        phones, places = ways[0], path[frames] - chains.first[at]
        if len(ways) > 1:
            neighbours = commonest[max(at - 1, 0) : at], commonest[at + 1 : at + 2]
            phones, places = _best_way(backbone, scores[frames], ways, *neighbours)
        edges = frames[0] + np.searchsorted(places, 2 * np.arange(len(phones) + 1))
        words.append(Word(text, phones, np.maximum(edges - 0.5, 0) * hop_seconds, is_sure))
    return Alignment(words, float((scores.max(axis=1) - own[range(len(path)), path]).mean()))
