"""Li 2006, eq. 4.2: each segment mean is normal, with its spread widened by a factor c."""

import dataclasses

import numpy as np

from tinyword._frontend import CEPSTRUM_ONE
from tinyword._methods.base import Method, TrainingSet
from tinyword._methods.segments import LI_FRONTEND, Segments, SegmentSettings
from tinyword._rejection import Evidence
from tinyword._settings import setting

_MIN_SIGMA = 0.01  # One take has no spread. At the smallest c this still fits the Q7 scale.
_SCALE_ONE = 128


@dataclasses.dataclass(frozen=True)
class NormalSettings(SegmentSettings):
    c: float = setting(1.37, (0.3, 10.0), "factor on each standard deviation")


def _train(data: TrainingSet, settings: NormalSettings) -> bytes:
    segments = Segments(data, settings)
    means = segments.means()
    centres = segments.by_word(means)
    sigmas = np.sqrt(segments.by_word((means - centres[data.labels]) ** 2))
    widths = settings.c * np.maximum(sigmas, _MIN_SIGMA)
    entries = np.stack([centres * CEPSTRUM_ONE, _SCALE_ONE / (np.sqrt(2) * widths)], axis=-1)
    return segments.tables(-np.log(widths).sum(axis=1), entries)


METHOD = Method(
    "normal",
    "Li's normal rule on segment means. Needs many takes of each word.",
    b"NORM",
    LI_FRONTEND,
    NormalSettings(),
    _train,
    Evidence(score=1, lead=1, threshold=-400, span=200),
)
