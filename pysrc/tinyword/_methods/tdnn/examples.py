"""The examples that the network learns from: augmented clips, with a state for each frame."""

import dataclasses
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from tinyword._methods import hmm
from tinyword._methods.augment import Augmenter, Copy, Variation
from tinyword._methods.base import TrainingSet
from tinyword._methods.blocks import BYTES_PER_SIGMA, SILENCE, Chains, Context, Numbers
from tinyword._methods.tdnn.settings import TdnnSettings, X
from tinyword._progress import track

_MOST_ALIGNED = 4000
_MOST_COPIES = 200  # Of one clip.
_CUT_SHORT = 4.0
_MOST_SECONDS = 4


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
        inputs = np.ascontiguousarray(rows.transpose(2, 0, 1)).astype(np.float32)
        inputs -= 128
        inputs /= BYTES_PER_SIGMA
        if vary:
            _vary(inputs.reshape(self.context.frames, -1, runs, len(examples)), rng)
        words = np.array([example.word for example in examples])
        return Batch(inputs.reshape(len(inputs), -1), states, words)


def _vary(inputs: Numbers, rng: np.random.Generator) -> None:
    """Alters (context frames, features, runs, clips) in place, differently at each visit."""
    _, width, runs, clips = inputs.shape
    cepstra = inputs[:, :-1]
    if X.get("mix", 0):
        mix = np.eye(width - 1, dtype=np.float32) + X["mix"] * rng.standard_normal(
            (clips, width - 1, width - 1), np.float32
        )
        cepstra[:] = (
            (
                mix
                @ np.ascontiguousarray(cepstra.transpose(3, 1, 0, 2)).reshape(clips, width - 1, -1)
            )
            .reshape(clips, width - 1, -1, runs)
            .transpose(2, 1, 3, 0)
        )
    change = X.get("jitter", 0.1) * 3.46 * (rng.random((width, runs, clips), np.float32) - 0.5)
    change[:-1] += X.get("offset", 0.2) * rng.standard_normal((width - 1, 1, clips), np.float32)
    inputs += change
    if X.get("mask", 0):
        start = rng.integers(runs, size=clips)
        since = np.arange(runs)[:, None] - start
        inputs *= ~((since >= 0) & (since < rng.integers(X["mask"] + 1, size=clips)))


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
    augmenter = Augmenter(data, Variation(**X.get("var", {})), rng)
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
            features = features[:longest]
            # The clean clip's alignment is better than any that a noisy copy would give.
            middles = (
                start
                + frontend.frame / 2
                + frontend.hop * np.arange(0, len(features), settings.stride)
            )
            at = (middles - copy.lead) * copy.speed - original.start - frontend.frame / 2
            states = path[np.clip(np.rint(at / frontend.hop).astype(int) + 1, 0, len(path) - 1)]
            if number and np.count_nonzero(states) * settings.stride < np.count_nonzero(path) / 2:
                continue  # The end-pointer took a noise for the word.
            rows = context.rows(features, settings.delay * settings.stride)
            rows = rows[:: settings.stride, : context.inputs].copy()
            pool.append(Example(rows, states.astype(np.uint16), word))
    return Examples(Chains(aligner.chains.lengths, _CUT_SHORT), context, pool)
