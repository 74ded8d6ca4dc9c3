"""Instructions, flash and RAM on the emulated boards, whose counts are exact."""

import functools

import numpy as np
import pytest

from release.hearing import stored_model
from tinyword import Device, load, train
from tinyword._device import bench
from tinyword._device.device import connection_of
from tinyword._device.footprint import footprint

pytestmark = pytest.mark.slow

# Brief training, and the most states that ten words get by default.
TDNN = {"steps": 20, "examples": 300, "min_states": 8}
PREROLL_BYTES = 512


@pytest.fixture(scope="module")
def cost_of(port_of, trained, clips):
    @functools.cache
    def cost(board, method, **settings):
        with Device(port_of(board)) as device:
            return bench.measure(trained(method, **settings), clips[::2], device)

    return cost


@pytest.mark.parametrize("method", ["exponential", "linear"])
def test_m0_budgets(cost_of, method):
    cost = cost_of("m0", method)
    assert cost["code_bytes"] + cost["model_bytes"] < 9 * 1024
    assert cost["ram_bytes"] <= 4 * 1024
    assert cost["instructions_to_decide"] <= 50_000


@pytest.mark.parametrize(("board", "budget"), [("m0", 20_000), ("m4", 7_000)])
def test_front_end_budget(cost_of, board, budget):
    assert cost_of(board, "linear")["frontend_instructions_per_frame"] <= budget


def test_mfcc_takes_half_of_what_cmsis_dsp_does(cost_of):
    cost = cost_of("m0", "linear", features="mfcc")
    assert cost["frontend_instructions_per_frame"] <= 162_923 / 2


@pytest.mark.parametrize(
    ("board", "budget"), [("m0", 3_100_000), ("m4", 1_400_000), ("rv32", 3_200_000)]
)
def test_tdnn_speech_budget(cost_of, board, budget):
    assert cost_of(board, "tdnn", **TDNN)["instructions_per_speech_second"] <= budget


@pytest.mark.parametrize(
    ("board", "frame", "run"),
    [("m0-large", 83_000, 580_000), ("m4", 23_000, 280_000), ("rv32", 52_000, 680_000)],
)
def test_the_large_backbones_frame_and_run(port_of, large, board, frame, run):
    """A second is 62.5 frames and half as many runs. This one's weights are random."""
    model = train(words=["yes"], backbone=large)
    noise = np.random.default_rng(0).normal(0, 1000, model.sample_rate // 4).astype(np.int16)
    with Device(port_of(board)) as device:
        device.load(model)
        device.recognize(noise, model.sample_rate)
        counters = connection_of(device).client.counters()
    assert counters.features.total / counters.features.entries <= frame
    assert counters.step.worst <= run


def test_tdnn_m0_budgets(cost_of):
    cost = cost_of("m0", "tdnn", **TDNN)
    assert cost["code_bytes"] + cost["model_bytes"] <= 26 * 1024
    assert cost["ram_bytes"] <= 4 * 1024 + PREROLL_BYTES
    assert cost["instructions_per_idle_second"] <= 50_000
    assert cost["instructions_to_decide"] <= 200_000


def test_the_ready_made_commands_keep_the_size_that_firmware_relies_on(port_of, clips):
    model = load("commands")
    with Device(port_of("m0")) as device:
        cost = bench.measure(model, clips[::4], device)
    flash, ram = footprint(model)
    assert cost["code_bytes"] + cost["model_bytes"] <= flash <= 26 * 1024
    assert cost["ram_bytes"] <= ram <= 4.5 * 1024
    assert cost["instructions_per_idle_second"] <= 50_000


def test_ten_typed_words_keep_the_budget_of_the_small_backbone(port_of, clips):
    words = "yes", "no", "up", "down", "left", "right", "on", "off", "stop", "go"
    with Device(port_of("m0")) as device:
        cost = bench.measure(train(words=words), clips[::8], device)
    assert cost["code_bytes"] + cost["model_bytes"] <= 64 * 1024
    assert cost["ram_bytes"] <= 8 * 1024
    assert cost["instructions_per_speech_second"] <= 7_400_000
    assert cost["instructions_per_idle_second"] <= 50_000


@pytest.mark.parametrize(
    ("board", "name", "code", "ram", "speech", "hop"),
    [
        ("m0", "wake-word", 13_600, 6_400, 5_800_000, 510_000),
        ("m0", "words", 13_600, 9_000, 7_100_000, 300_000),
        ("m0", "sentences-waking", 17_600, 14_300, 12_000_000, 550_000),
        ("m4", "words", 15_200, 9_200, 3_600_000, 145_000),
    ],
)
def test_phonetic_budgets(port_of, clips, board, name, code, ram, speech, hop):
    with Device(port_of(board)) as device:
        cost = bench.measure(stored_model(name), clips[::4], device)
    assert cost["code_bytes"] <= code
    assert cost["ram_bytes"] <= ram
    assert cost["instructions_per_speech_second"] <= speech
    assert cost["worst_hop_instructions"] <= hop
    assert cost["instructions_per_idle_second"] <= 50_000
