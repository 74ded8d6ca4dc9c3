"""Train a spoken-word recogniser on a laptop and run it on the smallest microcontrollers.

The public API is what ``__all__`` names. Every name that starts with an underscore may change.
"""

from tinyword._device import Device
from tinyword._errors import TinywordError
from tinyword._evaluation import Evaluation, evaluate
from tinyword._listener import Listener
from tinyword._model import Model, Result, load
from tinyword._training import train

__all__ = [
    "Device",
    "Evaluation",
    "Listener",
    "Model",
    "Result",
    "TinywordError",
    "evaluate",
    "load",
    "train",
]
