"""The blocks that the frame-by-frame methods' sections are made of, each run by the C."""

import dataclasses
import struct
from collections.abc import Sequence
from functools import cached_property
from itertools import zip_longest

import numpy as np
from numpy.typing import NDArray

from tinyword._engine import native
from tinyword._engine.container import block
from tinyword._engine.frontend import NAT, Frontend
from tinyword._engine.native import Bytes, Floats, Int16s, Int32s, Numbers
from tinyword._model.word_rows import layer_of

BYTES_PER_SIGMA = 32  # A context's byte is 128, plus this for each standard deviation.

_ENERGY_DEPTH = 11  # Nats below the peak; 48 dB.
_MAX_SHIFT = 18  # Leaves the bias of a byte room in its 27 bits.
_MAX_BIAS = 2**26 - 1
_ZERO_WEIGHT = 128


@dataclasses.dataclass(frozen=True)
class Context:
    """The last few frames as bytes, with log energy taken from the peak so far."""

    frontend: Frontend
    frames: int
    block: bytes

    @classmethod
    def fit(cls, frontend: Frontend, frames: int, utterances: Sequence[Int16s]) -> "Context":
        cepstra = np.concatenate([each[:, :-1] for each in utterances], dtype=np.float32)
        depth = _ENERGY_DEPTH * NAT
        centres = [*cepstra.mean(axis=0), -depth / 2]
        sigmas = np.array([*cepstra.std(axis=0), depth / 3])
        scales_q12 = BYTES_PER_SIGMA * 4096 / np.maximum(sigmas, 16)
        entries = np.rint([centres, scales_q12]).T.astype("<i2")
        return cls(frontend, frames, block(struct.pack("<2H", frames, depth) + entries.tobytes()))

    @property
    def depth_q8(self) -> int:
        return int.from_bytes(self.block[6:8], "little")

    @property
    def scaling(self) -> tuple[Floats, Floats]:
        """Each feature's centre, and the standard deviations in each of its units."""
        centres, scales_q12 = np.frombuffer(self.block, "<i2", offset=8).reshape(-1, 2).T
        return centres.astype(np.float32), scales_q12 / np.float32(4096 * BYTES_PER_SIGMA)

    @property
    def inputs(self) -> int:
        """Bytes in a row, less its padding."""
        return self.frames * self.frontend.width

    def rows(self, features: Int16s, repeats: int, peak_fall_q8: int = 0) -> Bytes:
        """A padded row for each frame, and for `repeats` copies of the last."""
        padded = self.inputs + -self.inputs % 4
        return self.frontend.native.context(self.block, features, repeats, peak_fall_q8, padded)


def shape_block(
    stride: int,
    delay: int,
    dilations: Sequence[int],
    peak_fall_q8: int = 0,
    shifts: Sequence[int] = (),
) -> bytes:
    """`shifts` are the bits by which each block lowers the stream before it adds to it."""
    steps = bytes(own + 16 * shift for own, shift in zip_longest(dilations, shifts, fillvalue=0))
    return block(struct.pack("<4B8s", stride, delay, len(dilations), peak_fall_q8, steps))


@dataclasses.dataclass(frozen=True)
class Layer:
    """int8 weights on bytes. Each row has its own power-of-two scale."""

    weights: NDArray[np.int8]
    offsets: Int32s

    @classmethod
    def quantise(
        cls, weights: Numbers, biases: Numbers, typical: Numbers | float, *, dense: bool = True
    ) -> "Layer":
        """For weights @ bytes + biases, rounded. It is most exact on the `typical` bytes."""
        largest = np.maximum(np.abs(weights).max(axis=1), 1e-9)
        shifts = np.clip(np.floor(np.log2(127.49 / largest)), 0, _MAX_SHIFT)
        scales = 2.0**shifts
        scaled = weights * scales[:, None]
        rounded = np.clip(np.rint(scaled), -127, 127)
        lost = ((scaled - rounded) * typical).sum(axis=1)
        whole = np.clip(np.floor((biases + 0.5) * scales + lost), -_MAX_BIAS, _MAX_BIAS)
        rows, inputs = weights.shape
        padding = (0, -rows % 4), (0, -inputs % 4 if dense else 0)
        offsets = np.pad(32 * whole + shifts, padding[0]).astype(np.int32)
        return cls(np.pad(rounded, padding).astype(np.int8), offsets)

    @cached_property
    def block(self) -> bytes:
        offsets = self.offsets.astype("<i4").view(np.uint8).reshape(-1, 4)
        weights = (self.weights.astype(np.int16) + _ZERO_WEIGHT).astype(np.uint8)
        return layer_of([row.tobytes() for row in np.hstack([offsets, weights])])

    @classmethod
    def from_rows(cls, rows: Sequence[bytes]) -> "Layer":
        """Each is an offset and then its weights, as they are stored."""
        table = np.frombuffer(b"".join(rows), np.uint8).reshape(len(rows), -1)
        weights = table[:, 4:].astype(np.int16) - _ZERO_WEIGHT
        return cls(weights.astype(np.int8), np.frombuffer(table[:, :4].tobytes(), "<i4"))

    @property
    def real(self) -> tuple[Numbers, Numbers]:
        """The weights and biases that it stands for."""
        biases, shifts = np.divmod(self.offsets, 32)
        scales = 2.0**shifts
        return self.weights / scales[:, None], (biases + 0.5) / scales - 0.5

    def dense(self, rows: Bytes) -> Int16s:
        return native.dense(self.block, rows, len(self.weights))
