"""Random crops of the scenes, as the network's inputs."""

from typing import NamedTuple

import numpy as np

from backbone.scenes import QUIET, Scene
from tinyword._engine.native import Floats, Numbers
from tinyword._methods.blocks import BYTES_PER_SIGMA, Context
from tinyword._methods.phonetic.backbone import DELAY, FRONTEND, PEAK_FALL_Q8, STRIDE

CLIPS, RUNS = 80, 48

_ONSET_SHARE = 0.5  # Of crops. They start just before speech, as when the end-pointer opens.
_WARM_SHARE = 0.3  # These know the peak of what came before, as in the middle of a stream.
_WARM_FRAMES = 100
_WARPS = np.linspace(-0.05, 0.05, 21)
_CHANNEL_OFFSET = 0.25  # Sigmas. Another microphone adds a constant to each cepstrum.


class Pace(NamedTuple):
    hop: int  # Samples. With another than the scenes', each frame is the nearest of theirs.
    stride: int  # Frames from one run of the network to the next.
    delay: int  # Runs by which its answer is late.
    runs: int  # In a crop.

    def frames(self, runs: float | Numbers) -> Numbers:
        """Of the scenes, in so many runs."""
        return np.rint(runs * self.stride * self.hop / FRONTEND.hop).astype(int)


_BACKBONE = Pace(FRONTEND.hop, STRIDE, DELAY, RUNS)


class Batch(NamedTuple):
    inputs: Floats  # (inputs, runs * clips), in standard deviations.
    contexts: Numbers  # (runs - delay, clips)


def _warp(amount: float) -> Numbers:
    """What bending the frequency axis, by an all-pass filter, does to the cepstra."""
    angles = (np.arange(256) + 0.5) * np.pi / 256
    bent = angles + 2 * np.arctan(amount * np.sin(angles) / (1 - amount * np.cos(angles)))
    orders = np.arange(1, FRONTEND.cepstra + 1)[:, None]
    return np.cos(orders * bent) @ np.cos(orders * angles).T / 128


class Crops:
    def __init__(self, scenes: Scene, context: Context, pace: Pace = _BACKBONE) -> None:
        self._features, self._contexts = scenes
        self._pace, self._frames = pace, context.frames
        self._last_start = len(self._contexts) - pace.frames(pace.runs)
        self._centres, self._scales = context.scaling
        self._depth = context.depth_q8
        self._warps = np.array(list(map(_warp, _WARPS)), np.float32)
        is_quiet = self._contexts == QUIET
        self._onsets = np.flatnonzero(is_quiet[:-1] & ~is_quiet[1:])

    def batch(self, rng: np.random.Generator) -> Batch:
        return self.at(self.starts(CLIPS, rng), rng)

    def starts(self, clips: int, rng: np.random.Generator) -> Numbers:
        starts = rng.integers(self._last_start, size=clips)
        leads = np.where(
            rng.random(clips) < 0.6, rng.integers(-4, 4, clips), rng.integers(30, size=clips)
        )
        onsets = self._onsets[rng.integers(len(self._onsets), size=clips)] - leads
        return np.where(rng.random(clips) < _ONSET_SHARE, onsets, starts)

    def at(self, starts: Numbers, rng: np.random.Generator) -> Batch:
        """The crops that start at these frames, or as near as they can."""
        _, stride, delay, runs = self._pace
        clips, starts = len(starts), starts.clip(_WARM_FRAMES, self._last_start)
        steps = self._pace.frames(np.arange(stride * runs) / stride)
        frames = self._features[starts[:, None] + steps].astype(np.float32)

        cepstra = frames[:, :, :-1] @ self._warps[rng.integers(len(_WARPS), size=clips)]
        cepstra = (cepstra - self._centres[:-1]) * self._scales[:-1]
        cepstra += _CHANNEL_OFFSET * rng.standard_normal((clips, 1, FRONTEND.cepstra), np.float32)

        earlier = np.arange(-_WARM_FRAMES, 0)
        warm = self._features[starts[:, None] + earlier, -1] + PEAK_FALL_Q8 * earlier
        warm = warm.max(axis=1, keepdims=True) * (rng.random((clips, 1)) < _WARM_SHARE)
        energies, fallen = frames[:, :, -1], PEAK_FALL_Q8 * steps
        peaks = np.maximum(np.maximum.accumulate(energies + fallen, axis=1), warm) - fallen

        inputs = np.empty((self._frames, FRONTEND.width, runs, clips), np.float32)
        for age, own in zip(reversed(range(self._frames)), inputs, strict=True):
            taken = np.maximum(stride * np.arange(runs) - age, 0)
            below = np.maximum(energies[:, taken] - peaks[:, ::stride], -self._depth)
            own[:-1] = cepstra[:, taken].T
            own[-1] = (below.T - self._centres[-1]) * self._scales[-1]
        limit = 127 / BYTES_PER_SIGMA
        contexts = self._contexts[starts + steps[: -stride * delay : stride, None]]
        return Batch(inputs.reshape(-1, runs * clips).clip(-limit, limit), contexts)
