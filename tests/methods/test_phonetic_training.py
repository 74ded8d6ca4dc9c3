"""Typed words, takes over the backbone, and the two together."""

import itertools
import shutil

import numpy as np
import pytest
import soundfile

import tinyword
from support import DEMO_CLIPS, cli_json, demo_clip, noise, quick_model, run_cli, spoken
from tinyword._corpus import UNKNOWN, read_corpus
from tinyword._methods import pronunciations
from tinyword._methods.phonetic import backbones

DEMO = read_corpus(DEMO_CLIPS)
WORDS = DEMO.words


def takes(words=WORDS, voice="british1"):
    return DEMO.subset(c for c in DEMO.clips if c.label in words and c.speaker == voice)


def renamed(corpus, names):
    return corpus.subset(clip._replace(label=names[clip.label]) for clip in corpus.clips)


def accepted(model, audio):
    listener = tinyword.Listener(model)
    return [each.word for each in listener.feed(audio) + listener.finish() if each.accepted]


@pytest.fixture(scope="module")
def typed():
    return tinyword.train(words=["yes", "no", "stop", "play", "left", "right"])


def test_typed_words_keep_their_order_and_hear_real_strangers(corpora):
    digits = [str(digit) for digit in (3, 1, 4, 5, 9, 2, 6, 8, 7, 0)]
    model = tinyword.train(words=digits)
    assert (model.method, model.words) == ("phonetic", tuple(digits))
    assert tinyword.evaluate(model, corpora / "digits-en" / "test.csv").accuracy > 0.92


def test_the_command_types_words_from_options_and_a_file(tmp_path):
    (tmp_path / "words.txt").write_bytes("# Lamps\r\ncafé = cafay\r\nsnowboy\r\n".encode("cp1252"))
    arguments = "--word", "lights on", "--words", tmp_path / "words.txt", "--encoding", "cp1252"
    done = run_cli("train", *arguments, "-o", tmp_path / "m.twm")
    assert "lights on: L AY1 T S" in done.stdout and "'snowboy' is guessed" in done.stderr
    (facts,) = cli_json("info", tmp_path / "m.twm")
    assert facts["words"] == list(facts["pronunciations"]) == ["lights on", "café", "snowboy"]


def test_train_needs_something_to_learn(tmp_path):
    done = run_cli("train", "-o", tmp_path / "m.twm")
    assert done.returncode == 2 and "--word" in done.stderr
    with pytest.raises(tinyword.TinywordError, match="type some words"):
        tinyword.train()


def test_takes_of_one_voice_hear_others_under_any_name():
    names = {word: chr(0x4E00 + at) for at, word in enumerate(WORDS)}
    model = tinyword.train(renamed(takes(), names))
    others = DEMO.subset(clip for clip in DEMO.clips if clip.speaker != "british1")
    assert not pronunciations(model)
    assert tinyword.evaluate(model, renamed(others, names)).accuracy > 0.85


def test_a_label_is_pronounced_only_where_the_takes_say_it():
    names = {"yes": "yes", "stop": "left", "left": "stop", "right": "rye"}
    corpus = renamed(takes(names), names)
    model = tinyword.train(corpus)
    assert {"yes"} <= pronunciations(model).keys() <= {"yes", "rye"}
    assert model.recognize(demo_clip("stop", "american1"), 8000).word == "left"
    assert not pronunciations(tinyword.train(corpus, settings={"labels": "ignore"}))


@pytest.mark.parametrize(("voices", "is_read"), [(5, True), (50, False)])
def test_a_wake_word_by_many_voices_does_without_its_label(voices, is_read):
    own = itertools.cycle(takes(["yes"]).clips)
    clips = (next(own)._replace(speaker=str(at % voices), take=at) for at in range(50))
    model = tinyword.train(DEMO.subset(clips), settings={"copies": 0})
    assert bool(pronunciations(model)) == is_read


def test_takes_and_typed_words_mix():
    model = tinyword.train(renamed(takes(["stop"]), {"stop": "停"}), words=["yes", "left"])
    assert model.words == ("yes", "left", "停")
    heard = [model.recognize(demo_clip(w, take=1), 8000).word for w in ("yes", "left", "stop")]
    assert heard == list(model.words)


def test_a_recorded_word_does_not_take_its_speakers_typed_ones(corpora):
    digits = read_corpus(corpora / "digits-en/train.csv")
    own = [clip for clip in digits.clips if clip.speaker == "lucas"]
    recorded = digits.subset(clip for clip in own if clip.label > "4" and clip.take < 8)
    names = dict(zip("56789", "五六七八九", strict=True))
    model = tinyword.train(renamed(recorded, names), words=list("01234"))
    typed = [clip for clip in own if clip.label < "5" and clip.take < 25]
    assert np.mean([model.recognize(clip.path).word == clip.label for clip in typed]) > 0.9


