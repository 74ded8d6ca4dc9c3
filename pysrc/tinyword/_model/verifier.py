"""The weights that turn a candidate's evidence into odds; see docs/design/verifier.md."""

import dataclasses
import enum
import struct
from collections.abc import Mapping

import numpy as np

from tinyword._engine.container import block
from tinyword._engine.frontend import NAT
from tinyword._engine.native import CERTAIN, Numbers

_ODDS_PER_LOGIT = 4
_DEPTH = 40  # Levels of 0.54 dB.
_SPANS_MS = 128, 640, 2500


class Measure(enum.IntEnum):
    """As tw_measure. Those before STRAY describe the sounds, and the rest their surroundings."""

    ONE = 0
    ROOT = enum.auto()
    FIT = enum.auto()
    GAIN = enum.auto()
    PACE = enum.auto()
    LAPSE = enum.auto()
    STRAY = enum.auto()
    TOUCHING = enum.auto()
    NEAR = enum.auto()
    FAR = enum.auto()
    AFTER = enum.auto()
    AHEAD = enum.auto()


class Role(enum.IntEnum):
    """As tw_role."""

    ANYWHERE = 0
    WAKING = enum.auto()
    ALONE = enum.auto()
    WOKEN = enum.auto()


class Origin(enum.IntEnum):
    """How a chain was made."""

    TYPED = 0
    RECORDED = enum.auto()
    ADAPTED = enum.auto()  # Typed, and turned towards takes.
    TAUGHT = enum.auto()  # By a device, which knows only the first two of its measures.


@dataclasses.dataclass(frozen=True, eq=False)
class Verifier:
    """Each weight is the log odds for a unit of its measure."""

    whole: Numbers  # (roles, measures): that a candidate is not a chance match,
    complete: Numbers  # and that it is not a piece of something longer.
    word: Numbers  # The measures of sounds: that one word of several is not another.
    slack: Numbers  # One number, which is added to that for a word that does not matter.
    lead: Numbers  # That no rival was meant: with no lead, and for each nat of it.
    rivals: Numbers  # Rows, the best of whose scores is about that of the backbone's best state.
    shifts: Numbers  # By `Origin`: what is added to a chain's fit for each of its own measures.

    @classmethod
    def of(cls, arrays: Mapping[str, Numbers]) -> "Verifier | None":
        """From a backbone's extras, if they hold one."""
        if "verifier.whole" not in arrays:
            return None
        names = (field.name for field in dataclasses.fields(cls))
        return cls(*(arrays[f"verifier.{name}"].astype(float) for name in names))

    def arrays(self) -> dict[str, Numbers]:
        return {f"verifier.{name}": each.astype(np.float32) for name, each in vars(self).items()}

    @property
    def block(self) -> bytes:
        tests = np.stack([self.whole, self.complete], axis=1).ravel()
        weights = np.rint(NAT * np.concatenate([tests, self.word, self.slack, self.lead]))
        limited = np.clip(weights, -(2**15), 2**15 - 1).astype("<i2")
        return block(limited.tobytes() + struct.pack("<4H2x", _DEPTH, *_SPANS_MS))


def odds_of(confidence: float) -> float:
    """The log odds that the C reports as that confidence."""
    limited = min(max(confidence, 0.5 / CERTAIN), 1 - 0.5 / CERTAIN)
    return float(_ODDS_PER_LOGIT * np.log(limited / (1 - limited)))
