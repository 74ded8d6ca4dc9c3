"""What a backbone learns: each frame's state, and each sound against the others in its place.

The network's output is scaled to unit length, and so is each state's row. A score is their cosine
times a constant. The mean direction of a user's takes can then stand beside the trained rows.
With a teacher, a frame's target is mostly the chance that the teacher gives to each state.

PyTorch only works out the gradients, several times as fast as the package's own network could. It
shares that network's arrays, which the package's optimiser changes in place.
"""

from collections.abc import Sequence

import torch
from torch import Tensor
from torch.nn import functional

from scripts.backbone.targets import Targets
from tinyword._engine.native import Floats
from tinyword._methods.phonetic.trunk import Shape
from tinyword._methods.tdnn.network import NORM_EPSILON, TAPS, Network, Parameters

_SOUND_WEIGHT = 0.5  # Of the loss on whole sounds, beside that on frames.
_TAUGHT_SHARE = 0.75  # Of the loss on frames, if there is a teacher.
_CLIPS_AT_ONCE = 32  # So that a layer's values stay in the processor's cache.
# Without the processor's own instructions for it, bfloat16 is slower than float32.
_FLOAT = torch.bfloat16 if torch.cpu._is_avx512_bf16_supported() else torch.float32


def outputs(values: dict[str, Tensor], dilations: Sequence[int], inputs: Tensor) -> Tensor:
    """`Network.forward`, on (clips, runs, inputs)."""
    stream, runs = torch.zeros(()), inputs.shape[1]
    for stage, gap in enumerate([0, *dilations]):
        if stage:
            past, taps = functional.pad(stream, (0, 0, (TAPS - 1) * gap, 0)), values[f"taps{stage}"]
            taps = taps.T.contiguous()
            inputs = sum(past[:, at * gap : at * gap + runs] * taps[at] for at in range(TAPS))
        sums = (inputs.to(_FLOAT) @ values[f"dense{stage}"].T.to(_FLOAT)).float()
        mean = sums.mean(dim=(0, 1))
        variance = (sums * sums).mean(dim=(0, 1)) - mean * mean
        scale = values[f"gain{stage}"] * torch.rsqrt(variance + NORM_EPSILON)
        stream = (stream + torch.relu((sums - mean) * scale + values[f"shift{stage}"])).to(_FLOAT)
    return (stream @ values["output"].T.to(_FLOAT)).float() + values["bias"]


def _losses(
    values: dict[str, Tensor],
    shape: Shape,
    inputs: Tensor,
    priors: Tensor,
    targets: Targets,
    taught: tuple[Tensor, Tensor] | None,
) -> Tensor:
    """`taught` is the teacher's directions, and its rows."""
    heard = functional.normalize(outputs(values, shape.dilations, inputs)[:, shape.delay :], dim=2)
    rows = shape.sharpness * functional.normalize(values["rows"], dim=1)
    scores = heard.to(_FLOAT) @ rows.T.to(_FLOAT)
    rivals = scores.gather(2, targets.rivals).float()

    # The scores exclude the priors, and are bounded, so they need no shift.
    totals = (scores.float().exp() * priors[targets.languages]).sum(dim=2)
    wanted = rivals[..., 0]
    if taught:
        chances = (taught[0].to(_FLOAT) @ taught[1].T.to(_FLOAT)).float().exp()
        chances = chances * priors[targets.languages]
        expected = (chances * scores).sum(dim=2) / chances.sum(dim=2)
        wanted = torch.lerp(wanted, expected, _TAUGHT_SHARE)
    of_states = (totals.log() - wanted - targets.log_priors) * targets.is_labelled

    # A short stop counts as much as a long vowel.
    is_same = (targets.sounds[:, :, None] == targets.sounds[:, None]).float()
    runs = is_same.sum(dim=2)
    pooled = (is_same @ rivals) * torch.rsqrt(runs)[..., None] + targets.biases
    weights = targets.is_spoken / runs
    of_sounds = (pooled.logsumexp(dim=2) - pooled[..., 0]) * weights
    return torch.stack([of_states.mean(), of_sounds.sum() / (weights.sum() + 1)])


class Gradients:
    def __init__(self, network: Network, shape: Shape, priors: Floats) -> None:
        """`priors` is (languages, states)."""
        torch.set_num_threads(1)
        self._values = {
            name: torch.from_numpy(each).requires_grad_()
            for name, each in network.parameters.items()
        }
        self._shape, self._priors = shape, torch.from_numpy(priors)
        self._losses = torch.compile(_losses, dynamic=False)

    def of(
        self, inputs: Floats, targets: Targets, taught: tuple[Floats, Floats] | None
    ) -> tuple[Parameters, Floats]:
        """Also gives the two losses, in nats."""
        parts = [torch.from_numpy(each).split(_CLIPS_AT_ONCE) for each in (inputs, *targets)]
        count, total = len(parts[0]), torch.zeros(2)
        for each in self._values.values():
            each.grad = None
        lessons = [None] * count
        if taught:
            directions, rows = map(torch.from_numpy, taught)
            lessons = [(each, rows) for each in directions.split(_CLIPS_AT_ONCE)]
        for lesson, own_inputs, *own_targets in zip(lessons, *parts, strict=True):
            given = own_inputs, self._priors, Targets(*own_targets), lesson
            losses = self._losses(self._values, self._shape, *given) / count
            (losses[0] + _SOUND_WEIGHT * losses[1]).backward()
            total += losses.detach()
        return {name: each.grad.numpy() for name, each in self._values.items()}, total.numpy()
