"""Redraws docs/images/tutorial.png: what the tutorial's model hears in a stream.

python scripts/make_tutorial_picture.py corpora/digits-en/recordings
"""

import sys
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

import tinyword
from tinyword._audio.samples import read
from tinyword._evaluation.streams import joined, quiet

ROOT = Path(__file__).resolve().parent.parent
SPOKEN = ["3_jackson_10.wav", "2_jackson_10.wav", "1_theo_10.wav", "7_jackson_10.wav"]

if __name__ == "__main__":
    recordings = Path(sys.argv[1])
    model = tinyword.train(words=["1", "2", "3", "4"], sensitivity=0.7)

    rate = model.sample_rate
    pause = quiet(0.75, rate)
    parts = [part for name in SPOKEN for part in (read(recordings / name, rate), pause)]
    stream = joined([pause, *parts], rate).samples / 2**15

    figure = Figure(figsize=(8, 2.6), layout="constrained")
    axes = figure.subplots()
    axes.plot(np.arange(len(stream)) / rate, stream, color="0.25", linewidth=0.4)
    for result in tinyword.Listener(model).feed(stream):
        verdict = "accepted" if result.accepted else result.reason
        label = f'"{result.word}"\nconfidence {result.confidence:.2f}\n{verdict}'
        color = "tab:green" if result.accepted else "tab:red"
        axes.axvspan(result.start, result.end, color=color, alpha=0.2)
        axes.text((result.start + result.end) / 2, 1.15, label, ha="center", va="top")
    axes.set(xlabel="Seconds", ylim=(-0.8, 1.2), yticks=[])
    figure.savefig(ROOT / "docs" / "images" / "tutorial.png", dpi=100)
