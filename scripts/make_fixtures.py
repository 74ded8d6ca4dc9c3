"""Writes a small model of each method to tests/fixtures, with what it hears in one clip.

The folder of a released format version must never change: it proves that stored models still open.
"""

import json
import sys
from pathlib import Path

sys.path.append(str(Path(__file__).resolve().parent.parent / "tests"))

from support import DEMO_CLIPS, FIXTURES, quick_model
from tinyword._corpus import read_corpus
from tinyword._methods import METHODS
from tinyword._native import FORMAT_VERSION

CLIP = "stop_british1_0.flac"


def main() -> None:
    folder = FIXTURES / f"format-{FORMAT_VERSION}"
    corpus = read_corpus(DEMO_CLIPS)
    corpus = corpus.subset(clip for clip in corpus.clips if clip.label in ("left", "no", "stop"))
    for name in [*METHODS, "hmm-connected"]:
        path = folder / f"{name}.twm"
        method, _, connected = name.partition("-")
        if not path.exists():
            model = quick_model(corpus, method)
            model = model.connected() if connected else model
            model.save(path)
            result = model.recognize(DEMO_CLIPS / CLIP)
            heard = {"clip": CLIP, "word": result.word, "score": result.score}
            path.with_suffix(".json").write_text(json.dumps(heard) + "\n")


if __name__ == "__main__":
    main()
