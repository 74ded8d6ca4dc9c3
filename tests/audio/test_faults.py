"""Samples that are not what they claim, and `check` for a microphone."""

import json
import struct
import types

import numpy as np
import pytest
import soundfile
import soxr
from click.testing import CliRunner
from scipy.signal import butter, sosfilt

from support import demo_clip, noise, spoken
from tinyword import _cli
from tinyword._audio import channels, clock
from tinyword._audio.samples import read
from tinyword._audio.source import Source
from tinyword._device.simulator import Simulator

WORDS = ["yes", "stop", "left", "play"]
SPEECH = spoken(*WORDS, gain=0.5)
WIDE = SPEECH.astype("<i4")
HISS = noise(len(SPEECH) / 8000, rms=5000, seed=1)
SECONDS = np.arange(len(SPEECH)) / 8000


@pytest.fixture
def run(tmp_path, model_file):
    """Gives the JSON of `listen` or `check` for raw bytes, or for an array saved as WAV."""

    def run(command, audio, *options, rate=8000, model=model_file):
        path = tmp_path / "audio"
        if isinstance(audio, bytes):
            path.write_bytes(audio)
            options = "--rate", rate, *options
        else:
            soundfile.write(path, audio.astype(np.int16), rate, format="WAV")
        arguments = command, *[model] * (command == "listen"), path, *options, "--json"
        done = CliRunner().invoke(_cli._tinyword, list(map(str, arguments)), catch_exceptions=False)
        found = [json.loads(line) for line in done.stdout.splitlines()]
        return [each["word"] for each in found] if command == "listen" else found[0]

    return run


def problems(report):
    return [each["problem"] for each in report["problems"]]


