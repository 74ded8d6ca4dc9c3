"""Recordings as people bring them."""

import io
import json
import os
import shutil
import socket
import subprocess
import sys
import warnings
from pathlib import Path

import av
import numpy as np
import pytest
import soundfile
from click.testing import CliRunner
from scipy.io import wavfile

import tinyword
from support import DEMO_CLIPS, demo_clip, need_data, quick_model
from tinyword import _cli
from tinyword._audio.file import open_file
from tinyword._audio.samples import StreamConverter, decode, read, to_samples
from tinyword._corpus import read_corpus

STOP = demo_clip("stop")
LONG = np.tile(STOP, 8)


def encoded(samples, format="WAV", subtype=None):
    file = io.BytesIO()
    if format in ("webm", "mp4"):
        with av.open(file, "w", format) as container:
            stream = container.add_stream(subtype, 48000, layout="mono")
            frame = av.AudioFrame.from_ndarray(samples[None], "s16", "mono")
            frame.sample_rate, frame.pts = 8000, 0
            container.mux(stream.encode(frame) + stream.encode(None))
    else:
        soundfile.write(file, samples, 8000, subtype, format=format)
    return file.getvalue()


def saved(folder, data, name="take.wav"):
    (folder / name).write_bytes(data)
    return folder / name


def invoke(*args):
    return CliRunner().invoke(_cli._tinyword, list(map(str, args)), catch_exceptions=False)


def test_every_seven_is_heard_and_listened_to(corpora, caplog):
    digits = read_corpus(corpora / "digits-en" / "train.csv")
    model = quick_model(digits.subset(digits.clips[::7]), "linear")
    for path in sorted(need_data("formats/seven").iterdir()):
        assert model.recognize(path).word == "7", path
        with open_file(path) as source:
            listener = tinyword.Listener(model, source.rate)
            heard = listener.feed(np.concatenate(list(source.blocks))) + listener.finish()
        # A stream needs a pause before a word, to learn the background from.
        assert path.stem != "silence-around" or [each.word for each in heard] == ["7"]
    assert all("has only silence in channel" in message for message in caplog.messages)


def test_odd_wav_files_read_as_scipy_reads_them():
    folder = need_data("formats/scipy")
    for path in sorted(folder.iterdir()):
        if path.stem.endswith(("no-data", "incomplete-chunk")):
            with pytest.raises(tinyword.TinywordError, match=f"{path.name}.*cut short"):
                decode(path, pytest.fail)
            continue
        said = []
        signal, rate = decode(path, said.append)
        assert len(said) == ("early-eof" in path.name), path
        if "ulaw" in path.name:  # SciPy has no decoder for it.
            expected, expected_rate = soundfile.read(path)
        else:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")
                expected_rate, raw = wavfile.read(folder / path.name.replace("-inconsistent", ""))
            scale = 1 if raw.dtype.kind == "f" else 2.0 ** (8 * raw.itemsize - 1)
            expected = raw / scale - (raw.dtype.kind == "u")
        assert rate == expected_rate
        assert signal == pytest.approx(expected.reshape(len(expected), -1).mean(1), abs=1e-6), path


