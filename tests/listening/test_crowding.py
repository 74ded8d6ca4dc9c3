"""A command must stand out from the speech around it, unless that is another command."""

import numpy as np
import pytest

import tinyword
from support import demo_clip, noise
from tinyword._model import file_of


def trained(backbone):
    return tinyword.train(words=["yes", "left", "stop"], backbone=backbone).with_sensitivity(0.6)


@pytest.fixture(scope="module", params=["small", "0.2"])
def model(request):
    return trained(request.param)


def said(word, voice="american1"):
    clip = demo_clip(word, voice).astype(float)
    loud = np.flatnonzero(np.abs(clip) > np.abs(clip).max() / 50)
    return clip[loud[0] : loud[-1]] * 8000 / np.abs(clip).max()


def pause(seconds):
    return np.zeros(round(8000 * seconds))


TALK = np.concatenate([said("play", voice) for voice in ("american2", "british1", "newyork") * 2])


def results(model, *pieces, beneath=0, block=8000):
    speech = np.concatenate([pause(1), *pieces, pause(1)])
    audio = (speech + np.resize(beneath, len(speech)) + noise(len(speech) / 8000)).astype(np.int16)
    listener = tinyword.Listener(model)
    early = [r for at in range(0, len(audio), block) for r in listener.feed(audio[at:][:block])]
    return early + listener.finish()


def accepted(model, *pieces, **options):
    return [each.word for each in results(model, *pieces, **options) if each.accepted]


@pytest.mark.parametrize("block", [37, 8000])
def test_commands_in_quick_succession_are_each_reported_once_and_in_order(model, block):
    words = ["yes", "stop", "left", "yes"]
    pieces = [piece for word in words for piece in (said(word), pause(0.05))]
    assert accepted(model, *pieces, block=block) == words


@pytest.mark.parametrize("pieces", [(said("yes"), TALK), (TALK, said("yes"), TALK)], ids=len)
def test_a_word_within_talk_counts_only_for_spotting(model, pieces):
    assert accepted(model, *pieces) == []
    eager = model.spotting().with_sensitivity(0.8 if file_of(model).spotting else 0.92)
    assert accepted(eager, *pieces) == ["yes"]


def test_a_quieter_talker_does_not_hide_a_command(model):
    assert accepted(model, said("yes"), pause(1), said("stop"), beneath=TALK / 16) == [
        "yes",
        "stop",
    ]


@pytest.mark.parametrize("block", [37, 8000])
def test_talk_counts_against_a_command_for_a_few_seconds(block):
    model = trained("0.2")

    def confidence(*before):
        return results(model, *before, said("stop"), block=block)[-1].confidence

    alone = confidence(pause(5))
    assert 0.1 < alone - confidence(TALK, pause(1)) < 0.2
    assert confidence(TALK, pause(4)) == pytest.approx(alone, abs=0.05)


@pytest.mark.parametrize("hertz", [50, 60])
def test_hum_louder_than_the_speech_does_not_keep_the_gate_shut(model, hertz):
    hum = 7000 * np.sin(2 * np.pi * hertz * np.arange(8000) / 8000)
    assert accepted(model, said("yes"), pause(1), said("stop"), beneath=hum) == ["yes", "stop"]


def test_speech_straight_after_a_wake_word_does_not_count_against_it(model):
    def confidence(listening):
        voices = "american1", "american2", "british1", "newyork"
        heard = (results(listening, said("stop", voice), TALK) for voice in voices)
        return np.mean([next(r.confidence for r in each if r.word == "stop") for each in heard])

    waking = model.spotting(wake="stop")
    assert confidence(waking) > confidence(model.spotting()) + 0.05
    assert confidence(waking.spotting()) == confidence(model.spotting())
