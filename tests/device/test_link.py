"""The host's side of a line that misbehaves."""

import contextlib

import pytest
import serial

from tinyword import Device, TinywordError
from tinyword._device import link
from tinyword._device.client import Client
from tinyword._device.protocol import Message, Mode, Request, encode
from tinyword._device.simulator import Simulator


@pytest.fixture
def simulator():
    with contextlib.closing(Simulator("host", tcp=False)) as running:
        yield running


class FaultyLine(serial.Serial):
    """Spoils every fifth request, and every seventh read."""

    writes = reads = 0

    def write(self, data):
        self.writes += 1
        return super().write(data[:-3] if self.writes % 5 == 0 else data)

    def read(self, size=1):
        self.reads += 1
        return super().read(size) + (b"noise" if self.reads % 7 == 0 else b"")


def test_lost_requests_and_replies_change_nothing(simulator, trained, clips, monkeypatch):
    monkeypatch.setattr(link, "_REPLY_SECONDS", 0.02)
    model = trained()
    samples = model._samples(clips[0].path, None)
    with FaultyLine(simulator.port, 1_000_000, timeout=0.01) as line:
        client = Client(link.Link(line, "line"), "line")
        client.load(bytes(model), model._state_bytes)
        client.start(model._checksum, Mode.CLIP, connected=False)
        (raw,) = client.feed(samples) + client.finish()
        assert client.counters().samples == len(samples)
    assert model._result(raw) == model.recognize(clips[0].path)


def test_a_lost_session_is_noticed_and_the_next_call_works(simulator, trained, clips):
    model = trained()
    with Device(simulator.port) as device:
        device.load(model)
        with serial.Serial(simulator.port) as other_host:
            other_host.write(encode(Message(Request.HELLO, 7)))
        with pytest.raises(TinywordError, match="was reset"):
            device.recognize(clips[0].path)
        assert device.recognize(clips[0].path) == model.recognize(clips[0].path)


def test_a_device_that_vanishes(simulator, trained):
    with Device(simulator.port) as device:
        simulator.close()
        with pytest.raises(TinywordError, match=f"Lost the connection to {simulator.port}"):
            device.load(trained())


def test_a_line_that_only_echoes(monkeypatch):
    monkeypatch.setattr(link, "_GIVE_UP_SECONDS", 0.3)
    with pytest.raises(TinywordError, match="loop:// does not answer"):
        Device("loop://")


def test_a_busy_port(simulator):
    with Device(simulator.port), pytest.raises(TinywordError, match="another program"):
        Device(simulator.port)


def test_a_missing_port(tmp_path):
    with pytest.raises(TinywordError, match="no such port"):
        Device(str(tmp_path / "tty"))


def test_recognising_needs_a_model_and_an_open_device(trained, clips):
    with Device("sim") as device:
        with pytest.raises(TinywordError, match=r"load\(\) first"):
            device.recognize(clips[0].path)
        device.load(trained())
    with pytest.raises(TinywordError, match="not open"):
        device.recognize(clips[0].path)
