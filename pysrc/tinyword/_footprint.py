"""The flash and RAM that a model needs on a Cortex-M0."""

from typing import NamedTuple

from tinyword._frontend import PARTS
from tinyword._model import Model


class Footprint(NamedTuple):
    flash: int
    ram: int

    def __str__(self) -> str:
        return f"{self.flash:,} bytes of flash and {self.ram:,} of RAM"


STACK_BYTES = 512  # An upper bound, with the caller's handles. A test holds it to what is measured.


def footprint(model: Model) -> Footprint:
    model._require_device()
    code = (model._part.code_bytes or 0) + sum(
        PARTS[name].code_bytes for name in model._frontend_parts
    )
    return Footprint(code + len(bytes(model)), STACK_BYTES + model._state_bytes)
