"""The models of release 0.2.0 hear what they heard then, to the integer."""

import os

import pytest

import tinyword
from release import hearing, scenes
from support import need_data
from tinyword._device import boards
from tools import need

# Emulation is slow, so a board hears only one scene unless it is asked for all.
BOARD_SCENES = scenes.SCENES if os.environ.get("TINYWORD_ALL_SCENES") == "1" else ["brief"]


def assert_heard_as_released(model, name, scene, device=None):
    if scene.startswith("real"):
        need_data("corpora")
    released, today = hearing.recorded(name, scene), hearing.heard(model, scene, device)
    if not hearing.keeps_the_record(scene, released, today):
        assert today == released, f"{name} in {scene}"


@pytest.mark.parametrize(("name", "scene"), hearing.CASES)
def test_on_this_computer(name, scene):
    assert_heard_as_released(hearing.stored_model(name), name, scene)


@pytest.mark.slow
@pytest.mark.parametrize("board", boards.NAMES)
def test_on_every_board(board):
    port = "sim" if board == boards.HOST else f"sim:{board}"
    if board != boards.HOST:
        need(port)
    with tinyword.Device(port) as device:
        for name, scene in hearing.CASES:
            if scene in BOARD_SCENES:
                assert_heard_as_released(hearing.stored_model(name), name, scene, device)


@pytest.mark.parametrize(
    ("name", "base", "change"),
    [
        ("words-anywhere", "words", lambda model: model.spotting()),
        ("words-waking", "words", lambda model: model.spotting("marvin")),
        ("words-connected", "words", lambda model: model.connected()),
        ("sentences-waking", "sentences", lambda model: model.spotting("marvin")),
        ("commands-anywhere", "commands", lambda model: model.spotting()),
        ("commands-waking", "commands", lambda model: model.spotting("left")),
    ],
)
def test_a_stored_model_listens_in_each_way_as_it_did(name, base, change):
    model = change(hearing.stored_model(base))
    for scene in {"brief", "synthetic", "waits"}.intersection(hearing.SCENES_OF[name]):
        assert_heard_as_released(model, name, scene)


@pytest.mark.parametrize(
    ("today", "is_kept"),
    [
        ("abc", True),
        ("abcx", True),
        ("abxc", True),
        ("axbc", False),
        ("abcxy", False),
        ("abx", False),
        ("ab", False),
    ],
)
def test_only_an_abrupt_ending_may_gain_a_word(today, is_kept):
    assert hearing.keeps_the_record("endings", [list("abc")], [list(today)]) == is_kept
    assert hearing.keeps_the_record("brief", [list("abc")], [list(today)]) == (today == "abc")