def test_add_takes_a_typed_word_or_takes_and_leaves_the_others_alone(tmp_path):
    path, before = tmp_path / "m.twm", tinyword.train(words=["yes", "left"])
    before.save(path)
    assert "S T AA1 P" in run_cli("add", path, "stop", "-o", path).stdout
    assert run_cli("add", path, "播放", *DEMO_CLIPS.glob("play_b*_0.*"), "-o", path).returncode == 0
    after = tinyword.load(path)
    heard = [after.recognize(demo_clip(w, take=1), 8000) for w in ("yes", "left", "stop", "play")]
    assert tuple(each.word for each in heard) == after.words == ("yes", "left", "stop", "播放")
    assert heard[0] == before.recognize(demo_clip("yes", take=1), 8000)


def test_one_word_is_a_model_and_other_methods_name_the_one_that_allows_it(tmp_path):
    model = tinyword.train(takes(["stop"]))
    assert accepted(model, spoken("yes", "stop", "play", "no", take=1)) == ["stop"]
    for arguments in {"corpus": takes(["stop"])}, {"words": ["yes", "no"]}:
        with pytest.raises(tinyword.TinywordError, match=r"two or more .* --method phonetic"):
            tinyword.train(**arguments, method="hmm")


def test_other_words_and_noise_are_refused_with_no_unknown_clips():
    model = tinyword.train(words=["yes", "stop"])
    others = DEMO.subset(clip for clip in DEMO.clips if clip.label in ("play", "no", "right"))
    assert np.mean([model.recognize(clip.path).accepted for clip in others.clips]) < 0.05
    assert not model.recognize(noise(1, rms=2000), 8000).accepted


def test_confidences_keep_their_order_at_the_top(typed):
    confidences = sorted(typed.recognize(clip.path).confidence for clip in DEMO.clips)[-20:]
    assert confidences[0] > 0.5 and confidences[-1] < 1 and len(set(confidences)) > 12


def test_false_alarms_that_are_given_back_are_refused():
    lefts = DEMO.subset(clip for clip in DEMO.clips if clip.label == "left")
    words = ["lift", "yes"]
    before = tinyword.train(words=words).with_sensitivity(0.55)
    after = tinyword.train(renamed(lefts.subset(lefts.clips[::2]), {"left": UNKNOWN}), words=words)
    after = after.with_sensitivity(0.55)
    counts = [sum(m.recognize(c.path).accepted for c in lefts.clips[1::2]) for m in (before, after)]
    assert counts[0] >= 4 and counts[1] <= counts[0] // 2
    assert after.with_sensitivity(0.5).recognize(demo_clip("yes"), 8000).accepted


def test_many_takes_fine_tune_the_backbone_and_few_do_not():
    voices = DEMO.speakers[:8]
    known = DEMO.subset(clip for clip in DEMO.clips if clip.speaker in voices)
    settings = {"tuning_steps": 60, "tuning_copies": 600}
    tuned, frozen = (quick_model(each, "phonetic", **settings) for each in (known, takes()))
    trunk = backbones.named("small").trunk
    assert trunk.blocks in bytes(frozen) and trunk.blocks not in bytes(tuned)
    others = DEMO.subset(clip for clip in DEMO.clips if clip.speaker not in voices)
    assert tinyword.evaluate(tuned, others).accuracy > 0.95


def test_the_front_end_is_the_backbones():
    with pytest.raises(tinyword.TinywordError, match="pretrained, so its rate cannot change"):
        tinyword.train(words=["yes", "no"], method="phonetic", settings={"rate": 16000})
    assert tinyword.train(takes(), settings={"rate": 16000}).method == "hmm"


def test_auto_steps_down_when_the_backbone_does_not_fit():
    assert tinyword.train(takes(), max_flash=30_000).method == "hmm"
    with pytest.raises(tinyword.TinywordError, match="phonetic needs about"):
        tinyword.train(words=["yes", "no"], max_flash=30_000)


def test_auto_leaves_sounds_that_are_not_speech_to_another_method(tmp_path):
    for path in DEMO_CLIPS.glob("yes_british1*"):
        shutil.copy(path, tmp_path)
    for take in range(4):
        clap = noise(0.3, rms=6000, seed=take) * np.exp(-np.arange(2400) / 200)
        samples = np.pad(clap, 2400) + noise(0.9, seed=take)
        soundfile.write(tmp_path / f"clap_british1_{take}.wav", samples.astype(np.int16), 8000)
    done = run_cli("train", tmp_path, "-o", tmp_path / "m.twm")
    assert (
        "auto chose hmm: the takes of 'clap" in done.stderr
        and "not sound like speech" in done.stderr
    )


def test_only_a_model_that_spots_can_spot_or_wake(typed, model):
    with pytest.raises(tinyword.TinywordError, match="--method phonetic"):
        model.spotting()
    with pytest.raises(tinyword.TinywordError, match="'hello' is not a word of the model"):
        typed.spotting(wake="hello")
