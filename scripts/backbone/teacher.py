"""What a trained backbone hands on to the next: its rows, and what it makes of each frame."""

from typing import NamedTuple

import numpy as np

from scripts.backbone.labels import QUIET, Labels
from scripts.backbone.targets import Contexts
from tinyword._engine.native import Floats, Int16s, Numbers
from tinyword._methods.phonetic.backbone import Backbone
from tinyword._methods.phonetic.trunk import unit
from tinyword._methods.tdnn.batches import in_sigmas

_PIECE_FRAMES, _LEAD_FRAMES = 2048, 128  # The lead fills the network's memory. Both are even.
_LENGTH = 127  # Of a direction, as it is kept.


class Lesson(NamedTuple):
    rows: Floats  # The teacher's, for the pupil's states.
    heard: Numbers  # The teacher's direction for each run of the scenes.

    def directions(self, runs: Numbers) -> Floats:
        return self.heard.take(runs, axis=0) * np.float32(1 / _LENGTH)


def rows_of(teacher: Backbone, labels: Labels, contexts: Contexts) -> Floats:
    """For each state of another tree, the mean of the rows that its frames would have had."""
    states = labels.states(teacher.sounds, contexts.fields)
    states[QUIET] = QUIET
    shares = np.zeros((len(contexts.priors), len(teacher.rows)))
    np.add.at(shares, (contexts.states, states), contexts.frames + 1e-9)
    return (shares @ teacher.rows[:, :-1] / shares.sum(axis=1, keepdims=True)).astype(np.float32)


def heard_by(teacher: Backbone, features: Int16s) -> Numbers:
    """In floating point, which is several times as fast as the C."""
    shape, context, network = teacher.shape, teacher.trunk.context, teacher.network()
    lag, pieces = shape.stride * shape.delay, []
    for start in range(0, len(features), _PIECE_FRAMES):
        lead = min(start, _LEAD_FRAMES)
        frames = features[start - lead : start + _PIECE_FRAMES + lag]
        rows = context.rows(frames, lag, shape.peak_fall_q8)[:: shape.stride, : context.inputs]
        outputs = network.forward(in_sigmas(rows.T), 1)[0].T[(lead + lag) // shape.stride :]
        directions = unit(outputs[: _PIECE_FRAMES // shape.stride])
        pieces.append(np.rint(_LENGTH * directions).astype(np.int8, order="C"))
    return np.concatenate(pieces)
