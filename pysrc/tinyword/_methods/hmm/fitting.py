"""From the features of labelled utterances to chains, by Viterbi training."""

import dataclasses
from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from tinyword._frontend import Frontend, power_q8
from tinyword._methods.base import Transcript
from tinyword._methods.blocks import SILENCE, Chains, Context, Layer, Numbers
from tinyword._methods.hmm.gaussians import UNITS_PER_SIGMA, Gaussians, Moments
from tinyword._methods.hmm.settings import HmmSettings
from tinyword._native import Bytes, Int16s
from tinyword._progress import track

_MAX_FEATURE = 255
_CONTEXT_FRAMES = 5
WORD_DEPTH_DB = 26  # Below the peak, for the first guess of where a word lies.
_CUT_SHORT = 20.0
SILENCE_BONUS = 7.0  # Nats a frame in training, lest a chain's ends learn the background.
_CORRELATION = 0.9  # The share of the measured correlations that is believed.
_STRING_PASSES = 8  # To find the words of strings, from an even split.

Spans = list[Numbers]  # The frames of each word of an utterance.


@dataclasses.dataclass(frozen=True)
class Fitted:
    chains: Chains
    context: Context
    projection: Layer
    gaussians: Gaussians

    @property
    def tables(self) -> bytes:
        return self.chains.block + self.context.block + self.projection.block + self.gaussians.block

    def align(self, features: Int16s, words: Transcript) -> Numbers:
        """Each frame's index in `chains.states_of(words)`."""
        frames = _project(self.projection, _centred_rows(self.context, features))
        return self.chains.align(words, self.gaussians.scores(frames, self.chains.states_of(words)))


@dataclasses.dataclass
class _Group:
    """All the utterances of one transcript, end to end."""

    words: Transcript
    states: Numbers  # Silence, then those of each word in turn.
    rows: Bytes
    cuts: Numbers  # Where each utterance but the first starts.
    places: Numbers  # Each frame's index in `states`.

    def realign(self, chains: Chains, gaussians: Gaussians, frames: Numbers) -> None:
        scores = gaussians.scores(frames, self.states)
        scores[:, SILENCE] += SILENCE_BONUS
        pieces = np.split(scores, self.cuts)
        self.places = np.concatenate([chains.align(self.words, each) for each in pieces])


def fit(
    utterances: Sequence[Int16s],
    transcripts: Sequence[Transcript],
    frontend: Frontend,
    settings: HmmSettings,
) -> Fitted:
    context = Context.fit(frontend, _CONTEXT_FRAMES, utterances)
    pairs = list(zip(utterances, transcripts, strict=True))
    spans = [first_guess(features, len(words)) for features, words in pairs]
    if any(len(words) > 1 for words in transcripts):
        # A chain's length needs its word's duration, which only an alignment can tell.
        rough_settings = dataclasses.replace(settings, passes=_STRING_PASSES)
        rough = _fit_from(pairs, spans, context, rough_settings)
        spans = [_word_spans(rough, features, words) for features, words in pairs]
    return _fit_from(pairs, spans, context, settings)


def _fit_from(
    pairs: list[tuple[Int16s, Transcript]],
    spans: list[Spans],
    context: Context,
    settings: HmmSettings,
) -> Fitted:
    lengths = _lengths([words for _, words in pairs], spans, context.frontend, settings)
    chains = Chains(lengths, _CUT_SHORT, settings.beam)
    takes = defaultdict(list)
    for (features, words), own in zip(pairs, spans, strict=True):
        takes[words].append((features, own))
    groups = [_split_evenly(words, own, chains, context) for words, own in takes.items()]
    for done in track(range(settings.passes + 1), "Aligning"):
        if done in (0, settings.passes - 1):
            # Within the states of an even split, correlations are mostly those of misalignment.
            projection = _whitening(context, chains, groups, _CORRELATION if done else 0)
            frames = [_project(projection, group.rows) for group in groups]
        gaussians = Gaussians.fit(_moments(chains, groups, frames), settings.shrinkage)
        if done < settings.passes:
            for group, own_frames in zip(groups, frames, strict=True):
                group.realign(chains, gaussians, own_frames)
    return Fitted(chains, context, projection, gaussians)


def _centred_rows(context: Context, features: Int16s) -> Bytes:
    lag = context.frames // 2
    return context.rows(features, lag)[lag:]


