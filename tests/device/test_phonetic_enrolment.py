"""`phonetic` words taught on a device."""

import contextlib
import subprocess

import numpy as np
import pytest

import tinyword
from support import DEMO_CLIPS, cli_json, demo_clip, noise, run_cli
from teaching import VOICE, takes_of, teach
from tiny_phonetic import features_of
from tinyword import Device
from tinyword._device import boards, enrolment, firmware
from tinyword._device.simulator import Simulator
from tinyword._engine.container import split_blocks
from tinyword._export import export
from tinyword._methods import pronunciations
from tinyword._methods.phonetic import backbones, recorded
from tinyword._methods.phonetic.matching import aligned, state_means
from tinyword._methods.phonetic.rows import mapped_rows
from tinyword._methods.phonetic.trunk import rows_in
from tinyword._methods.phonetic.vocabulary import Vocabulary
from tinyword._methods.teachable import teachable
from tinyword._model import file_of
from tinyword._model.listening import Listening
from tinyword._training.adding import with_word
from tinyword._training.teaching import forget
from tools import need

SMALL = backbones.named("small")
TEN = "yes", "no", "up", "down", "left", "right", "on", "off", "stop", "go"


def taught(port, model, *words):
    with Device(port) as device:
        device.load(model)
        for word in words:
            teach(device, word)
        return enrolment.held_model(device)


def chains_of(model):
    if file_of(model).listens:
        entries = Listening.of(file_of(model).sections()).entries
        return {
            word: [((e.shift, e.flags), e.rows, e.pauses) for e in entries if e.word == at]
            for at, word in enumerate(model.words)
        }
    """For each word, all that its chains hold but its number."""
    chains = Vocabulary.of(file_of(model).sections(), SMALL.frontend).chains
    return {
        word: [(c.needs[1:], c.rows.tolist(), c.pauses) for c in chains if c.needs.word == at]
        for at, word in enumerate(model.words)
    }


@pytest.fixture(scope="module")
def three_words():
    return taught("sim", tinyword.load("empty-phonetic"), "left", "stop", "play")


@pytest.fixture(scope="module", params=["small", "0.2"])
def typed(request):
    """One word has two pronunciations, and the phrases may pause."""
    words = "lights on", "either", "yes", "turn it off"
    return tinyword.train(words=words, backbone=request.param).spotting("yes")


@pytest.mark.slow
@pytest.mark.parametrize("board", boards.EMULATED)
def test_every_board_learns_the_same_bytes(port_of, board, typed):
    assert bytes(taught(port_of(board), typed, "left")) == bytes(taught("sim", typed, "left"))


def rows_in_floating_point(takes):
    spans = [recorded.speech_in(SMALL, take) for take in takes]
    states = round(np.mean([span.stop - span.start for span in spans]) / recorded.RUNS_PER_STATE)
    paths = [np.full(len(take.fillers), -1) for take in takes]
    for path, span in zip(paths, spans, strict=True):
        path[span] = np.arange(len(path[span])) * states // len(path[span])
    for _ in range(recorded.ROUNDS + 1):
        rows = mapped_rows(SMALL, state_means(takes, paths, states))
        paths = [aligned(SMALL, take, rows) for take in takes]
    return rows


def test_the_rows_are_those_that_floating_point_gives(three_words):
    entries = Listening.of(file_of(three_words).sections()).entries
    for word, entry in zip(three_words.words, entries, strict=True):
        takes = [SMALL.trunk.hear(features_of(take)) for _, take in takes_of(word)]
        errors = np.linalg.norm(rows_in(entry.rows) - rows_in_floating_point(takes), axis=1)
        assert np.median(errors) < 0.5  # Of a length of 12. A close call may move a few frames.


def test_the_words_are_heard_from_other_voices_and_no_others_are(three_words):
    others = [path for path in DEMO_CLIPS.glob("*_0.flac") if "scottish" not in path.name]
    results = [(path.name.split("_")[0], three_words.recognize(path)) for path in others]
    known = [(word, result) for word, result in results if word in three_words.words]
    assert np.mean([result.word == word for word, result in known]) >= 0.9
    assert np.mean([r.accepted for word, r in results if word not in three_words.words]) <= 0.1
    assert all(three_words.recognize(takes_of(w)[0][1], 8000).accepted for w in three_words.words)


def test_typed_words_stay_as_they_are_while_others_come_and_go(typed):
    before, sounds = chains_of(typed), pronunciations(typed)
    assert len(before["either"]) == 2 and before["turn it off"][0][2]
    with Device("sim") as device:
        device.load(typed)
        teach(device, "left")
        forget(device, enrolment.held_model(device), "either")
        teach(device, "lights on", takes_of("play"))
        model = enrolment.held_model(device)
    kept = "yes", "turn it off"
    assert model.words == (*kept, "left", "lights on")
    assert [chains_of(model)[word] for word in kept] == [before[word] for word in kept]
    assert pronunciations(model) == {word: sounds[word] for word in kept}
    assert model.wake_words == ("yes",)
    for said, word in ("yes", "yes"), ("left", "left"), ("play", "lights on"):
        assert model.recognize(demo_clip(said, VOICE), 8000).word == word
    assert with_word(model, "stop", []).recognize(demo_clip("stop"), 8000).word == "stop"


