"""Trains the empty model that enrolment starts from. TINYWORD_DATA holds corpora/.

Its prior is how much a sound varies between one speaker's takes of one word.
"""

import dataclasses
import struct
import sys
from collections import Counter
from pathlib import Path

import numpy as np

ROOT = Path(__file__).resolve().parent.parent
sys.path.append(str(ROOT / "bench"))

import tasks  # noqa: E402
from tinyword._engine.frontend import NAT, power_q8  # noqa: E402
from tinyword._engine.rejection import LOUD_STEP  # noqa: E402
from tinyword._methods import hmm, spans  # noqa: E402
from tinyword._methods.augment import MILD  # noqa: E402
from tinyword._methods.base import TrainingSet  # noqa: E402
from tinyword._methods.hmm import fitting  # noqa: E402
from tinyword._methods.hmm.gaussians import Gaussians  # noqa: E402
from tinyword._model import Model, parts, with_rejection, with_sections  # noqa: E402
from tinyword._training.calibration import SLACK_SECONDS, SLOWEST  # noqa: E402

FEWEST_TAKES = 3
MARGIN_MS = 150
PASSES = 3
SILENCE_FRAMES = 100
ODD = 1.8
LIKE = 0.7


def trained() -> hmm.Fitted:
    corpus = tasks.corpus("commands-en/all.csv")
    clips = [clip._replace(label=f"{clip.label} {clip.speaker}") for clip in corpus.clips]
    takes = Counter(clip.label for clip in clips)
    repeated = corpus.subset(clip for clip in clips if takes[clip.label] >= FEWEST_TAKES)
    data = TrainingSet(repeated, hmm.METHOD.frontend, seed=0)
    return hmm.fit_augmented(data, hmm.METHOD.settings, MILD)


def empty_model(fitted: hmm.Fitted) -> Model:
    method, frontend = hmm.METHOD, hmm.METHOD.frontend
    means, variances = fitted.gaussians.means, fitted.gaussians.variances
    pooled = Gaussians(means[:1], np.median(variances[1:], axis=0, keepdims=True))
    settings = method.settings
    prior = struct.pack(
        "<12Hi",
        settings.min_states,
        settings.max_states,
        round(256 * settings.state_ms * frontend.rate / 1000 / frontend.hop),
        power_q8(spans.WORD_DEPTH_DB),
        frontend.hops(MARGIN_MS),
        PASSES,
        round(fitting.SILENCE_BONUS * NAT),
        SILENCE_FRAMES,
        *(round(256 * ratio) for ratio in (ODD, LIKE, SLOWEST)),
        round(SLACK_SECONDS * frontend.rate),
        pooled.constants_q8[0],
    )
    silent = dataclasses.replace(
        fitted,
        chains=dataclasses.replace(fitted.chains, lengths=()),
        gaussians=Gaussians(means[:1], variances[:1]),
    )
    rules = dataclasses.replace(method.evidence.rules(frontend.level(LOUD_STEP)), longest=0)
    model = with_rejection(method.assemble([], {parts.HMM.tag: silent.tables}), rules)
    return with_sections(model, {b"enrl": prior + pooled.precisions.tobytes()})


if __name__ == "__main__":
    empty_model(trained()).save(ROOT / "pysrc" / "tinyword" / "_model" / "ready_made" / "empty.twm")