def _project(projection: Layer, rows: Bytes) -> Numbers:
    return projection.dense(rows).clip(-_MAX_FEATURE, _MAX_FEATURE).astype(np.float32)


def first_guess(features: Int16s, words: int) -> Spans:
    """One word is the run of frames whose energy exceeds a threshold by most in all.

    Several share the frames above it equally.
    """
    energy = features[:, -1].astype(int)
    excess = energy - (energy.max() - power_q8(WORD_DEPTH_DB))
    if words > 1:
        return np.array_split(np.flatnonzero(excess > 0), words)
    gained = np.cumsum([0, *excess])
    end = int(np.argmax(gained - np.minimum.accumulate(gained)))
    return [np.arange(np.argmin(gained[:end]), end)]


def _word_spans(fitted: Fitted, features: Int16s, words: Transcript) -> Spans:
    lengths = [1, *(fitted.chains.lengths[word] for word in words)]
    owners = np.repeat(np.arange(len(lengths)), lengths)[fitted.align(features, words)]
    return [np.flatnonzero(owners == position) for position in range(1, len(lengths))]


def _lengths(
    transcripts: list[Transcript], spans: list[Spans], frontend: Frontend, settings: HmmSettings
) -> tuple[int, ...]:
    durations = defaultdict(list)
    for words, own in zip(transcripts, spans, strict=True):
        for word, span in zip(words, own, strict=True):
            durations[word].append(len(span) * 1000 * frontend.hop / frontend.rate)
    typical = (np.median(durations[word]) / settings.state_ms for word in range(len(durations)))
    return tuple(
        min(max(round(each), settings.min_states), settings.max_states) for each in typical
    )


def _split_evenly(
    words: Transcript, takes: list[tuple[Int16s, Spans]], chains: Chains, context: Context
) -> _Group:
    places = [np.full(len(features), SILENCE) for features, _ in takes]
    for own, (_, spans) in zip(places, takes, strict=True):
        first = 1
        for word, span in zip(words, spans, strict=True):
            own[span] = first + np.arange(len(span)) * chains.lengths[word] // max(len(span), 1)
            first += chains.lengths[word]
    rows = np.concatenate([_centred_rows(context, features) for features, _ in takes])
    cuts = np.cumsum([len(own) for own in places])[:-1]
    return _Group(words, chains.states_of(words), rows, cuts, np.concatenate(places))


def _basis(context: Context) -> Numbers:
    """The middle frame and its slope. Curvatures, that of energy first, fill up a multiple of 4."""
    offsets = np.arange(context.frames) - context.frames // 2
    each = np.eye(context.frontend.width)
    basis = np.kron([offsets == 0, offsets], each)
    curvatures = np.kron(offsets**2 - (offsets**2).mean(), np.roll(each, 1, axis=0))
    return np.vstack([basis, curvatures[: -len(basis) % 4]]).astype(np.float32)


def _whitening(context: Context, chains: Chains, groups: list[_Group], believed: float) -> Layer:
    """The basis, decorrelated and scaled by its spread within the states of words."""
    basis = _basis(context)
    identity = np.eye(len(basis))
    frames = [group.rows[:, : context.inputs] @ basis.T for group in groups]
    moments = _moments(chains, groups, frames)
    means, scatter = moments.means, np.zeros_like(identity)
    for group, own in zip(groups, frames, strict=True):
        residuals = (own - means[group.states[group.places]])[group.places != SILENCE]
        scatter += residuals.T @ residuals
    # The floor lets even constant frames be whitened.
    within = scatter / (1 + moments.counts[1:].sum()) + identity
    sigmas = np.sqrt(np.diag(within))
    correlation = believed * within / np.outer(sigmas, sigmas) + (1 - believed) * identity
    values, vectors = np.linalg.eigh(correlation)
    whiten = UNITS_PER_SIGMA * (vectors / np.sqrt(values)) @ vectors.T / sigmas
    centre = np.average(means[1:], axis=0, weights=(moments.counts[1:, 0] > 0) + 1e-9)
    return Layer.quantise(whiten @ basis, -whiten @ centre, 128)


def _moments(chains: Chains, groups: list[_Group], frames: list[Numbers]) -> Moments:
    moments = Moments(chains.states, frames[0].shape[1])
    for group, own in zip(groups, frames, strict=True):
        moments.add(own, group.states, group.places)
    return moments
