"""Finds a few rows whose best score is about that of the best of all a backbone's states."""

import numpy as np

from tinyword._engine.native import Numbers
from tinyword._methods.phonetic.backbone import Backbone

_STEPS, _BATCH, _RATE = 600, 1024, 0.06


def rival_rows(
    backbone: Backbone, directions: Numbers, count: int, rng: np.random.Generator
) -> Numbers:
    """`directions` are of unit length, from talk."""
    heard = np.column_stack([directions, np.ones(len(directions), np.float32)])
    pieces = (each @ backbone.rows.T for each in np.array_split(heard, len(heard) // _BATCH))
    best, winners = map(
        np.concatenate, zip(*((s.max(1), s.argmax(1)) for s in pieces), strict=True)
    )
    spoken = np.flatnonzero(winners > 0)
    rows = backbone.rows[np.argsort(-np.bincount(winners[spoken]))[:count]].copy()
    mean, square = np.zeros_like(rows), np.zeros_like(rows)
    for step in range(_STEPS):  # Adam, on the squared error.
        batch = rng.choice(spoken, _BATCH)
        scores = heard[batch] @ rows.T
        errors = scores.max(axis=1) - best[batch]
        is_best = scores.argmax(axis=1) == np.arange(len(rows))[:, None]
        gradient = (is_best * errors) @ heard[batch]
        mean += 0.1 * (gradient - mean)
        square += (gradient**2 - square) / min(step + 1, 100)
        rows -= _RATE * (1 - step / _STEPS) * mean / np.sqrt(square + 1e-6)
    print(f"The best of {len(rows)} rivals is within {errors.std():.2f} nats of the best state.")
    return np.asarray(rows)
