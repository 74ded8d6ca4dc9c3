"""The Arduino sketches under QEMU, on a core of our own with stand-ins for vendors' drivers."""

import contextlib
import itertools
import re
import subprocess

import numpy as np
import pytest
import serial
import soxr
from scipy import signal

import tinyword
from input_stage import Microphone, convert
from support import DEMO_CLIPS, FIXTURES, ROOT, demo_clip, run_cli, spoken
from tinyword._corpus import read_corpus
from tinyword._device.device import connection_of
from tinyword._device.hardware import BOARDS, left_over
from tinyword._device.simulator import Simulator
from tinyword._model import file_of
from tinyword._training.fitting import Recipe, fit
from tools import need

pytestmark = pytest.mark.slow

HARDWARE = ROOT / "tests/arduino/hardware"
CORE = HARDWARE / "tinyword/qemu/cores/minimal"
WORDS = ["left", "no", "stop"]
# For each sketch, a macro that a vendor's core defines, and the rate at which it then samples.
LISTENERS = [
    ("RecognizePDM", "ARDUINO_ARCH_MBED", 16000),
    ("RecognizeI2S", "ARDUINO_ARCH_ESP32", 16000),
    ("Recognize", "ARDUINO_ARCH_RENESAS", 8000),
    ("Recognize", "ARDUINO_ARCH_SAMD", 16000),
    ("Recognize", "NRF51", 8000),
    ("Recognize", "ARDUINO_ARCH_ESP32", 8000),
    ("Recognize", "ARDUINO_ARCH_MBED", 8000),
]


