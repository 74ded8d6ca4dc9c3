"""The example of firmware whose model is replaced, on an emulated micro:bit."""

import re
import runpy
import subprocess

import pytest
import serial

from support import ROOT, demo_clip
from tinyword._export import export
from tools import need

pytestmark = pytest.mark.slow

EXAMPLE = ROOT / "examples/update"
MAKE = ("make", "-s", "-f", EXAMPLE / "Makefile")
ask = runpy.run_path(str(EXAMPLE / "send.py"))["ask"]

# Each changes every number that the firmware's header had, and what "yes" means.
GRAMMARS = {
    "wheels right": "@x = no\n@side = no | (right | yes) -> right | left\ndrive: play @x\n"
    "halt: stop\nsteer: @side",
    "motors off": "halt: stop | yes\n@side = right | left\nsteer: @side",
    "needs newer firmware": "agree: yes\nhalt: stop\n@side = right | left\nsteer: @side",
    "lacking": "@side = left | right\nsteer: @side\nwait: stop",
}


@pytest.fixture(scope="module")
def models(model_of, tmp_path_factory):
    grammar, made = tmp_path_factory.mktemp("grammars") / "g.txt", {}
    for answer, text in GRAMMARS.items():
        grammar.write_text(text)
        made[answer] = bytes(model_of("hmm").connected(grammar))
    return made


@pytest.fixture(scope="module")
def board(model_of, tmp_path_factory):
    need("sim:m0")
    folder = tmp_path_factory.mktemp("robot")
    export(model_of("hmm").connected(EXAMPLE / "robot.txt"), folder / "factory", "factory")
    subprocess.run(MAKE, cwd=folder, check=True)
    command = subprocess.check_output([*MAKE, "-n", "run"], cwd=folder, text=True).split()
    with subprocess.Popen(command, cwd=folder, stdout=subprocess.PIPE, text=True) as emulator:
        try:
            port = re.search(r"/dev/\S+", emulator.stdout.readline())[0]
            with serial.Serial(port, timeout=60) as line:
                if ask(line, b"P", 0) == "started":
                    line.readline()
                yield line
        finally:
            emulator.kill()


def answer_to(board, word):
    samples = demo_clip(word).astype("<i2").tobytes()
    return ask(board, b"A", len(samples), samples)


def update(board, data):
    return ask(board, b"M", len(data), data)


def test_firmware_survives_new_grammars_bad_models_and_power_cuts(board, models, model_of):
    assert answer_to(board, "left") == "wheels left"
    for answer in "needs newer firmware", "wheels right":
        assert update(board, models[answer]) == "updated"
        assert answer_to(board, "yes") == answer
    assert [answer_to(board, word) for word in ("left", "stop")] == ["wheels left", "motors off"]

    new = models["motors off"]
    pages = (len(new) + 8 + 1023) // 1024
    operations = pages + len(new) // 4 + 2
    # The first erase, while the spare bank holds an older model; a write; and each of the last two.
    for cut in 1, 100, operations - 1, operations:
        assert ask(board, b"P", cut) == "armed"
        assert update(board, new) == "started"
        assert answer_to(board, "yes") == "wheels right"

    for bad in new[:-8] + bytes(range(8)), new[:512], models["lacking"], bytes(model_of("linear")):
        assert update(board, bad) == "refused"
    assert update(board, bytes(2**17)) == "does not fit"
    assert answer_to(board, "yes") == "wheels right"

    assert ask(board, b"P", operations + 1) == "armed"
    assert update(board, new) == "updated"
    assert update(board, new) == "started"
    assert answer_to(board, "yes") == "motors off"
