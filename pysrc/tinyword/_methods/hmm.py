"""Word chains whose states are diagonal Gaussians."""

import dataclasses
import struct
from collections.abc import Sequence

import numpy as np

from tinyword._frontend import NAT, Frontend, power_q8
from tinyword._methods.augment import Augmenter, Variation
from tinyword._methods.base import Method, TrainingSet
from tinyword._methods.blocks import SILENCE, Chains, Context, Layer, Numbers, block
from tinyword._native import Int16s
from tinyword._progress import track
from tinyword._settings import Settings, setting

_CONTEXT_FRAMES = 5
_MOST_CLIPS = 6000
_MAX_FEATURE = 255
_UNITS_PER_SIGMA = 24
_WORD_DEPTH_DB = 26
_CUT_SHORT = 20.0
_SHIFT = 7


@dataclasses.dataclass(frozen=True)
class ChainSettings(Settings):
    state_ms: int = setting(50, (10, 500), "duration of a word for each state of its chain")
    min_states: int = setting(6, (1, 64), "fewest states in a chain")
    max_states: int = setting(12, (1, 64), "most states in a chain")


@dataclasses.dataclass(frozen=True)
class HmmSettings(ChainSettings):
    shrinkage: float = setting(30.0, (1.0, 1e6), "pull of variances to the pooled one, in frames")
    passes: int = setting(5, (0, 20), "rounds of alignment")
    copies: int = setting(2, (0, 20), "augmented copies of each clip")
    beam: float = setting(300.0, (1.0, 1e6), "nats behind the best at which a path is dropped")


@dataclasses.dataclass(frozen=True)
class Gaussians:
    means: Numbers
    variances: Numbers

    @classmethod
    def fit(cls, frames: Numbers, states: Numbers, count: int, shrinkage: float) -> "Gaussians":
        counts = np.bincount(states, minlength=count)[:, None]
        sums = np.array([np.bincount(states, column, count) for column in frames.T]).T
        squares = np.array([np.bincount(states, column**2, count) for column in frames.T]).T
        means = sums / np.maximum(counts, 1)
        scatter = squares - sums * means
        pooled = scatter.sum(axis=0) / len(frames) + 1
        return cls(means, (scatter + shrinkage * pooled) / (counts + shrinkage))

    def scores(self, frames: Numbers, states: Numbers) -> Numbers:
        """Log densities, less a constant, as (frames, states)."""
        means, precisions = self.means[states], 1 / self.variances[states]
        constants = (np.log(precisions) - means**2 * precisions).sum(axis=1) / 2
        scores: Numbers = frames @ (means * precisions).T - frames**2 @ precisions.T / 2 + constants
        return scores

    def block(self) -> bytes:
        unit = NAT * 2**_SHIFT / 2
        precisions = np.clip(np.rint(unit / self.variances), 1, 255)
        constants = np.rint(NAT * np.log(precisions / 255).sum(axis=1) / 2).astype("<i4")
        means = np.clip(np.rint(self.means), -128, 127).astype(np.int8).view(np.uint8)
        spreads = np.stack([means, precisions.astype(np.uint8)], axis=-1)
        head = struct.pack("<2H", self.means.shape[1], _SHIFT)
        return block(head + constants.tobytes() + spreads.tobytes())


@dataclasses.dataclass(frozen=True)
class Fitted:
    chains: Chains
    context: Context
    projection: Layer
    gaussians: Gaussians

    def align(self, features: Int16s, word: int) -> Numbers:
        """The state of each frame of an utterance."""
        lag = self.context.frames // 2
        frames = (
            self.projection.dense(self.context.rows(features, lag)[lag:])
            .clip(-_MAX_FEATURE, _MAX_FEATURE)
            .astype(np.float32)
        )
        return self.chains.align(word, self.gaussians.scores(frames, self.chains.states_of(word)))


def _word_span(features: Int16s) -> tuple[int, int]:
    energy = features[:, -1].astype(int)
    gained = np.cumsum([0, *(energy - (energy.max() - power_q8(_WORD_DEPTH_DB)))])
    end = int(np.argmax(gained - np.minimum.accumulate(gained)))
    return int(np.argmin(gained[:end])), end


def _projection(context: Context, rows: Numbers) -> Layer:
    """The middle frame, and its slope over the context."""
    offsets = np.arange(context.frames) - context.frames // 2
    weights = np.kron([offsets == 0, offsets], np.eye(context.frontend.width))
    projected = rows[:, : context.inputs] @ weights.T
    scales = _UNITS_PER_SIGMA / np.maximum(projected.std(axis=0), 8)
    return Layer.quantise(weights * scales[:, None], -projected.mean(axis=0) * scales, 128)


def fit(
    utterances: Sequence[Int16s], labels: Numbers, frontend: Frontend, settings: HmmSettings
) -> Fitted:
    spans = np.array([_word_span(each) for each in utterances])
    durations_ms = (spans[:, 1] - spans[:, 0]) * 1000 * frontend.hop / frontend.rate
    typical_ms = np.array([np.median(durations_ms[labels == word]) for word in np.unique(labels)])
    lengths = np.clip(
        np.rint(typical_ms / settings.state_ms), settings.min_states, settings.max_states
    )
    chains = Chains(tuple(map(int, lengths)), _CUT_SHORT, settings.beam)

    context = Context.fit(frontend, _CONTEXT_FRAMES, utterances)
    lag = context.frames // 2
    rows = [context.rows(each, lag)[lag:] for each in utterances]
    projection = _projection(context, np.concatenate(rows[:: len(rows) // 500 + 1]))
    frames = [
        projection.dense(each).clip(-_MAX_FEATURE, _MAX_FEATURE).astype(np.float32) for each in rows
    ]
    stacked = np.concatenate(frames)

    paths = [np.full(len(each), SILENCE) for each in frames]
    for path, (start, end), word in zip(paths, spans, labels, strict=True):
        path[start:end] = chains.first[word] + np.arange(end - start) * chains.lengths[word] // (
            end - start
        )
    gaussians = Gaussians.fit(stacked, np.concatenate(paths), chains.states, settings.shrinkage)
    for _ in track(range(settings.passes), "Aligning"):
        paths = [
            chains.align(word, gaussians.scores(each, chains.states_of(word)))
            for each, word in zip(frames, labels, strict=True)
        ]
        gaussians = Gaussians.fit(stacked, np.concatenate(paths), chains.states, settings.shrinkage)
    return Fitted(chains, context, projection, gaussians)


def _train(data: TrainingSet, settings: HmmSettings) -> bytes:
    data = data.sample(_MOST_CLIPS)
    augmenter = Augmenter(
        data,
        Variation(speed=0.08, tilt=0.3, snr_db=(15, 35), peak_dbfs=(-30, -3)),
        np.random.default_rng(data.seed),
    )
    utterances = []
    for index in track(range(len(data.clips)), "Reading recordings"):
        samples = data.samples(index)
        takes = [samples, *(augmenter.copy(samples).samples for _ in range(settings.copies))]
        utterances += [data.frontend.utterance(take).features for take in takes]
    fitted = fit(utterances, np.repeat(data.labels, settings.copies + 1), data.frontend, settings)
    return (
        fitted.chains.block
        + fitted.context.block
        + fitted.projection.block
        + fitted.gaussians.block()
    )


METHOD = Method(
    "hmm",
    "Word chains of Gaussians. For a few takes of one voice, and for hundreds of words.",
    b"HMMG",
    Frontend(),
    HmmSettings(),
    _train,
    draft={"passes": 0, "copies": 0},
)
