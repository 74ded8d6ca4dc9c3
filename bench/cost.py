"""Prints what ten-word models cost on each emulated board, as a Markdown table.

python bench/cost.py [METHOD]...
"""

import sys

import tasks
import tinyword
from tinyword import _bench
from tinyword._device import boards
from tinyword._methods import METHODS

CLIPS = 30
COLUMNS = {
    "Code": "code_bytes",
    "Model": "model_bytes",
    "RAM": "ram_bytes",
    "Front end, a frame": "frontend_instructions_per_frame",
    "A second of speech": "instructions_per_speech_second",
    "A second of quiet": "instructions_per_idle_second",
    "To decide": "instructions_to_decide",
}


def main() -> None:
    [split] = tasks.splits("digits-en")
    clips = _bench.spread(split.test.clips, CLIPS)
    print("| Method | Board |", " | ".join(COLUMNS), "|")
    print("| --- | --- |" + " ---: |" * len(COLUMNS))
    for method in sys.argv[1:] or METHODS:
        model = tinyword.train(split.train, method=method)
        for board in boards.EMULATED:
            with tinyword.Device(f"sim:{board}") as device:
                report = _bench.measure(model, clips, device)
            cells = " | ".join(f"{report[key]:,}" for key in COLUMNS.values())
            print(f"| `{method}` | {board} | {cells} |", flush=True)


if __name__ == "__main__":
    main()
