"""An export's self-test gives the host's value on processors that have no simulated board."""

import subprocess
from typing import NamedTuple

import pytest

import tinyword
from support import FIXTURES, ROOT
from tinyword._export.c import library_files, model_files
from tinyword._export.folder import write_folder
from tools import need

pytestmark = pytest.mark.slow

STORED = "linear", "normal-mfcc", "hmm", "tdnn", "spdm", "subword"


class Processor(NamedTuple):
    compiler: str
    emulator: str
    address: int


PROCESSORS = {
    # As in the RP2350 and the nRF5340.
    "m33": Processor(
        "arm-none-eabi-gcc -mcpu=cortex-m33 -mthumb",
        "qemu-system-arm -machine mps2-an505 -kernel image",
        0x10000000,
    ),
    # The ESP8266's core, since QEMU has no ESP32. With -kernel it never starts.
    "xtensa": Processor(
        "xtensa-lx106-elf-gcc -mlongcalls -mtext-section-literals -Wl,--entry=start",
        "qemu-system-xtensa -machine sim -cpu lx106 -device loader,file=image,cpu-num=0",
        0x60010000,
    ),
}


@pytest.fixture(scope="module")
def models(large):
    stored = [tinyword.load(FIXTURES / f"format-1/{name}.twm") for name in STORED]
    return [
        *stored,
        tinyword.load("commands"),
        tinyword.train(words=["hey computer"]),
        tinyword.train(words=["lights on", "stop"], backbone=large),
        tinyword.train(grammar=ROOT / "examples/lamps.txt", backbone=large),
    ]


@pytest.mark.parametrize("name", PROCESSORS)
def test_the_self_test_gives_the_hosts_value(name, models, tmp_path):
    need(name)
    compiler, emulator, address = PROCESSORS[name]
    files, includes, rows = library_files(""), "", ""
    for at, model in enumerate(models):
        files |= model_files(model, f"m{at}")
        includes += f'#include "m{at}.h"\n'
        rows += f"{{m{at}_model, M{at}_MODEL_BYTES, m{at}_parts, M{at}_SELF_TEST}},\n"
    wrong = "{m0_model, M0_MODEL_BYTES, m0_parts, 2},"  # Shows that a failure would be seen.
    main = f'#include "self_test.c"\n{includes}const exported models[] = {{{rows}{wrong} {{0}}}};'
    layout = "*(.text* .literal* .rodata* .data* .bss* COMMON)"
    script = f"SECTIONS {{ .all {address:#x} : {{ KEEP(*(.boot)) {layout} }} }}"
    write_folder(tmp_path, files | {"main.c": main.encode(), "image.ld": script.encode()})

    options = "-Os -ffreestanding -nostdlib -ffunction-sections -Wl,--gc-sections -Timage.ld"
    sources = [*sorted(tmp_path.glob("*.c")), ROOT / "firmware_sim/boards/no_libc.c"]
    command = [*compiler.split(), *options.split(), "-I.", f"-I{ROOT}/tests/export", *sources]
    subprocess.run([*command, "-lgcc", "-o", "image"], cwd=tmp_path, check=True)
    running = [*emulator.split(), "-semihosting", "-nodefaults", "-display", "none"]
    assert subprocess.run(running, cwd=tmp_path, timeout=120).returncode == len(models) + 1
