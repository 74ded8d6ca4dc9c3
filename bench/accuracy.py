"""Prints the accuracy of `auto`, or of the methods named, on each task, as a Markdown table.

python bench/accuracy.py
python bench/accuracy.py --method linear --task commands-en --set segments=6 --development
"""

import argparse
from concurrent.futures import ProcessPoolExecutor

import report
import tasks
from tinyword._evaluation import Evaluation, cross_validate, pooled
from tinyword._methods import AUTO, METHODS
from tinyword._splits import Split


def splits(options: argparse.Namespace, task: str) -> list[Split]:
    return tasks.development_splits(task) if options.development else tasks.splits(task)


def score(options: argparse.Namespace, task: str, index: int, method: str) -> Evaluation:
    settings = dict(pair.split("=") for pair in options.set)
    return cross_validate([splits(options, task)[index]], method, settings, options.seed)[0]


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--method", action="append", choices=[AUTO, *METHODS])
    parser.add_argument("--task", action="append", choices=tasks.TASKS)
    parser.add_argument("--set", action="append", default=[], metavar="NAME=VALUE")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument(
        "--development", action="store_true", help="split the training side, to choose defaults"
    )
    options = parser.parse_args()
    methods = options.method or [AUTO]

    with ProcessPoolExecutor() as pool:
        jobs = {
            task: [
                [pool.submit(score, options, task, index, method) for index in range(count)]
                for method in methods
            ]
            for task in options.task or tasks.TASKS
            for count in [len(splits(options, task))]
        }
        rows = (
            [f"`{task}`", *(100 * pooled([job.result() for job in cell]).accuracy for cell in row)]
            for task, row in jobs.items()
        )
        report.table(["Task", *(f"`{method}`" for method in methods)], rows)


if __name__ == "__main__":
    main()
