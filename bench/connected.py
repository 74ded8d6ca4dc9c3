"""Word and string accuracy on connected digits, in 4 folds by speaker."""

import argparse
from concurrent.futures import ProcessPoolExecutor

import report
import tasks
from tinyword._evaluation import Evaluation, cross_validate, pooled
from tinyword._splits import Split, folds

FOLDS = 4


def splits(development: bool) -> list[Split]:
    outer = folds(tasks.corpus("strings-en/digits.csv").of_sequences(), FOLDS)
    return folds(outer[0].train, FOLDS - 1) if development else outer


def score(method: str, fold: int, development: bool) -> Evaluation:
    return cross_validate([splits(development)[fold]], method, {})[0]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--method", action="append", choices=["auto", "hmm", "tdnn"])
    parser.add_argument("--development", action="store_true", help="split the training side")
    options = parser.parse_args()
    count = len(splits(options.development))
    with ProcessPoolExecutor() as pool:
        jobs = {
            method: [pool.submit(score, method, fold, options.development) for fold in range(count)]
            for method in options.method or ["hmm", "tdnn"]
        }
        scores = {method: pooled([job.result() for job in row]) for method, row in jobs.items()}
    rows = ([f"`{m}`", 100 * s.word_accuracy, 100 * s.accuracy] for m, s in scores.items())
    report.table(["Method", "Words", "Strings"], rows)


if __name__ == "__main__":
    main()
