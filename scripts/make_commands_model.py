"""Trains the ready-made model of the ten English commands, and scores it on new speakers.

TINYWORD_DATA holds corpora/, and TINYWORD_LARGE the large corpora. WORK keeps each step's result.
Give it the folder that make_backbone.py used, since both start from the same scenes of talk.
"""

import sys
from pathlib import Path

import click
from threadpoolctl import threadpool_limits

ROOT = Path(__file__).resolve().parent.parent
sys.path.append(str(ROOT / "bench"))

import room  # noqa: E402
import talk  # noqa: E402
from backbone.material import Material  # noqa: E402
from commands.recipe import FOLDS, Recipe  # noqa: E402
from tinyword import evaluate  # noqa: E402

OUTPUT = ROOT / "pysrc/tinyword/_model/ready_made/commands.twm"
SHIPPED_FOLD = 0


@click.command(help=__doc__)
@click.argument("work", type=click.Path(file_okay=False, path_type=Path))
@click.option(
    "--fold",
    "folds",
    type=click.IntRange(0, FOLDS - 1),
    multiple=True,
    default=[SHIPPED_FOLD],
    help="A fold of commands-en to leave out and score. Only the model for fold 0 is saved.",
)
@click.option("--steps", default=200000, show_default=True)
@click.option("--seed", default=0, show_default=True)
def main(work: Path, folds: tuple[int, ...], steps: int, seed: int) -> None:
    material, trials = Material(talk.large("train"), work, seed), []
    for fold in folds:
        recipe = Recipe(material, steps, seed, fold)
        with threadpool_limits(1):
            model, test = recipe.model(), recipe.split.test
        if fold == SHIPPED_FOLD:
            model.save(OUTPUT)
            print(f"Saved {OUTPUT}.")
        print(f"It names {evaluate(model, test).accuracy:.1%} of fold {fold}'s clips rightly.")
        trials.append(room.trial(model, test))
        trials[-1].print()
    if len(trials) > 1:
        print("These folds together:")
        room.pooled(trials).print()


if __name__ == "__main__":
    main()
