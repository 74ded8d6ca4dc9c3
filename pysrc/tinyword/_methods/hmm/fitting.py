"""From the features of labelled utterances to chains, by Viterbi training."""

import dataclasses
from collections.abc import Sequence
from itertools import compress

import numpy as np

from tinyword._frontend import Frontend, power_q8
from tinyword._methods.blocks import SILENCE, Chains, Context, Layer, Numbers
from tinyword._methods.hmm.gaussians import UNITS_PER_SIGMA, Gaussians, Moments
from tinyword._methods.hmm.settings import HmmSettings
from tinyword._native import Bytes, Int16s
from tinyword._progress import track

_MAX_FEATURE = 255
_CONTEXT_FRAMES = 5
_WORD_DEPTH_DB = 26  # Below the peak, for the first guess of where a word lies.
_CUT_SHORT = 20.0
_SILENCE_BONUS = 7.0  # Nats a frame in training, lest a chain's ends learn the background.
_CORRELATION = 0.9  # The share of the measured correlations that is believed.


@dataclasses.dataclass(frozen=True)
class Fitted:
    chains: Chains
    context: Context
    projection: Layer
    gaussians: Gaussians

    @property
    def tables(self) -> bytes:
        return self.chains.block + self.context.block + self.projection.block + self.gaussians.block

    def align(self, features: Int16s, word: int) -> Numbers:
        """The state of each frame of an utterance."""
        frames = _project(self.projection, _centred_rows(self.context, features))
        return self.chains.align(word, self.gaussians.scores(frames, self.chains.states_of(word)))


@dataclasses.dataclass
class _Word:
    """All the utterances of a word, end to end."""

    length: int  # States in its chain.
    rows: Bytes
    cuts: Numbers  # Where each utterance but the first starts.
    places: Numbers  # Each frame's place in the chain, from 0. Silence is -1.

    def moments(self, frames: Numbers) -> Moments:
        return Moments.of(frames, self.places, self.length)

    def realign(self, chains: Chains, word: int, scores: Numbers) -> None:
        scores[:, SILENCE] += _SILENCE_BONUS
        states = np.concatenate([chains.align(word, each) for each in np.split(scores, self.cuts)])
        self.places = np.where(states == SILENCE, -1, states - chains.first[word])


def fit(
    utterances: Sequence[Int16s], labels: Numbers, frontend: Frontend, settings: HmmSettings
) -> Fitted:
    context = Context.fit(frontend, _CONTEXT_FRAMES, utterances)
    takes = [list(compress(utterances, labels == word)) for word in np.unique(labels)]
    words = [_split_evenly(own, context, settings) for own in takes]
    chains = Chains(tuple(word.length for word in words), _CUT_SHORT, settings.beam)
    for done in track(range(settings.passes + 1), "Aligning"):
        if done in (0, settings.passes - 1):
            # Within the states of an even split, correlations are mostly those of misalignment.
            projection = _whitening(context, words, _CORRELATION if done else 0)
            frames = [_project(projection, word.rows) for word in words]
        gaussians = Gaussians.fit(_moments(words, frames), settings.shrinkage)
        if done < settings.passes:
            for index, word in enumerate(words):
                word.realign(
                    chains, index, gaussians.scores(frames[index], chains.states_of(index))
                )
    return Fitted(chains, context, projection, gaussians)


def _centred_rows(context: Context, features: Int16s) -> Bytes:
    lag = context.frames // 2
    return context.rows(features, lag)[lag:]


def _project(projection: Layer, rows: Bytes) -> Numbers:
    return projection.dense(rows).clip(-_MAX_FEATURE, _MAX_FEATURE).astype(np.float32)


def _loud_span(features: Int16s) -> tuple[int, int]:
    """The run of frames whose energy exceeds a threshold by most in all."""
    energy = features[:, -1].astype(int)
    gained = np.cumsum([0, *(energy - (energy.max() - power_q8(_WORD_DEPTH_DB)))])
    end = int(np.argmax(gained - np.minimum.accumulate(gained)))
    return int(np.argmin(gained[:end])), end


def _split_evenly(utterances: list[Int16s], context: Context, settings: HmmSettings) -> _Word:
    spans = [_loud_span(each) for each in utterances]
    frontend = context.frontend
    typical_ms = np.median(np.diff(spans)) * 1000 * frontend.hop / frontend.rate
    length = round(typical_ms / settings.state_ms)
    length = min(max(length, settings.min_states), settings.max_states)
    places = [np.full(len(each), -1) for each in utterances]
    for own, (start, end) in zip(places, spans, strict=True):
        own[start:end] = np.arange(end - start) * length // (end - start)
    rows = np.concatenate([_centred_rows(context, each) for each in utterances])
    cuts = np.cumsum([len(each) for each in utterances])[:-1]
    return _Word(length, rows, cuts, np.concatenate(places))


def _basis(context: Context) -> Numbers:
    """The middle frame and its slope. Curvatures, that of energy first, fill up a multiple of 4."""
    offsets = np.arange(context.frames) - context.frames // 2
    each = np.eye(context.frontend.width)
    basis = np.kron([offsets == 0, offsets], each)
    curvatures = np.kron(offsets**2 - (offsets**2).mean(), np.roll(each, 1, axis=0))
    return np.vstack([basis, curvatures[: -len(basis) % 4]]).astype(np.float32)


def _whitening(context: Context, words: list[_Word], believed: float) -> Layer:
    """The basis, decorrelated and scaled by its spread within the states of words."""
    basis = _basis(context)
    identity = np.eye(len(basis))
    scatter, spoken, means = np.zeros_like(identity), 1, []
    for word in words:
        frames = word.rows[:, : context.inputs] @ basis.T
        moments = word.moments(frames)
        residuals = (frames - moments.means[word.places])[word.places >= 0]
        scatter += residuals.T @ residuals
        spoken += len(residuals)
        means.append(moments.means[moments.counts[:, 0] > 0])
    within = scatter / spoken + identity  # The floor lets even constant frames be whitened.
    sigmas = np.sqrt(np.diag(within))
    correlation = believed * within / np.outer(sigmas, sigmas) + (1 - believed) * identity
    values, vectors = np.linalg.eigh(correlation)
    whiten = UNITS_PER_SIGMA * (vectors / np.sqrt(values)) @ vectors.T / sigmas
    return Layer.quantise(whiten @ basis, -whiten @ np.concatenate(means).mean(axis=0), 128)


def _moments(words: list[_Word], frames: list[Numbers]) -> Moments:
    """Of every state, silence first."""
    silent = np.concatenate([own[w.places < 0] for w, own in zip(words, frames, strict=True)])
    silence = Moments.of(silent, np.zeros(len(silent)), 1)
    return Moments.joined([silence, *map(_Word.moments, words, frames)])
