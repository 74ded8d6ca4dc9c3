"""Training in another language than English, heard in eSpeak NG's synthetic voice."""

import dataclasses
import json
import subprocess

import numpy as np
import pytest

import tinyword
from support import ROOT, cli_json, run_cli
from tinyword import TinywordError
from tinyword._methods import pronunciations
from tinyword._methods.phonetic import backbones
from tinyword._methods.phonetic.talk import FOREIGN_TALK, Talk
from tinyword._methods.phonetic.typed import typed_chain
from tinyword._model import with_sections
from tinyword._training.forecast import forecast
from tools import need

WORDS = ["Licht an", "Fenster zu", "Heizung wärmer", "zwölf"]


@pytest.fixture
def say(tmp_path):
    need("espeak-ng")

    def said(text, voice="de", name="said.wav"):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        subprocess.run(["espeak-ng", "-v", voice, "-s140", "-w", path, text], check=True)
        return path

    return said


def test_typed_words_are_heard_and_the_model_keeps_its_language(say, tmp_path):
    tinyword.train(words=WORDS, language="de-AT").save(tmp_path / "de.twm")
    model = tinyword.load(tmp_path / "de.twm")
    assert [model.recognize(say(word)).word for word in WORDS] == WORDS
    assert (model.language, tinyword.load("commands").language) == ("de", "en")


def test_a_list_is_read_in_the_language_and_add_follows_the_model(say, tmp_path):
    words, path = tmp_path / "words.txt", tmp_path / "m.twm"
    words.write_text("开灯\n关灯  # 注释\n", "utf-8")
    [facts] = cli_json("train", "--language", "zh", "--words", words, "-o", path)
    assert (facts["language"], facts["words"]) == ("zh", ["开灯", "关灯"])
    [facts] = cli_json("add", path, "你好", "-o", path)
    assert facts["pronunciations"]["你好"] == ["/ni˧˥ xɑu˨˩˦/"]
    [facts] = cli_json("add", path, "--language", "en", "stop", "-o", path)
    assert (facts["language"], facts["pronunciations"]["stop"]) == ("zh", ["S T AA1 P"])


def test_takes_use_their_labels_spelling(say, tmp_path):
    for word in WORDS[:2]:
        for voice in "de", "de+m3", "de+f2":
            say(word, voice, f"takes/{word}/{voice}.wav")
    model = tinyword.train(tmp_path / "takes", language="de", settings={"copies": 1})
    typed = tinyword.train(words=WORDS[:2], language="de")
    assert pronunciations(model) == pronunciations(typed)


def test_a_substituted_sound_is_named(caplog):
    tinyword.train(words=["Bach = /bɑx/", "bark"], backbone=backbones.FIRST)
    assert "/h/ for /x/ in 'Bach'." in caplog.text


def test_a_model_of_a_later_release_with_a_new_language_still_listens(say, tmp_path):
    model = with_sections(tinyword.train(words=["yes", "no"]), {b"lang": b"tlh"})
    assert model.recognize(say("yes", "en-us")).word == "yes"
    model.save(tmp_path / "m.twm")
    assert "Upgrade" in run_cli("add", tmp_path / "m.twm", "up", "-o", tmp_path / "m.twm").stderr


def test_an_unknown_language_is_wrong_usage(tmp_path):
    assert run_cli("train", "--language", "xx", "--word", "a", "-o", tmp_path / "m").returncode == 2
    with pytest.raises(TinywordError, match="no language"):
        tinyword.train(words=["a"], language="")


def test_languages_says_how_well_each_is_known():
    lines = run_cli("languages", "--json", "--backbone", backbones.FIRST).stdout.splitlines()
    statuses = {each["code"]: each["status"] for each in map(json.loads, lines)}
    assert len(statuses) > 80
    assert (statuses["de"], statuses["fr"]) == ("measured", "neither")


@pytest.mark.parametrize(
    ("code", "voice", "text"),
    [
        ("de", "de", "stelle das Licht im Flur auf hundert Prozent"),
        ("zh", "cmn-latn-pinyin", "ba3 zou3 lang2 deng1 tiao2 dao4 bai3 fen1 zhi1 yi4 bai3"),
    ],
)
def test_the_example_grammars(code, voice, text, say):
    model = tinyword.train(grammar=ROOT / f"examples/lamps.{code}.txt", language=code)
    result = model.recognize(say(text, voice))
    assert (result.intent, result.slots) == ("dim", {"room": "hall", "level": 100})


def test_a_stored_model_takes_a_range_in_its_own_language(say, tmp_path):
    (tmp_path / "g.txt").write_text("@n = 2..4\nset: @n\n")
    model = tinyword.train(words=["zwei", "drei", "vier"], language="de")
    assert model.connected(tmp_path / "g.txt").recognize(say("vier")).slots == {"n": 4}


def test_another_languages_alarms_are_forecast_from_foreign_talk(tmp_path):
    def rates(backbone):
        models = (
            tinyword.train(words=["x = /ɛnd/"], language=code, backbone=backbone)
            for code in ("en", "de")
        )
        return [forecast(model, str(backbone)).alarms_per_hour for model in models]

    small = backbones.named(backbones.SMALL)
    talk = Talk.of(small.extras).first(60)
    for name, foreign in ("a.npz", talk.first(30)), ("b.npz", talk.after(30)):
        extras = {**small.extras, **talk.arrays(), **foreign.arrays(FOREIGN_TALK)}
        dataclasses.replace(small, extras=extras).save(tmp_path / name)
    (english, german), (same, other) = rates(tmp_path / "a.npz"), rates(tmp_path / "b.npz")
    assert english == same
    assert german != other


def test_another_languages_sound_lies_between_its_own_row_and_the_nearest_english_one():
    large, foreign, english = backbones.named("large"), (("n", "ˈo"),), (("N", "OW1"),)
    own, nearest = (large.rows[large.states_of(each)] for each in (foreign, english))
    rows = typed_chain(large, 0, foreign).rows
    to_own, to_nearest, between = (
        (a * b).sum(axis=1) for a, b in ((rows, own), (rows, nearest), (own, nearest))
    )
    assert (to_own > to_nearest).all() and (to_nearest > between).all()
    assert np.array_equal(typed_chain(large, 0, english).rows, nearest)
