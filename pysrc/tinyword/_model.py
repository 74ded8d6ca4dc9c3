"""A trained model, and what it hears."""

import dataclasses
import json
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from tinyword import _audio, _container
from tinyword._errors import TinywordError, cause
from tinyword._files import StrPath, write_whole
from tinyword._methods import METHODS
from tinyword._methods.base import Method
from tinyword._native import Int16s, NativeModel, RawResult
from tinyword._settings import Value

_MAX_MODEL_BYTES = 64 * 2**20


@dataclasses.dataclass(frozen=True)
class Result:
    """What a model heard. The host and every device give the same for the same samples."""

    word: str
    """The best word, whether or not it was accepted."""
    score: int
    """Its log score, in 1/256 nat. Higher is better, within one model."""
    accepted: bool
    start: float
    """Where the utterance lies in the audio, in seconds."""
    end: float


class Model:
    """A recogniser. Get one from `train` or `load`, or from the bytes of a .twm file."""

    def __init__(self, data: bytes) -> None:
        self._native = NativeModel(data)
        self._data = bytes(data[: self._native.size])
        sections = _container.unpack(self._data)
        self._method = next(method for method in METHODS.values() if method.tag in sections)
        try:
            self._words = tuple(word.decode() for word in self._native.words())
            self._settings = dict(json.loads(sections.get(b"sets", b"{}")))
        except (ValueError, TypeError, RecursionError) as error:
            raise TinywordError("its words or settings are damaged. Train it again.") from error
        self._hop = int.from_bytes(sections[b"FRNT"][4:6], "little")
        self._checksum = self._native.checksum
        self._state_bytes = self._native.state_bytes
        self._parts = ("lpc", self._method.name)

    @property
    def words(self) -> tuple[str, ...]:
        return self._words

    @property
    def method(self) -> str:
        return self._method.name

    @property
    def sample_rate(self) -> int:
        """The rate that the model works at. Other audio is resampled to it."""
        return self._native.sample_rate

    @property
    def settings(self) -> Mapping[str, Value]:
        """Every setting that it was trained with."""
        return dict(self._settings)

    def recognize(self, audio: _audio.Audio, sample_rate: int | None = None) -> Result:
        """The one word in a file, or in an array of int16 or floats at `sample_rate`.

        An array is (samples,) or (samples, channels), and floats run from -1 to 1.
        """
        return self._result(self._native.clip(self._samples(audio, sample_rate)))

    def save(self, path: StrPath) -> None:
        write_whole(path, self._data)

    def __bytes__(self) -> bytes:
        return self._data

    def __reduce__(self) -> tuple[type["Model"], tuple[bytes]]:
        return Model, (self._data,)

    def __repr__(self) -> str:
        return f"<tinyword.Model: {self.method}, {len(self.words)} words, {len(self._data)} bytes>"

    def _samples(self, audio: _audio.Audio, sample_rate: int | None) -> Int16s:
        return _audio.to_samples(audio, sample_rate, self.sample_rate)

    def _result(self, raw: RawResult) -> Result:
        start, end = raw.start / self.sample_rate, raw.end / self.sample_rate
        return Result(self.words[raw.word], raw.score, raw.verdict == 0, start, end)


def assemble(method: Method[Any], words: Sequence[str], tables: bytes) -> Model:
    settings = method.frontend.values() | method.settings.values()
    sections = method.frontend.sections() | _container.words_section(words)
    sections[method.tag] = tables
    sections[b"sets"] = json.dumps(settings, separators=(",", ":")).encode()
    return Model(_container.pack(sections))


def load(path: StrPath) -> Model:
    """Opens a .twm file."""
    try:
        with Path(path).open("rb") as file:
            return Model(file.read(_MAX_MODEL_BYTES))
    except OSError as error:
        raise TinywordError(f"Cannot load {path}: {cause(error)}. Check the path.") from error
    except TinywordError as error:
        raise TinywordError(f"Cannot load {path}: {error}") from error
