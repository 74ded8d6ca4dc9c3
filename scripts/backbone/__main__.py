"""Trains a backbone, and all that is fitted to it. docs/design/backbone.md lists the CORPORA.

A first round trains a `large` to be the guide. It aligns the speech again, and hands what it has
learnt on to the second round. WORK keeps each step's result, so that the command goes on from
there after an interruption. Both backbones can share one such folder.
"""

import sys
from pathlib import Path

import click
from threadpoolctl import threadpool_limits

from scripts.backbone import verifying
from scripts.backbone.material import Material
from scripts.backbone.recipes import RECIPES
from scripts.backbone.training import Training
from tinyword._methods.phonetic import backbones

SHIPPED = backbones.path_of(backbones.FIRST).parent


@click.command(help=__doc__)
@click.argument("name", type=click.Choice(list(RECIPES)))
@click.argument("corpora", type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.argument("work", type=click.Path(file_okay=False, path_type=Path))
@click.option("--guide", metavar="BACKBONE", help="A `large`, in place of the first round's.")
@click.option("--steps", type=click.IntRange(1), help="Of each round, in place of the recipe's.")
@click.option("--copies", default=4, show_default=True, help="Altered copies of the speech.")
@click.option("--without", multiple=True, metavar="CODE", help="A language to leave out.")
@click.option("--refit", is_flag=True, help="Keep the shipped network, and fit its verifier again.")
@click.option("--seed", default=0, show_default=True)
@click.option("-o", "--output", type=click.Path(path_type=Path), help="[default: in the package]")
def main(
    name: str,
    corpora: Path,
    work: Path,
    guide: str | None,
    steps: int | None,
    copies: int,
    without: tuple[str, ...],
    refit: bool,
    seed: int,
    output: Path | None,
) -> None:
    sys.stdout.reconfigure(line_buffering=True)
    recipes = {key: each._replace(steps=steps or each.steps) for key, each in RECIPES.items()}
    output = output or SHIPPED / f"{name}.npz"
    with threadpool_limits(1):
        if guide or refit:
            elder = backbones.named(guide or backbones.LARGE)
        else:
            first = Material(corpora, work, seed)
            elder = Training(first, recipes[backbones.LARGE], copies, without).backbone()
        material = Material(corpora, work, seed, elder)
        knows_too_much = set(without) & set(elder.extras.get("languages", ()))
        second = Training(
            material, recipes[name], copies, without, None if knows_too_much else elder
        )
        backbone = backbones.named(name) if refit else second.backbone()
        verifying.fitted(backbone, material, recipes[name].rivals).save(output)
    print(f"Saved {output}.")


if __name__ == "__main__":
    main()
