"""`train` and `crossval`."""

import re
from itertools import combinations

import click

from tinyword import _auto, _methods, _overlap, _splits, _training
from tinyword._cli.common import (
    accuracy_text,
    connected_labels_option,
    corpus_argument,
    json_option,
    left_out_json,
    print_json,
    seed_option,
    settings_option,
    words_text,
)
from tinyword._cli.describe import model_json, print_model
from tinyword._corpus import read_corpus
from tinyword._evaluation import compare, cross_validate, pooled
from tinyword._fitting import Recipe, without_bad_files
from tinyword._statistics import wilson_interval
from tinyword._text import printable
from tinyword._twin import Estimate

_MOST_CONFUSIONS = 3


def _parse_size(context: click.Context, option: click.Parameter, text: str | None) -> int | None:
    if text is None:
        return None
    match = re.fullmatch(r"([0-9]{1,12}(?:\.[0-9]+)?) *(?:([KM])I?)?B?", text.strip().upper())
    size = int(float(match[1]) * {None: 1, "K": 2**10, "M": 2**20}[match[2]]) if match else 0
    if not size:
        raise click.BadParameter(f"{text!r} is not a size. Give bytes, as in 24576, 24K or 24KB.")
    return size


@click.command()
@corpus_argument
@click.option("-o", "--output", metavar="M.twm", required=True, help="Where to save the model.")
@click.option("--method", metavar="NAME", default=_methods.AUTO, show_default=True)
@settings_option
@click.option(
    "--max-flash", metavar="BYTES", callback=_parse_size, help="Limit on code and model, as in 24K."
)
@click.option("--max-ram", metavar="BYTES", callback=_parse_size, help="Limit on state and stack.")
@connected_labels_option
@seed_option
@json_option
def train(
    corpus_paths: tuple[str, ...],
    output: str,
    method: str,
    settings: dict[str, str],
    max_flash: int | None,
    max_ram: int | None,
    connected: bool,
    seed: int,
    as_json: bool,
) -> None:
    """Train a model on folders of recordings or CSV manifests.

    \b
    Example:
      tinyword train recordings/ -o words.twm
      tinyword train recordings/ -o words.twm --max-flash 16K --max-ram 3K
      tinyword train train.csv -o words.twm --method normal --set segments=10
    """
    recipe = Recipe(method, settings, seed, max_flash, max_ram)
    corpus = read_corpus(corpus_paths, connected=connected, side="train")
    model, reason, estimate, left_out = _training.train_and_test(corpus, recipe)
    model.save(output)
    if as_json:
        figures = _estimate_json(estimate, connected) if estimate else None
        print_json(
            {**model_json(model), "reason": reason, "estimate": figures} | left_out_json(left_out)
        )
        return
    print_model(model)
    _print_estimate(estimate, connected)
    if left_out:
        click.echo(f"Left out  {len(left_out)} of the files, as the warnings say")
    click.echo(f"Saved     {printable(output)}")


def _estimate_json(estimate: Estimate, connected: bool) -> dict[str, object]:
    score = estimate.evaluation
    return {
        "clips": score.clips,
        "correct": score.correct,
        "accuracy": score.accuracy,
        **({"word_accuracy": score.word_accuracy} if connected else {}),
        "interval": wilson_interval(score.correct, score.clips),
        "held_back": "speakers" if estimate.speakers else "takes",
        "confusions": [
            {"label": label, "word": word, "count": count}
            for (label, word), count in score.confusions.items()
        ],
    }


def _print_estimate(estimate: Estimate | None, connected: bool) -> None:
    if estimate is None:
        click.echo("Accuracy  no estimate: too few clips to hold some back. Record more takes.")
        return
    click.echo(f"Accuracy  about {accuracy_text(estimate.evaluation)}")
    if connected:
        click.echo(f"          of strings, and {words_text(estimate.evaluation)},")
    click.echo(f"          {estimate.basis}")
    confusions = [
        f"{printable(label)} heard as {printable(word)} ({count}x)"
        for (label, word), count in estimate.evaluation.confusions.items()
    ]
    if confusions:
        click.echo(f"Confused  {', '.join(confusions[:_MOST_CONFUSIONS])}")


@click.command()
@corpus_argument
@click.option("--folds", type=click.IntRange(min=2), metavar="K", help="K folds by speaker.")
@click.option(
    "--shots",
    type=click.IntRange(min=1),
    metavar="N",
    help="One model a speaker, from N takes of each word.",
)
@click.option(
    "--method",
    "methods",
    metavar="NAME",
    multiple=True,
    help="auto, unless given. Repeat to compare.",
)
@settings_option
@connected_labels_option
@seed_option
@json_option
def crossval(
    corpus_paths: tuple[str, ...],
    folds: int | None,
    shots: int | None,
    methods: tuple[str, ...],
    settings: dict[str, str],
    connected: bool,
    seed: int,
    as_json: bool,
) -> None:
    """Measure accuracy on speakers or takes left out of training.

    \b
    Example:
      tinyword crossval recordings/ --folds 4 --method linear --method normal
      tinyword crossval recordings/ --shots 3
    """
    if (folds is None) == (shots is None):
        raise click.UsageError("Give either --folds or --shots.")
    names = list(dict.fromkeys(methods or [_methods.AUTO]))
    for name in names:  # Refuse a wrong setting before any long work.
        _auto.check(name, settings)
    corpus, left_out = without_bad_files(read_corpus(corpus_paths, connected=connected))
    corpus = corpus.keeping_audio()
    splits = _splits.folds(corpus, folds) if folds else _splits.shots(corpus, shots or 0)
    _overlap.warn_if_shared(splits)
    scores = {name: pooled(cross_validate(splits, name, settings, seed)) for name in names}
    p_values = {(a, b): compare(scores[a], scores[b]) for a, b in combinations(names, 2)}

    if as_json:
        rows = [
            {"method": name, "clips": s.clips, "correct": s.correct, "accuracy": s.accuracy}
            | ({"word_accuracy": s.word_accuracy} if connected else {})
            for name, s in scores.items()
        ]
        tests = [{"methods": pair, "mcnemar_p": p} for pair, p in p_values.items()]
        print_json(
            {"splits": len(splits), "methods": rows, "comparisons": tests} | left_out_json(left_out)
        )
        return
    for name, score in scores.items():
        click.echo(f"{name:12} {accuracy_text(score)}")
        if connected:
            click.echo(f"{'':12} of strings, and {words_text(score)}")
    for (first, second), p in p_values.items():
        click.echo(f"{first} against {second}: p = {p:.2g} (McNemar's test)")


COMMANDS = [train, crossval]
