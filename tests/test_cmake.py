"""A firmware project can take the library from a checkout through CMake."""

import subprocess
from pathlib import Path

import pytest

from tools import need

pytestmark = pytest.mark.slow


def test_a_firmware_project_cross_compiles_the_library_alone(tmp_path):
    need("cmake", "newlib")
    options = [
        "-DCMAKE_SYSTEM_NAME=Generic",
        "-DCMAKE_C_COMPILER=arm-none-eabi-gcc",
        "-DCMAKE_C_FLAGS=-mcpu=cortex-m0 -mthumb -Os",
        "-DCMAKE_EXE_LINKER_FLAGS=--specs=nosys.specs",
        "-DTINYWORD_WERROR=ON",
    ]
    project = Path(__file__).parent / "firmware_project"
    subprocess.run(["cmake", "-S", project, "-B", tmp_path, *options], check=True)
    subprocess.run(["cmake", "--build", tmp_path], check=True)

    symbols = subprocess.check_output(["arm-none-eabi-nm", tmp_path / "firmware"], text=True)
    assert "tw_model_open" in symbols.split()
    assert [path.name for path in tmp_path.rglob("*.a")] == ["libtinyword.a"]