LAYOUTS = {
    "U16_LE": (WIDE + 32768).astype("<u2"),
    "U16_BE": (WIDE + 32768).astype(">u2"),
    "S16_BE": SPEECH.astype(">i2"),
    "S16_LE+1": SPEECH.view(np.uint8)[1:],
    "S24_LE": WIDE * 255,
    "S24_3LE": (WIDE * 255).view(np.uint8).reshape(-1, 4)[:, :3],
    "S32_LE": WIDE << 16,
    "FLOAT_LE": (SPEECH / 32768).astype("<f4"),
    "2xS16_LE": np.stack([SPEECH, SPEECH], 1),
    "2xS32_LE": np.stack([WIDE * 255 << 8, WIDE * 0], 1),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_warning_names_the_flag_that_reads_the_samples(run, caplog, layout):
    data = LAYOUTS[layout].tobytes()
    run("listen", data)
    assert f"Give --layout {layout}." in caplog.text
    assert problems(run("check", data)) == ["wrong layout"]
    assert run("listen", data, "--layout", layout.lower()) == WORDS


@pytest.mark.parametrize(
    "samples",
    [
        SPEECH,
        SPEECH // 64,
        SPEECH & ~0xFF,
        np.clip(WIDE * 60, -32768, 32767),
        np.clip(WIDE * 60, -32768, 32767) & ~0xFF,
        SPEECH // 16 + 2048,
        np.random.default_rng(0).integers(-32768, 32767, 30000),
        np.zeros(30000),
    ],
)
def test_poor_sound_is_not_taken_for_another_layout(run, caplog, samples):
    run("listen", samples.astype("<i2").tobytes())
    assert "seems to" not in caplog.text and "1.5 kHz" not in caplog.text


def test_eight_bits(run, caplog):
    coarse = WIDE * 7 // 256
    data = (coarse + 128).astype(np.uint8).tobytes()
    run("listen", data)
    assert "Give --layout U8." in caplog.text
    assert run("listen", data, "--layout", "U8") == run("listen", coarse * 256) != []


def test_a_second_fault_shows_once_the_first_is_mended(run, caplog):
    run("listen", np.repeat(SPEECH, 2).astype(">i2").tobytes(), "--layout", "2xS16_LE")
    assert "Give --layout 2xS16_BE." in caplog.text


def test_a_byte_lost_on_the_way(run, caplog):
    data = SPEECH.tobytes()
    assert run("listen", data[:37000] + data[37001:]) == WORDS[:1]
    assert "lost a byte at about 2 s" in caplog.text


def test_a_wav_header_can_be_overruled(run, caplog, tmp_path):
    swapped = SPEECH.byteswap()
    assert run("listen", swapped, "--layout", "S16_BE", "--rate", 8000, rate=16000) == WORDS
    read(tmp_path / "audio", 8000)
    assert "byte-swapped" in caplog.text


@pytest.mark.parametrize("words", [WIDE << 8, WIDE << 8 & 0xFFFFFF, WIDE << 16])
def test_24_bits_at_either_end_of_four_bytes(tmp_path, words):
    fields = b"RIFF", 36 + words.nbytes, b"WAVEfmt ", 16, 1, 1, 8000, 32000, 4, 24, b"data"
    header = struct.pack("<4sI8sIHHIIHH4sI", *fields, words.nbytes)
    (tmp_path / "a.wav").write_bytes(header + words.tobytes())
    assert np.array_equal(read(tmp_path / "a.wav", 8000), SPEECH)


@pytest.mark.parametrize(("true", "stated"), [(16000, 8000), (8000, 16000)])
def test_twice_or_half_the_stated_rate(run, caplog, true, stated):
    data = soxr.resample(spoken("yes", "stop", "left", "right", "no"), 8000, true).tobytes()
    assert len(run("listen", data, rate=true, model="commands")) >= 3 and not caplog.text
    run("listen", data, rate=stated, model="commands")
    assert f"Give --rate {true}." in caplog.text


def test_wide_samples_are_not_also_called_a_wrong_rate(run, caplog):
    wide = spoken("yes", "stop", "left", "right", "no").astype("<i4") << 16
    run("listen", wide.tobytes(), model="commands")
    assert "Give --layout S32_LE." in caplog.text and "Give --rate" not in caplog.text


@pytest.mark.parametrize(
    ("bad", "kind"),
    [(HISS, "noise"), (9000 * np.sin(2 * np.pi * 50 * SECONDS), "noise"), (0 * HISS, "silence")],
)
def test_a_bad_channel_is_left_out(run, caplog, tmp_path, bad, kind):
    assert run("listen", np.stack([bad, SPEECH * 2], 1)) == WORDS
    assert f"only {kind} in channel 1, so only channel 2 is used" in caplog.text
    assert np.array_equal(read(tmp_path / "audio", 8000), SPEECH)


def test_live_channels_do_not_depend_on_the_blocks():
    both = np.stack([SPEECH, HISS], 1)

    def heard(blocks):
        source = channels.chosen(Source("it", 8000, iter(blocks)), None, [].append)
        return np.concatenate(list(source.blocks))

    whole = heard([both])
    assert np.array_equal(whole, heard(np.array_split(both, 777)))
    assert np.array_equal(whole[:, 0], SPEECH) and not whole[6000:, 1].any()


def test_choosing_among_good_channels(run, caplog):
    both = np.stack([SPEECH[:24000], spoken("no", "no")[:24000]], 1)
    run("listen", both)
    assert [run("listen", both, "--channel", each)[0] for each in (1, 2)] == ["yes", "no"]
    assert not caplog.text
    with pytest.raises(_cli.TinywordError, match="has 2 channels, so there is no channel 3"):
        run("listen", both, "--channel", 3)


@pytest.mark.parametrize(
    ("samples", "expected"),
    [
        (SPEECH, []),
        (SPEECH * 0, ["silent"]),
        (HISS // 50, ["no speech"]),
        (SPEECH // 100, ["too quiet"]),
        (SPEECH + HISS // 8, ["noisy"]),
        (np.clip(WIDE * 4, -8000, 8000), ["clipped"]),
        (SPEECH + 9000, ["dc"]),
        (SPEECH + 400 * np.sign(np.sin(2 * np.pi * 60.1 * SECONDS)) // 2, ["hum"]),
        ((SPEECH + HISS // 100) * (np.arange(len(SPEECH)) % 20000 < 19840), ["lost blocks"]),
        (sosfilt(butter(8, 1500, fs=8000, output="sos"), SPEECH), ["muffled"]),
        (np.stack([SPEECH, HISS], 1), ["bad channel"]),
    ],
)
def test_check_names_each_fault_alone(run, samples, expected):
    assert problems(run("check", samples)) == expected


@pytest.mark.parametrize("command", ["recognize", "eval"])
def test_clips_from_a_muffled_microphone_earn_one_warning(tmp_path, model_file, caplog, command):
    for word in WORDS:
        dull = sosfilt(butter(8, 1500, fs=8000, output="sos"), spoken(word, gain=0.5))
        soundfile.write(tmp_path / f"{word}.wav", dull / 32768, 8000)
    paths = [tmp_path] if command == "eval" else sorted(tmp_path.iterdir())
    CliRunner().invoke(_cli._tinyword, [command, str(model_file), *map(str, paths)])
    assert caplog.text.count("above about 1.5 kHz") == 1


def test_checks_measurements(run):
    tone = 16384 * np.sin(2 * np.pi * 1000 * SECONDS) * (abs(SECONDS - 3) < 0.5)
    hum = 328 * np.sin(2 * np.pi * 50 * SECONDS)
    report = run("check", tone + hum + HISS / 50 - 3277)
    assert (report["hum_hz"], report["dc"], report["measured_rate"]) == (50, -0.1, None)
    levels = [report[key] for key in ("level_dbfs", "hum_dbfs", "noise_dbfs")]
    expected = 20 * np.log10(np.array([11585, 232, np.hypot(232, 100)]) / 32768)
    assert levels == pytest.approx(expected, abs=0.5)


def test_check_through_a_device(tmp_path):
    unsigned = np.concatenate([noise(2), demo_clip("yes"), noise(4)]) ^ np.int16(-32768)
    soundfile.write(tmp_path / "a.wav", unsigned, 8000)
    simulator = Simulator("host", tcp=False, microphone=str(tmp_path / "a.wav"))
    try:
        done = CliRunner().invoke(_cli._tinyword, ["check", "--device", simulator.port])
    finally:
        simulator.close()
    assert done.exit_code == 0 and "seems to hold unsigned samples. Convert" in done.stdout


@pytest.mark.parametrize(
    ("waiting", "working", "rate"),
    [(0.01, 0, 8000), (0.005, 0, 16000), (0, 0.02, None), (0, 0, None)],
)
def test_the_clock_times_only_a_source_that_sets_the_pace(monkeypatch, waiting, working, rate):
    now, rng, said = [0.0], np.random.default_rng(0), []
    monkeypatch.setattr(clock, "time", types.SimpleNamespace(monotonic=lambda: now[0]))

    def blocks():
        for _ in range(1500):
            now[0] += waiting * rng.uniform(0.5, 1.5)
            yield SPEECH[:80]

    timer = clock.Clock(Source("it", 8000, blocks()))
    for _ in timer.blocks(said.append):
        now[0] += working
    assert timer.rate() == (rate and pytest.approx(rate, rel=0.04))
    assert [each.problem for each in said] == ["wrong rate"] * (rate == 16000)
