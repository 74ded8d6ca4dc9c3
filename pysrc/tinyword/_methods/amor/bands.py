"""The front end with AMOR's four bands."""

import dataclasses

import numpy as np

from tinyword import _mel
from tinyword._container import Sections
from tinyword._errors import UsageError
from tinyword._frontend import MAX_CEPSTRA, PARTS, Frontend
from tinyword._methods.blocks import Numbers, block

BANDS = 4

_EDGES = np.array([0, 800, 1800, 4500, 11025]) / 22050  # As shares of the rate.


@dataclasses.dataclass(frozen=True)
class BandFrontend(Frontend):
    """A frame's features are its cepstra, the bands' mean log powers, and its log energy."""

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.cepstra + BANDS > MAX_CEPSTRA:
            raise UsageError(f"amor keeps at most {MAX_CEPSTRA - BANDS} cepstra. Set fewer.")

    @property
    def width(self) -> int:
        return super().width + BANDS

    @property
    def edges(self) -> Numbers:
        """In bins of the transform."""
        return np.asarray(np.rint(_EDGES * _mel.transform_points(self.frame)), "<u2")

    def sections(self) -> Sections:
        sections = super().sections()
        tag = PARTS[self.features].tag
        bands = block(self.edges.tobytes() + _mel.cosines(self.frame)) + tag + sections.pop(tag)
        return sections | {b"BAND": bands}
