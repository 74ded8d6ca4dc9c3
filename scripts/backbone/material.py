"""What the backbone learns from. Each step keeps its result in a folder, and is done only once."""

import pickle
from collections.abc import Callable
from functools import cached_property
from pathlib import Path
from typing import TypeVar

import numpy as np

from backbone import corpora
from backbone.acoustics import Acoustics
from backbone.alignment import Word, align
from backbone.scenes import FEW_CHILDREN, QUIET, Children, Scene, scene
from backbone.tying import tie
from tinyword._engine.native import Int16s, Numbers
from tinyword._methods.blocks import Context
from tinyword._methods.phonetic.backbone import FRONTEND, STRIDE

_Kept = TypeVar("_Kept")
_BACKGROUND_TALKERS = 600
_STATES = 512


def save(path: Path, value: object) -> None:
    """Whole or not at all, since a long run may be stopped at any moment."""
    partial = path.with_suffix(".partial")
    partial.write_bytes(pickle.dumps(value))
    partial.replace(path)


class Material:
    def __init__(self, root: Path, work: Path, seed: int) -> None:
        self._root, self.work, self._seed = root, work, seed
        work.mkdir(parents=True, exist_ok=True)

    def kept(self, name: str, make: Callable[[], _Kept]) -> _Kept:
        path = self.work / f"{name}.pickle"
        if not path.exists():
            print(f"Making {path}.", flush=True)
            save(path, make())
        return pickle.loads(path.read_bytes())

    @cached_property
    def recordings(self) -> list[corpora.Recording]:
        return corpora.transcribed(self._root)

    @cached_property
    def audio(self) -> corpora.Audio:
        return corpora.Audio([each.path for each in self.recordings], self.work / "speech.pcm")

    @cached_property
    def words(self) -> list[list[Word]]:
        return self.kept("words", lambda: align(self.recordings, self.audio, self._seed))

    @cached_property
    def sounds(self) -> list[Int16s]:
        paths = sorted(corpora.folder(self._root, "esc-10").rglob("*.ogg"))
        audio = corpora.Audio(paths, self.work / "sounds.pcm")
        return [audio[index] for index in range(len(audio))]

    def aligned(self, *, held_out: bool) -> list[int]:
        return [
            at
            for at, each in enumerate(self.recordings)
            if self.words[at] and each.is_held_out == held_out
        ]

    def scenes(self, copy: int, *, held_out: bool = False) -> Scene:
        """Every recording once, end to end. Each copy alters them differently."""

        def make() -> Scene:
            rng = np.random.default_rng([self._seed, copy])
            return self.scenes_of(self.aligned(held_out=held_out), FEW_CHILDREN, rng)

        return self.kept(f"{'held-out' if held_out else 'scenes'}-{copy}", make)

    def scenes_of(self, own: list[int], children: Children, rng: np.random.Generator) -> Scene:
        talkers = [self.audio[at] for at in rng.choice(own, _BACKGROUND_TALKERS)]
        acoustics, order = Acoustics(self.sounds, talkers, rng), rng.permutation(own)
        return joined(
            [scene(self.audio[at], self.words[at], acoustics, rng, children) for at in order]
        )

    @cached_property
    def context(self) -> Context:
        def make() -> bytes:
            return Context.fit(FRONTEND, STRIDE + 1, [self.scenes(0).features[::10]]).block

        return Context(FRONTEND, STRIDE + 1, self.kept("context", make))

    @cached_property
    def table(self) -> Numbers:
        """The state of every context."""

        def make() -> Numbers:
            features, contexts = self.scenes(0)
            spoken = np.flatnonzero(contexts[1:-1] > QUIET) + 1
            centres, scales = self.context.scaling
            cepstra = ((features[spoken] - centres) * scales)[:, :-1]
            slopes = (features[spoken + 1] - features[spoken - 1].astype(np.float32)) * scales
            return tie(contexts[spoken], np.hstack([cepstra, slopes]), _STATES)

        return self.kept("table", make)


def joined(scenes: list[Scene]) -> Scene:
    return Scene(*map(np.concatenate, zip(*scenes, strict=True)))
