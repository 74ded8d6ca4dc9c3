"""Words taught on a device."""

import contextlib

import numpy as np
import pytest
import serial
import soundfile

import tinyword
from support import DEMO_CLIPS, cli_json, demo_clip, run_cli
from teaching import VOICE, takes_of, teach
from tinyword import Device
from tinyword._device import boards, enrolment, protocol
from tinyword._device.client import Client
from tinyword._device.link import Link
from tinyword._device.protocol import Request
from tinyword._device.simulator import Simulator
from tinyword._training.teaching import forget


@pytest.fixture(scope="module")
def two_words():
    with Device("sim") as device:
        for word in ("left", "stop"):
            teach(device, word)
        return enrolment.held_model(device)


@pytest.mark.slow
@pytest.mark.parametrize("board", boards.EMULATED)
def test_every_board_learns_the_same_bytes(port_of, board, two_words):
    with Device(port_of(board)) as device:
        for word in ("left", "stop"):
            teach(device, word)
        assert bytes(enrolment.held_model(device)) == bytes(two_words)


def test_the_m0_has_room_for_long_takes_beside_twenty_words(port_of):
    with Device("sim") as device:
        for index in range(20):
            teach(device, f"word {index}", takes_of("play"))
        twenty = enrolment.held_model(device)
    phrase = np.concatenate([demo_clip(word)[:3600] for word in ("left", "no", "play")])
    with Device(port_of("m0")) as device:
        device.load(twenty)
        assert len(teach(device, "phrase", [("take", phrase)] * 3).words) == 21


def test_real_digits_from_three_takes(digits):
    with Device("sim") as device:
        for digit in "0123456789":
            paths = [digits / f"{digit}_jackson_{take}.wav" for take in range(3)]
            teach(device, digit, [("", soundfile.read(path, dtype="int16")[0]) for path in paths])
        model = enrolment.held_model(device)
    results = {path: model.recognize(path) for path in digits.glob("*_jackson_1?.wav")}
    assert np.mean([result.word == path.name[0] for path, result in results.items()]) >= 0.95
    assert np.mean([result.accepted for result in results.values()]) >= 0.9


def test_warnings(two_words):
    with Device("sim") as device:
        device.load(two_words)
        assert teach(device, "play") == (("left", "stop", "play"), None, None)
        assert teach(device, "halt", takes_of("stop")).like_word == "stop"
        mixed = [*takes_of("no")[:2], ("the odd one", demo_clip("yes", VOICE))]
        assert teach(device, "no", mixed).odd_take == "the odd one"
        assert teach(device, "left") == (("stop", "play", "halt", "no", "left"), None, None)


@pytest.mark.parametrize(
    ("take", "cause"),
    [
        (np.zeros(4000, np.int16), "bad take is silent"),
        (np.tile(demo_clip("no")[800:2400], 30), "no room for bad take"),
    ],
)
def test_a_bad_take_costs_nothing(two_words, take, cause):
    with Device("sim") as device:
        device.load(two_words)
        with pytest.raises(tinyword.TinywordError, match=cause):
            teach(device, "no", [*takes_of("no")[:2], ("bad take", take)])
        assert bytes(enrolment.held_model(device)) == bytes(two_words)


