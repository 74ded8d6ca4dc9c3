"""A stream that ends just after its last word gives the words that it would if it went on."""

import numpy as np
import pytest

import tinyword
from release import hearing, scenes
from release.workspace import demo_clips
from tinyword._device import boards
from tools import need

SECOND = scenes.silence(1000)


def accepted(model, samples, device=None):
    listener = tinyword.Listener(model, device=device)
    return [each.word for each in listener.feed(samples) + listener.finish() if each.accepted]


def quick_pairs(firsts, seconds, count):
    """Each is followed by a second of quiet."""
    dice = scenes.Dice(0)
    for _ in range(count):
        pair = dice.pick(firsts), scenes.silence(dice.between(0, 200)), dice.pick(seconds)
        yield scenes.recorded([scenes.silence(400), *pair, SECOND], dice)


def cut_short(samples):
    return samples[: -len(SECOND) + 50 * scenes.MS]


@pytest.mark.parametrize("name", ["words", "commands"])
def test_neither_of_two_quick_commands_is_lost(corpora, name):
    """Without the rest of its sound, a doubtful last word may be refused. It is still reported."""
    model, words = hearing.stored_model(name), scenes.real().word
    pairs = [each for each in quick_pairs(words, words, 150) if len(accepted(model, each)) == 2]
    assert len(pairs) >= 60
    for samples in pairs:
        listener = tinyword.Listener(model)
        results = listener.feed(cut_short(samples)) + listener.finish()
        assert len(results) >= 2 and results[0].end <= results[-1].start + 0.08
    whole = [accepted(model, cut_short(each)) == accepted(model, each) for each in pairs]
    assert np.mean(whole) >= 0.95


@pytest.fixture(scope="module")
def gains():
    """Each model with a stream at whose end release 0.2.0 lost a word."""
    found = []
    for name in (name for name, scene in hearing.CASES if scene == "endings"):
        model = hearing.stored_model(name)
        both = hearing.recorded(name, "endings"), hearing.heard(model, "endings")
        sounds = zip(scenes.sounds_of("endings"), *both, strict=True)
        found += [(model, samples) for samples, then, now in sounds if len(now) > len(then)][:1]
    return found


@pytest.mark.slow
@pytest.mark.parametrize("board", boards.NAMES)
def test_every_board_gives_the_word_that_was_lost(gains, board):
    port = "sim" if board == boards.HOST else f"sim:{board}"
    if board != boards.HOST:
        need(port)
    assert gains
    with tinyword.Device(port) as device:
        for model, samples in gains[:2]:
            assert accepted(model, samples, device) == accepted(model, samples)


def test_a_short_sentence_at_the_very_end_follows_a_long_one():
    model, voices = hearing.stored_model("sentences"), scenes.synthetic()
    shorts = scenes.clips(demo_clips(), "[lrs]*.flac")
    counts = []
    for samples in quick_pairs(voices.sentence[4:], shorts, 60):
        listener = tinyword.Listener(model)
        listener.feed(samples[: -len(SECOND)])
        counts.append(len(listener.finish()))
    assert max(counts) == 2
