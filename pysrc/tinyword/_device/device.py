"""The public face of a device."""

from __future__ import annotations

import contextlib
from typing import TYPE_CHECKING, Any

from tinyword._device import boards
from tinyword._device.client import Client
from tinyword._device.link import Link
from tinyword._device.ports import open_port
from tinyword._device.protocol import Mode
from tinyword._device.simulator import Simulator
from tinyword._errors import TinywordError

if TYPE_CHECKING:
    from tinyword._audio import Audio
    from tinyword._model import Model, Result
    from tinyword._native import Int16s, RawResult


class Device:
    """A board that runs the tinyword firmware.

    `port` is a serial port, a pyserial URL, or a simulator to start: `sim`, `sim:m0`, `sim:m4`
    or `sim:rv32`.

        with Device("sim:m0") as device:
            device.load(model)
            print(device.recognize("seven.wav").word)
    """

    def __init__(self, port: str) -> None:
        self._name = port
        self._model: Model | None = None
        with contextlib.ExitStack() as resources:
            simulator = None
            scheme, colon, board = port.partition(":")
            if scheme == "sim":
                simulator = Simulator(board if colon else boards.HOST, tcp=bool(colon))
                port = resources.enter_context(contextlib.closing(simulator)).port
            try:
                line = resources.enter_context(open_port(port))
                self._client = Client(Link(line, self._name), self._name)
            finally:
                if simulator is not None:
                    simulator.check()  # If it failed to start, it knows the cause.
            self._resources = resources.pop_all()

    def load(self, model: Model) -> None:
        """Make `model` the device's model. Nothing is sent if the device already holds it."""
        blob = bytes(model)
        held = self._client.held_model()
        if held is None or (held.checksum, held.model_bytes) != (model._checksum, len(blob)):
            self._client.load(blob, model._state_bytes)
        self._model = model

    def recognize(self, audio: Audio, sample_rate: int | None = None) -> Result:
        """Recognise one word on the device, as `Model.recognize` does on this computer."""
        model = self._loaded_model()
        return model._result(self._run(model._samples(audio, sample_rate), Mode.CLIP)[-1])

    def close(self) -> None:
        """Release the port, and stop the simulator if this object started one."""
        self._resources.close()

    def __enter__(self) -> Device:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def _run(self, samples: Int16s, mode: Mode) -> list[RawResult]:
        model = self._loaded_model()
        self._client.start(model._checksum, mode, connected=model._connected)
        return self._client.feed(samples) + self._client.finish()

    def _stream(self, model: Model) -> Client:
        self.load(model)
        self._client.start(model._checksum, Mode.STREAM, connected=model._connected)
        return self._client

    def _describe(self) -> dict[str, Any]:
        board, held = self._client.board, self._client.held_model()
        return {
            "board": board.name,
            "flash_bytes": board.flash_bytes,
            "ram_bytes": board.ram_bytes,
            "model": held._asdict() if held else None,
        }

    def _loaded_model(self) -> Model:
        if self._model is None:
            raise TinywordError(f"No model has been chosen for {self._name}. Call load() first.")
        return self._model
