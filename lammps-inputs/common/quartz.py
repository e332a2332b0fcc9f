"""What the experiments on quartz sand share, beside quartz.lmp."""

import re

import numpy as np

from case import COMMON
from peridem_report.measured import Measured, read_compression

RADIUS = 0.365e-3    # of a grain of the sand that quartz.lmp was fitted to
DENSITY = 2650
CONTACT_RADIUS = 1.2    # in node spacings
CLOSED = 0.35    # the void ratio of a crushed sand
FIRST_GUESS = 2e-3    # of the stretch, in a fit
FLAWS = 1.3    # the largest cells, over the diameter of the largest grain


def default(name: str) -> float:
    """Of a variable. The first definition counts, as in LAMMPS."""
    text = "".join((COMMON / part).read_text() for part in ("quartz.lmp", "material.lmp"))
    return float(re.findall(rf"^variable +{name} +index +(\S+)", text, re.MULTILINE)[0])


def flaws_in_spacings(nodes: float) -> float:
    """For a grain of so many nodes."""
    return round(FLAWS * float(np.cbrt(6 / np.pi * nodes)), 4)


def measured_sand(name: str) -> Measured:
    sand = read_compression(COMMON.parent / "oedometer" / f"{name}.csv")
    return Measured(name.upper(), sand.x, sand.y)
