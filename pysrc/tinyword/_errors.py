"""The one error path."""

import logging

log = logging.getLogger("tinyword")


class TinywordError(Exception):
    """Something the user can put right. The message names the thing, the cause and the way out."""


class UsageError(TinywordError):
    """A method, setting or option that does not exist or is out of range."""


def cause(error: OSError) -> str:
    """The operating system's reason, as the middle of a sentence."""
    reason = error.strerror or str(error)
    return reason[:1].lower() + reason[1:]
