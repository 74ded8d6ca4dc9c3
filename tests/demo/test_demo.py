"""`demo`, from training to a device."""

import shutil
from collections import Counter
from pathlib import Path

import pytest

from support import ROOT, cli_json, run_cli
from tools import need

CLIPS = ROOT / "pysrc/tinyword/_demo/clips"


def copy_clips(pattern, folder):
    for clip in CLIPS.glob(pattern):
        shutil.copy(clip, folder)
    return folder


def test_the_packaged_clips_stay_under_a_megabyte():
    assert 0 < sum(path.stat().st_size for path in CLIPS.iterdir()) < 1_000_000


def test_the_demo_tells_each_step_and_leaves_nothing_behind(tmp_path):
    done = run_cli("demo", cwd=tmp_path)
    assert done.returncode == 0, done.stderr
    titles = [line.split()[0] for line in done.stdout.splitlines() if line[:1].isalpha()]
    assert titles == ["Trained", "Exported", "Loaded", "Streamed", "Accuracy", "Cost"]
    assert "synthetic" in done.stdout
    assert "held-back speakers" in done.stdout
    assert not list(tmp_path.iterdir())


def test_the_packaged_demo_is_scored_on_voices_it_did_not_train_on(tmp_path):
    (report,) = cli_json("demo", "-o", tmp_path)
    voices = {Path(result["path"]).name.split("_")[1] for result in report["results"]}
    others = [clip for clip in CLIPS.glob("*.flac") if clip.name.split("_")[1] not in voices]
    assert report["trained_clips"] == len(others)
    assert report["synthetic"]
    assert report["accuracy"] >= 0.8
    assert "tw_part_linear" in (tmp_path / "demo.c").read_text()


def test_one_speaker_is_scored_on_held_back_takes(tmp_path):
    done = run_cli("demo", copy_clips("*_british1_*", tmp_path), "--method", "exponential")
    assert done.returncode == 0, done.stderr
    assert "exponential" in done.stdout
    assert "6 clips from held-back takes" in done.stdout
    assert "synthetic" not in done.stdout


def test_one_take_of_each_word_is_refused(tmp_path):
    done = run_cli("demo", copy_clips("*_british1_0.flac", tmp_path))
    assert done.returncode == 1
    assert "only one take of each word" in done.stderr


def test_a_large_corpus_streams_an_even_sample(corpora):
    (report,) = cli_json("demo", corpora / "digits-en/recordings")
    assert report["clips"] < report["held_back_clips"]
    assert Counter(each["label"] for each in report["results"]) == dict.fromkeys("0123456789", 3)


@pytest.mark.slow
def test_an_emulated_board_reports_emulated_instructions():
    need("sim:m0")
    done = run_cli("demo", "--device", "sim:m0")
    assert done.returncode == 0, done.stderr
    assert "instructions a frame" in done.stdout
    assert "emulated instructions" in done.stdout