@contextlib.contextmanager
def resetting_at(kind, monkeypatch):
    """A device that resets on its first request of this kind, having applied it but not replied."""
    reset_after, write, pending = 100_000, serial.Serial.write, [kind]

    def write_and_reset(line, frame):
        write(line, frame)
        if protocol.decode(frame.strip(b"\0")).kind in pending:
            pending.clear()
            # Empty frames, enough for the reset and to push it through the port's buffer.
            for _ in range(2 * reset_after // 1000):
                write(line, bytes(1000))
            line.reset_input_buffer()

    options = ["--reset-after", str(reset_after)]
    with (
        contextlib.closing(Simulator("host", False, options=options)) as simulator,
        Device(simulator.port) as device,
    ):
        monkeypatch.setattr(serial.Serial, "write", write_and_reset)
        yield device


@pytest.mark.parametrize(
    "kind", ["READ", "ENROL_BEGIN", "START", "AUDIO", "FINISH", "ENROL_KEEP", "ENROL_END"]
)
def test_an_enrolment_starts_again_after_a_reset(two_words, kind, monkeypatch, caplog):
    mixed = [*takes_of("stop")[:2], ("the odd one", demo_clip("yes", VOICE))]
    with Device("sim") as device:
        device.load(two_words)
        expected = teach(device, "stop", mixed), bytes(enrolment.held_model(device))
    with resetting_at(Request[kind], monkeypatch) as device:
        device.load(two_words)
        assert (teach(device, "stop", iter(mixed)), bytes(enrolment.held_model(device))) == expected
    assert caplog.messages == ["The device was reset. Going on."]


def test_a_word_is_forgotten_once_despite_a_reset(two_words, monkeypatch, caplog):
    with resetting_at(Request.FORGET, monkeypatch) as device:
        device.load(two_words)
        forget(device, two_words, "left")
        assert enrolment.held_model(device).words == ("stop",)
    assert caplog.messages == ["The device was reset. Going on."]


def test_an_enrolment_puts_back_words_that_the_device_lost(two_words, model):
    with (
        contextlib.closing(Simulator("host", False)) as simulator,
        Device(simulator.port) as device,
    ):
        device.load(two_words)
        # This ends the session and leaves another model, as does a reset of a board without flash.
        with serial.Serial(simulator.port, timeout=0.01) as line:
            Client(Link(line, "line"), "line").load(bytes(model), 0)
        enrolment.teach(device, two_words, "no", takes_of("no"))
        assert enrolment.held_model(device).words == ("left", "stop", "no")


def test_an_enrolment_that_keeps_being_reset_fails_and_costs_nothing(two_words):
    options = ["--reset-after", "10000", "--resets", "99"]
    with (
        contextlib.closing(Simulator("host", False, options=options)) as simulator,
        Device(simulator.port) as device,
    ):
        device.load(two_words)
        with pytest.raises(tinyword.TinywordError, match="was reset while in use"):
            teach(device, "no")
        assert bytes(enrolment.held_model(device)) == bytes(two_words)


def test_the_commands_add_forget_and_save_across_restarts(tmp_path, model_file):
    def run(*args):
        options = ["--flash", str(tmp_path / "flash")]
        with contextlib.closing(Simulator("host", False, options=options)) as simulator:
            return run_cli("device", *args, "--device", simulator.port)

    def files(word):
        return sorted(DEMO_CLIPS.glob(f"{word}_scottish*"))[:3]

    assert "holds no model" in run("save", "-o", tmp_path / "m.twm").stderr
    run("load", model_file)
    assert "--fresh" in run("enrol", "no", *files("no")).stderr
    assert "at most 8" in run("enrol", "no", *files("no") * 3, "--fresh").stderr
    run("save", "-o", tmp_path / "kept.twm")
    assert (tmp_path / "kept.twm").read_bytes() == model_file.read_bytes()
    assert "Name a word" in run("enrol", "_background_noise_", *files("no")).stderr
    run("enrol", "no", *files("no"), "--fresh")
    assert "knows: no, 停止 */" in run("enrol", "停止 */", *files("stop")).stdout
    assert "does not know 'yes'" in run("forget", "yes").stderr
    run("forget", "no")
    run("save", "-o", tmp_path / "m.twm")
    assert cli_json("recognize", tmp_path / "m.twm", files("stop")[0])[0]["word"] == "停止 */"


def test_a_model_with_no_words_accepts_nothing():
    with Device("sim") as device:
        teach(device, "no")
        forget(device, enrolment.held_model(device), "no")
        for model in (enrolment.held_model(device), tinyword.load("empty")):
            device.load(model)
            result = model.recognize(demo_clip("no"), 8000)
            assert (model.words, result.words, result.accepted) == ((), (), False)
            assert device.recognize(demo_clip("no"), 8000) == result


def test_loading_over_enrolled_words_keeps_a_copy(two_words, model, tmp_path, monkeypatch, caplog):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    with Device("sim") as device:
        for each in (model, two_words, two_words, model):
            device.load(each)
    [copy] = tmp_path.rglob("*.twm")
    assert copy.read_bytes() == bytes(two_words) and str(copy) in caplog.text
