"""Plants 2% wrong labels in corpora, and prints how many `check` finds and what else it flags."""

import argparse
from collections import Counter

import numpy as np

from bench.common import report, tasks
from tinyword._training.check import check

PLANTED_SHARE = 0.02


def row(name: str, seed: int) -> list[object]:
    corpus, rng = tasks.corpus(f"{name}/all.csv"), np.random.default_rng(seed)
    clips, words = list(corpus.clips), corpus.words
    planted = set()
    for index in rng.choice(len(clips), round(PLANTED_SHARE * len(clips)), replace=False):
        others = [word for word in words if word != clips[index].label]
        clips[index] = clips[index]._replace(label=others[rng.integers(len(others))])
        planted.add(clips[index])
    findings = check(corpus.subset(clips)).findings
    doubted = {each.clip for each in findings if each.problem == "mislabelled"}
    flagged, rest = {each.clip for each in findings} - planted, len(clips) - len(planted)
    counts = Counter(each.problem for each in findings if each.clip not in planted)
    shares = (
        len(doubted & planted) / len(planted),
        len(doubted - planted) / rest,
        len(flagged) / rest,
    )
    kinds = ", ".join(f"{count} {problem}" for problem, count in counts.most_common())
    return [f"`{name}`", *(100 * share for share in shares), kinds]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", nargs="*", default=["digits-en", "commands-en", "words-zh"])
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    header = "Corpus", "Planted found", "Others called mislabelled", "Others flagged at all", "As"
    report.table(header, (row(name, options.seed) for name in options.corpus))
