"""The rules by which the C accepts a word or turns it down; see docs/guide/listening.md."""

import dataclasses
import struct
from typing import NamedTuple

from tinyword._engine.native import CERTAIN
from tinyword._util.errors import UsageError

TAG = b"RJCT"
DEFAULT_SENSITIVITY = 0.5
LOUD_STEP = 3000  # Counts. Even a low voice moves more than this between samples when it clips.

_LAYOUT = struct.Struct("<I3H2hHi")
_WEIGHT_ONE = 256
_FAINT_Q8 = 442  # 15 dB.
_MAX_NATS = 4096  # The C limits evidence to this.


@dataclasses.dataclass(frozen=True)
class Rejection:
    """The fields of the RJCT section."""

    longest: int = 2**32 - 1
    sensitivity: int = CERTAIN
    faint_q8: int = _FAINT_Q8
    loud_q8: int = 2**15
    score_weight: int = 0
    lead_weight: int = 0
    string_weight: int = 0  # Counts only under a grammar.
    bias: int = CERTAIN

    @classmethod
    def unpack(cls, section: bytes) -> "Rejection":
        return cls(*_LAYOUT.unpack(section))

    def pack(self) -> bytes:
        return _LAYOUT.pack(*dataclasses.astuple(self))

    def with_string_limit(self, misfit: float) -> "Rejection":
        """A string is at the threshold if it scores so many nats below 0 for each word."""
        weight = round(_WEIGHT_ONE * CERTAIN * DEFAULT_SENSITIVITY / misfit)
        return dataclasses.replace(self, string_weight=max(weight, 1))

    def for_strings(self) -> "Rejection":
        """A model that was trained with no limit for them accepts them all, as it always has."""
        if not self.string_weight:
            return Rejection()
        return Rejection(
            sensitivity=self.sensitivity, loud_q8=self.loud_q8, string_weight=self.string_weight
        )

    def with_sensitivity(self, sensitivity: float) -> "Rejection":
        if not 0 <= sensitivity <= 1:
            raise UsageError(f"The sensitivity must be from 0 to 1, not {sensitivity}.")
        return dataclasses.replace(self, sensitivity=round(sensitivity * CERTAIN))


class Evidence(NamedTuple):
    """How a method's scores speak for a word, in nats."""

    score: float  # The weight of the best word's score,
    lead: float  # and of its lead over the best other class.
    threshold: float  # The usual one for their weighted sum.
    span: float  # Of that sum, from a confidence of 0 to one of 1.
    string_misfit: float = 0  # The least limit for connected words; see `with_string_limit`.

    def weighed(self, score: float, lead: float) -> float:
        score, lead = (min(max(each, -_MAX_NATS), _MAX_NATS) for each in (score, lead))
        return self.score * score + self.lead * lead

    @property
    def bias(self) -> int:
        return round(CERTAIN * (0.5 - self.threshold / self.span))

    def rules(self, loud_q8: int) -> Rejection:
        weights = self.score, self.lead
        score, lead = (round(_WEIGHT_ONE * CERTAIN * each / self.span) for each in weights)
        rules = Rejection(loud_q8=loud_q8, score_weight=score, lead_weight=lead, bias=self.bias)
        rules = rules.with_string_limit(self.string_misfit) if self.string_misfit else rules
        return rules.with_sensitivity(DEFAULT_SENSITIVITY)