def test_the_wake_word_may_be_taught_again_or_forgotten(typed):
    with Device("sim") as device:
        device.load(typed)
        teach(device, "yes")
        model = enrolment.held_model(device)
        assert (model.words.index("yes"), model.wake_words) == (3, ("yes",))
        forget(device, model, "yes")
        assert not enrolment.held_model(device).wake_words


def test_forgetting_a_word_undoes_teaching_it(typed):
    with Device("sim") as device:
        for model in (teachable(typed), tinyword.load("empty-phonetic")):
            device.load(model)
            teach(device, "left")
            forget(device, enrolment.held_model(device), "left")
            assert bytes(enrolment.held_model(device)) == bytes(model)


def test_the_m0_has_room_for_long_takes_in_long_pauses_beside_ten_words(port_of):
    phrase = np.concatenate([demo_clip(word)[:3600] for word in ("left", "no", "play")])
    take = np.concatenate([noise(3), phrase, noise(2)])
    with Device(port_of("m0")) as device:
        device.load(tinyword.train(words=TEN))
        assert teach(device, "phrase", [("take", take)] * 3).words == (*TEN, "phrase")
        with pytest.raises(tinyword.TinywordError, match="no room for long"):
            teach(device, "longer", [("long", np.tile(phrase, 2))] * 3)


def test_warnings_and_takes_that_are_not_speech(three_words):
    with Device("sim") as device:
        device.load(three_words)
        assert teach(device, "yes")[1:] == (None, None)
        assert teach(device, "halt", takes_of("stop")[:1]).like_word == "stop"
        mixed = [*takes_of("no")[:2], ("the odd one", demo_clip("yes", VOICE))]
        assert teach(device, "no", mixed).odd_take == "the odd one"
        for sound in (np.zeros(4000, np.int16), noise(2, 3000)):
            with pytest.raises(tinyword.TinywordError, match="hiss is silent or is not speech"):
                teach(device, "right", [("hiss", sound)])


def test_the_commands_keep_to_one_method(tmp_path, typed):
    def run(*args):
        return run_cli("device", *args, "--device", simulator.port)

    files = sorted(DEMO_CLIPS.glob("no_scottish*"))[:3]
    with contextlib.closing(Simulator("host", False)) as simulator:
        assert "knows: no" in run("enrol", "no", *files, "--method", "phonetic").stdout
        assert "--fresh" in run("enrol", "no", *files, "--method", "hmm").stderr
        run("save", "-o", tmp_path / "m.twm")
    [info] = cli_json("info", tmp_path / "m.twm")
    assert (info["method"], info["words"]) == ("phonetic", ["no"])


def test_a_model_of_sentences_cannot_be_taught(three_words):
    assert teachable(three_words.connected()) is None


def test_an_export_is_teachable_only_on_request(tmp_path, typed):
    typed.save(tmp_path / "m.twm")
    for folder, options, model in ("a", [], typed), ("b", ["--teachable"], teachable(typed)):
        run_cli("export", tmp_path / "m.twm", "-o", tmp_path / folder, *options)
        assert f"MODEL_BYTES {len(bytes(model))} " in (tmp_path / folder / "m.h").read_text()
    refused = run_cli("export", "commands", "-o", tmp_path / "c", "--teachable")
    assert refused.returncode == 1 and "empty-phonetic" in refused.stderr


def test_a_program_that_teaches_hmm_words_links_no_network(tmp_path):
    need("sim:m0")
    export(tinyword.load("empty"), tmp_path, "words", "c")
    image = firmware.build(boards.EMULATED["m0"], tmp_path / "words.c")
    symbols = subprocess.check_output(["arm-none-eabi-nm", "--defined-only", image])
    assert b"tw_enrol_learn" in symbols
    for name in (b"tw_part_phonetic", b"tw_network_step", b"tw_depthwise", b"tw_spotter_step"):
        assert name not in symbols


def test_a_device_lays_out_the_graph_as_training_does():
    model = tinyword.train(words=["lights on", "either", "turn it off"], wake="yes", refuse="yet")
    with Device("sim") as device:
        device.load(model.with_sensitivity(0.3, "turn it off"))
        teach(device, "left")
        forget(device, enrolment.held_model(device), "either")
        model = enrolment.held_model(device)
    assert (model.wake_words, model.sensitivities) == (("yes",), {"turn it off": 0.3})
    sections = file_of(model).sections()
    again = Listening.of(sections).sections()
    graphs = [split_blocks(each[b"LSTN"])[3] for each in (sections, again)]
    edges = 12 + 8 * len(Listening.of(sections).entries)
    assert again[b"PHON"] == sections[b"PHON"] and graphs[0][edges:] == graphs[1][edges:]
