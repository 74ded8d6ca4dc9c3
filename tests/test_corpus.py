"""Folders, manifests and splits."""

from pathlib import Path

import pytest

from support import DEMO_CLIPS
from tinyword import TinywordError, _splits, train
from tinyword._corpus import Clip, Corpus, read_corpus


def folder_of(root, names):
    for name in names:
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).touch()
    return read_corpus(root)


@pytest.mark.parametrize(
    "expected",
    [
        {"7_jackson_0.wav": ("7", "jackson", 0), "8_jackson_12.wav": ("8", "jackson", 12)},
        {"lights on 3.m4a": ("lights on", None, 3), "stop.WAV": ("stop", None, None)},
        {"lights_on_3.wav": ("lights_on", None, 3), "lights_off_1.wav": ("lights_off", None, 1)},
        {"10.ogg": ("10", None, None), "yes2.wav": ("yes", None, 2), "7 (2).wav": ("7", None, 2)},
        {"go/0a7c_nohash_1.wav": ("go", "0a7c", 1), "数字/take 4.wav": ("数字", None, 4)},
        {"go/go_ann_1.wav": ("go", "ann", 1), "no/my_take_2.wav": ("no", None, 2)},
        {f"all/{w}_ann_{t}.wav": (w, "ann", t) for w in "ab" for t in (0, 1)},
    ],
)
def test_names_give_label_speaker_and_take(tmp_path, expected):
    clips = folder_of(tmp_path, [*expected, "notes.txt", "._a_ann_0.wav"]).clips
    assert {c.path.relative_to(tmp_path).as_posix(): c[1:] for c in clips} == expected


def test_noise_and_unknown_speech_are_not_words(tmp_path):
    names = ["a/1.wav", "b/1.wav", "_unknown_/1.wav", "_background_noise_/fan.wav"]
    corpus = folder_of(tmp_path, names)
    assert (corpus.words, len(corpus.clips)) == (["a", "b"], 3)
    assert [path.name for path in corpus.noise] == ["fan.wav"]


def test_a_manifest_keeps_its_order_and_its_labels_as_typed(tmp_path):
    (tmp_path / "m.csv").write_text('label,path,take\n007,b.wav,2\n\n"NA, too",/x/a.wav,\n')
    assert read_corpus(tmp_path / "m.csv").clips == (
        Clip(tmp_path / "b.wav", "007", None, 2),
        Clip(Path("/x/a.wav"), "NA, too"),
    )


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("a.wav,yes\n", "columns path and label"),
        ("path,label\n", "no recordings"),
        ("path,label\na.wav\n", "line 2 has no usable label"),
        ("path,label\na.wav,yes,please\n", "line 2 has more cells"),
        ("path,label,take\na.wav,yes,first\n", "line 2: the take 'first'"),
    ],
)
def test_a_bad_manifest_is_named_with_its_cause(tmp_path, text, cause):
    (tmp_path / "m.csv").write_text(text)
    with pytest.raises(TinywordError, match=f"m.csv.*{cause}"):
        read_corpus(tmp_path / "m.csv")


def grid(speakers, takes):
    clips = [Clip(Path(f"{w}{s}{t}"), w, s, t) for w in "xy" for s in speakers for t in takes]
    return Corpus("grid", tuple(clips))


def test_folds_deal_the_sorted_speakers_round_robin():
    splits = _splits.folds(grid("ecadb", [0]), 2)
    assert [(s.train.speakers, s.test.speakers) for s in splits] == [
        (["b", "d"], ["a", "c", "e"]),
        (["a", "c", "e"], ["b", "d"]),
    ]
    with pytest.raises(TinywordError, match="2 speakers"):
        _splits.folds(grid("ab", [0]), 3)


def test_shots_take_the_lowest_takes_by_number():
    for split, speaker in zip(_splits.shots(grid("ab", [10, 2, 1]), 2), "ab", strict=True):
        assert {clip[2:] for clip in split.train.clips} == {(speaker, 1), (speaker, 2)}
        assert {clip[2:] for clip in split.test.clips} == {(speaker, 10)}


def test_holding_back_prefers_speakers_then_takes_then_nothing():
    assert _splits.hold_back(grid("abc", [0, 1])).test.speakers == ["c"]
    assert {clip.take for clip in _splits.hold_back(grid("a", [0, 1, 2])).test.clips} == {2}
    assert _splits.hold_back(grid("a", [0])) is None


def test_accents_are_composed_and_lookalike_words_are_noticed(tmp_path, caplog):
    rows = [
        f"{DEMO_CLIPS}/no_british1_0.flac,{word}\n" for word in ("s\u00ed", "si\u0301", "S\u00ed")
    ]
    (tmp_path / "m.csv").write_text("path,label\n" + "".join(rows), encoding="utf-8")
    assert train(tmp_path / "m.csv", method="linear").words == ("Sí", "sí")
    assert "'Sí' and 'sí' train as two words" in caplog.text
