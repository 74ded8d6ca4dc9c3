"""How far an accuracy, or a difference between two, can be trusted."""

import math
from collections.abc import Sequence

_Z_95 = 1.959963984540054


def wilson_interval(correct: int, count: int) -> tuple[float, float]:
    """The 95% interval of a proportion."""
    centre = correct + _Z_95**2 / 2
    half = _Z_95 * math.sqrt(correct * (count - correct) / count + _Z_95**2 / 4)
    return max(0, centre - half) / (count + _Z_95**2), min(1, (centre + half) / (count + _Z_95**2))


def mcnemar(first_right: Sequence[bool], second_right: Sequence[bool]) -> float:
    """The exact two-sided p-value that two methods do equally well on the same clips."""
    pairs = list(zip(first_right, second_right, strict=True))
    only_first, only_second = pairs.count((True, False)), pairs.count((False, True))
    differing = only_first + only_second
    tail = sum(math.comb(differing, k) for k in range(min(only_first, only_second) + 1))
    return min(1.0, 2 * tail / (1 << differing))


def edit_distance(said: Sequence[object], heard: Sequence[object]) -> int:
    """The fewest substitutions, deletions and insertions from one to the other."""
    row = list(range(len(heard) + 1))
    for done, expected in enumerate(said, 1):
        above, row = row, [done]
        for at, found in enumerate(heard):
            row.append(min(above[at] + (expected != found), above[at + 1] + 1, row[at] + 1))
    return row[-1]
