"""The long training. It saves a checkpoint as it goes, and resumes from the last one."""

import dataclasses
from itertools import count
from pathlib import Path

import numpy as np

from scripts.backbone import work
from scripts.backbone.batches import Crops
from scripts.backbone.targets import Contexts
from scripts.backbone.teacher import Lesson
from tinyword._engine.native import Floats
from tinyword._methods.phonetic.trunk import Shape
from tinyword._methods.tdnn.learning import Optimiser, freeze, rate_at
from tinyword._methods.tdnn.network import Network

CLIPS, RUNS = 96, 64

_CHECKPOINT_STEPS = 500
_RATE = 0.7  # Of the rate for a user's short training.
_ROW_WEIGHT = 0.15  # Their standard deviation, at the start.
_WEIGHT_DECAY = 0.03  # Low, since so small a network cannot learn so much speech by heart.


@dataclasses.dataclass
class Progress:
    network: Network  # Its parameters include "rows": one for each state, of any length.
    optimiser: Optimiser
    rng: np.random.Generator
    step: int = 0

    @classmethod
    def start(cls, inputs: int, shape: Shape, states: int, seed: int) -> "Progress":
        rng = np.random.default_rng(seed)
        network = Network(inputs, shape.width, shape.dilations, shape.dimensions, rng)
        return cls.of(network, rng.normal(0, _ROW_WEIGHT, (states, shape.dimensions)), rng)

    @classmethod
    def of(cls, network: Network, rows: Floats, rng: np.random.Generator) -> "Progress":
        network.parameters["rows"] = (rows * _ROW_WEIGHT / rows.std()).astype(np.float32)
        network.moments = None
        return cls(network, Optimiser(network.parameters, _WEIGHT_DECAY), rng)


def learn(
    first: Progress,
    shape: Shape,
    crops: Crops,
    contexts: Contexts,
    lesson: Lesson | None,
    steps: int,
    checkpoint: Path,
) -> Network:
    """Gives the network with its batch norms frozen."""
    from scripts.backbone.gradients import Gradients

    progress = work.load(checkpoint) if checkpoint.exists() else first
    network, losses = progress.network, []
    gradients = Gradients(network, shape, contexts.priors_by_language)
    while progress.step < steps:
        starts = crops.starts(CLIPS, progress.rng)
        if lesson:  # The teacher's runs start on even frames.
            starts -= starts % shape.stride
        batch = crops.at(starts, progress.rng)
        taught = lesson and (lesson.directions(batch.frames // shape.stride), lesson.rows)
        found, loss = gradients.of(batch.inputs, contexts.targets(batch.labels), taught)
        progress.optimiser.step(found, _RATE * rate_at((progress.step + 0.5) / steps))
        progress.step += 1
        losses.append(loss)
        if progress.step % _CHECKPOINT_STEPS == 0 or progress.step == steps:
            work.save(checkpoint, progress)
            states, sounds = np.mean(losses[-200:], axis=0)
            print(f"Step {progress.step}: {states:.3f} nats a frame, {sounds:.3f} a sound.")

    freeze(network, ((crops.batch(CLIPS, progress.rng).columns, CLIPS) for _ in count()))
    return network
