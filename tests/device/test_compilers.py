"""The tuned kernels give the host's results, whatever the compiler and its flags."""

import contextlib
import subprocess

import numpy as np
import pytest

import tinyword
from input_stage import Microphone, convert, on_board, replacing_application
from support import FIXTURES, ROOT, demo_clip
from tinyword._device import boards, firmware
from tinyword._device.simulator import Simulator
from tools import need

pytestmark = pytest.mark.slow

TUNED = [path for path in ROOT.glob("csrc/*/*.c") if '#include "arch/' in path.read_text()]
PROCESSORS = {
    "m0": ("-mcpu=cortex-m0",),
    "m4": ("-mcpu=cortex-m4", "-munaligned-access"),  # Clang 14 does not assume it.
}
ADDED_CODE = ("-fstack-protector-all", "-finstrument-functions")
# The rest of the firmware is built by GCC, whose enums are short on these processors.
CLANG = ("clang", "--target=arm-none-eabi", "-fshort-enums")
COMPILERS = {
    "gcc-O0": ("arm-none-eabi-gcc", "-O0"),
    "gcc-added-code": ("arm-none-eabi-gcc", "-Os", *ADDED_CODE),
    "gcc-O3-frames": ("arm-none-eabi-gcc", "-O3", "-fno-omit-frame-pointer"),
    "clang-O0": (*CLANG, "-O0"),
    "clang-added-code": (*CLANG, "-O2", *ADDED_CODE),
}

# What the added code calls. The hooks ruin the argument registers, as a real one may.
HOOKS = """
unsigned __stack_chk_guard = 0x5AFE5AFE;
void __stack_chk_fail(void) { __builtin_trap(); }
#define RUIN __asm__ volatile("mov r0, sp; mov r1, sp; mov r2, sp; mov r3, sp; mov r12, sp" \\
                              ::: "r0", "r1", "r2", "r3", "r12")
void __cyg_profile_func_enter(void *function, void *caller) { RUIN; }
void __cyg_profile_func_exit(void *function, void *caller) { RUIN; }
"""


@pytest.fixture(scope="module")
def cache(tmp_path_factory):
    return tmp_path_factory.mktemp("cache")


@pytest.mark.parametrize("compiler", COMPILERS)
@pytest.mark.parametrize("board", PROCESSORS)
def test_every_kernel_gives_the_hosts_result(
    board, compiler, trained, cache, tmp_path, monkeypatch
):
    need(f"sim:{board}")
    if compiler.startswith("clang"):
        need("clang for Arm")
    monkeypatch.setenv("XDG_CACHE_HOME", str(cache))
    assert TUNED
    options = [*PROCESSORS[board], "-mthumb", "-ffreestanding", f"-I{ROOT}/csrc", "-c"]
    macros = subprocess.check_output([*COMPILERS[compiler], *options, "-E", "-dM", TUNED[0]])
    assert b"#define TW_ARM_DSP " in macros or b"#define TW_ARM_V6M " in macros
    subprocess.run([*COMPILERS[compiler], *options, "-Werror", *TUNED], cwd=tmp_path, check=True)
    subprocess.run(
        ["arm-none-eabi-gcc", *options, "-Os", "-xc", "-", "-o", tmp_path / "hooks.o"],
        input=HOOKS.encode(),
        check=True,
    )
    # These objects are linked before the library's archive, and so replace its own.
    objects = [str(path) for path in tmp_path.glob("*.o")]
    image = firmware.build(boards.EMULATED[board], flags=objects)

    models = (  # Between them, they run every kernel.
        tinyword.load(FIXTURES / "format-1/tdnn.twm"),
        trained("linear", features="mel", frame=480, filters=40),
    )
    with (
        contextlib.closing(Simulator(board, tcp=True, image=image)) as simulator,
        tinyword.Device(simulator.port) as device,
    ):
        for model in models:
            device.load(model)
            for clip in map(demo_clip, ("left", "stop")):
                assert device.recognize(clip, 8000) == model.recognize(clip, 8000)

    image = firmware.build(boards.EMULATED[board], flags=objects + replacing_application())
    with on_board(board, image) as convert_there:
        for microphone in Microphone(16000, gain=9), Microphone(16000, "TW_SIGNED_32", gain=9):
            frames = microphone.frames(np.random.default_rng(0).normal(0, 3000, 64))
            assert np.array_equal(
                convert_there(microphone, frames, 33)[0], convert(microphone, frames)
            )


# Other Arm cores, and options that reserve registers or forbid constants in the code.
OTHER_BUILDS = [
    "-mcpu=cortex-m0plus -Og -fpic -msingle-pic-base -fno-omit-frame-pointer",
    "-mcpu=cortex-m0plus -O2 -mpure-code -funroll-loops",
    "-mcpu=cortex-m3 -Os",
    "-mcpu=cortex-m23 -Os",
    "-mcpu=cortex-m4 -Os -mfloat-abi=hard -mfpu=fpv4-sp-d16 -fno-builtin -mno-unaligned-access",
    "-mcpu=cortex-m7 -O2 -mfloat-abi=hard -mfpu=fpv5-d16 -fpic -msingle-pic-base -pg",
    "-mcpu=cortex-m33 -O0 -mfloat-abi=softfp -mfpu=fpv5-sp-d16 -mpure-code",
]


@pytest.mark.parametrize("flags", OTHER_BUILDS)
def test_the_kernels_assemble_or_give_way(flags, tmp_path):
    need("m0 compiler")
    command = ["arm-none-eabi-gcc", "-mthumb", *flags.split(), "-ffreestanding", f"-I{ROOT}/csrc"]
    subprocess.run([*command, "-Wall", "-Werror", "-c", *TUNED], cwd=tmp_path, check=True)
    assert len(list(tmp_path.glob("*.o"))) == len(TUNED)
