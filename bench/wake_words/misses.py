"""The percent of wake words missed in each condition, against false alarms in hours of talk."""

from collections.abc import Mapping, Sequence

import click

from bench.common import models, report, talk
from bench.wake_words import scoring, takes


def print_misses(kind: str, trial: scoring.Trial, spotters: Mapping[str, scoring.Spotter]) -> None:
    at_limit, by_default = {}, {}
    for phrase, spotter in spotters.items():
        heard = trial.heard(phrase, spotter)
        limited, default = heard.at_alarms(trial.allowed), heard.by_default()
        hours = talk.hours(trial.speech(spotter.rate))
        at_limit[phrase] = list(limited.missed.values())
        by_default[phrase] = [*default.missed.values(), default.alarms / hours]
    titles = [takes.CONDITIONS[name] for name in trial.conditions]
    report.table(
        [f"{kind}, at {trial.allowed} alarms in {hours:.1f} hours", *titles],
        ([name, *row] for name, row in scoring.with_means(at_limit).items()),
    )
    report.table(
        [f"{kind}, by default", *titles, "Alarms an hour"],
        (
            [name, *row, f"{rate:.2f}"]
            for name, (*row, rate) in scoring.with_means(by_default).items()
        ),
    )


@click.command(help=__doc__)
@click.option("--takes", "counts", multiple=True, default=[0, 5], help="To train on; 0 is typed.")
@scoring.phrase_option
@scoring.condition_option
@models.backbone_option
@models.every_option
def main(
    counts: Sequence[int],
    phrases: Sequence[str],
    conditions: Sequence[str],
    backbone: str | None,
    every: int,
) -> None:
    for count in counts:
        trial = scoring.Trial(conditions or list(takes.CONDITIONS), count, every)
        spotters = {each: scoring.ours(each, count, backbone) for each in phrases or takes.PHRASES}
        print_misses(f"From {count} takes" if count else "Typed", trial, spotters)


if __name__ == "__main__":
    main()
