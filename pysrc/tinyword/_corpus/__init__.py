"""Corpora: labelled recordings, from folders and manifests."""

import os
from collections.abc import Iterable
from pathlib import Path

from tinyword._corpus.clips import UNKNOWN, Clip, Corpus
from tinyword._corpus.folder import read_folder
from tinyword._corpus.manifest import read_manifest
from tinyword._errors import TinywordError, cause
from tinyword._files import StrPath

__all__ = ["UNKNOWN", "Clip", "Corpus", "CorpusSource", "read_corpus"]

CorpusSource = StrPath | Iterable[StrPath] | Corpus


def read_corpus(source: CorpusSource, *, connected: bool = False) -> Corpus:
    """Joins folders and manifests, in the order given. No audio is read yet."""
    if connected:
        return read_corpus(source).of_sequences()
    if isinstance(source, Corpus):
        return source
    paths = [source] if isinstance(source, str | os.PathLike) else list(source)
    clips = [clip for path in paths for clip in _read(Path(path))]
    return Corpus.gather(", ".join(map(str, paths)), clips)


def _read(path: Path) -> list[Clip]:
    try:
        clips = read_folder(path) if path.is_dir() else read_manifest(path)
    except OSError as error:
        raise TinywordError(
            f"Cannot read the corpus {error.filename or path}: {cause(error)}. "
            "Give a folder of recordings or a CSV manifest."
        ) from error
    if not clips:
        raise TinywordError(
            f"{path} holds no recordings. Give a folder with a subfolder of takes for each word, "
            "or a CSV manifest with the columns path and label."
        )
    return clips
