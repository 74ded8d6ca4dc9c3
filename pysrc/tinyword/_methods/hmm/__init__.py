"""Word chains whose states are diagonal Gaussians."""

import dataclasses

import numpy as np

from tinyword._frontend import Frontend
from tinyword._methods.augment import Augmenter, Variation
from tinyword._methods.base import Method, Part, TrainingSet, Transcript
from tinyword._methods.hmm.fitting import Fitted, first_guess, fit
from tinyword._methods.hmm.settings import ChainSettings, HmmSettings
from tinyword._native import Int16s
from tinyword._progress import track
from tinyword._rejection import Evidence

__all__ = [
    "METHOD",
    "ChainSettings",
    "Fitted",
    "HmmSettings",
    "augmented",
    "first_guess",
    "fit",
    "fit_augmented",
]

TAG = b"HMMG"

_MOST_CLIPS = 3000
_MOST_COPIES = 6000  # Of all clips together. With the above, this keeps memory flat.
_VARIATION = Variation(speed=0.08, tilt=0.3, snr_db=(15, 35), peak_dbfs=(-30, -3))


def augmented(data: TrainingSet, copies: int) -> tuple[list[Int16s], list[Transcript]]:
    """The features of each clip and then of its altered copies, and what is said in each."""
    copies = min(copies, _MOST_COPIES // len(data.clips))
    augmenter = Augmenter(data, np.random.default_rng(data.seed))
    utterances = []
    for index in track(range(len(data.clips)), "Reading recordings"):
        samples = data.samples(index)
        utterances.append(data.utterance_of(index).features)
        for _ in range(copies):
            utterances.append(data.utterance(augmenter.copy(samples, _VARIATION).samples).features)
    return utterances, [words for words in data.transcripts for _ in range(copies + 1)]


def fit_augmented(data: TrainingSet, settings: HmmSettings) -> Fitted:
    data = data.sample(_MOST_CLIPS)
    fitted = fit(*augmented(data, settings.copies), data.frontend, settings)
    shared = fitted.gaussians.shared(fitted.chains, settings.sharing / np.bincount(data.labels))
    return dataclasses.replace(fitted, gaussians=shared)


METHOD = Method(
    "hmm",
    "Word chains of Gaussians. For a few takes of one voice, and for hundreds of words.",
    (Part(TAG, 8800),),
    Frontend(),
    HmmSettings(),
    lambda data, settings: {TAG: fit_augmented(data, settings).tables},
    Evidence(score=1, lead=1, threshold=-100, span=1000),
    word_cost=50,
    draft={"passes": 0, "copies": 0},
)
