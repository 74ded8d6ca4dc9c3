"""The sizes that `train` and `info` promise, against those measured on the Cortex-M0."""

import pytest

from tinyword import Device, _bench
from tinyword._footprint import footprint
from tinyword._methods import METHODS


@pytest.mark.parametrize("method", METHODS)
def test_allowances_are_close_upper_bounds(port_of, trained, clips, method):
    model = trained(method)
    with Device(port_of("m0")) as device:
        cost = _bench.measure(model, clips[:1], device)
    flash, ram = footprint(model)
    assert 0 <= flash - cost["code_bytes"] - cost["model_bytes"] <= 1536
    assert 0 <= ram - cost["ram_bytes"] <= 256
