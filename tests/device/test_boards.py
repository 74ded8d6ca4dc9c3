"""Every board gives the host's answer."""

import contextlib
import dataclasses
import itertools
import struct
import subprocess

import numpy as np
import pytest

from tinyword import Device, Model, TinywordError
from tinyword._audio.samples import read
from tinyword._device import boards, firmware
from tinyword._device.device import connection_of
from tinyword._device.protocol import Mode
from tinyword._device.simulator import Simulator
from tinyword._engine import container
from tinyword._engine.native import Recognizer
from tinyword._export import export
from tinyword._methods import ON_DEVICE
from tinyword._methods.blocks import Layer
from tinyword._model import file_of


@pytest.fixture(scope="module", params=boards.NAMES)
def device(request, port_of):
    with Device(port_of(request.param)) as connected:
        yield connected


def padded(model, size):
    """The same model, made larger by a section that the loader skips."""
    filler = np.random.default_rng(0).bytes(size)
    return Model(container.pack(container.unpack(bytes(model)) | {b"fill": filler}))


@pytest.mark.parametrize("method", ON_DEVICE)
def test_clips_give_the_hosts_result(device, trained, clips, method):
    model = trained(method)
    device.load(model)
    for clip in clips:
        assert device.recognize(clip.path) == model.recognize(clip.path)


@pytest.mark.parametrize("endpointer", ["variance", "difference"])
def test_mfcc_and_contraction_give_the_hosts_result(device, trained, clips, endpointer):
    model = trained(
        "normal", features="mfcc", endpointer=endpointer, drop="squared", head=20, tail=2
    )
    device.load(model)
    for clip in clips[:3]:
        assert device.recognize(clip.path) == model.recognize(clip.path)


@pytest.mark.parametrize(("frame", "filters"), [(480, 40), (201, 13)])
def test_mel_gives_the_hosts_result(device, trained, clips, frame, filters):
    model = trained("linear", features="mel", frame=frame, filters=filters)
    device.load(model)
    tones = (30000 * np.sin(np.arange(2000) ** 2 / 1300)).astype(np.int16)
    for samples in read(clips[0].path, 8000), tones:
        assert device.recognize(samples, 8000) == model.recognize(samples, 8000)


