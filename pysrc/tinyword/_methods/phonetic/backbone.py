"""The pretrained network that every `phonetic` model stands on; see docs/design/backbone.md."""

import dataclasses
import zlib
from collections.abc import Mapping, Sequence
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np

from tinyword._engine.container import pack, split_blocks, words_section
from tinyword._engine.frontend import NAT, Frontend
from tinyword._engine.native import Floats, Int16s, NativeModel, Numbers
from tinyword._methods.blocks import Layer
from tinyword._methods.tdnn.network import Network
from tinyword._model import parts, spotting
from tinyword._model.chains import SILENCE, Chains
from tinyword._model.word_rows import section_of
from tinyword._util.resources import packaged

FRONTEND = Frontend(
    frame=240,
    hop=128,
    preemphasis=0.97,
    features="residual",
    preroll_ms=30,
    # The decoder says where words are, so the gate stays open until the room is quiet.
    quiet_share=1.0,
    onset_db=7.0,
    hold_db=6.0,
)
STRIDE, DELAY, PEAK_FALL_Q8 = 2, 4, 4
WIDTH, DILATIONS, DIMENSIONS = 64, (1, 1, 1, 2, 2, 2, 2), 40
SHARPNESS = 12  # Nats in the cosine of a frame with a state.
FILE = "_methods/phonetic/backbone.npz"

DIRECTION_ZERO, DIRECTION_LENGTH = 128, 160
_PAUSE_COST = 1.0  # Nats a run.


class Heard(NamedTuple):
    """What a trunk makes of an utterance, run by run."""

    directions: Numbers  # (runs, DIMENSIONS), of unit length.
    fillers: Numbers  # Nats.

    def scores(self, rows: Numbers) -> Numbers:
        """(runs, rows): log likelihood ratios against all speech. A row ends with its bias."""
        return np.asarray(self.directions @ rows[:, :-1].T + rows[:, -1] - self.fillers[:, None])


def rows_block(rows: Numbers) -> bytes:
    """A layer that applies rows, each a weight for each dimension and a bias, to a direction."""
    weights = rows[:, :-1].astype(float) * (NAT / DIRECTION_LENGTH)
    biases = NAT * rows[:, -1].astype(float) - DIRECTION_ZERO * weights.sum(axis=1)
    return Layer.quantise(weights, biases, DIRECTION_ZERO).block


def rows_in(stored: Sequence[bytes]) -> Numbers:
    """The inverse of `rows_block`, for some of its rows."""
    weights, biases = Layer.from_rows(stored).real
    biases = biases + DIRECTION_ZERO * weights.sum(axis=1)
    return np.asarray(np.column_stack([weights * DIRECTION_LENGTH, biases]) / NAT)


@dataclasses.dataclass(frozen=True)
class Trunk:
    """The blocks of a model's section that come before those of its own words."""

    blocks: bytes  # The context, the shape, the layers and the filler.

    @property
    def context(self) -> bytes:
        return split_blocks(self.blocks)[0]

    def section(self, chains: Chains, rows: Numbers, pauses: Sequence[int] = ()) -> bytes:
        """`rows` has one for each state of the chains. A phrase may pause in `pauses`."""
        return section_of(chains, self.blocks, round(_PAUSE_COST * NAT), pauses, rows_block(rows))

    @cached_property
    def _native(self) -> NativeModel:
        tables = {
            parts.PHONETIC.tag: self.section(Chains((), 0), np.zeros((1, DIMENSIONS + 1))),
            spotting.TAG: spotting.Spotting().pack(),
        }
        return NativeModel(pack(FRONTEND.sections() | words_section([]) | tables))

    def hear(self, features: Int16s) -> Heard:
        """By the C that ships."""
        directions, fillers = self._native.directions(features, DIMENSIONS)
        centred = directions.astype(np.float32) - DIRECTION_ZERO
        return Heard(centred / DIRECTION_LENGTH, fillers.astype(np.float32) / NAT)


@dataclasses.dataclass(frozen=True)
class Backbone:
    trunk: Trunk
    table: Numbers  # The state of every context of `sounds.py`.
    rows: Floats  # For each state.
    priors: Floats  # Each state's share of all speech.
    centres: Floats  # Each state's mean direction,
    spread: Floats  # and the covariance of directions about those.
    filler: Floats  # Rows whose likelihoods sum to about that of all speech.
    weights: Mapping[str, Floats]  # The trunk before it was quantised, to fine-tune from.

    @property
    def checksum(self) -> int:
        return zlib.crc32(self.trunk.blocks)

    @property
    def silence(self) -> Floats:
        return np.asarray(self.rows[SILENCE])

    def network(self) -> Network:
        """The trunk in floating point, with its batch norms frozen."""
        inputs = (STRIDE + 1) * FRONTEND.width
        network = Network(inputs, WIDTH, DILATIONS, DIMENSIONS, np.random.default_rng(0))
        network.parameters = {name: self.weights[name].copy() for name in network.parameters}
        network.moments = self.weights["moments"]
        return network

    @classmethod
    def from_arrays(cls, arrays: Mapping[str, Numbers]) -> "Backbone":
        floats = {name: each.astype(np.float32) for name, each in arrays.items() if name != "table"}
        tables = {name: floats[name] for name in ("rows", "priors", "centres", "spread", "filler")}
        weights = {name[1:]: each for name, each in floats.items() if name.startswith(".")}
        return cls(Trunk(arrays["trunk"].tobytes()), arrays["table"], weights=weights, **tables)

    def arrays(self) -> dict[str, Numbers]:
        halved = {"rows": self.rows, "centres": self.centres, "filler": self.filler}
        halved |= {f".{name}": each for name, each in self.weights.items()}
        return {name: each.astype(np.float16) for name, each in halved.items()} | {
            "trunk": np.frombuffer(self.trunk.blocks, np.uint8),
            "table": self.table,
            "priors": self.priors,
            "spread": self.spread,
        }


@cache
def backbone() -> Backbone:
    with np.load(packaged(FILE)) as arrays:
        return Backbone.from_arrays(dict(arrays))
