"""Diagonal Gaussians on projected frames: estimating them, and their block for the C."""

import dataclasses
import struct

import numpy as np

from tinyword._engine.container import block
from tinyword._engine.frontend import NAT
from tinyword._engine.native import Numbers
from tinyword._model.chains import SILENCE, Chains

# The projection gives the spread within a state this many units, so an int8 mean reaches 8 of
# them, and a uint8 precision runs from 1/64 of the pooled one to 4 times it.
UNITS_PER_SIGMA = 16
_SHIFT = 7
_LIKENESS = 3  # The squared distance, in sigmas, at which a state's pull falls to 1/e.
_MOST_NEIGHBOURS = 10_000


class Moments:
    """Of the frames in each state."""

    def __init__(self, states: int, dimensions: int) -> None:
        self.counts = np.zeros((states, 1))
        self._sums, self._squares = np.zeros((2, states, dimensions))

    def add(self, frames: Numbers, states: Numbers, places: Numbers) -> None:
        """Frame n is in state `states[places[n]]`."""
        members = (places == np.arange(len(states))[:, None]).astype(np.float32)
        np.add.at(self.counts, states, members.sum(axis=1, keepdims=True))
        np.add.at(self._sums, states, members @ frames)
        np.add.at(self._squares, states, members @ frames**2)

    @property
    def means(self) -> Numbers:
        return np.asarray(self._sums / np.maximum(self.counts, 1), np.float32)

    @property
    def scatters(self) -> Numbers:
        """Summed squares about the mean."""
        return np.asarray(np.maximum(self._squares - self._sums * self.means, 0))


@dataclasses.dataclass(frozen=True)
class Gaussians:
    means: Numbers
    variances: Numbers
    silence_allowance: float = 0  # Nats that the C adds to that state's score.

    @classmethod
    def fit(cls, moments: Moments, shrinkage: float) -> "Gaussians":
        """Each variance is as if its state had `shrinkage` more frames, of the pooled one.

        The pool includes silence, which lowers the weight of what varies with the background.
        """
        pooled = np.maximum(moments.scatters.sum(axis=0) / moments.counts.sum(), UNITS_PER_SIGMA**2)
        variances = (moments.scatters + shrinkage * pooled) / (moments.counts + shrinkage)
        return cls(moments.means, variances.astype(np.float32))

    def shared(self, chains: Chains, pulls: Numbers) -> "Gaussians":
        """Means drawn towards like states of other words: they are probably the same sound.

        `pulls` is, for each word, the weight of an identical state against that of its own.
        """
        points = self.means[1:] / np.sqrt(np.median(self.variances, axis=0))
        words = np.repeat(np.arange(len(pulls)), chains.lengths)
        others = np.arange(0, len(points), len(points) // _MOST_NEIGHBOURS + 1)
        neighbours, their_means = points[others], self.means[1:][others]
        squares = (neighbours**2).sum(axis=1)
        means = self.means.copy()
        for word, pull in enumerate(pulls):
            own = points[words == word]
            distances = (own**2).sum(axis=1, keepdims=True) + squares - 2 * own @ neighbours.T
            weights = (
                pull * np.exp(-np.minimum(distances / _LIKENESS, 50)) * (words[others] != word)
            )
            states = chains.states_of([word])[1:]
            means[states] += weights @ their_means
            means[states] /= 1 + weights.sum(axis=1, keepdims=True)
        return Gaussians(means, self.variances)

    def scores(self, frames: Numbers, states: Numbers) -> Numbers:
        """Log densities, less a constant, as (frames, states)."""
        means, precisions = self.means[states], 1 / self.variances[states]
        constants = (np.log(precisions) - means**2 * precisions).sum(axis=1) / 2
        scores: Numbers = frames @ (means * precisions).T - frames**2 @ precisions.T / 2 + constants
        return scores

    @property
    def precisions(self) -> Numbers:
        return np.asarray(np.rint(NAT * 2**_SHIFT / 2 / self.variances).clip(1, 255), np.uint8)

    @property
    def constants_q8(self) -> Numbers:
        constants = np.log(self.precisions / 255).sum(axis=1) / 2
        constants[SILENCE] += self.silence_allowance
        return np.asarray(np.rint(NAT * constants), "<i4")

    @property
    def block(self) -> bytes:
        means = np.clip(np.rint(self.means), -128, 127).astype(np.int8).view(np.uint8)
        spreads = np.stack([means, self.precisions], axis=-1)
        head = struct.pack("<2H", self.means.shape[1], _SHIFT)
        return block(head + self.constants_q8.tobytes() + spreads.tobytes())
