"""The flash and RAM that a model needs on a Cortex-M0."""

from typing import NamedTuple

from tinyword._model import Model


class Footprint(NamedTuple):
    flash: int
    ram: int

    def __str__(self) -> str:
        return f"{self.flash:,} bytes of flash and {self.ram:,} of RAM"


# The library's code, and its stack with the caller's handles. These are upper bounds, so that no
# cross compiler is needed to know a size. A test holds them to what `bench` measures.
ALLOWANCES = {
    "exponential": Footprint(6700, 512),
    "normal": Footprint(6700, 512),
    "linear": Footprint(6700, 512),
    "hmm": Footprint(8700, 512),
    "tdnn": Footprint(9400, 512),
}


def footprint(model: Model) -> Footprint:
    code, stack = ALLOWANCES[model.method]
    return Footprint(code + len(bytes(model)), stack + model._state_bytes)