@pytest.mark.parametrize("method", ON_DEVICE)
def test_a_stream_gives_the_hosts_results(device, trained, clips, method):
    model = trained(method)
    pause = np.random.default_rng(0).normal(0, 8, model.sample_rate // 2).astype(np.int16)
    words = [read(clip.path, model.sample_rate) for clip in clips[:3]]
    stream = np.concatenate([part for word in words for part in (pause, word)])
    host = Recognizer(file_of(model).native, stream=True)
    expected = host.feed(stream) + host.finish()
    assert len(expected) >= 2

    device.load(model)
    assert connection_of(device).run(stream, Mode.STREAM) == expected


def test_extreme_audio_gives_the_hosts_result(device, trained):
    model = trained()
    device.load(model)
    square = np.tile(np.repeat(np.array([32767, -32768], np.int16), 8), 100)
    for samples in (square, square[:1], np.zeros(1000, np.int16), np.full(1000, -32768, np.int16)):
        assert device.recognize(samples, 8000) == model.recognize(samples, 8000)


@pytest.mark.parametrize(("frame", "hop", "order"), [(65, 17, 3), (203, 101, 13)])
def test_frames_that_fill_no_block_give_the_hosts_result(device, trained, clips, frame, hop, order):
    model = trained("linear", frame=frame, hop=hop, order=order, preroll_ms=20)
    device.load(model)
    assert device.recognize(clips[0].path) == model.recognize(clips[0].path)


def with_extreme_layers(model, rng):
    """The same `tdnn`, with weights at their limits and outputs that often saturate."""
    sections = container.unpack(bytes(model))
    rest, blocks = sections[b"TDNN"], []
    while rest:
        size, inputs, rows = struct.unpack_from("<I2H", rest)
        own, rest = rest[:size], rest[size:]
        if len(blocks) >= 3:
            weights = rng.choice([-128, -1, 127], (rows, inputs))
            weights[::3] = rng.choice([-128, 127], (len(weights[::3]), 1))
            offsets = -32 * 128 * weights.sum(axis=1) + rng.integers(0, 14, rows)
            offsets[rng.choice(rows, 2)] = -(2**31) + 20, 2**31 - 1
            own = Layer(weights.astype(np.int8), offsets.astype(np.int32)).block
        blocks.append(own)
    return Model(container.pack(sections | {b"TDNN": b"".join(blocks)}))


@pytest.mark.parametrize("width", [8, 44, 128])
def test_extreme_layers_give_the_hosts_result(device, trained, clips, width):
    model = trained("tdnn", width=width, blocks=2, steps=10, examples=100)
    for seed in range(2):
        extreme = with_extreme_layers(model, np.random.default_rng(seed))
        device.load(extreme)
        assert device.recognize(clips[seed].path) == extreme.recognize(clips[seed].path)


def test_a_model_already_held_is_not_sent_again(trained, clips):
    with Device("sim") as device:
        device.load(trained())
        device.recognize(clips[0].path)
        before = connection_of(device).client._link._sequence
        device.load(trained())
        assert (connection_of(device).client._link._sequence - before) % 2**32 == 1


@pytest.mark.parametrize(("board", "size"), [("m0", 40_000), ("host", 2**21)])
def test_a_large_model_fits(port_of, trained, clips, board, size):
    model = padded(trained(), size)
    with Device(port_of(board)) as device:
        device.load(model)
        assert device.recognize(clips[0].path) == model.recognize(clips[0].path)


def test_a_model_too_large_is_refused_and_the_old_one_kept(port_of, trained, clips):
    model, large = trained(), padded(trained(), 300_000)
    with Device(port_of("m0")) as device:
        device.load(model)
        with pytest.raises(
            TinywordError, match=rf"{len(bytes(large)):,} bytes of flash.*m0 has 98,288"
        ):
            device.load(large)
        with pytest.raises(TinywordError, match=r"20,000 bytes of RAM.*m0 has 1"):
            connection_of(device).client.load(bytes(model), state_bytes=20_000)
        assert device.recognize(clips[0].path) == model.recognize(clips[0].path)


@pytest.mark.slow
@pytest.mark.parametrize("board", boards.EMULATED)
def test_a_model_compiled_in(port_of, trained, clips, tmp_path, monkeypatch, board):
    port_of(board)
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    model = trained("linear")
    export(model, tmp_path / "export", "digits")
    image = firmware.build(boards.EMULATED[board], tmp_path / "export" / "digits.c", ["-Werror"])

    simulator = Simulator(board, tcp=True, image=image)
    with contextlib.closing(simulator), Device(simulator.port) as device:
        assert connection_of(device).describe()["model"]["checksum"] == file_of(model).checksum
        device.load(model)
        with pytest.raises(TinywordError, match="The model needs tw_part_lpc and tw_part_normal"):
            device.load(trained("normal"))
        assert device.recognize(clips[0].path) == model.recognize(clips[0].path)


@pytest.mark.parametrize("name", boards.EMULATED)
def test_counters_agree_with_a_trace(port_of, trained, clips, tmp_path, monkeypatch, name):
    """QEMU logs each instruction with its function; the longest run between marks is a stage."""
    port, board, trace = port_of(name), boards.EMULATED[name], tmp_path / "trace"
    usage = subprocess.run([board.emulator.path(), "-help"], capture_output=True, text=True).stdout
    stepping = ["-accel", "tcg,one-insn-per-tb=on"] if "one-insn-per" in usage else ["-singlestep"]
    machine = (*board.machine, *stepping, "-d", "exec,nochain", "-D", str(trace))
    monkeypatch.setitem(boards.EMULATED, name, dataclasses.replace(board, machine=machine))
    model = trained("linear", segments=2, cepstra=4)
    samples = read(clips[0].path, model.sample_rate)[1000:1300]
    with Device(port) as device:
        device.load(model)
        device.recognize(samples, model.sample_rate)
        counters = connection_of(device).client.counters()

    with trace.open() as lines:
        functions = [line.split()[-1] for line in lines if line.startswith("Trace")]
    trace.unlink()
    marks = {"tw_profile_enter", "board_stopwatch_restart", "board_stopwatch_read"}
    runs = [list(run) for _, run in itertools.groupby(functions, marks.__contains__)]
    longest = max(len(run) for run in runs if not any(f.startswith("meter_") for f in run))
    assert counters.samples == len(samples)
    assert 64 < counters.stack_bytes < 1024
    worst = max(stage.worst for stage in (counters.features, counters.step, counters.decide))
    assert worst == pytest.approx(longest, abs=8)
