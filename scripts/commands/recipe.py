"""From the corpora to a model. Each slow step keeps its result in the material's folder."""

import dataclasses
from functools import cached_property

import numpy as np

import room
import talk
import tasks
from backbone import corpora
from backbone.material import Material, joined
from backbone.scenes import Scene
from commands.learning import CLIPS, DELAY, DILATIONS, HOP, STRIDE, WIDTH, Batches, learn
from commands.scenes import (
    WORD_STATES,
    WORDS,
    aligned,
    childrens_talk,
    sounds_to_reject,
    spoken,
    talk_to_reject,
)
from tinyword import Model
from tinyword._audio.samples import to_samples
from tinyword._corpus import UNKNOWN, Clip, Corpus, read_corpus
from tinyword._corpus.splits import Split
from tinyword._engine.frontend import NAT
from tinyword._engine.native import Int16s
from tinyword._engine.rejection import DEFAULT_SENSITIVITY
from tinyword._methods import tdnn
from tinyword._methods.blocks import shape_block
from tinyword._methods.phonetic.backbone import FRONTEND, PEAK_FALL_Q8
from tinyword._methods.tdnn.network import Network
from tinyword._methods.tdnn.quantise import quantise, stream_shifts
from tinyword._model import parts, spotting, with_rejection, with_sections
from tinyword._model.chains import Chains
from tinyword._model.spotting import Needs, Spotting
from tinyword._training.calibration import LOUD_STEP

FOLDS = 4
ALARMS_AN_HOUR = 5  # The default sensitivity allows no more on held-out speakers,
OTHER_WORDS_PERCENT = 5  # and accepts no more of their other words.

_COPIES, _TALK_COPIES = 10, 2
_CALIBRATION_BATCHES = 16
_CUT_SHORT = 4.0  # Nats for each state that a clip lacks at its start or end.
_TRIAL_FIT = 1.0  # Nats. Confidences tell fits apart within 5 of it.
# A longer hop than the backbone's saves a fifth of the instructions, and loses nothing here.
_FRONTEND = dataclasses.replace(FRONTEND, hop=HOP)
# This network's margins are wider than the backbone's, and so are the costs.
_RULES = Spotting(
    background_q8=0,
    crowding_depth=32,
    before_runs=22,
    before_q8=10 * NAT,
    after_q8=12 * NAT,
    likely_q8=round(-1.5 * NAT),
    talk_depth=34,
    talk_before_q8=32 * NAT,
    most_talk_q8=3 * NAT,
)


def _is_held_out(clip: Clip) -> bool:
    return corpora.Recording(clip.path, clip.speaker or "", clip.label).is_held_out


def with_fit(model: Model, fit: float) -> Model:
    """With the fit that each word needs, in nats."""
    needs = [Needs(word, fit, fit) for word in range(len(WORDS) + 1)]
    return with_sections(model, {spotting.TAG: _RULES.with_chains(needs).pack()})


def _margin_beyond(model: Model, samples: Int16s, allowed: int) -> float:
    """In nats: that of the surest event but for the `allowed` ones."""
    confidences = sorted(event.result.confidence for event in talk.heard(model, samples))
    return (confidences[-1 - allowed] - DEFAULT_SENSITIVITY) * spotting.EVIDENCE.span


