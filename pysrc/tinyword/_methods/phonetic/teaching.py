"""What a device needs to learn `phonetic` words by itself; see docs/guide/enrolment.md."""

import struct

import numpy as np

from tinyword._engine.frontend import NAT
from tinyword._engine.native import Numbers
from tinyword._methods.blocks import Layer
from tinyword._methods.phonetic import recorded
from tinyword._methods.phonetic.backbone import Backbone
from tinyword._methods.phonetic.rows import direction_map
from tinyword._methods.phonetic.thresholds import Thresholds
from tinyword._methods.phonetic.trunk import DIRECTION_LENGTH, DIRECTION_ZERO
from tinyword._model.verifier import Origin, Verifier

_MOST_STATES = 30  # That the C learns.
_MARGIN_RUNS = 3
_ROW_SHIFT = 3
_MAPPED_LENGTH = 1000  # Long enough to give a fine direction, and well within the C's 12 bits.


def _map_layer(matrix: Numbers) -> Layer:
    gain = np.linalg.norm(matrix) / np.sqrt(len(matrix))
    weights = matrix.T * _MAPPED_LENGTH / (DIRECTION_LENGTH * gain)
    return Layer.quantise(weights, -DIRECTION_ZERO * weights.sum(axis=1), DIRECTION_ZERO)


def prior(backbone: Backbone, *, listens: bool) -> bytes:
    """The `enrl` section, for a model with the part `listen` or for one with the older spotter."""
    verifier = Verifier.of(backbone.extras) if listens else None
    line = verifier.shifts[Origin.TAUGHT] if verifier else np.zeros(2)
    return packed_prior(
        direction_map(backbone),
        backbone.shape.sharpness,
        backbone.thresholds,
        line if listens else None,
    )


def packed_prior(
    matrix: Numbers, sharpness: float, fitted: Thresholds, shift: Numbers | None = None
) -> bytes:
    """`matrix` turns a mean direction into a row. `shift` takes the place of a chain's needs."""
    rules = struct.pack(
        "<3H2x2H4x2H4x2H",
        *(recorded.FEWEST_STATES, _MOST_STATES, round(256 * recorded.RUNS_PER_STATE)),
        *(_MARGIN_RUNS, recorded.ROUNDS),
        *(round(256 * fitted.odd_take), round(256 * fitted.like_word)),
        *(round(sharpness * NAT * 2**_ROW_SHIFT / DIRECTION_LENGTH), _ROW_SHIFT),
    )
    lengths = 1 + np.arange(_MOST_STATES)
    amid = fitted.taught[0] + fitted.taught[1] / np.sqrt(lengths)
    needs = np.column_stack([amid - fitted.taught_alone, amid])
    if shift is not None:
        needs = np.column_stack([shift[0] + shift[1] / np.sqrt(lengths), np.zeros(_MOST_STATES)])
    return b"".join([rules, np.rint(NAT * needs).astype("<i2").tobytes(), _map_layer(matrix).block])
