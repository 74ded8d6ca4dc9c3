"""Random crops of the scenes, as the network's inputs."""

from typing import NamedTuple

import numpy as np

from scripts.backbone.labels import QUIET, UNDER_TALK, UNLABELLED
from scripts.backbone.scenes import HOP_SECONDS, Scene
from tinyword._engine.native import Floats, Numbers
from tinyword._methods.blocks import BYTES_PER_SIGMA, Context

_ONSET_SHARE = 0.45  # Of crops. They start just before speech, as when the end-pointer opens.
_WARM_SHARE = 0.4  # These know the peak of what came before, as in the middle of a stream.
_WARM_FRAMES = 100
_WARPS = np.linspace(-0.05, 0.05, 21)
_CHANNEL_OFFSET = 0.2  # Sigmas. Another microphone adds a constant to each cepstrum.


class Pace(NamedTuple):
    hop_seconds: float  # With another than the scenes', each frame is the nearest of theirs.
    stride: int  # Frames from one run of the network to the next.
    delay: int  # Runs by which its answer is late.
    runs: int  # In a crop.
    peak_fall_q8: int  # In each frame of the scenes.

    def frames(self, runs: float | Numbers) -> Numbers:
        """Of the scenes, in so many runs."""
        return np.rint(runs * self.stride * self.hop_seconds / HOP_SECONDS).astype(int)


class Batch(NamedTuple):
    inputs: Floats  # (clips, runs, inputs), in standard deviations.
    labels: Numbers  # (clips, runs - delay)
    frames: Numbers  # Of the scenes: those that the labels belong to.

    @property
    def columns(self) -> Floats:
        """The inputs as the package's network takes them: (inputs, runs * clips)."""
        return self.inputs.T.reshape(self.inputs.shape[-1], -1)


def _warp(amount: float, cepstra: int) -> Numbers:
    """What bending the frequency axis, by an all-pass filter, does to the cepstra."""
    angles = (np.arange(256) + 0.5) * np.pi / 256
    bent = angles + 2 * np.arctan(amount * np.sin(angles) / (1 - amount * np.cos(angles)))
    orders = np.arange(1, cepstra + 1)[:, None]
    return np.cos(orders * bent) @ np.cos(orders * angles).T / 128


class Crops:
    def __init__(self, scenes: Scene, context: Context, pace: Pace) -> None:
        self._features, self._labels = scenes
        self._pace, self._depth = pace, context.depth_q8
        self._last_start = len(self._labels) - pace.frames(pace.runs)
        self._centres, self._scales = context.scaling
        warps = np.array([_warp(each, context.frontend.cepstra) for each in _WARPS], np.float32)
        self._warps = warps * self._scales[:-1]
        ages = np.arange(context.frames)[::-1]
        self._taken = np.maximum(pace.stride * np.arange(pace.runs)[:, None] - ages, 0)
        is_quiet = (self._labels == QUIET) | (self._labels == UNDER_TALK)
        self._onsets = np.flatnonzero(is_quiet[:-1] & ~is_quiet[1:])

    def batch(self, clips: int, rng: np.random.Generator) -> Batch:
        return self.at(self.starts(clips, rng), rng)

    def starts(self, clips: int, rng: np.random.Generator) -> Numbers:
        starts = rng.integers(self._last_start, size=clips)
        leads = np.where(
            rng.random(clips) < 0.6, rng.integers(-4, 4, clips), rng.integers(30, size=clips)
        )
        onsets = self._onsets[rng.integers(len(self._onsets), size=clips)] - leads
        return np.where(rng.random(clips) < _ONSET_SHARE, onsets, starts)

    def at(self, starts: Numbers, rng: np.random.Generator) -> Batch:
        """The crops that start at these frames, or as near as they can."""
        _, stride, delay, runs, fall = self._pace
        clips, starts = len(starts), starts.clip(_WARM_FRAMES, self._last_start)
        steps = self._pace.frames(np.arange(stride * runs) / stride)
        frames = self._features.take(starts[:, None] + steps, axis=0).astype(np.float32)

        cepstra = frames[:, :, :-1] @ self._warps[rng.integers(len(_WARPS), size=clips)]
        offsets = _CHANNEL_OFFSET * rng.standard_normal((clips, 1, cepstra.shape[2]), np.float32)
        frames[:, :, :-1] = cepstra + (offsets - (self._centres * self._scales)[:-1])

        earlier, is_warm = np.arange(-_WARM_FRAMES, 0), rng.random((clips, 1)) < _WARM_SHARE
        warm = self._features[starts[:, None] + earlier, -1] + fall * earlier
        warm, fallen = warm.max(axis=1, keepdims=True) * is_warm, fall * steps
        peaks = np.maximum(np.maximum.accumulate(frames[:, :, -1] + fallen, axis=1), warm) - fallen

        inputs = frames.take(self._taken, axis=1)
        below = np.maximum(inputs[..., -1] - peaks[:, ::stride, None], -self._depth)
        inputs[..., -1] = (below - self._centres[-1]) * self._scales[-1]
        limit = 127 / BYTES_PER_SIGMA

        labelled = starts[:, None] + steps[: -stride * delay : stride]
        labels = self._labels[labelled]
        # A talker is in the background only once a louder voice has been heard.
        has_heard = np.logical_or.accumulate(labels > QUIET, axis=1) | is_warm
        labels = np.where(labels == UNDER_TALK, np.where(has_heard, QUIET, UNLABELLED), labels)
        return Batch(inputs.reshape(clips, runs, -1).clip(-limit, limit), labels, labelled)
