"""Mains hum under a voice that the model was taught in quiet."""

import numpy as np
import pytest

import tinyword
from tinyword._corpus import Corpus, read_corpus

SPEAKERS = "george", "nicolas"


@pytest.mark.parametrize("method", ["linear", "hmm", "phonetic"])
def test_hum_and_its_harmonics_lose_few_words(corpora, method):
    corpus = read_corpus([corpora / "digits-en" / "recordings"])
    time = np.arange(3 * 8000) / 8000
    hum = sum(0.5**n * np.sin(2 * np.pi * 50 * (n + 1) * time) for n in range(5))
    right = np.zeros(2)
    for speaker in SPEAKERS:
        own = [clip for clip in corpus.clips if clip.speaker == speaker]
        model = tinyword.train(Corpus(speaker, tuple(c for c in own if c.take < 3)), method=method)
        for clip in (clip for clip in own if clip.take in (3, 4)):
            quiet = corpus.samples(clip.path, 8000) / 2
            humming = quiet + hum[: len(quiet)] * quiet.std() / hum.std() / 10
            results = (model.recognize(each.astype(np.int16), 8000) for each in (quiet, humming))
            right += [each.accepted and each.word == clip.label for each in results]
    assert right[0] >= 34 and right[1] >= right[0] - 2  # Of 40.
