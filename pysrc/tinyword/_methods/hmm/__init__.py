"""Word chains whose states are diagonal Gaussians."""

import dataclasses

import numpy as np

from tinyword._engine.container import Sections
from tinyword._engine.frontend import Frontend
from tinyword._engine.rejection import Evidence
from tinyword._methods.augment import MILD, Variation, augmented
from tinyword._methods.base import Method, TrainingSet
from tinyword._methods.hmm.fitting import Fitted, fit
from tinyword._methods.hmm.settings import ChainSettings, HmmSettings
from tinyword._model import parts

__all__ = [
    "METHOD",
    "ChainSettings",
    "Fitted",
    "HmmSettings",
    "fit",
    "fit_augmented",
]


_MOST_CLIPS = 3000  # This keeps memory flat.
_HUMMING = dataclasses.replace(MILD, humming_share=0.2)
# Nats a frame. One Gaussian must stand for hiss and for hum, and so fits each of them loosely.
_SILENCE_ALLOWANCE = 3.0


def fit_augmented(data: TrainingSet, settings: HmmSettings, variation: Variation) -> Fitted:
    data = data.sample(_MOST_CLIPS)
    fitted = fit(*augmented(data, settings.copies, variation), data.frontend, settings)
    shared = fitted.gaussians.shared(fitted.chains, settings.sharing / np.bincount(data.labels))
    return dataclasses.replace(fitted, gaussians=shared)


def _train(data: TrainingSet, settings: HmmSettings) -> Sections:
    fitted = fit_augmented(data, settings, _HUMMING)
    gaussians = dataclasses.replace(fitted.gaussians, silence_allowance=_SILENCE_ALLOWANCE)
    return {parts.HMM.tag: dataclasses.replace(fitted, gaussians=gaussians).tables}


METHOD = Method(
    "hmm",
    "Word chains of Gaussians. For a few takes of one voice, and for hundreds of words.",
    Frontend(),
    HmmSettings(),
    _train,
    Evidence(score=1, lead=1, threshold=-100, span=1000, string_misfit=120),
    sizing_settings={"passes": 0, "copies": 0},
)
