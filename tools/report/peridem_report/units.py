"""From LAMMPS's unit systems to SI, and from SI to a prefix that suits an axis."""

from dataclasses import dataclass
from typing import Iterable

import numpy as np

from .tables import Array

# Metres, seconds and joules. In each system a force is an energy over a length.
SYSTEMS = {"si": (1.0, 1.0, 1.0), "cgs": (1e-2, 1.0, 1e-7), "micro": (1e-6, 1e-6, 1e-15),
           "nano": (1e-9, 1e-9, 1e-21), "metal": (1e-10, 1e-12, 1.602176634e-19),
           "real": (1e-10, 1e-15, 4184 / 6.02214076e23),
           "electron": (5.29177210903e-11, 1e-15, 4.3597447222071e-18), "lj": (1.0, 1.0, 1.0)}
POWERS = {"m": (1, 0, 0), "m2": (2, 0, 0), "m3": (3, 0, 0), "s": (0, 1, 0), "J": (0, 0, 1),
          "N": (-1, 0, 1), "Pa": (-3, 0, 1)}
PREFIXES = dict(zip(range(-18, 13, 3), ("a", "f", "p", "n", "µ", "m", "", "k", "M", "G", "T")))


@dataclass(frozen=True)
class Scale:
    """Divide SI values by `size` to have them in `unit`."""
    size: float
    unit: str

    def label(self, quantity: str) -> str:
        return f"{quantity} ({self.unit})"

    def text(self, value: float) -> str:
        return f"{value / self.size:.3g} {self.unit}".replace("1e+03", "1000")


@dataclass(frozen=True)
class Units:
    system: str

    def to_si(self, unit: str) -> float:
        return float(np.prod(np.power(SYSTEMS[self.system], POWERS[unit])))

    def name(self, unit: str) -> str:
        return "reduced" if self.system == "lj" else unit

    def scale(self, unit: str, series: Iterable[Array]) -> Scale:
        """The largest value comes to lie between 1 and 1000."""
        largest = max((np.abs(each[np.isfinite(each)]).max(initial=0) for each in series),
                      default=0)
        if self.system == "lj" or largest == 0:
            return Scale(1, self.name(unit))
        power = int(np.clip(3 * np.floor(np.log10(largest) / 3), min(PREFIXES), max(PREFIXES)))
        return Scale(10.0**power, PREFIXES[power] + unit)

    def text(self, value: float, unit: str) -> str:
        return self.scale(unit, [np.array([value])]).text(value)