@pytest.fixture(scope="module")
def sound():
    """At 16 kHz, over noise that even a 10-bit ADC resolves."""
    speech = soxr.resample(spoken(*WORDS).astype(float), 8000, 16000)
    speech = speech[: len(speech) // 2 * 2]
    return np.rint(speech + np.random.default_rng(0).normal(0, 50, len(speech))).astype("<i2")


@pytest.fixture(scope="module")
def built(model_file, sound, tmp_path_factory):
    return built_in(tmp_path_factory.mktemp("arduino"), model_file, sound)


def built_in(folder, model_file, sound):
    """A folder in which Arduino's builder has built SerialFirmware."""
    need("arduino-builder", "sim:m4")
    options = ["--format", "arduino", "--sensitivity", "1"]  # The model has never heard noise.
    done = run_cli("export", model_file, "-o", folder / "libraries/words", *options)
    assert done.returncode == 0, done.stderr
    sound.tofile(folder / "sound")
    (folder / "build").mkdir()
    command = ["arduino-builder", "-compile", "-fqbn", "tinyword:qemu:m4", "-hardware", HARDWARE]
    command += ["-tools", HARDWARE, "-libraries", folder / "libraries"]
    command += ["-build-path", folder / "build", "-prefs", f"sound={folder}/sound"]
    subprocess.run([*command, ino(folder, "SerialFirmware")], check=True)
    return folder


def ino(folder, sketch):
    return folder / "libraries/words/examples" / sketch / f"{sketch}.ino"


def rebuilt(folder, sketch, image, *options):
    """Builds another sketch by the core's recipes, with the C that is already compiled."""
    recipes = (CORE.parents[1] / "platform.txt").read_text()
    command = ["arm-none-eabi-gcc", "-mcpu=cortex-m4", "-mthumb", "-Os", "-std=gnu++11", *options]
    command += ["-fno-exceptions", "-Wall", "-Wextra", "-Werror", "-nostartfiles"]
    command += [f'-DSOUND_FILE="{folder}/sound"', f"-I{CORE}", f"-I{folder}/libraries/words/src"]
    command += [CORE / "core.cpp", "-xc++", ino(folder, sketch), "-xnone"]
    command += [*folder.glob("build/sketch/src/*.o"), *folder.glob("build/libraries/*/*.a")]
    command += [*re.findall(r"-Wl,\S+", recipes), "-o", image]
    subprocess.run(command, check=True)
    return image


@contextlib.contextmanager
def running(image):
    with contextlib.closing(Simulator("m4", tcp=True, image=image)) as simulator:
        yield simulator.port


def printed(port, count):
    """Whole lines. What came before the connection is lost."""
    with serial.serial_for_url(port, timeout=30) as line:
        return [line.readline().decode().strip() for _ in range(count + 1)][1:]


def test_the_firmware_sketch_runs_its_own_model_and_others(built, model):
    model = model.with_sensitivity(1)
    with running(built / "build/sketch.elf") as port, tinyword.Device(port) as device:
        assert connection_of(device).describe()["model"]["checksum"] == file_of(model).checksum
        for each in (model, tinyword.load(FIXTURES / "format-1/normal.twm")):
            device.load(each)
            for clip in map(demo_clip, WORDS):
                assert device.recognize(clip, 8000) == each.recognize(clip, 8000)


@pytest.mark.parametrize(("sketch", "family", "rate"), LISTENERS)
def test_a_sketch_listens_and_records(built, sound, tmp_path, caplog, sketch, family, rate):
    with running(rebuilt(built, sketch, tmp_path / "sketch.elf", f"-D{family}")) as port:
        events = [re.sub(r'heard "(\w+)" .*', r"\1", line) for line in printed(port, 18)]
        each_round = " ".join(f"{word} LED on LED off" for word in WORDS)
        assert each_round in " ".join(events)

        with tinyword.Device(port) as device:
            blocks = connection_of(device).capture(8000).blocks
            recorded = np.concatenate([next(blocks) for _ in range(3)])[200:1000].astype(float)
            # Simulated time outruns the serial line, so audio is soon lost, and that must show.
            assert any("Overrun" in caplog.text for _ in itertools.islice(blocks, 100))

    heard = np.tile(sound, 2)
    ways = [convert(Microphone(rate), heard[at :: 16000 // rate].copy()) for at in (0, 1)]
    assert min(mismatch(recorded, each.astype(float)) for each in ways) < 0.5


def test_the_digital_microphones_serve_a_model_on_the_large_backbone(large, sound, tmp_path):
    takes = read_corpus(DEMO_CLIPS)
    takes = takes.subset(c for c in takes.clips if c.label in WORDS and c.speaker == "british1")
    model = fit(takes, Recipe(settings={"backbone": str(large), "labels": "ignore"}))
    model.save(tmp_path / "words.twm")
    built = built_in(tmp_path, tmp_path / "words.twm", sound)
    for sketch, family, _ in LISTENERS[:2]:
        with running(rebuilt(built, sketch, tmp_path / "sketch.elf", f"-D{family}")) as port:
            words = re.findall(r'heard "(\w+)"', "".join(printed(port, 18)))
        assert " ".join(WORDS) in " ".join(words)
    for family in "ARDUINO_ARCH_ESP32", "ARDUINO_ARCH_MBED":
        with running(rebuilt(built, "Recognize", tmp_path / "sketch.elf", f"-D{family}")) as port:
            assert "--backbone small" in printed(port, 1)[0]


@pytest.mark.parametrize(
    ("sketch", "defines"),
    [
        ("RecognizeI2S", "ARDUINO_ARCH_ESP32 STALL_MILLISECONDS=61"),
        ("RecognizePDM", "ARDUINO_ARCH_RP2040"),
        ("Recognize", "ARDUINO_ARCH_ESP32 ANALOG_READ_MICROSECONDS=85"),
    ],
)
def test_a_sketch_bears_its_drivers_habits(built, tmp_path, sketch, defines):
    options = (f"-D{each}" for each in defines.split())
    with running(rebuilt(built, sketch, tmp_path / "sketch.elf", *options)) as port:
        lines = printed(port, 12)
    assert "dropped" not in lines and set(re.findall(r'heard "(\w+)"', "".join(lines))) == {*WORDS}


@pytest.mark.parametrize(
    "defines",
    [
        "ARDUINO_ARCH_ESP32 ANALOG_READ_MICROSECONDS=110",
        "ARDUINO_ARCH_ESP32 ANALOG_READ_MICROSECONDS=85 SOC_CPU_CORES_NUM=1",
        "ARDUINO_ARCH_RENESAS ANALOG_READ_MICROSECONDS=110",
    ],
)
def test_a_sketch_whose_adc_is_too_slow_says_so(built, tmp_path, defines):
    options = (f"-D{each}" for each in defines.split())
    with running(rebuilt(built, "Recognize", tmp_path / "sketch.elf", *options)) as port:
        assert "The ADC cannot be sampled" in printed(port, 1)[0]


def mismatch(piece, whole):
    """The least error of `piece` against any stretch of `whole`, over the size of `piece`."""
    piece, whole = np.diff(piece), np.diff(whole)
    energies = signal.correlate(whole**2, np.ones(len(piece)), "valid")
    errors = energies - 2 * signal.correlate(whole, piece, "valid") + piece @ piece
    return np.sqrt(abs(errors.min()) / (piece @ piece))


@pytest.mark.parametrize(
    ("sketch", "family", "board"),
    [
        ("Recognize", "NRF51", "microbit"),
        ("RecognizePDM", "ARDUINO_ARCH_MBED", "rp2040"),
        ("SerialFirmware", "NRF51", "microbit"),
        ("SerialFirmware", "ARDUINO_ARCH_RENESAS_UNO", "uno-r4"),
    ],
)
def test_a_sketch_takes_no_more_ram_than_is_promised(built, model, tmp_path, sketch, family, board):
    image = rebuilt(built, sketch, tmp_path / "sketch.elf", f"-D{family}")
    listing = subprocess.check_output(["arm-none-eabi-nm", "-S", image], text=True)
    variables = re.findall(r"^\w+ (\w+) [bBdD] (.*)", listing, re.M)
    used = sum(int(size, 16) for size, name in variables if not re.search("PDM$|chip|impure", name))
    board = BOARDS[board]
    spare = 0 if sketch == "SerialFirmware" else left_over(model, board).ram
    assert 4000 < used <= board.size.ram - board.core.ram - spare


def test_a_sketch_that_miscomputes_says_so(built, tmp_path):
    broken = "-Wl,--wrap=tw_log_q8,--defsym=__wrap_tw_log_q8=wrong_log"
    (tmp_path / "wrong.cpp").write_text('extern "C" int wrong_log(unsigned x) { return x > 9; }')
    image = rebuilt(built, "Recognize", tmp_path / "sketch.elf", broken, tmp_path / "wrong.cpp")
    with running(image) as port:
        assert "The self-test failed" in printed(port, 1)[0]
