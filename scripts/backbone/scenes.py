"""Aligned recordings, said again in other voices, at other paces, and as words on their own."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from backbone import corpora
from backbone.acoustics import RATE, Acoustics, resampled
from backbone.alignment import UNKNOWN_SOUND, Word
from tinyword._engine.native import Floats, Int16s, Numbers
from tinyword._language.phones import SCHWA, is_vowel
from tinyword._methods.phonetic.backbone import DELAY, FRONTEND, STRIDE
from tinyword._methods.phonetic.sounds import SOUNDS, contexts

QUIET, UNLABELLED = 0, -1  # In place of a context.

_PAUSE_SECONDS = 0.06  # A shorter gap between words is a stop's closure, or an error.
_LONGEST_SECONDS = 0.45  # A longer sound has usually swallowed a pause or a noise.
_CUT_SHARE = 0.55
_TRIMMED_SHARE = 0.2
_CLEAR_SECONDS = 0.07  # For each sound. Quicker words are too slurred to stand alone.
_FADE = np.linspace(0, 1, corpora.RATE // 100, dtype=np.float32)
_IS_VOWEL = np.array([is_vowel(name) for name in SOUNDS] + [False])
_IS_STRESSED = np.array([name.endswith("1") for name in SOUNDS] + [False])


class Scene(NamedTuple):
    features: Int16s  # A row for each frame.
    contexts: Numbers


class Children(NamedTuple):
    share: float  # Of scenes.
    top_speed: float = 1.3


FEW_CHILDREN = Children(0.1)


class Script:
    """Audio, and the spans of it that each have one context."""

    def __init__(self) -> None:
        self.pieces: list[Floats] = []
        self.seconds = 0.0
        self.ends: list[float] = [0.0]  # Of each span, in the audio.
        self.durations: list[float] = []  # What each is stretched to.
        self.contexts: list[int] = []

    def add_audio(self, piece: Floats) -> None:
        self.pieces.append(piece)
        self.seconds += len(piece) / corpora.RATE

    def add_span(self, end: float, context: int, stretch: float = 1) -> None:
        end = max(end, self.ends[-1])
        self.durations.append((end - self.ends[-1]) * stretch)
        self.ends.append(end)
        self.contexts.append(context)

    def hold(self, lost_spans: int) -> None:
        """Ends a word early and repeats its last frame, as the C does for a clip trimmed tight."""
        at = len(self.contexts) - lost_spans
        self.ends.insert(at, self.ends[at])
        self.durations[at:] = [DELAY * STRIDE * FRONTEND.hop / RATE, *[0] * lost_spans]
        self.contexts.insert(at, UNLABELLED)

    def add_phrase(self, words: list[Word], offset: float, stretches: Numbers) -> None:
        sounds = np.concatenate([word.sounds for word in words])
        stand_in = SOUNDS.index(SCHWA)
        halves = contexts(
            [[stand_in if s == UNKNOWN_SOUND else s for s in w.sounds] for w in words]
        )
        halves[sounds == UNKNOWN_SOUND] = UNLABELLED
        edges = offset + np.concatenate([words[0].edges[:1], *(word.edges[1:] for word in words)])
        halves[np.diff(edges) > _LONGEST_SECONDS] = UNLABELLED
        self.add_span(edges[0], QUIET)
        for (start, end), (first, second), stretch in zip(
            pairwise(edges.tolist()), halves.tolist(), stretches.tolist(), strict=True
        ):
            self.add_span((start + end) / 2, first, stretch)
            self.add_span(end, second, stretch)


def _phrases(words: list[Word]) -> Iterator[list[Word]]:
    start = 0
    for at in range(1, len(words) + 1):
        if at == len(words) or words[at].edges[0] - words[at - 1].edges[-1] > _PAUSE_SECONDS:
            yield words[start:at]
            start = at


def _stretches(words: list[Word], rng: np.random.Generator, alone: bool) -> Numbers:
    """Said alone, a word draws out its stressed vowel and its end."""
    sounds = np.concatenate([word.sounds for word in words])
    logs = rng.uniform(-0.15, 0.25) + rng.normal(0, 0.08, len(sounds))
    if alone:
        logs += rng.uniform(0, 0.6) * _IS_STRESSED[sounds]
        logs[-2:] += rng.uniform(0, 0.4) * np.append(_IS_VOWEL[sounds[-2:-1]], 1)[-len(logs) :]
    durations = np.concatenate([np.diff(word.edges) for word in words])
    return np.minimum(np.exp(logs), np.maximum(0.4 / np.maximum(durations, 0.01), 1))


def _whole(signal: Floats, words: list[Word], rng: np.random.Generator) -> Script:
    script = Script()
    start = max(words[0].edges[0] - 0.35, 0)
    script.add_audio(_between(signal, start, words[-1].edges[-1] + 0.3))
    for phrase in _phrases(words):
        script.add_phrase(phrase, -start, _stretches(phrase, rng, alone=False))
    return script


def _cut_up(signal: Floats, words: list[Word], rng: np.random.Generator) -> Script:
    """Runs of one to three clear words, with pauses between them."""
    script = Script()
    for phrase in _phrases(words):
        cuts = np.cumsum([0, *rng.choice([1, 1, 1, 2, 2, 3], len(phrase))])
        for first, last in pairwise(cuts[: np.searchsorted(cuts, len(phrase)) + 1]):
            run = phrase[first:last]
            sounds = np.concatenate([word.sounds for word in run])
            start, end = run[0].edges[0], run[-1].edges[-1]
            if end - start < _CLEAR_SECONDS * len(sounds) or not _IS_STRESSED[sounds].any():
                continue
            start = max(start - (0.06 if first == 0 else 0.005), 0)
            piece = _between(signal, start, end + (0.06 if last >= len(phrase) else 0.005))
            if len(piece) < 4 * len(_FADE):
                continue
            piece[: len(_FADE)] *= _FADE
            piece[-len(_FADE) :] *= _FADE[::-1]
            if last < len(phrase):  # A voice dies away before a pause.
                tail = piece[-int(len(piece) * rng.uniform(0.2, 0.6)) :]
                tail *= np.geomspace(1, rng.uniform(0.15, 1), len(tail), dtype=np.float32)
            script.add_audio(np.zeros(int(rng.uniform(0.1, 0.4) * corpora.RATE), np.float32))
            script.add_phrase(run, script.seconds - start, _stretches(run, rng, alone=True))
            script.add_audio(piece)
            if rng.random() < _TRIMMED_SHARE:
                script.hold(lost_spans=int(rng.integers(min(3, len(sounds)))))
    if script.pieces:
        script.add_audio(np.zeros(corpora.RATE // 5, np.float32))
    return script


def _between(signal: Floats, start: float, end: float) -> Floats:
    return signal[round(start * corpora.RATE) : round(end * corpora.RATE)].copy()


def scene(
    samples: Int16s,
    words: list[Word],
    acoustics: Acoustics,
    rng: np.random.Generator,
    children: Children,
) -> Scene:
    signal = samples - np.float32(samples.mean())
    script = _cut_up(signal, words, rng) if rng.random() < _CUT_SHARE else Script()
    if not script.pieces:
        script = _whole(signal, words, rng)
    return performed(script, acoustics, rng, children)


def performed(
    script: Script, acoustics: Acoustics, rng: np.random.Generator, children: Children
) -> Scene:
    script.add_span(script.seconds, QUIET)
    # The higher speeds give children's voices.
    is_child = rng.random() < children.share
    speed = rng.uniform(1.12, children.top_speed) if is_child else rng.uniform(0.87, 1.12)
    heard = acoustics.heard(resampled(np.concatenate(script.pieces), speed, rng))

    # Frames are taken closer together where the speech is stretched, which keeps its pitch.
    stretched = np.cumsum([0, *script.durations])
    times = np.arange(0, stretched[-1], FRONTEND.hop / RATE)
    centres = np.interp(times, stretched, script.ends) * len(heard) / script.seconds
    frames = np.lib.stride_tricks.sliding_window_view(heard, FRONTEND.frame)
    starts = np.clip(centres.astype(int) - FRONTEND.frame // 2, 0, len(frames) - 1)
    spans = np.searchsorted(stretched, times, "right") - 1
    return Scene(FRONTEND.analyse(frames[starts]), np.array(script.contexts, np.int32)[spans])
