"""The worst hop as `bench` measures it and an export estimates it, and the queue that follows."""

import re

import pytest

from support import FIXTURES, cli_json
from tinyword import Device, load
from tinyword._device import bench, worst_hop
from tinyword._device.power import Profile
from tinyword._export import export
from tinyword._methods import ON_DEVICE

pytestmark = pytest.mark.slow


def test_the_queue_holds_what_arrives_until_the_library_has_caught_up():
    model = load(FIXTURES / "format-1/linear.twm")  # Its hop is 100 samples at 8 kHz.
    profile = Profile(8, awake_ma=1, cycles_per_instruction=1)  # 1,000 instructions a sample.
    assert worst_hop.queue_samples([90_000] * 9, model, profile) == 90
    assert worst_hop.queue_samples([250_000, 0, 0, 250_000], model, profile) == 250
    assert worst_hop.queue_samples([250_000, 50_000, 250_000], model, profile) == 350


@pytest.mark.parametrize(
    ("method", "settings"),
    [*((method, {}) for method in ON_DEVICE), ("linear", {"features": "mfcc"})],
    ids=str,
)
def test_an_exports_estimate_is_an_upper_bound(port_of, trained, clips, tmp_path, method, settings):
    model = trained(method, **settings)
    with Device(port_of("m0")) as device:
        cost = bench.measure(model, clips[:1], device)
    export(model, tmp_path / "export", "words")
    stated = re.search(r"about (\d+) instructions", (tmp_path / "export/words.h").read_text())
    measured = cost["worst_hop_instructions"]
    assert measured >= cost["frontend_instructions_per_frame"]
    # The queue allows for a decision in the hop that starts the next word, and so must the export.
    assert measured <= int(stated[1]) <= 5 * measured
    assert cost["estimated_queue_samples"] <= int(stated[1]) * 1.5 / 16e6 * model.sample_rate


def test_a_faster_clock_needs_a_shorter_queue(port_of, digits):
    command = "bench", FIXTURES / "format-1/linear.twm", digits, "--clips=1"
    [cost] = cli_json(*command, "--device", port_of("m0"), "--mhz=96")
    seconds = cost["worst_hop_instructions"] * 1.5 / 96e6
    assert 8000 * seconds <= cost["estimated_queue_samples"] <= 2 * 8000 * seconds
    assert cost["assumed_profile"].startswith("96 MHz")
