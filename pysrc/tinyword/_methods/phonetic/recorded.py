"""A word's chain of rows, from what the backbone hears in its takes."""

from collections.abc import Sequence

import numpy as np

from tinyword._engine.native import Numbers
from tinyword._methods.base import TrainingSet
from tinyword._methods.phonetic.backbone import Backbone
from tinyword._methods.phonetic.matching import aligned, best_match, state_means
from tinyword._methods.phonetic.rows import mapped_rows, measures, shift_of
from tinyword._methods.phonetic.trunk import Heard, unit
from tinyword._methods.phonetic.vocabulary import Chain
from tinyword._model.verifier import Origin

RUNS_PER_STATE = 1.6
FEWEST_STATES, MOST_STATES = 4, 60
ROUNDS = 3
PAUSE_WEIGHT = 0.4  # A run of silence within a word costs this share of a run of speech.
_ADAPTING_ROUNDS = 2
_TYPED_SHARE = 0.4
_ADVANTAGE = 1.0  # Nats a run. Rows from takes also gain from the voice and the microphone.
_SAMPLED_TAKES = 3  # Of each word, to tell whether it is speech,
_CLEAREST_RUNS = 4  # and the runs of each that decide.


def speech_in(backbone: Backbone, heard: Heard) -> slice:
    """The stretch with the most speech, less any pauses in it. It is never empty."""
    is_speech = heard.scores(backbone.silence[None])[:, 0] < 0
    # The last frame is repeated to score these runs, and may pass for speech where there is none.
    last = slice(-backbone.shape.delay - 1, None)
    is_speech[last] = np.minimum.accumulate(is_speech[last])
    sums = np.cumsum(np.append(0, np.where(is_speech, 1, -PAUSE_WEIGHT)))
    end = int((sums - np.minimum.accumulate(sums)).argmax())
    return slice(int(sums[: end + 1].argmin()), end) if end else slice(0, len(is_speech))


def unspoken_words(backbone: Backbone, data: TrainingSet) -> list[str]:
    """Those in most of whose takes the backbone hears no speech, as in claps and knocks."""
    few = data.sample(_SAMPLED_TAKES * len(data.classes))
    heard = (backbone.trunk.hear(features) for features in few.utterances())
    silences = (each.scores(backbone.silence[None])[:, 0] for each in heard)
    # The last runs are scored by repeating a frame, which may pass for speech.
    trusted = (each[: max(_CLEAREST_RUNS, len(each) - backbone.shape.delay)] for each in silences)
    scores = np.array([np.sort(each)[:_CLEAREST_RUNS].mean() for each in trusted])
    return [
        word
        for at, word in enumerate(few.words)
        if at in few.labels and np.median(scores[few.labels == at]) > backbone.thresholds.speech
    ]


def means_of(backbone: Backbone, takes: Sequence[Heard]) -> Numbers:
    """Each state's mean direction. The takes are divided evenly, and then aligned."""
    spans = [speech_in(backbone, take) for take in takes]
    runs = np.median([span.stop - span.start for span in spans])
    states = int(np.clip(round(runs / RUNS_PER_STATE), FEWEST_STATES, MOST_STATES))
    alignments = [np.full(len(take.fillers), -1) for take in takes]
    for alignment, span in zip(alignments, spans, strict=True):
        length = span.stop - span.start
        alignment[span] = (np.arange(length) + 0.5) * states // length
    for _ in range(ROUNDS):
        rows = mapped_rows(backbone, state_means(takes, alignments, states))
        alignments = [aligned(backbone, take, rows) for take in takes]
    return state_means(takes, alignments, states)


def recorded_chain(backbone: Backbone, word: int, takes: Sequence[Heard]) -> Chain:
    rows = mapped_rows(backbone, means_of(backbone, takes))
    own_fit, measured = _own_fit(backbone, takes, rows), measures(backbone, rows)
    needs = backbone.thresholds.of_recorded(word, measured, own_fit)
    return Chain(needs, rows, shift=shift_of(backbone, Origin.RECORDED, measured))


def beside_typed(chain: Chain) -> Chain:
    """A recorded chain that competes fairly with typed ones. Its fit is judged as before."""
    rows = chain.rows.copy()
    rows[:, -1] -= _ADVANTAGE
    return chain._replace(rows=rows, shift=chain.shift + _ADVANTAGE)


def adapted_chain(backbone: Backbone, typed: Chain, takes: Sequence[Heard]) -> Chain:
    """A typed chain, turned towards takes that say the same."""
    rows = typed.rows
    for _ in range(_ADAPTING_ROUNDS):
        means = state_means(takes, [aligned(backbone, take, rows) for take in takes], len(rows))
        blend = _TYPED_SHARE * typed.rows + (1 - _TYPED_SHARE) * mapped_rows(backbone, means)
        rows = backbone.shape.sharpness * unit(blend)
    own_fit, measured = _own_fit(backbone, takes, rows), measures(backbone, rows)
    needs = backbone.thresholds.of_adapted(typed.needs.word, measured, own_fit)
    return Chain(needs, rows, typed.pauses, shift_of(backbone, Origin.ADAPTED, measured))


def _own_fit(backbone: Backbone, takes: Sequence[Heard], rows: Numbers) -> float:
    return float(np.median([best_match(backbone, take, rows).fit for take in takes]))