def test_opposed_channels_do_not_cancel_however_they_are_cut():
    opposed = np.stack([STOP // 2 + 900, 900 - STOP // 2], axis=1)
    whole = to_samples(opposed, 8000, 8000)
    assert np.array_equal(whole[1:], opposed[1:, 0])
    converter = StreamConverter(8000, 8000)
    parts = [converter.convert(block) for block in np.array_split(opposed, 37)]
    assert np.array_equal(np.concatenate(parts), whole)


@pytest.mark.parametrize(
    "kind", ["WAV", "RF64", "AIFF", "FLAC", "MP3", "OGG", "OGG OPUS", "webm libopus"]
)
def test_only_a_truncated_file_earns_a_warning(tmp_path, caplog, kind):
    data = encoded(LONG, *kind.split())
    whole = read(saved(tmp_path, data), 8000)
    assert len(whole) == pytest.approx(len(LONG), abs=200) and not caplog.text
    part = read(saved(tmp_path, data[: len(data) * 3 // 4]), 8000)
    assert 0 < len(part) < len(whole) and caplog.text.count("take.wav is truncated") == 1


@pytest.mark.parametrize("tail", [b"\0", b"\0TAG" + bytes(125)])
def test_padding_and_tags_are_not_samples(tmp_path, tail):
    data = encoded(STOP[:3001], subtype="PCM_U8")[: 44 + 3001]
    assert len(read(saved(tmp_path, data + tail), 8000)) == 3001


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: b"", "empty"),
        (lambda: b"a shopping list\n" * 99, "no known audio format"),
        (lambda: encoded(STOP[:0]), "no samples"),
        (lambda: encoded(STOP * 0 + 7), "silent"),
        (lambda: encoded(np.array([0.1, np.nan]), subtype="FLOAT"), "NaN"),
        (lambda: encoded(STOP, "mp4", "aac")[:2000], "cut short"),
    ],
)
def test_a_bad_file_is_named_with_its_cause(model, tmp_path, make, cause):
    with pytest.raises(tinyword.TinywordError) as refusal:
        model.recognize(saved(tmp_path, make()))
    assert "take.wav" in str(refusal.value)
    assert cause in str(refusal.value).replace(str(tmp_path), "")


def test_a_playlist_is_not_followed(model, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert model.recognize(saved(tmp_path, encoded(STOP, "mp4", "aac"), "a.m4a")).word == "stop"
    hls = "#EXTM3U\n#EXT-X-TARGETDURATION:1\n#EXTINF:1,\n{}\n#EXT-X-ENDLIST\n"
    with socket.create_server(("127.0.0.1", 0)) as server:
        url = f"http://127.0.0.1:{server.getsockname()[1]}/a.m4a"
        for text in ("ffconcat version 1.0\nfile a.m4a\n", hls.format("a.m4a"), hls.format(url)):
            with pytest.raises(tinyword.TinywordError, match="no known audio format"):
                model.recognize(saved(tmp_path, text.encode(), "list.m3u8"))
        server.setblocking(False)
        with pytest.raises(BlockingIOError):
            server.accept()


@pytest.mark.parametrize(
    ("container", "codec", "rate"),
    [
        ("asf", "wmav2", 16000),
        ("adts", "aac", 16000),
        ("mp4 with a picture", "aac", 16000),
        ("mov with a picture", "pcm_s16le", 16000),
        ("matroska with a picture", "libopus", 48000),
    ],
)
def test_what_phones_and_cameras_record(model, tmp_path, caplog, container, codec, rate):
    with av.open(tmp_path / "take", "w", container.split()[0]) as file:
        if "picture" in container:  # It comes first, and outlasts the sound.
            video = file.add_stream("mpeg4", 5, width=32, height=32)
        sound = file.add_stream(codec, rate, layout="mono", bit_rate=48000)
        frame = av.AudioFrame.from_ndarray(np.pad(STOP, 1600)[None], "s16", "mono")
        frame.sample_rate, frame.pts = 8000, 0
        file.mux(sound.encode(frame) + sound.encode(None))
        if "picture" in container:
            picture = np.zeros((32, 32, 3), np.uint8)
            for _ in range(15):
                file.mux(video.encode(av.VideoFrame.from_ndarray(picture, "rgb24")))
            file.mux(video.encode(None))
    assert model.recognize(tmp_path / "take").word == "stop" and not caplog.text


def test_a_title_that_is_not_utf_8_does_no_harm(model, tmp_path):
    with av.open(tmp_path / "take", "w", "matroska") as file:
        file.metadata["title"] = "TITLE"
        frame = av.AudioFrame.from_ndarray(STOP[None], "s16", "mono")
        frame.sample_rate = 8000
        file.mux(file.add_stream("pcm_s16le", 8000, layout="mono").encode(frame))
    whole = (tmp_path / "take").read_bytes()
    assert model.recognize(saved(tmp_path, whole.replace(b"TITLE", b"caf\xe9s"))).word == "stop"


def test_amr_alone_and_in_3gp(model, tmp_path, caplog):
    """PyAV has no encoder for it, so stop.amr is a synthetic demo clip through opencore-amr."""
    amr = Path(__file__).with_name("stop.amr")
    with av.open(amr) as source, av.open(tmp_path / "take", "w", "3gp") as file:
        stream = file.add_stream_from_template(source.streams.audio[0], opaque=True)
        for packet in source.demux():
            if packet.size:
                packet.stream = stream
                file.mux(packet)
    assert [model.recognize(path).word for path in (amr, tmp_path / "take")] == ["stop"] * 2
    assert not caplog.text


def test_standard_input_and_pyav_only_when_needed(model_file):
    script = (
        "import sys, tinyword; from tinyword._cli import main\n"
        "assert 'numpy' not in sys.modules\n"
        "tinyword.load(sys.argv[2]).recognize(sys.argv.pop())\n"
        "assert 'av' not in sys.modules; main()"
    )
    flac = DEMO_CLIPS / "no_british1_0.flac"
    command = [sys.executable, "-c", script, "recognize", model_file, "-", flac]
    done = subprocess.run(command, input=encoded(STOP, "mp4", "aac"), capture_output=True)
    assert done.stdout.startswith(b"-: stop"), done.stderr


def test_a_piped_wav_needs_no_length():
    data = encoded(STOP[:1500])
    reader, writer = os.pipe()
    os.write(writer, data[:40] + b"\xff" * 4 + data[44:])
    os.close(writer)
    assert np.array_equal(read(f"/dev/fd/{reader}", 8000), STOP[:1500])
    os.close(reader)


@pytest.fixture
def folder(tmp_path):
    """Two words, with one empty take and one truncated."""
    for word in ("no", "stop"):
        for path in DEMO_CLIPS.glob(f"{word}_british1_*"):
            shutil.copy(path, tmp_path)
    saved(tmp_path, b"", "no_british1_8.wav")
    saved(tmp_path, encoded(STOP)[:-99], "stop_british1_9.wav")
    return tmp_path


def test_eval_scores_the_rest_and_fails(model_file, folder, caplog):
    done = invoke("eval", model_file, folder, "--json")
    report = json.loads(done.stdout)
    assert (done.exit_code, report["clips"], report["correct"]) == (1, 5, 5)
    assert [each["path"] for each in report["left_out"]] == [str(folder / "no_british1_8.wav")]
    assert "no_british1_8.wav" in caplog.text


@pytest.mark.parametrize("command", [("train", "-o", os.devnull), ("crossval", "--shots=1")])
def test_training_names_each_bad_file_once_and_goes_on(folder, caplog, command):
    done = invoke(*command, folder, "--method=linear", "--json")
    assert (done.exit_code, len(json.loads(done.stdout)["left_out"])) == (0, 1)
    assert caplog.text.count("no_british1_8.wav") == caplog.text.count("stop_british1_9.wav") == 1


def test_a_word_with_no_usable_take_is_an_error(folder):
    saved(folder, encoded(STOP * 0), "go_british1_0.wav")
    with pytest.raises(tinyword.TinywordError, match="no usable take of 'go'"):
        tinyword.train(folder, method="linear")
