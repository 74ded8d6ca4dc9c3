"""What sets one backbone apart from another."""

import dataclasses
from typing import NamedTuple

from tinyword._engine.frontend import Frontend
from tinyword._methods.phonetic.trunk import Shape

LPC = Frontend(
    frame=240,
    hop=128,
    preemphasis=0.97,
    features="residual",
    preroll_ms=30,
    # The decoder says where words are, so the gate stays open until the room is quiet.
    quiet_share=1.0,
    onset_db=7.0,
    hold_db=6.0,
)
MEL = dataclasses.replace(
    LPC, rate=16000, frame=480, hop=256, features="mel", filters=40, cepstra=24
)

_SMALL = Shape(
    stride=2,
    delay=4,
    peak_fall_q8=4,
    width=64,
    dilations=(1, 1, 1, 2, 2, 2, 2),
    dimensions=40,
    sharpness=12,
)


class Recipe(NamedTuple):
    frontend: Frontend
    shape: Shape
    states: int
    filler_rows: int
    is_multilingual: bool
    steps: int
    rivals: int  # With silence, they fill whole groups of four rows.
    # After the others. Too few weights for every room are best spent on a speaker who is near.
    mild_steps: int = 0


RECIPES = {
    "small": Recipe(LPC, _SMALL, 576, 32, False, 50000, 27, mild_steps=14000),
    "large": Recipe(
        MEL, dataclasses.replace(_SMALL, width=160, dimensions=64), 1152, 64, True, 44000, 95
    ),
}
