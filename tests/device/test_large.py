"""A model on the large backbone, on each board that has the room for it."""

import contextlib

import pytest
import soxr

import tinyword
from support import demo_clip, spoken
from teaching import takes_of
from tinyword import Device, Listener, TinywordError
from tinyword._device import bench, boards, enrolment, firmware, worst_hop
from tinyword._device.footprint import footprint
from tinyword._device.simulator import Simulator
from tinyword._export.c import model_files
from tinyword._export.folder import write_folder
from tinyword._training.teaching import forget, teachable_model

pytestmark = pytest.mark.slow

TEN = "yes", "no", "up", "down", "left", "right", "on", "off", "stop", "go"


@pytest.fixture(scope="module")
def model():
    return tinyword.train(words=TEN, backbone="large")


def heard(model, device=None):
    listener = Listener(model, 8000, device=device)
    return listener.feed(spoken("left")) + listener.finish()


@pytest.fixture(scope="module")
def holding(port_of, model, tmp_path_factory):
    """Starts a board with the model built in, since QEMU takes 15 s to receive it."""
    folder = tmp_path_factory.mktemp("export")
    write_folder(folder, model_files(model, "words"))

    @contextlib.contextmanager
    def start(board):
        port_of(board)
        image = firmware.build(boards.emulated(board), folder / "words.c")
        with (
            contextlib.closing(Simulator(board, tcp=True, image=image)) as simulator,
            Device(simulator.port) as device,
        ):
            yield device

    return start


def test_it_is_loaded_over_the_link(model):
    with Device("sim") as device:
        assert heard(model, device) == heard(model)


@pytest.mark.parametrize("board", ["m0-large", "m4", "rv32"])
def test_a_board_gives_the_hosts_result(holding, model, board):
    clip = demo_clip("stop")
    with holding(board) as device:
        device.load(model)
        assert device.recognize(clip, 8000) == model.recognize(clip, 8000)


def test_the_estimates_bound_what_the_m0_measures(holding, model, clips):
    with holding("m0-large") as device:
        cost = bench.measure(model, clips[:1], device)
    flash, ram = footprint(model)
    assert 0 <= flash - cost["code_bytes"] - cost["model_bytes"] <= 2560
    assert 0 <= ram - cost["ram_bytes"] <= 512
    assert 1 <= worst_hop.estimate(model) / cost["worst_hop_instructions"] <= 5
    assert 1 <= worst_hop.speech_second(model) / cost["instructions_per_speech_second"] <= 1.3


def test_the_small_m0_says_that_it_has_no_room(port_of, model):
    with Device(port_of("m0")) as device, pytest.raises(TinywordError, match="bytes"):
        device.load(model)


def test_a_device_learns_and_forgets_a_word():
    takes = [(name, soxr.resample(take, 8000, 16000)) for name, take in takes_of("stop")]
    with Device("sim") as device:
        empty = teachable_model(device, backbone="large")
        assert enrolment.teach(device, empty, "halt", takes).words == ("halt",)
        taught = enrolment.held_model(device)
        assert taught.recognize(takes[0][1], 16000).accepted
        forget(device, taught, "halt")
        assert enrolment.held_model(device).words == ()
