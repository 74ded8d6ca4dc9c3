"""Commands and other words, said in a row in many rooms, with a state for each frame."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import soxr

from backbone import corpora
from backbone.acoustics import Acoustics
from backbone.material import Material, joined
from backbone.scenes import QUIET, UNLABELLED, Children, Scene, Script, performed
from tinyword._corpus import UNKNOWN
from tinyword._engine.frontend import Frontend, power_q8
from tinyword._engine.native import Floats, Int16s, Numbers
from tinyword._language import lexicon
from tinyword._methods import hmm
from tinyword._methods.augment import gain, speech_rms
from tinyword._methods.phonetic.sounds import CONTEXTS, contexts, numbered
from tinyword._methods.spans import first_guess

WORDS = "down", "go", "left", "no", "off", "on", "right", "stop", "up", "yes"
WORD_STATES = 5  # Each state costs 14 bytes of RAM.
OTHER = 1 + WORD_STATES * len(WORDS)  # The state of any other speech.

_ALIGNER_FRONTEND = Frontend(frame=240, hop=128)
_ALIGNER_TAKES = 150  # Of each word.
_EXTRA_FRAMES = 4  # Of loud sound, that a word may gain at each end.
_END_FRAMES = 16  # A longer first or last state has swallowed a noise.
_TAIL_FRAMES, _TAIL_DEPTH_DB = 18, 25
_SCENE_WORDS = 6
_LEAST_TAKES = 800  # A word with fewer is said more often, in each copy.
_OTHER_TAKES = 1500
_BACKGROUND_TALKERS = 200
_SOUND_COPIES = 8
_CHILDREN = Children(share=0.3, top_speed=1.34)
_CALM_SHARE = 0.45
_TALKER_SHARE = 0.3  # Of scenes.
_HURRIED_SHARE = 0.3  # Of scenes. Their words follow each other closely.
_SENTENCE_SHARE = 0.06  # Of words. Talk leads up to them.
_FADE = np.linspace(0, 1, corpora.RATE // 100, dtype=np.float32)


class Take(NamedTuple):
    label: str
    samples: Int16s  # At the corpora's rate.
    states: Numbers
    edges: Numbers  # In seconds: where each state starts, and then where the last one ends.
    end: float  # Of its sound. The "t" of "left" may come well after its last state.


class _Rooms(Acoustics):
    """The commands come with their own rooms' noise, so they often get less."""

    hum_share = 0.25

    def _background(self, length: int) -> Floats:
        return super()._background(length) * gain(-15 * (self._rng.random() < _CALM_SHARE))


def _evened(edges: Numbers, loud: Numbers) -> Numbers:
    """The aligner leaves out a word's faint ends, and makes some states shorter than a run."""
    if len(edges) == 2:
        return edges
    first = max(np.clip(loud[0], edges[0] - _EXTRA_FRAMES, edges[0]), edges[1] - _END_FRAMES)
    end = min(np.clip(loud[-1] + 1, edges[-1], edges[-1] + _EXTRA_FRAMES), edges[-2] + _END_FRAMES)
    return (np.array([first, *edges[1:-1], end]) + np.linspace(first, end, len(edges))) / 2


def aligned(clips: Sequence[tuple[str, Int16s]], rng: np.random.Generator) -> list[Take]:
    """Leaves out the clips that hold only a part of their word."""
    frontend = _ALIGNER_FRONTEND
    heard = [
        frontend.utterance(soxr.resample(samples, corpora.RATE, frontend.rate))
        for _, samples in clips
    ]
    labels = np.array([label for label, _ in clips])
    few = [
        at
        for word in WORDS
        for at in rng.permutation(np.flatnonzero(labels == word))[:_ALIGNER_TAKES]
    ]
    aligner = hmm.fit(
        [heard[at].features for at in few],
        [(WORDS.index(labels[at]),) for at in few],
        frontend,
        hmm.HmmSettings(min_states=WORD_STATES, max_states=WORD_STATES),
    )
    takes = []
    for (label, samples), (features, start, _) in zip(clips, heard, strict=True):
        loud = first_guess(features, 1)[0]
        if label == UNKNOWN:
            path = np.full(len(features), QUIET)
            path[loud] = OTHER
        else:
            said = (WORDS.index(label),)
            path = aligner.chains.states_of(said)[aligner.align(features, said)]
        spoken = np.flatnonzero(path)
        states, firsts = np.unique(path[spoken], return_index=True)
        if len(states) == (1 if label == UNKNOWN else WORD_STATES):
            frames = _evened(np.append(spoken[firsts], spoken[-1] + 1), loud)
            edges = start + frontend.hop * frames + (frontend.frame - frontend.hop) / 2
            energies = features[int(frames[-1]) :, -1][:_TAIL_FRAMES]
            tail = np.flatnonzero(energies > features[:, -1].max() - power_q8(_TAIL_DEPTH_DB))
            end = edges[-1] + frontend.hop * (tail.max(initial=-1) + 1)
            takes.append(Take(label, samples, states, edges / frontend.rate, end / frontend.rate))
    return takes


