"""Prepares a sand in a periodic cell, so that it bears its load at a wanted density.

The mesher spreads the grains evenly at some solid fraction. The cell then closes on them, against
a drag as in water. The more room they began with, the looser they jam.
"""

from dataclasses import dataclass
from typing import Optional

import numpy as np

import quartz
from case import TooDense
from experiment import Experiment, above_zero
from laboratory import STAGES, Laboratory, Specimen, Stage, void_ratios_at_rest
from nodes import void_ratio
from own_sand import Sand
from peridem_report.tables import BadInput

USUAL_DENSITY = 0.7
GAS = 0.5    # the solid fraction from which the loosest sample closes, over the densest
TRIMS = (0.6, 0.3, 0.1, 0)    # the shares of its friction at which a sample settles a little more
MARGIN = 0.015    # of void ratio that is left to them
TOLERANCE, ATTEMPTS = 0.01, 4


def add_density_options(experiment: Experiment) -> None:
    def share(word: str) -> float:
        if not 0 <= float(word) <= 1:
            raise ValueError
        return float(word)

    group = experiment.parser.add_argument_group("the sample in a periodic cell")
    add = group.add_mutually_exclusive_group().add_argument
    add("--relative-density", metavar="D", type=share,
        help="from 0 for the loosest packing that bears the load, to 1 for the densest "
        f"(default: {USUAL_DENSITY})")
    add("--void-ratio", metavar="E", type=above_zero,
        help="the sample's void ratio, in place of --relative-density")
    group.add_argument("--inertial", metavar="I", type=above_zero,
                       help="the inertial number, which sets the rate of loading")


def wants_cell(experiment: Experiment, flag: str) -> bool:
    """Whether that option or a density is given. Walls can serve neither."""
    options = experiment.options
    given = [f"--{name.replace('_', '-')}" for name in (flag, "relative_density", "void_ratio")
             if (value := getattr(options, name)) is not None and value is not False]
    if given and options.container not in (None, "periodic"):
        raise BadInput(f"{given[0]} needs --container periodic")
    return bool(given)


@dataclass(frozen=True)
class Packing:
    fraction: float    # of the mesher's
    jammed: float    # the void ratio after the first stage
    specimen: Specimen


@dataclass
class Preparation:
    """For a test of `sand` that starts at `stress`. The grains are softened and cannot break."""
    laboratory: Laboratory
    sand: Sand
    stress: float
    sizes: tuple[int, int, float]    # the usual count, nodes and aspect
    suffix: str
    seed: int

    def __post_init__(self) -> None:
        self.experiment = self.laboratory.experiment
        self.stress = self.laboratory.seat(self.sand, self.stress)
        self.soft = self.laboratory.sand.softened(self.laboratory.prepared_stiffness * self.stress)

    def close(self, label: str, fraction: Optional[float], *stages: tuple[float, float]) -> Packing:
        """Each stage is a share of the friction, and a void ratio at which it ends early."""
        case = self.experiment.case(label + self.suffix, STAGES)
        words = {"--container": "periodic", "--aspect": self.sizes[2], "--seed": self.seed,
                 "--radius": self.experiment.value("reach", quartz.CONTACT_RADIUS)}
        spread = {"--fraction": f"{fraction:.4f}"} if fraction else {}
        try:
            grains = self.soft.pack(case, *self.sizes[:2], {**words, **spread})
        except TooDense:
            grains = self.soft.pack(case, *self.sizes[:2], words)
        voids = void_ratios_at_rest(self.laboratory.hold(
            case, self.soft, grains, self.seed,
            [Stage(self.stress, grip, True, until) for grip, until in stages],
            drag=f"{grains.strain_rate(2, self.stress):.4g}"))
        return Packing(1 / (1 + void_ratio(case.folder)), voids[0],
                       Specimen(case.folder / "end.saved", grains, self.seed, voids[-1]))

    def swelling(self, specimen: Specimen) -> float:
        """Stiffer grains overlap less, so the void ratio rises when the sample gets the test's."""
        if self.sand.stiffest < 1.5 * self.soft.stiffest:
            return 0
        return self.laboratory.go_on("swollen" + self.suffix, self.sand, specimen, [
            Stage(self.stress, is_intact=True)]).void_ratio - specimen.void_ratio

    def search(self, wanted: float, known: list[Packing]) -> Specimen:
        """The nearest to that void ratio, of the known packings and of a few more."""
        def miss(packing: Packing) -> float:
            return abs(packing.specimen.void_ratio - wanted)

        for attempt in range(1, ATTEMPTS + 1):
            if min(map(miss, known)) <= TOLERANCE:
                break
            jammed, fractions = zip(*sorted((each.jammed, each.fraction) for each in known))
            known.append(self.close(f"packing-{attempt}",
                                    float(np.interp(wanted + MARGIN, jammed, fractions)), (1, 0),
                                    *((grip, wanted) for grip in TRIMS), (1, 0)))
        return min(known, key=miss).specimen

    def specimen(self, measured: Optional[float] = None) -> Specimen:
        """A `measured` void ratio takes the place of the usual density."""
        options = self.experiment.options
        dense = self.close("densest", None, (0, 0), (1, 0))
        loose = self.close("loosest", GAS * dense.fraction, (1, 0))
        swelling = self.swelling(dense.specimen)
        densest, loosest = (each.specimen.void_ratio + swelling for each in (dense, loose))

        share = USUAL_DENSITY if options.relative_density is None else options.relative_density
        wanted = (options.void_ratio or (measured if options.relative_density is None else None)
                  or loosest - share * (loosest - densest))
        span = f"The grains bear a load at void ratios from {densest:.3f} to {loosest:.3f}"
        if options.void_ratio and not densest - TOLERANCE <= wanted <= loosest + TOLERANCE:
            raise BadInput(f"{span}, and not at {wanted:g}. Give --relative-density instead; or "
                           "--inset for a denser sand, or --var reach for a looser one")
        found = self.search(max(densest, min(wanted, loosest)) - swelling, [dense, loose])
        reached = found.void_ratio + swelling
        if abs(reached - wanted) > 2 * TOLERANCE:
            self.experiment.notes.append(f"{span}. The sample{self.suffix} has {reached:.3f} in "
                                         f"place of {wanted:.3f}.")
        density = (loosest - reached) / max(loosest - densest, 1e-9)
        for name, value in (("Loosest void ratio", loosest), ("Densest void ratio", densest),
                            ("Relative density", density)):
            self.experiment.result(name, "sample" + self.suffix, value, "")
        return found
