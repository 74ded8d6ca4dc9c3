"""`train` and `crossval`."""

from itertools import combinations

import click

from tinyword import _methods, _splits, _training
from tinyword._cli.common import (
    accuracy_text,
    corpus_argument,
    json_option,
    print_json,
    printable,
    seed_option,
    settings_option,
)
from tinyword._cli.describe import model_json, print_model
from tinyword._corpus import read_corpus
from tinyword._evaluation import compare, cross_validate, pooled


@click.command()
@corpus_argument
@click.option("-o", "--output", metavar="M.twm", required=True, help="Where to save the model.")
@click.option("--method", metavar="NAME", default=_methods.DEFAULT, show_default=True)
@settings_option
@seed_option
@json_option
def train(
    corpus_paths: tuple[str, ...],
    output: str,
    method: str,
    settings: dict[str, str],
    seed: int,
    as_json: bool,
) -> None:
    """Train a model on folders of recordings or CSV manifests.

    \b
    Example:
      tinyword train recordings/ -o words.twm
      tinyword train train.csv -o words.twm --method normal --set segments=10
    """
    model = _training.train(corpus_paths, method=method, settings=settings, seed=seed)
    model.save(output)
    if as_json:
        print_json(model_json(model))
    else:
        print_model(model)
        click.echo(f"Saved     {printable(output)}")


@click.command()
@corpus_argument
@click.option("--folds", type=click.IntRange(min=2), metavar="K", help="K folds by speaker.")
@click.option(
    "--shots",
    type=click.IntRange(min=1),
    metavar="N",
    help="One model a speaker, from N takes of each word.",
)
@click.option("--method", "methods", metavar="NAME", multiple=True, help="Repeat to compare.")
@settings_option
@seed_option
@json_option
def crossval(
    corpus_paths: tuple[str, ...],
    folds: int | None,
    shots: int | None,
    methods: tuple[str, ...],
    settings: dict[str, str],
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
    names = list(dict.fromkeys(methods or [_methods.DEFAULT]))
    for name in names:  # Refuse a wrong setting before any long work.
        _methods.find(name).configured(settings)
    corpus = read_corpus(corpus_paths).keeping_audio()
    splits = _splits.folds(corpus, folds) if folds else _splits.shots(corpus, shots or 0)
    scores = {name: pooled(cross_validate(splits, name, settings, seed)) for name in names}
    p_values = {(a, b): compare(scores[a], scores[b]) for a, b in combinations(names, 2)}

    if as_json:
        rows = [
            {"method": name, "clips": s.clips, "correct": s.correct, "accuracy": s.accuracy}
            for name, s in scores.items()
        ]
        tests = [{"methods": pair, "mcnemar_p": p} for pair, p in p_values.items()]
        print_json({"splits": len(splits), "methods": rows, "comparisons": tests})
        return
    for name, score in scores.items():
        click.echo(f"{name:12} {accuracy_text(score)}")
    for (first, second), p in p_values.items():
        click.echo(f"{first} against {second}: p = {p:.2g} (McNemar's test)")


COMMANDS = [train, crossval]
