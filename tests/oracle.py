"""The front end in double precision, straight from the textbook."""

import numpy as np


def windowed(frames, preemphasis):
    """Frames (n, length) without their means, pre-emphasised and Hamming-windowed."""
    centred = frames - frames.mean(axis=1, keepdims=True)
    previous = np.hstack([centred[:, :1], centred[:, :-1]])
    return (centred - preemphasis * previous) * np.hamming(frames.shape[1])


def predictor(frames, order):
    """a1..ap of the inverse filter, from the normal equations rather than any recursion."""
    length = frames.shape[1]
    lags = np.stack(
        [(frames[:, lag:] * frames[:, : length - lag]).sum(axis=1) for lag in range(order + 1)],
        axis=1,
    )
    lags[lags[:, 0] == 0, 0] = 1  # Silence has a flat spectrum.
    toeplitz = lags[:, abs(np.arange(order)[:, None] - np.arange(order))]
    return -np.linalg.solve(toeplitz, lags[:, 1:, None])[:, :, 0]


def cepstra(predictors, count):
    """c1..c`count` of the all-pole models."""
    a = np.pad(predictors, [(0, 0), (1, count)])
    c = np.zeros((len(a), count + 1))
    for n in range(1, count + 1):
        c[:, n] = -a[:, n] - sum(k / n * c[:, k] * a[:, n - k] for k in range(1, n))
    return c[:, 1:]


def analyse(frames, order, count, preemphasis):
    """The cepstra (n, count) and log energies (n,) of raw frames."""
    ready = windowed(frames, preemphasis)
    energy = np.maximum((ready**2).sum(axis=1), 1)
    return cepstra(predictor(ready, order), count), np.log(energy)


def snr_db(exact, approximate):
    return 10 * np.log10((exact**2).sum() / ((exact - approximate) ** 2).sum())
