"""Output files appear whole or not at all."""

import contextlib
import os
from pathlib import Path

from tinyword._errors import TinywordError, cause

StrPath = str | os.PathLike[str]


def write_whole(path: StrPath, data: bytes) -> None:
    """Replaces `path` with `data` in one step. On any failure the earlier file is left as it is."""
    target = Path(os.path.realpath(path))
    partial = target.parent / f".tinyword-{os.urandom(6).hex()}.partial"
    try:
        if target.exists() and not target.is_file():
            target.write_bytes(data)  # A device or a pipe must not be replaced.
            return
        target.parent.mkdir(parents=True, exist_ok=True)
        with partial.open("xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        partial.replace(target)
    except OSError as error:
        raise TinywordError(
            f"Cannot write {path}: {cause(error)}. Put that right, or choose another path."
        ) from error
    finally:
        with contextlib.suppress(OSError):
            partial.unlink()
