"""Text files in, and output files that appear whole or not at all."""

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


def read_text(path: StrPath, most_bytes: int) -> str:
    """A text file in UTF-8, or in the UTF-16 that its byte-order mark announces."""
    try:
        with Path(path).open("rb") as file:
            data = file.read(most_bytes + 1)
    except OSError as error:
        raise TinywordError(f"Cannot read {path}: {cause(error)}. Check the path.") from error
    if len(data) > most_bytes:
        raise TinywordError(f"{path} is over the limit of {most_bytes:,} bytes. Check the path.")
    try:
        return data.decode("utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise TinywordError(f"Line {line} of {path} is not UTF-8. Save it as UTF-8.") from error
