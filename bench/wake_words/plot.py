"""Draws the README's plot of typed wake words missed against false alarms, with Porcupine's.

Porcupine comes with `pip install -e .[peers]`.
"""

from pathlib import Path

import click
import numpy as np
from matplotlib.figure import Figure

from bench.common import models, talk, tasks
from bench.peers import porcupine, wake_words
from bench.wake_words import scoring, takes

CONDITIONS = "noise", "room"
ALARMS = 1, 2, 3, 5, 8, 12, 18, 27  # In all of the talk.
COLOURS = {"small": "tab:orange", "large": "tab:blue"}


@click.command(help=__doc__)
@click.option("-o", "--output", type=Path, default=tasks.ROOT / "docs/images/wake-words.png")
@models.every_option
def main(output: Path, every: int) -> None:
    trial, figure = scoring.Trial(CONDITIONS, every=every), Figure((8, 3), layout="constrained")
    panels = dict(zip(CONDITIONS, figure.subplots(1, len(CONDITIONS), sharey=True), strict=True))
    hours = talk.hours(trial.speech(porcupine.RATE))

    def draw(points: list[list[scoring.Figures]], style: str, **options: object) -> None:
        """Each point is the mean of the phrases' figures."""
        rates = [np.mean([each.alarms for each in point]) / hours for point in points]
        for name, axes in panels.items():
            missed = [np.mean([each.missed[name] for each in point]) for point in points]
            axes.plot(rates, missed, style, **options)

    for backbone, colour in COLOURS.items():
        heard = [trial.heard(each, scoring.ours(each, 0, backbone)) for each in takes.PHRASES]
        curve = [[each.at_alarms(count) for each in heard] for count in ALARMS]
        draw(curve, "-", color=colour, label=f"{backbone}, at each word's own threshold")
        draw([[each.by_default() for each in heard]], "o", color=colour, label="and by default")
    heard = [trial.heard(each, wake_words.spotter(porcupine, each)) for each in takes.PHRASES]
    draw([[each.by_default() for each in heard]], "s", color="black", label="Porcupine")

    for name, axes in panels.items():
        axes.set(title=takes.CONDITIONS[name], xscale="log")
        axes.set(xlabel="False alarms in an hour of talk", xlim=(0.1, 5))
        axes.set_xticks([0.1, 0.2, 0.5, 1, 2, 5], ["0.1", "0.2", "0.5", "1", "2", "5"])
        axes.minorticks_off()
        axes.grid(alpha=0.3)
    panels[CONDITIONS[0]].set(ylabel="Wake words missed, %", ylim=0)
    panels[CONDITIONS[0]].legend(fontsize="small", loc="upper right")
    figure.savefig(output, dpi=110)


if __name__ == "__main__":
    main()