def _levelled(samples: Int16s) -> Floats:
    signal = samples - np.float32(samples.mean())
    return signal * np.float32(1000 / max(speech_rms(signal, corpora.RATE), 1))


def _piece(talk: Floats, length: int, rng: np.random.Generator) -> Floats:
    start = rng.integers(len(talk) - length)
    return talk[start : start + length]


def _say(script: Script, take: Take, margin: float, rng: np.random.Generator) -> None:
    """With up to `margin` seconds of the clip on each side of what is loud."""
    before, after = rng.uniform(0.01, margin, 2)
    start = max(round((take.edges[0] - before) * corpora.RATE), 0)
    piece = _levelled(take.samples[start : round((take.end + after) * corpora.RATE)])
    piece[: len(_FADE)] *= _FADE
    piece[-len(_FADE) :] *= _FADE[::-1]
    edges = script.seconds + take.edges - start / corpora.RATE
    script.add_span(edges[0], QUIET)
    logs = rng.uniform(-0.2, 0.2) + rng.normal(0, 0.1, len(take.states))
    for end, state, log in zip(edges[1:], take.states, logs, strict=True):
        script.add_span(end, state, np.exp(log))
    script.add_audio(piece * np.float32(gain(rng.normal(0, 3))))


def _scene(
    takes: list[Take], talk: Floats, acoustics: Acoustics, rng: np.random.Generator
) -> Scene:
    script, is_hurried = Script(), rng.random() < _HURRIED_SHARE
    for take in takes:
        pause = rng.uniform(0.02, 0.15) if is_hurried else rng.uniform(0.05, 0.4)
        script.add_audio(np.zeros(round(pause * corpora.RATE), np.float32))
        is_in_sentence = rng.random() < _SENTENCE_SHARE
        if is_in_sentence:
            script.add_span(script.seconds, QUIET)
            script.add_audio(_piece(talk, corpora.RATE // 2, rng))
            script.add_span(script.seconds, OTHER)
        _say(script, take, 0.05 if is_hurried or is_in_sentence else 0.25, rng)
    script.add_audio(np.zeros(corpora.RATE // 4, np.float32))
    if rng.random() < _TALKER_SHARE:
        whole = np.concatenate(script.pieces)
        script.pieces = [whole + _piece(talk, len(whole), rng) * gain(-rng.uniform(14, 26))]
    return performed(script, acoustics, rng, _CHILDREN)


def spoken(takes: list[Take], material: Material, copies: int, rng: np.random.Generator) -> Scene:
    own = rng.choice(material.aligned(held_out=False), _BACKGROUND_TALKERS)
    talkers = [material.audio[at] for at in own]
    talk = np.concatenate(list(map(_levelled, talkers)))
    acoustics = _Rooms(material.sounds, talkers, rng)
    said: list[Take] = []
    for label in (*WORDS, UNKNOWN):
        some = [take for take in takes if take.label == label]
        said += some * max(
            1, round((_OTHER_TAKES if label == UNKNOWN else _LEAST_TAKES) / len(some))
        )
    order = np.concatenate([rng.permutation(len(said)) for _ in range(copies)])
    groups = np.array_split(order, len(order) // _SCENE_WORDS)
    return joined([_scene([said[at] for at in group], talk, acoustics, rng) for group in groups])


def sounds_to_reject(material: Material, rng: np.random.Generator) -> Scene:
    """Everyday sounds on their own. Without a voice to be measured from, a bark is loud."""
    acoustics = _Rooms(material.sounds, material.sounds[::10], rng)
    scenes = []
    for sound in material.sounds * _SOUND_COPIES:
        script = Script()
        script.add_audio(_levelled(sound))
        script.add_span(script.seconds, QUIET, np.exp(rng.uniform(-0.3, 0.3)))
        scenes.append(performed(script, acoustics, rng, Children(share=0.3)))
    return joined(scenes)


def childrens_talk(material: Material, rng: np.random.Generator) -> Scene:
    """Talk must have as many high voices as the commands, or the pitch would tell them apart."""
    half = material.aligned(held_out=False)[::2]
    return material.scenes_of(half, _CHILDREN._replace(share=1), rng)


def talk_to_reject(scenes: Scene) -> Scene:
    """The backbone's scenes, less each phrase that is nothing but a command."""
    of_command = np.zeros(np.prod(CONTEXTS) + 1, bool)
    of_command[[QUIET, UNLABELLED]] = True
    for word in WORDS:
        for phones in lexicon.look_up(word):
            of_command[contexts([numbered(phones)])] = True
    is_quiet = scenes.contexts == QUIET
    phrases = np.cumsum(is_quiet)
    is_talk = np.bincount(phrases, ~of_command[scenes.contexts]) > 0
    kept = is_quiet | is_talk[phrases]
    return Scene(scenes.features[kept], np.where(is_quiet[kept], QUIET, OTHER).astype(np.int8))
