"""The cache of built firmware."""

import shutil

import pytest

from tinyword._device import boards, firmware
from tools import need

pytestmark = pytest.mark.slow


def test_an_edit_in_a_subfolder_of_the_library_is_compiled(tmp_path, monkeypatch):
    need("m0 compiler")
    shutil.copytree(firmware.packaged("_sources"), tmp_path / "_sources")
    monkeypatch.setattr(firmware, "packaged", lambda name: tmp_path / name)
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    m0 = boards.EMULATED["m0"]
    before = firmware.build(m0).read_bytes()

    header = tmp_path / "_sources/csrc/core/tw_fixed.h"
    header.write_text(header.read_text().replace("TW_LN2_Q16 45426", "TW_LN2_Q16 45427"))
    assert firmware.build(m0).read_bytes() != before
