"""A short seeded pass of each libFuzzer target. It starts with every input that once failed."""

import pytest

import fuzzing
from tools import need

pytestmark = pytest.mark.slow

RUNS = {"model": 2500, "firmware": 600, "input": 1000}
# Short clips reach none of these.
RARE = {"model": {"drop_worst", "history_is_full", "tw_spot_drain"}, "input": {"convert_words"}}


def test_no_input_breaks_the_library_or_the_firmware(tmp_path):
    need("libFuzzer", "llvm-cov")
    fuzzing.build(tmp_path)
    for target, runs in RUNS.items():
        corpus = fuzzing.seed_corpus(target, tmp_path / "corpus" / target)
        seeds = len(list(corpus.iterdir()))
        assert fuzzing.fuzz(tmp_path / target, corpus, f"-runs={runs}") >= runs
        assert len(list(corpus.iterdir())) > seeds, "the changes reached no new code"
    for target, functions in RARE.items():
        assert functions <= fuzzing.reached(tmp_path / target, tmp_path / "corpus" / target)
