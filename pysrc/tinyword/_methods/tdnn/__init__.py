"""Word chains whose states are scored by a small causal network."""

import dataclasses
import struct
from itertools import islice

import numpy as np

from tinyword._frontend import Frontend
from tinyword._methods.base import Method, TrainingSet
from tinyword._methods.blocks import Chains, Context, Layer, block
from tinyword._methods.tdnn.examples import Examples, prepare
from tinyword._methods.tdnn.learning import BATCH_CLIPS, learn
from tinyword._methods.tdnn.network import Network
from tinyword._methods.tdnn.quantise import quantise
from tinyword._methods.tdnn.settings import TdnnSettings

_CALIBRATION_BATCHES = 16


@dataclasses.dataclass(frozen=True)
class Fitted:
    settings: TdnnSettings
    chains: Chains
    context: Context
    network: Network
    layers: list[Layer]

    def tables(self) -> bytes:
        settings = self.settings
        sizes = settings.stride, settings.delay, settings.blocks
        shape = block(struct.pack("<3Bx8s", *sizes, bytes(settings.dilations)))
        layers = b"".join(layer.block for layer in self.layers)
        return self.chains.block + self.context.block + shape + layers


def fit(data: TrainingSet, settings: TdnnSettings, examples: Examples | None = None) -> Fitted:
    rng = np.random.default_rng(data.seed)
    examples = examples or prepare(data, settings, rng)
    chains, context = examples.chains, examples.context
    network = Network(context.inputs, settings.width, settings.dilations, chains.states, rng)
    learn(network, examples, settings.steps, rng)
    calibration = islice(examples.batches(BATCH_CLIPS, rng, vary=False), _CALIBRATION_BATCHES)
    return Fitted(settings, chains, context, network, quantise(network, calibration))


METHOD = Method(
    "tdnn",
    "Word chains scored by a small int8 network. For any speaker, given enough recordings.",
    b"TDNN",
    Frontend(),
    TdnnSettings(state_ms=60, min_states=5, max_states=8),
    lambda data, settings: fit(data, settings).tables(),
    draft={"steps": 10, "examples": 100},
    slow=True,
)
