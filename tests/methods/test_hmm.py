"""The hmm method, from its arithmetic to real recordings."""

import itertools
import struct

import numpy as np
import pytest

import tinyword
from support import DEMO_CLIPS, demo_clip, noise
from tinyword._audio.samples import read
from tinyword._corpus import read_corpus
from tinyword._engine import container
from tinyword._methods import hmm
from tinyword._model import file_of
from tinyword._training.fitting import Recipe, fit
from tools import need


def blocks_of(model):
    section = container.unpack(bytes(model))[b"HMMG"]
    while section:
        size = int.from_bytes(section[:4], "little")
        yield section[4:size]
        section = section[size:]


def oracle_frames(features, context, projection):
    frames, depth = struct.unpack_from("<2H", context)
    centres, scales = np.frombuffer(context, "<i2", offset=4).reshape(-1, 2).T
    inputs, rows = struct.unpack_from("<2H", projection)
    biases, shifts = np.divmod(np.frombuffer(projection, "<i4", rows, 4), 32)
    stored = np.frombuffer(projection, np.uint8, offset=4 + 4 * rows).reshape(-1, inputs, 4)
    weights = np.hstack(stored).T - 128.0
    for now in range(len(features) + frames // 2):
        seen = np.clip(np.arange(now - frames + 1, now + 1), 0, len(features) - 1)
        window = features[seen].astype(float)
        window[:, -1] = np.maximum(window[:, -1] - features[: now + 1, -1].max(), -depth)
        spliced = np.clip(np.floor(128.5 + (window - centres) * scales / 4096), 0, 255).ravel()
        projected = (weights[:, : len(spliced)] @ spliced + biases) / 2.0**shifts
        yield np.clip(np.floor(projected), -255, 255)


def oracle_scores(model, samples):
    """Each word's nats, as docs/reference/model-format.md defines them, in floats with no beam."""
    chains, context, projection, gaussians = blocks_of(model)
    _, cut_short, _, words = struct.unpack_from("<I3H", chains)
    first = np.frombuffer(chains, "<u2", words + 1, 20).astype(int)
    dimensions, shift = struct.unpack_from("<2H", gaussians)
    count = first[-1]
    constants = np.frombuffer(gaussians, "<i4", count, 4)
    spreads = np.frombuffer(gaussians, "i1,u1", offset=4 + 4 * count).reshape(count, dimensions)

    features = hmm.METHOD.frontend.utterance(samples).features
    frames = np.array(list(oracle_frames(features, context, projection)))
    distances = ((frames[:, None] - spreads["f0"]) ** 2 * spreads["f1"]).sum(axis=2)
    densities = constants - distances / 2**shift
    earliest = np.concatenate([[0], *map(np.arange, np.diff(first))])
    reached = np.arange(len(frames))[:, None] >= earliest
    densities -= densities.max(axis=1, keepdims=True, where=reached, initial=-np.inf)
    silence = densities[:, 0]
    for start, end in itertools.pairwise(first):
        column = np.array([0, *[-np.inf] * (end - start + 1)])
        for emissions in np.column_stack([silence, densities[:, start:end], silence]):
            column = np.maximum(column, [-np.inf, *column[:-1]]) + emissions
        missing = np.array([*range(end - start)[::-1], 0])
        yield (column[1:] - cut_short * missing).max() / 256


def test_scores_match_the_float_oracle():
    corpus = read_corpus(DEMO_CLIPS)
    one_voice = corpus.subset(clip for clip in corpus.clips if clip.speaker == "scottish1")
    model = fit(one_voice, Recipe("hmm", {"beam": 1e6}))
    for word in model.words:
        whole = demo_clip(word)
        for samples in (whole, whole[: len(whole) // 2], np.concatenate([noise(0.2), whole])):
            expected = list(oracle_scores(model, samples))
            result = model.recognize(samples, 8000)
            assert result.word == model.words[np.argmax(expected)]
            assert result.score / 256 == pytest.approx(max(expected), abs=0.1)


@pytest.mark.parametrize(("takes", "least"), [(1, 0.9), (3, 0.96)])
def test_a_few_takes_of_one_voice(corpora, takes, least):
    corpus = read_corpus(corpora / "digits-en" / "all.csv")
    accuracies = []
    for speaker in sorted({clip.speaker for clip in corpus.clips}):
        own = [clip for clip in corpus.clips if clip.speaker == speaker]
        model = fit(corpus.subset(c for c in own if c.take < takes), Recipe("hmm"))
        later = corpus.subset(c for c in own if 3 <= c.take < 8)
        accuracies.append(tinyword.evaluate(model, later).accuracy)
    assert np.mean(accuracies) >= least


@pytest.fixture(scope="module")
def digits(corpora):
    corpus = read_corpus(corpora / "digits-en" / "train.csv")
    return fit(corpus.subset(corpus.clips[::3]), Recipe("hmm", {"copies": 2}))


@pytest.mark.parametrize(
    ("alter", "least"),
    [
        (lambda samples: samples, 0.972),  # The float trial's 98.7%, less 1.5 points.
        (lambda samples: np.rint(samples / 16).astype(np.int16), 0.96),
        (lambda samples: np.pad(samples, 4000) // 2 + noise(1 + len(samples) / 8000, 5), 0.96),
    ],
    ids=["as recorded", "24 dB quieter", "with background around"],
)
def test_real_trimmed_digits(digits, corpora, alter, least):
    clips = read_corpus(corpora / "digits-en" / "test.csv").clips
    right = [digits.recognize(alter(read(c.path, 8000)), 8000).word == c.label for c in clips]
    assert np.mean(right) >= least


@pytest.fixture(scope="module")
def syllables(corpora):
    corpus = read_corpus(corpora / "syllables-zh" / "train.csv")
    one_take = corpus.subset(clip for clip in corpus.clips if clip.take == 1)
    return fit(one_take, Recipe("hmm", {"copies": 0})), one_take.clips


def emulated(board):
    need(f"sim:{board}")
    return tinyword.Device(f"sim:{board}")


@pytest.mark.slow
def test_415_words_give_the_hosts_result_on_a_large_board(syllables):
    model, clips = syllables
    assert len(model.words) == 415
    with emulated("rv32") as device:
        device.load(model)
        for clip in clips[-1:]:
            result = device.recognize(clip.path)
            assert result == model.recognize(clip.path)
            assert result.word == clip.label


def test_415_words_are_refused_by_the_m0_with_the_sizes(syllables):
    model, _ = syllables
    sizes = rf"({len(bytes(model)):,}|{file_of(model).state_bytes:,}) bytes of .*m0 has \d"
    with emulated("m0") as device, pytest.raises(tinyword.TinywordError, match=sizes):
        device.load(model)
