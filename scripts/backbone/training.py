"""From the material to a backbone that can hear, but has no verifier yet."""

import dataclasses
from collections import Counter
from functools import cached_property
from pathlib import Path

import numpy as np

from scripts.backbone import batches, learning, packaging, targets, teacher, tying
from scripts.backbone.batches import Crops, Pace
from scripts.backbone.corpora import ENGLISH
from scripts.backbone.labels import QUIET
from scripts.backbone.material import Material
from scripts.backbone.recipes import Recipe
from scripts.backbone.scenes import HOP_SECONDS, Scene, joined
from scripts.backbone.targets import Contexts
from scripts.backbone.work import key
from tinyword._engine.frontend import Frontend
from tinyword._engine.native import Numbers
from tinyword._methods.blocks import Context
from tinyword._methods.phonetic.backbone import Backbone
from tinyword._methods.phonetic.tree import Tree

_TYING_CEPSTRA = 14
_FEWEST_OF_A_PHONE = 10
_FINISHING_COPIES = 3  # All but the first are mild.


@dataclasses.dataclass(frozen=True)
class Training:
    material: Material
    recipe: Recipe
    copies: int
    left_out: tuple[str, ...] = ()  # Languages.
    # A network of the same shape goes on from this one's weights. Any other is taught by it.
    elder: Backbone | None = None
    unfinished: Backbone | None = None  # Of this recipe. Only its mild steps are then left to do.

    @property
    def languages(self) -> list[str]:
        known = self.material.labels.languages if self.recipe.is_multilingual else [ENGLISH]
        return [each for each in known if each not in self.left_out]

    def _scenes(self, frontend: Frontend, copies: int) -> Scene:
        made = (
            self.material.scenes(frontend, copy, is_mild=bool(self.unfinished and copy))
            for copy in range(copies)
        )
        return joined([each[name] for each in made for name in self.languages if name in each])

    @cached_property
    def _sounds_key(self) -> str:
        settings = (
            self.recipe._replace(steps=0, rivals=0, mild_steps=0),
            self.left_out,
            _TYING_CEPSTRA,
        )
        return key(self.material.scenes_key, settings, tying)

    @cached_property
    def _sounds(self) -> tuple[Context, Tree]:
        def make() -> tuple[bytes, Tree]:
            features, labels = self._scenes(self.recipe.frontend, 1)
            context = Context.fit(self.recipe.frontend, frames, [features[::10]])
            centres, scales = context.scaling
            spoken = np.flatnonzero(labels[1:-1] > QUIET) + 1
            cepstra = ((features[spoken] - centres) * scales)[:, :-1][:, :_TYING_CEPSTRA]
            slopes = (features[spoken + 1] - features[spoken - 1].astype(np.float32)) * scales
            values = np.hstack([cepstra, slopes[:, : _TYING_CEPSTRA // 2], slopes[:, -1:]])
            tree = tying.tie(self.material.labels, labels[spoken], values, self.recipe.states)
            return context.block, tree

        frames = self.recipe.shape.stride + 1
        block, tree = self.material.work.kept("sounds", self._sounds_key, make)
        return Context(self.recipe.frontend, frames, block), tree

    @cached_property
    def key(self) -> str:
        # As text, since importing it would need PyTorch even when the network is kept already.
        gradients = Path(__file__).with_name("gradients.py")
        makers = batches, targets, teacher, gradients, learning
        earlier = [each and each.checksum for each in (self.elder, self.unfinished)]
        return key(self._sounds_key, self._steps, self.copies, earlier, *makers)

    @property
    def _steps(self) -> int:
        return self.recipe.mild_steps if self.unfinished else self.recipe.steps

    def backbone(self) -> Backbone:
        made = self._kept()
        if self.recipe.mild_steps:
            made = dataclasses.replace(self, copies=_FINISHING_COPIES, unfinished=made)._kept()
        return dataclasses.replace(made, extras={**made.extras, "phones": self._phones()})

    def _kept(self) -> Backbone:
        path = self.material.work.path("backbone", key(self.key, packaging)).with_suffix(".npz")
        if not path.exists():
            self._backbone().save(path)
        return Backbone.read(path)

    def _phones(self) -> Numbers:
        """Those that it hears often enough to learn."""
        said = self.material.aligned(held_out=False, languages=self.languages)
        words = (word for at in said for word in self.material.words[at])
        counts = Counter(phone for word in words for phone in word.phones)
        return np.array(sorted(phone for phone in counts if counts[phone] >= _FEWEST_OF_A_PHONE))

    def _heard_by(self, elder: Backbone) -> Numbers:
        """Every front end's scenes have the same frames."""
        return self.material.work.kept(
            "lesson",
            self.key,
            lambda: teacher.heard_by(elder, self._scenes(elder.frontend, self.copies).features),
        )

    def _backbone(self) -> Backbone:
        material, shape, (context, tree) = self.material, self.recipe.shape, self._sounds
        contexts = Contexts(self._scenes(self.recipe.frontend, self.copies), material.labels, tree)
        pace = Pace(HOP_SECONDS, shape.stride, shape.delay, learning.RUNS, shape.peak_fall_q8)
        crops = Crops(contexts.scenes, context, pace)
        first = learning.Progress.start(context.inputs, shape, len(contexts.priors), material.seed)
        lesson = None
        if self.elder:
            rows = teacher.rows_of(self.elder, material.labels, contexts)
            if (self.elder.frontend, self.elder.shape) == (self.recipe.frontend, shape):
                first = learning.Progress.of(self.elder.network(), rows, first.rng)
            else:
                lesson = teacher.Lesson(rows, self._heard_by(self.elder))
        if self.unfinished:
            rows = self.unfinished.rows[:, :-1]
            first = learning.Progress.of(self.unfinished.network(), rows, first.rng)
        checkpoint = material.work.path("network", self.key)
        network = learning.learn(first, shape, crops, contexts, lesson, self._steps, checkpoint)
        backbone = packaging.packaged(self.recipe, network, context, tree, crops, contexts)
        return dataclasses.replace(backbone, extras={"languages": np.array(self.languages)})
