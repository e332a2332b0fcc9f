"""A laboratory's sieve analysis, compression curve or triaxial test, to lay over a run's."""

from dataclasses import dataclass
from pathlib import Path
from typing import Callable

import numpy as np
from peridem_sheet import curves, sieves
from peridem_sheet.cells import BadSheet
from peridem_sheet.table import Sheet, described

from .tables import Array, BadInput, Table


@dataclass
class Measured:
    """In SI: openings and the fractions passing, or stresses and void ratios."""
    label: str
    x: Array
    y: Array
    reading: str = ""    # the columns, units and ranges that were read


@dataclass
class Triaxial:
    """In SI. The change of volume is positive in dilation, and NaN if it was not measured."""
    label: str
    strain: Array
    q: Array
    p: Array
    volume_change: Array
    reading: str


def in_si(reader: Callable[[Path], Sheet], path: Path) -> tuple[Table, str]:
    try:
        sheet = reader(path)
    except BadSheet as error:
        raise BadInput(f"{path}: {error}") from None
    return ({name: np.array(column.in_si()) for name, column in sheet.items()},
            f"{path.name}: {described(sheet)}.")


def read_sieves(path: Path) -> Measured:
    found, reading = in_si(sieves.read_sieves_in_si, path)
    return Measured(path.stem, found["opening"], found["passing"], reading)


def read_compression(path: Path) -> Measured:
    found, reading = in_si(curves.read_compression, path)
    return Measured(path.stem, found["stress"], found["void ratio"], reading)


def read_triaxial(path: Path) -> Triaxial:
    """The sheet's volumetric strain is positive in compression."""
    found, reading = in_si(curves.read_triaxial, path)
    return Triaxial(path.stem, found["axial strain"], found["q"], found["p"],
                    -found.get("volumetric strain", found["q"] * np.nan), reading)
