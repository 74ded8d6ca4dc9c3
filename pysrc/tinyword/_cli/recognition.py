"""`recognize` and `eval`."""

from itertools import islice

import click

from tinyword._audio import read
from tinyword._cli.common import (
    accuracy_text,
    corpus_argument,
    device_at,
    device_option,
    json_option,
    model_argument,
    print_json,
    printable,
)
from tinyword._corpus import read_corpus
from tinyword._errors import TinywordError, log
from tinyword._evaluation import Evaluation, evaluate
from tinyword._model import Result, load

_LINES_SHOWN = 10


def _result_json(path: object, result: Result) -> dict[str, object]:
    return {
        "path": str(path),
        "word": result.word,
        "score": result.score,
        "accepted": result.accepted,
    }


@click.command()
@model_argument
@click.argument("files", metavar="FILE...", nargs=-1, required=True)
@device_option
@json_option
def recognize(model_path: str, files: tuple[str, ...], port: str | None, as_json: bool) -> None:
    """Name the one word in each file.

    \b
    Example:
      tinyword recognize words.twm take.wav
      tinyword recognize words.twm *.wav --device sim:m0 --json
    """
    model = load(model_path)
    failed = False
    with device_at(port) as device:
        if device:
            device.load(model)
        for path in files:
            try:
                samples = read(path, model.sample_rate)
            except TinywordError as error:
                log.error(error)
                failed = True
                continue
            result = (device or model).recognize(samples, model.sample_rate)
            if as_json:
                print_json(_result_json(path, result))
            else:
                note = f"score {result.score}" + ("" if result.accepted else ", not accepted")
                click.echo(printable(f"{path}: {result.word} ({note})"))
    if failed:
        raise SystemExit(1)


def evaluation_json(evaluation: Evaluation) -> dict[str, object]:
    totals = {name: getattr(evaluation, name) for name in ("clips", "correct", "accuracy")}
    results = [_result_json(t.path, t.result) | {"label": t.label} for t in evaluation.results]
    return totals | {"results": results}


def print_confusions(evaluation: Evaluation, most: int) -> None:
    for (label, word), count in islice(evaluation.confusions.items(), most):
        click.echo(printable(f"  {count:4} x {label} heard as {word}"))


@click.command("eval")
@model_argument
@corpus_argument
@device_option
@json_option
def eval_(model_path: str, corpus_paths: tuple[str, ...], port: str | None, as_json: bool) -> None:
    """Show accuracy, confusions and the clips that failed.

    \b
    Example:
      tinyword eval words.twm test.csv
    """
    model, corpus = load(model_path), read_corpus(corpus_paths)
    with device_at(port) as device:
        evaluation = evaluate(model, corpus, device=device)
    if as_json:
        print_json(evaluation_json(evaluation))
        return
    click.echo(f"Accuracy {accuracy_text(evaluation)}")
    if errors := evaluation._errors:
        click.echo("\nMost confused:")
        print_confusions(evaluation, _LINES_SHOWN)
        click.echo("\nClips that failed:")
        for trial in errors[:_LINES_SHOWN]:
            click.echo(printable(f"  {trial.path}: {trial.label} heard as {trial.result.word}"))
        if len(errors) > _LINES_SHOWN:
            click.echo(f"  and {len(errors) - _LINES_SHOWN} more, which --json lists")


COMMANDS = [recognize, eval_]
