"""The table of methods. A new method is one new file, and one entry here."""

from typing import Any

from tinyword._errors import UsageError
from tinyword._methods import exponential, linear, normal
from tinyword._methods.base import Method

METHODS: dict[str, Method[Any]] = {
    method.name: method for method in (exponential.METHOD, normal.METHOD, linear.METHOD)
}
DEFAULT = "linear"


def find(name: str) -> Method[Any]:
    if name not in METHODS:
        raise UsageError(f"There is no method {name!r}. Choose from: {', '.join(METHODS)}.")
    return METHODS[name]
