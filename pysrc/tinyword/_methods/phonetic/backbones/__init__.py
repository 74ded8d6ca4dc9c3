"""Finds a backbone: one of the files in this folder by its name, or any other by its path."""

from functools import lru_cache
from pathlib import Path

from tinyword._methods.phonetic.backbone import Backbone, checksum_in
from tinyword._util.errors import TinywordError, UsageError
from tinyword._util.resources import packaged

SMALL, LARGE = "small", "large"
FIRST = "0.2"  # Of that release. It stays for good, so that its models can take more words.


def shipped() -> dict[str, Path]:
    folder = packaged(f"_methods/phonetic/backbones/{FIRST}.npz").parent
    return {path.stem: path for path in sorted(folder.glob("*.npz"))}


def path_of(name: str) -> Path:
    paths = shipped()
    if name in paths:
        return paths[name]
    if name == LARGE:
        raise TinywordError(
            f"This install of tinyword lacks the backbone {name}. Install it again."
        )
    if not Path(name).is_file():
        raise UsageError(f"There is no backbone {name!r}. Give {SMALL}, {LARGE} or a file's path.")
    return Path(name)


def named(name: str) -> Backbone:
    path = path_of(name)
    facts = path.stat()
    return _read(path, (facts.st_ino, facts.st_mtime_ns, facts.st_size))


@lru_cache(maxsize=4)
def _read(path: Path, _version: object) -> Backbone:
    return Backbone.read(path)


def name_of(checksum: int) -> str | None:
    """Of the shipped backbone that has it."""
    return next((name for name, path in shipped().items() if checksum_in(path) == checksum), None)
