"""From the scenes' labels to what the loss compares the scores with."""

from itertools import filterfalse
from typing import NamedTuple

import numpy as np

from scripts.backbone.labels import LANGUAGE, QUIET, Labels, is_prosodic
from scripts.backbone.scenes import Scene
from tinyword._engine.native import Floats, Numbers
from tinyword._methods.phonetic.tree import PLACE, SOUND, Tree, features

_RIVALS = 56  # A sound itself, and then its language's commonest. English has fewer than this.
_BARRED = -100  # Nats.
# A frame competes among its own language's states, so that the network need not guess the
# language. So much of all speech is mixed into those priors, to keep every state on one scale.
_SHARED_PRIORS = 0.1


class Targets(NamedTuple):
    """Each is (clips, runs), and some have a further axis of rivals."""

    rivals: Numbers  # The run's own state, and those that it would have with other sounds.
    biases: Floats  # Of each rival: half the log of how common it is.
    log_priors: Floats  # Of its own state.
    languages: Numbers
    sounds: Numbers  # It is the same for the runs of one sound.
    is_labelled: Floats
    is_spoken: Floats


class Contexts:
    """Every context that the scenes hold. `scenes` has each label replaced by its index here."""

    def __init__(self, scenes: Scene, labels: Labels, tree: Tree) -> None:
        # A label lasts for several frames, so it is enough to look at the changes.
        changes = np.flatnonzero(np.diff(scenes.labels, prepend=-100))
        said, lengths = scenes.labels[changes], np.diff(changes, append=len(scenes.labels))
        seen = np.unique(np.append(said.clip(QUIET), QUIET))
        indices = np.where(said > QUIET, np.searchsorted(seen, said), said).astype(np.int32)
        self.scenes = Scene(scenes.features, indices.repeat(lengths))
        frames = self.frames = np.bincount(indices.clip(QUIET), lengths)

        fields = self.fields = labels.fields(seen)
        self._languages = fields[LANGUAGE].astype(np.int64)
        self._sounds = fields[SOUND]
        fields_of_sound = np.vstack([fields[:PLACE], fields[PLACE] // 2 * 2])
        self._wholes = np.unique(fields_of_sound, axis=1, return_inverse=True)[1].ravel()
        others, self._biases = _other_sounds(labels, fields, frames)
        self._rivals = np.transpose(
            [
                labels.states(tree, np.vstack([sounds, fields[SOUND + 1 :]]))
                for sounds in (fields[SOUND], *others[self._languages].T)
            ]
        ).copy()
        self._rivals[QUIET] = QUIET
        self.states = self._rivals[:, 0]

        counts = np.zeros((len(labels.languages), self.states.max() + 1))
        np.add.at(counts, (self._languages[1:], self.states[1:]), frames[1:])
        quiet = frames[QUIET] / frames.sum()
        every = (counts.sum(axis=0) + 1) / counts.sum()
        own = counts / np.maximum(counts.sum(axis=1, keepdims=True), 1)
        by_language = (1 - quiet) * np.vstack([own + _SHARED_PRIORS * (every - own), every])
        by_language[:, QUIET] = quiet
        self.priors_by_language = by_language.astype(np.float32)
        self.priors = self.priors_by_language[-1]
        self._languages[QUIET] = len(labels.languages)  # Silence competes with all speech.

    def targets(self, indices: Numbers) -> Targets:
        own = indices.clip(QUIET)
        languages = self._languages[own]
        is_first = np.diff(self._wholes[own], prepend=-1) != 0
        return Targets(
            rivals=self._rivals.take(own, axis=0).astype(np.int64),
            biases=self._biases[languages, self._sounds[own]],
            log_priors=np.log(self.priors_by_language[languages, self.states[own]]),
            languages=languages,
            sounds=is_first.cumsum(axis=1),
            is_labelled=(indices >= QUIET).astype(np.float32),
            is_spoken=(indices > QUIET).astype(np.float32),
        )


def _other_sounds(labels: Labels, fields: Numbers, frames: Numbers) -> tuple[Numbers, Floats]:
    """Each language's commonest sounds, and (languages, sounds, rivals) biases."""
    counts = np.zeros((len(labels.languages) + 1, len(labels.phones)))
    np.add.at(counts, (fields[LANGUAGE, 1:], fields[SOUND, 1:]), frames[1:])
    others = np.argsort(-counts, kind="stable")[:, : _RIVALS - 1]
    logs = np.where(counts > 0, np.log(counts + 1) / 2, _BARRED)
    # A vowel under another stress is no rival: few words differ only in that.
    plain = [" ".join(sorted(filterfalse(is_prosodic, features(phone)))) for phone in labels.phones]
    kinds = np.unique(plain, return_inverse=True)[1]
    is_same = kinds[others][:, None] == kinds[:, None]
    biases = np.where(is_same, _BARRED, np.take_along_axis(logs, others, 1)[:, None])
    return others.astype(np.int16), np.dstack([logs, biases]).astype(np.float32)
