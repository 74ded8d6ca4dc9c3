"""Streams through the spotter: on each board, however they are cut, and after a wake word."""

import dataclasses
import struct

import numpy as np
import pytest

import tiny_phonetic
import tinyword
from support import DEMO_CLIPS, demo_clip, noise, quick_model
from tinyword._corpus import read_corpus
from tinyword._device import boards
from tinyword._device.device import connection_of
from tinyword._device.protocol import Mode, Request
from tinyword._engine.native import Recognizer
from tinyword._model import file_of, listening, sentences

WAYS = {
    "commands": lambda model: model,
    "anywhere": lambda model: model.spotting(),
    "waking": lambda model: model.spotting("left"),
}


@pytest.fixture(scope="module", params=["small", "0.2"])
def taught(request):
    """It knows the very clips that it will hear, since these tests are not about thresholds."""
    corpus = read_corpus(DEMO_CLIPS)
    names = {f"{word}_american1_0" for word in ("left", "no", "stop")}
    return quick_model(
        corpus.subset(c for c in corpus.clips if c.path.stem in names),
        "phonetic",
        backbone=request.param,
    )


def stream(*parts):
    """Words, and pauses in seconds, over faint noise."""
    sounds = [
        demo_clip(part, "american1") if isinstance(part, str) else np.zeros(round(8000 * part))
        for part in (0.8, *parts, 0.6)
    ]
    speech = np.concatenate(sounds) / 2
    return (speech + noise(len(speech) / 8000)).astype(np.int16)


TALK = stream("no", 0.5, "left", "stop", "yes", "no", "play", 0.1, "left", 0.6, "stop")[:-4000]


def heard(model, blocks, clock=0):
    recognizer = Recognizer(file_of(model).native, stream=True, clock=clock)
    return [each for block in blocks for each in recognizer.feed(block)] + recognizer.finish()


def accepted(model, samples):
    return [model.words[each.word] for each in heard(model, [samples]) if each.verdict == 0]


@pytest.mark.parametrize("way", WAYS)
def test_block_sizes_change_nothing(taught, way):
    model = WAYS[way](taught)
    expected = heard(model, [TALK])
    assert len(expected) >= 4
    for size in (3, 127, 128, 129, 5000):
        assert heard(model, np.split(TALK, range(size, len(TALK), size))) == expected


@pytest.mark.parametrize("way", WAYS)
def test_the_clock_may_wrap_at_any_moment(taught, way):
    model = WAYS[way](taught)
    expected = heard(model, [TALK])
    for clock in (2**31 - 20000, *range(2**32 - len(TALK), 2**32, 2500)):
        assert heard(model, [TALK], clock) == [
            each._replace(start=(each.start + clock) % 2**32, end=(each.end + clock) % 2**32)
            for each in expected
        ]


def assert_hears_as_the_host_does(port, models):
    square = np.tile(np.repeat(np.array([32767, -32768], np.int16), 8), 100)
    with tinyword.Device(port) as device:
        for model in models:
            device.load(model)
            assert connection_of(device).run(TALK, Mode.STREAM) == heard(model, [TALK])
            for samples in (demo_clip("stop")[900:2800], square, square[:1], 0 * square):
                assert device.recognize(samples, 8000) == model.recognize(samples, 8000)


@pytest.mark.slow
@pytest.mark.parametrize("board", boards.NAMES)
def test_every_board_spots_as_the_host_does(taught, port_of, board):
    assert_hears_as_the_host_does(port_of(board), [WAYS["waking"](taught)])


@pytest.mark.slow
@pytest.mark.parametrize("board", boards.NAMES)
def test_every_board_reads_every_field_as_the_host_does(port_of, board):
    models = tiny_phonetic.variants()
    if board == "m0":  # It lacks the RAM for this one, and `m0-large` runs the same code.
        largest = models.pop("phonetic-listening-sentences-waking")
        assert_hears_as_the_host_does(port_of("m0-large"), [largest])
    assert_hears_as_the_host_does(port_of(board), models.values())


@pytest.mark.parametrize(
    ("said", "expected"),
    [
        (["stop", 1, "no"], []),
        (["left", "stop"], ["left", "stop"]),
        (["no", 0.5, "left", 1, "stop", 1, "no"], ["left", "stop", "no"]),
        (["left", 4.6, "stop"], ["left", "stop"]),
        (["left", 5.2, "stop"], ["left"]),
        (["left", 20, "stop", 1, "no"], ["left"]),
        (["left", 3, "no", 3, "stop"], ["left", "no"]),
        (["left", 3, "left", 3, "stop"], ["left", "left", "stop"]),
        (["left", *["yes", "play"] * 7, "stop", "left", "stop"], ["left", "left", "stop"]),
    ],
    ids=str,
)
def test_a_command_counts_if_it_starts_within_five_seconds_of_the_wake_word(taught, said, expected):
    assert accepted(taught.spotting("left"), stream(*said)) == expected


def test_a_wake_word_that_is_refused_wakes_nothing(taught):
    deaf = taught.spotting("left").with_sensitivity(0)
    assert {each.word for each in heard(deaf, [stream("left", 0.5, "stop")])} == {0}


def test_a_word_is_reported_once_and_soon_while_talk_goes_on(taught):
    samples = stream("yes", "play", "stop", *["yes", "play"] * 3)
    listener, found = tinyword.Listener(taught.spotting()), []
    for end in range(128, len(samples), 128):
        results = listener.feed(samples[end - 128 : end])
        found += [(each.word, end / 8000 - each.end) for each in results if each.accepted]
    [(word, delay)] = found
    assert word == "stop" and 0 < delay <= 0.35


@pytest.mark.slow
@pytest.mark.parametrize("board", boards.NAMES)
def test_every_board_drops_the_same_paths_from_a_full_pool(taught, port_of, monkeypatch, board):
    monkeypatch.setattr(sentences, "RULES", dataclasses.replace(sentences.RULES, paths=12))
    few = dataclasses.replace(listening.FOR_SENTENCES, most_tokens=12)
    monkeypatch.setattr(listening, "FOR_SENTENCES", few)
    model = taught.connected()
    with tinyword.Device(port_of(board)) as device:
        device.load(model)
        found = connection_of(device).run(TALK, Mode.STREAM)
    assert found == heard(model, np.array_split(TALK, 77)) and any(each.sequence for each in found)


def test_a_device_gives_the_intent_and_slots(taught, tmp_path):
    (tmp_path / "g").write_text("@a = no | stop\n@b = no | left | stop\nx: left\ny: [@a] left @b")
    with tinyword.Device("sim") as device:
        device.load(taught.connected(tmp_path / "g"))
        assert device.recognize(stream("left", "stop"), 8000).slots == {"b": "stop"}
        ask = connection_of(device).client.ask
        replies = [ask(Request.MEANING, struct.pack("<I", slot)) for slot in (0, 1, 2**32 - 1)]
    unsaid = struct.pack("<4I", 1, 0, 0, 0)
    assert replies == [unsaid, struct.pack("<4I", 1, 2, 1, 1), unsaid]