@dataclasses.dataclass(frozen=True)
class Recipe:
    """The speakers of one `fold` of `commands-en` are left out, so that they can be scored."""

    material: Material
    steps: int
    seed: int
    fold: int

    @cached_property
    def _clips(self) -> tuple[Clip, ...]:
        manifests = [tasks.data(f"commands-en/{name}.csv") for name in ("all", "unknown")]
        return read_corpus([*manifests, talk.large("commands/mini-speech-commands")]).clips

    @cached_property
    def split(self) -> Split:
        test = room.fold(self.fold)
        scored = set(test.speakers)
        train = tuple(clip for clip in self._clips if clip.speaker not in scored)
        return Split(Corpus("commands", train), test, f"fold {self.fold}")

    @cached_property
    def held_out(self) -> Corpus:
        """Commands and other words, by the speakers that only set the threshold."""
        others = [
            Clip(each.path, UNKNOWN, each.speaker)
            for each in self.material.recordings
            if "speech-commands-other" in each.path.parts
        ]
        scored = set(self.split.test.speakers)
        clips = filter(_is_held_out, (*self.split.train.clips, *others))
        return Corpus("held out", tuple(clip for clip in clips if clip.speaker not in scored))

    @cached_property
    def held_out_talk(self) -> Int16s:
        """Mixed like the benchmark's talk, but with the everyday sounds of the training side."""
        material = self.material

        def make() -> Int16s:
            rng, noise = np.random.default_rng(self.seed), np.concatenate(material.sounds)
            mixes = (
                talk.mixed(material.audio[at], noise, rng)
                for at, each in enumerate(material.recordings)
                if each.is_held_out and len(each.words) > 1
            )
            return np.concatenate([to_samples(mix, corpora.RATE, FRONTEND.rate) for mix in mixes])

        return material.kept("held-out-talk", make)

    @cached_property
    def _batches(self) -> Batches:
        material, rng = self.material, np.random.default_rng(self.seed)

        def make_spoken() -> Scene:
            audio = corpora.Audio([c.path for c in self._clips], material.work / "commands.pcm")
            own = {clip for clip in self.split.train.clips if not _is_held_out(clip)}
            clips = [(c.label, audio[at]) for at, c in enumerate(self._clips) if c in own]
            return spoken(aligned(clips, rng), material, _COPIES, rng)

        words = material.kept(f"commands-{self.fold}", make_spoken)
        sounds = material.kept(
            "sound-scenes", lambda: sounds_to_reject(material, np.random.default_rng(self.seed))
        )
        children = material.kept(
            "childrens-talk", lambda: childrens_talk(material, np.random.default_rng(self.seed))
        )
        speech = map(talk_to_reject, [*map(material.scenes, range(_TALK_COPIES)), children])
        return Batches(words, joined([*speech, sounds]), material.context)

    def _network(self) -> Network:
        rng = np.random.default_rng(self.seed)
        return learn(self._batches, self.material.context.inputs, self.steps, rng)

    def _tables(self) -> bytes:
        network, rng = self._network(), np.random.default_rng(self.seed)
        batches = [(self._batches.batch(rng).inputs, CLIPS) for _ in range(_CALIBRATION_BATCHES)]
        shifts = stream_shifts(network, *batches[0])
        return b"".join(
            [
                Chains((*[WORD_STATES] * len(WORDS), 1), _CUT_SHORT).block,
                self.material.context.block,
                shape_block(
                    STRIDE, DELAY, DILATIONS, round(PEAK_FALL_Q8 * HOP / FRONTEND.hop), shifts
                ),
                *(layer.block for layer in quantise(network, batches, NAT, shifts)),
            ]
        )

    def trial_model(self) -> Model:
        """Before its threshold is set."""
        tables = self.material.kept(f"commands-{self.fold}-{self.steps}-tables", self._tables)
        shape = {"min_states": WORD_STATES, "max_states": WORD_STATES, "width": WIDTH}
        settings = tdnn.METHOD.settings.updated(shape | {"delay": DELAY, "stride": STRIDE})
        method = dataclasses.replace(tdnn.METHOD, frontend=_FRONTEND, settings=settings)
        rules = _RULES.with_chains([Needs(0, 0, 0)] * (len(WORDS) + 1))
        model = method.assemble(WORDS, {parts.TDNN.tag: tables, spotting.TAG: rules.pack()})
        model = with_rejection(model, spotting.EVIDENCE.rules(_FRONTEND.level(LOUD_STEP)))
        return with_fit(model, _TRIAL_FIT)

    def model(self) -> Model:
        """With the lowest threshold that keeps to both limits on the held-out speakers."""
        model, fit = self.trial_model(), _TRIAL_FIT
        others = [c for c in self.held_out.clips if c.label == UNKNOWN]
        words = [(UNKNOWN, room.trimmed(self.held_out.samples(c.path, room.RATE))) for c in others]
        hours = len(self.held_out_talk) / room.RATE / 3600
        limits = [
            (self.held_out_talk, int(ALARMS_AN_HOUR * hours)),
            (room.each_alone(words).samples, OTHER_WORDS_PERCENT * len(words) // 100),
        ]
        # Which words crowd others depends on the threshold, so it is found twice.
        for _ in range(2):
            fit += max(_margin_beyond(model, samples, allowed) for samples, allowed in limits)
            model = with_fit(model, fit)
        return model
