"""The network in floating point, with its gradients.

Arrays are (channels, frames * clips), frame by frame, so that a delay is a contiguous slice and
numpy's inner loops are long.
"""

import dataclasses
from collections.abc import Sequence

import numpy as np

from tinyword._methods.blocks import Numbers

TAPS = 5
NORM_EPSILON = 1e-4

Parameters = dict[str, Numbers]


@dataclasses.dataclass
class Stage:
    """What one dense layer, its batch norm and its ReLU saw and made."""

    past: Numbers | None  # (channels, taps, columns): what the depthwise layer saw.
    inputs: Numbers
    mean: Numbers
    variance: Numbers
    centred: Numbers
    gate: Numbers  # The ReLU's slope.
    stream: Numbers  # The residual stream after it.


class Network:
    """An input layer; residual blocks of a causal depthwise and a pointwise layer; state scores."""

    def __init__(
        self,
        inputs: int,
        width: int,
        dilations: Sequence[int],
        states: int,
        rng: np.random.Generator,
    ) -> None:
        self.dilations = tuple(dilations)
        values = {
            "output": rng.normal(0, 0.3 / width**0.5, (states, width)),
            "bias": np.zeros(states),
        }
        for stage, fan_in in enumerate([inputs] + [width] * len(dilations)):
            values[f"dense{stage}"] = rng.normal(0, fan_in**-0.5, (width, fan_in))
            values[f"gain{stage}"] = np.ones(width)
            values[f"shift{stage}"] = np.zeros(width)
            if stage:
                values[f"taps{stage}"] = rng.normal(0, TAPS**-0.5, (width, TAPS))
        self.parameters: Parameters = {
            name: each.astype(np.float32) for name, each in values.items()
        }
        self.statistics: list[tuple[Numbers, Numbers]] | None = None  # Once frozen.

    def forward(self, inputs: Numbers, clips: int) -> tuple[Numbers, list[Stage]]:
        """Scores as (states, columns), and what `backward` needs."""
        values = self.parameters
        stages: list[Stage] = []
        for index in range(len(self.dilations) + 1):
            past = None
            if index:
                past = _taps(stages[-1].stream, self.dilations[index - 1] * clips, ahead=False)
                inputs = np.einsum("ctn,ct->cn", past, values[f"taps{index}"])
            centred = values[f"dense{index}"] @ inputs
            if self.statistics:
                mean, variance = self.statistics[index]
                centred -= mean[:, None]
            else:
                mean = _row_sums(centred) / centred.shape[1]
                centred -= mean[:, None]
                variance = np.einsum("cn,cn->c", centred, centred) / centred.shape[1]
            stream = centred * (values[f"gain{index}"] / np.sqrt(variance + NORM_EPSILON))[:, None]
            stream += values[f"shift{index}"][:, None]
            gate = (stream > 0).astype(stream.dtype)
            stream *= gate
            if index:
                stream += stages[-1].stream
            stages.append(Stage(past, inputs, mean, variance, centred, gate, stream))
        scores = values["output"] @ stages[-1].stream
        scores += values["bias"][:, None]
        return scores, stages

    def backward(self, d_scores: Numbers, stages: list[Stage], clips: int) -> Parameters:
        values, columns = self.parameters, d_scores.shape[1]
        gradients = {"output": d_scores @ stages[-1].stream.T, "bias": _row_sums(d_scores)}
        d_stream = values["output"].T @ d_scores
        for index, stage in reversed(list(enumerate(stages))):
            inverse = 1 / np.sqrt(stage.variance + NORM_EPSILON)
            d_dense = d_stream * stage.gate
            d_shift = _row_sums(d_dense)
            d_gain = np.einsum("cn,cn->c", d_dense, stage.centred) * inverse
            d_dense -= stage.centred * (d_gain * inverse / columns)[:, None]
            d_dense -= (d_shift / columns)[:, None]
            scale = (values[f"gain{index}"] * inverse)[:, None]  # Cheaper on the small side.
            gradients[f"gain{index}"], gradients[f"shift{index}"] = d_gain, d_shift
            gradients[f"dense{index}"] = scale * (d_dense @ stage.inputs.T)
            if stage.past is not None:
                d_inputs = (scale * values[f"dense{index}"]).T @ d_dense
                gradients[f"taps{index}"] = np.einsum("ctn,cn->ct", stage.past, d_inputs)
                future = _taps(d_inputs, self.dilations[index - 1] * clips, ahead=True)
                d_stream += np.einsum("ctn,ct->cn", future, values[f"taps{index}"][:, ::-1])
        return gradients


def _row_sums(array: Numbers) -> Numbers:
    sums: Numbers = array @ np.ones(array.shape[1], array.dtype)  # Several times quicker than sum.
    return sums


def _taps(array: Numbers, gap: int, *, ahead: bool) -> Numbers:
    """A (channels, taps, columns) view of columns `gap` apart, ending or starting at each one."""
    channels, columns = array.shape
    reach = (TAPS - 1) * gap
    padded = np.zeros((channels, columns + reach), array.dtype)
    padded[:, 0 if ahead else reach :][:, :columns] = array
    row, item = padded.strides
    return np.ndarray((channels, TAPS, columns), array.dtype, padded, 0, (row, gap * item, item))
