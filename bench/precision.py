"""Prints how close the fixed-point cepstra of real speech are to double precision."""

import sys
from pathlib import Path

from tasks import data
from tinyword._frontend import Frontend

sys.path.append(str(Path(__file__).resolve().parents[1] / "tests"))
import oracle

CORPORA = ("digits-en", "commands-en")
LEVELS_DBFS = (0, -20, -40)
CLIPS = 100


def main() -> None:
    print("| Corpus | Rate | Frame | Order |", *(f"{dbfs} dBFS |" for dbfs in LEVELS_DBFS))
    print("| --- " * (4 + len(LEVELS_DBFS)) + "|")
    for corpus in CORPORA:
        for rate, frame, order in oracle.SETTINGS:
            frontend = Frontend(rate=rate, frame=frame, hop=frame // 2, order=order, cepstra=order)
            clips = oracle.speech(data(corpus), rate, CLIPS)
            errors = (oracle.compare(frontend, clips, dbfs) for dbfs in LEVELS_DBFS)
            cells = (f"{each.snr_db:.0f} ({each.worst_clip_db:.0f}) |" for each in errors)
            print(f"| `{corpus}` | {rate} | {frame} | {order} |", *cells)


if __name__ == "__main__":
    main()
