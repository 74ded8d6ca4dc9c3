"""The examples that the network learns from: augmented clips, with a state for each frame."""

import dataclasses
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from tinyword._methods import hmm
from tinyword._methods.augment import Augmenter, Copy, Variation
from tinyword._methods.base import TrainingSet
from tinyword._methods.blocks import BYTES_PER_SIGMA, SILENCE, Chains, Context, Numbers
from tinyword._methods.tdnn.settings import TdnnSettings
from tinyword._native import Floats, Int16s
from tinyword._progress import track

_MOST_ALIGNED = 4000
_MOST_COPIES = 200  # Of one clip.
_CUT_SHORT = 4.0
_MOST_SECONDS = 4
_VARIATION = Variation(noisy_share=0.75, snr_db=(2, 24), reverberant_share=0.2, disturbed_share=0.2)
_TEMPO = 0.15  # The most that the log of a copy's duration strays, beyond its change of speed.
_JITTER = 0.17  # Sigmas, at most.
_CHANNEL_OFFSET = 0.2  # Sigmas. Another microphone adds a constant to each cepstrum.


class Example(NamedTuple):
    rows: Numbers  # Bytes, a row for each run of the network.
    states: Numbers  # For each run after the delay.
    word: int


class Batch(NamedTuple):
    inputs: Numbers  # (inputs, runs * clips), in standard deviations.
    states: Numbers  # (runs - delay, clips)
    words: Numbers


@dataclasses.dataclass(frozen=True)
class Examples:
    chains: Chains
    context: Context
    pool: list[Example]

    def batches(self, clips: int, rng: np.random.Generator, *, vary: bool) -> Iterator[Batch]:
        """Endless batches of clips of similar length."""
        lengths = np.array([len(example.rows) for example in self.pool])
        while True:
            order = np.argsort(lengths * rng.uniform(0.85, 1.15, len(lengths)))
            groups = np.array_split(order, max(1, len(order) // clips))
            for group in rng.permutation(len(groups)):
                yield self._batch([self.pool[index] for index in groups[group]], rng, vary)

    def _batch(self, examples: list[Example], rng: np.random.Generator, vary: bool) -> Batch:
        runs = max(len(example.rows) for example in examples)
        delay = len(examples[0].rows) - len(examples[0].states)
        rows = np.empty((runs, len(examples), self.context.inputs), np.uint8)
        states = np.empty((runs - delay, len(examples)), np.intp)
        for clip, (own_rows, own_states, _) in enumerate(examples):
            rows[: len(own_rows), clip], rows[len(own_rows) :, clip] = own_rows, own_rows[-1]
            states[: len(own_states), clip] = own_states
            states[len(own_states) :, clip] = own_states[-1]
        inputs = in_sigmas(rows.transpose(2, 0, 1))
        if vary:
            _vary(inputs.reshape(self.context.frames, -1, runs, len(examples)), rng)
        words = np.array([example.word for example in examples])
        return Batch(inputs.reshape(len(inputs), -1), states, words)


def network_rows(context: Context, features: Int16s, settings: TdnnSettings) -> Numbers:
    """The bytes that each run of the network is given, those of the delay included."""
    rows = context.rows(features, settings.delay * settings.stride)
    return rows[:: settings.stride, : context.inputs].copy()


def in_sigmas(rows: Numbers) -> Floats:
    inputs = np.ascontiguousarray(rows).astype(np.float32)
    inputs -= 128
    inputs /= BYTES_PER_SIGMA
    return inputs


def _vary(inputs: Floats, rng: np.random.Generator) -> None:
    """Alters (context frames, features, runs, clips) in place, differently at each visit."""
    _, width, runs, clips = inputs.shape
    change = 2 * _JITTER * (rng.random((width, runs, clips), np.float32) - 0.5)
    change[:-1] += _CHANNEL_OFFSET * rng.standard_normal((width - 1, 1, clips), np.float32)
    inputs += change


def prepare(data: TrainingSet, settings: TdnnSettings, rng: np.random.Generator) -> Examples:
    """The pool has a fixed size, so memory does not grow with the corpus."""
    frontend = data.frontend
    data = data.sample(settings.examples)
    aligned = data.sample(_MOST_ALIGNED)
    utterances = list(aligned.utterances())
    aligner = hmm.fit(
        utterances, aligned.labels, frontend, hmm.HmmSettings().updated(settings.values())
    )
    context = Context.fit(frontend, settings.stride + 1, utterances)
    augmenter = Augmenter(data, _VARIATION, rng)
    copies = min(_MOST_COPIES, max(1, round(settings.examples / len(data.clips))))
    longest = frontend.hops(1000 * _MOST_SECONDS)

    pool = []
    for index in track(range(len(data.clips)), "Augmenting"):
        samples, word = data.samples(index), int(data.labels[index])
        original = frontend.utterance(samples)
        path = np.concatenate([[SILENCE], aligner.align(original.features, word), [SILENCE]])
        for number in range(copies):
            copy = augmenter.copy(samples) if number or copies == 1 else Copy(samples, 1, 0)
            features, start = frontend.utterance(copy.samples)
            # Repeating or dropping frames changes the tempo, and leaves the voice as it is.
            tempo = np.exp(rng.uniform(-1, 1) * _TEMPO)
            taken = np.arange(0, len(features), tempo)[:longest].astype(int)
            features = features[taken]
            # The clean clip's alignment is better than any that a noisy copy would give.
            middles = start + frontend.frame / 2 + frontend.hop * taken[:: settings.stride]
            at = (middles - copy.lead) * copy.speed - original.start - frontend.frame / 2
            states = path[np.clip(np.rint(at / frontend.hop).astype(int) + 1, 0, len(path) - 1)]
            if (
                number
                and np.count_nonzero(states) * settings.stride * tempo < np.count_nonzero(path) / 2
            ):
                continue  # The end-pointer took a noise for the word.
            rows = network_rows(context, features, settings)
            pool.append(Example(rows, states.astype(np.uint16), word))
    return Examples(Chains(aligner.chains.lengths, _CUT_SHORT), context, pool)
