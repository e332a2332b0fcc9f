"""Triaxial compression and simple shear in a periodic cell, and what is measured of either."""

import math
from typing import Sequence

import numpy as np

from case import variables_of
from experiment import Experiment, above_zero
from findings import add_all_means, judge_minerals, judge_speed
from laboratory import SHEAR, STIFFNESS, Laboratory, Specimen, precision_for, softened_for
from measures import late_mean
from nodes import Grains
from own_sand import Sand, add_sand_options
from peridem_report.loading import driven_strain, kind_of
from peridem_report.run import Run
from peridem_report.soil import averaged, friction_angle
from peridem_report.tables import BadInput, Table
from preparation import Preparation, add_density_options

USUAL_PRESSURE, INERTIAL = 4e5, 5e-3
WINDOW = 0.01    # of strain to either side, over which the stresses are averaged
LIQUID = 0.1    # of the confining stress


def add_shear_options(experiment: Experiment) -> None:
    def stiffness(word: str) -> float:
        return math.inf if word == "real" else above_zero(word)

    add_sand_options(experiment)
    add_density_options(experiment)
    add = experiment.parser.add_argument
    add("--confining", metavar="P", nargs="+", type=above_zero,
        help="the confining stresses in Pa, with one test for each")
    add("--undrained", action="store_true", help="shear the sample at constant volume")
    add("--stiffness", metavar="RATIO", type=stiffness,
        help="far below crushing, the grains' modulus is lowered to this many times the pressure "
        f"(default: {STIFFNESS:g}); the word real keeps the modulus")


def pressures_of(experiment: Experiment, usual: Sequence[float]) -> Sequence[float]:
    options = experiment.options
    if "confining" in dict(options.var):
        if options.confining:
            raise BadInput("give --confining or --var confining, and not both")
        return [experiment.value("confining", 0)]
    if options.confining and min(options.confining) < 1e3:
        raise BadInput("--confining is in Pa, such as 4e5 for 400 kPa")
    return list(dict.fromkeys(options.confining or usual))


def label_of(pressure: float) -> str:
    return f"{pressure / 1e3:g}kPa"


def path_of(run: Run) -> Table:
    loading = run.loading()
    strain = driven_strain(loading)[-1]
    return averaged(loading, False, np.ptp(loading["time"]) * WINDOW / max(strain, 10 * WINDOW))


def say_softening(sand: Sand, soft: Sand, label: str) -> None:
    if soft.stiffest < sand.stiffest:
        factor = sand.stiffest / soft.stiffest
        sand.experiment.result("Modulus lowered by a factor of", label, factor, "")
        sand.experiment.remarks.append(
            f"{label} is far below crushing, so its grains are softened {factor:.3g} times to save "
            "steps. They keep their strength in Pa. The sample is then too soft before its peak; "
            "--stiffness real keeps the modulus.")


def measure(sand: Sand, run: Run, grains: Grains, pressure: float) -> None:
    """The results of any shearing, also between walls."""
    experiment, loading, path = sand.experiment, run.loading(), path_of(run)
    kind, result, label = kind_of(loading), experiment.result, run.label
    angles, strain = friction_angle(path, kind), path["strain"]
    whole = (strain <= strain[-1] - WINDOW) | (strain[-1] < 10 * WINDOW)    # has a full average
    peak = int(np.argmax(np.nan_to_num(angles) * whole))
    result("Void ratio after consolidation", label, loading["void_ratio"][0], "")
    result("Peak friction angle", label, angles[peak], "degrees")
    result("Strain at the peak", label, 100 * strain[peak], "%")
    result("Friction angle in the last fifth", label, late_mean(angles), "degrees")
    change = float(np.interp(0.2, strain, path["volume_change"])) if strain[-1] > 0.199 else np.nan
    result("Volume change at 20 % strain", label, round(100 * change, 6) + 0, "%")
    result("Relative breakage", label, run.breakage["breakage"][-1], "", "more under more stress")
    held = path["held"]
    if experiment.options.undrained:
        result("Excess pore pressure at the end", label, (pressure - held[-1]) / 1e3, "kPa")
        if path["p"][-1] < LIQUID * pressure:
            result("Strain at liquefaction", label, 100 * strain[-1], "%")
    elif np.abs(held[whole & (strain > WINDOW)] / pressure - 1).max(initial=0) > 0.02:
        experiment.notes.append(f"{label} was not slow enough for its servos: the confining stress "
                                "is more than 2 % off at times.")
    rates = np.gradient(strain if kind == "shear" else -np.log1p(-strain), loading["time"])
    load = np.maximum(pressure, path["p"] * experiment.options.undrained)
    judge_speed(experiment, label, float(np.median(rates / grains.strain_rate(1, load))))
    judge_minerals(sand, run)


def critical_state(experiment: Experiment, runs: Sequence[Run]) -> None:
    """From the last fifth of each test that has not liquefied."""
    paths = {run: path_of(run) for run in runs}
    paths = {run: path for run, path in paths.items() if path["p"][-1] > LIQUID * path["p"][0]}
    if not paths:
        return
    p, q, voids = (np.array([late_mean(path[name]) for path in paths.values()])
                   for name in ("p", "q", "void_ratio"))
    ratio, groups = float(np.mean(q / p)), list(dict.fromkeys(run.group for run in paths))
    group = groups[0] if len(groups) == 1 else "all"
    experiment.result("Stress ratio at the critical state", group, ratio, "")
    if len(groups) == 1:
        return
    slope, at_one = np.polyfit(np.log(p / 1e3), voids, 1)
    experiment.result("Slope of the critical state line, against ln p", group, -slope, "")
    experiment.result("Its void ratio at 1 kPa", group, at_one, "")
    names = ("Normal stress", "Shear stress") if experiment.name == "shear" else ("p", "q")
    strength, density = experiment.plot(
        "critical-state", "Critical state", "Each path ends in a dot, the mean of its last fifth. "
        "The dashed lines are fitted to the dots. A sample that still changes its volume there has "
        "not arrived: give a larger --var strain.",
        (f"{names[0]} (kPa)", f"{names[1]} (kPa)"), (f"{names[0]} (kPa)", "Void ratio"))
    for k, (run, path) in enumerate(paths.items()):
        colour = f"C{groups.index(run.group)}"
        for axes, up, end in ((strength, path["q"] / 1e3, q / 1e3), (density, path["void_ratio"],
                                                                     voids)):
            axes.plot(path["p"] / 1e3, up, color=colour, linewidth=1)
            axes.plot(p[k] / 1e3, end[k], "o", color=colour,
                      label=run.group if axes is strength and run.label == run.group else None)
    ends = np.array([p.min() / 1.2, p.max() * 1.2]) / 1e3
    strength.plot([0, ends[1]], [0, ratio * ends[1]], "k--", linewidth=1)
    density.semilogx(ends, at_one + slope * np.log(ends), "k--", linewidth=1)


class ShearTest:
    """The experiment's name says which test it is."""

    def __init__(self, experiment: Experiment, sand: Sand) -> None:
        self.experiment, self.options = experiment, experiment.options
        self.laboratory = Laboratory(experiment, sand, self.options.stiffness,
                                     ["confining", *variables_of(SHEAR)])
        self.sand = self.laboratory.sand
        self.inertial = self.options.inertial or experiment.pick(0.02, INERTIAL, INERTIAL)
        self.strain = experiment.value("strain", 0.3 if experiment.name == "triaxial" else 0.5)
        if not 0 < self.strain < (0.6 if experiment.name == "triaxial" else math.inf):
            raise BadInput("--var strain is a fraction, such as 0.3; an axial one is below 0.6")
        if self.options.undrained and self.options.stiffness:
            raise BadInput("an undrained sample's pressure follows from its stiffness, so "
                           "--undrained keeps the real one and takes no --stiffness")

    def sand_at(self, pressure: float, stiffer: float = 1) -> Sand:
        return (self.sand if self.options.undrained
                else softened_for(self.sand, pressure, stiffer * self.laboratory.stiffness))

    def shear(self, specimen: Specimen, pressure: float, group: str, suffix: str, pace: float = 1,
              stiffer: float = 1, **variables: object) -> Run:
        undrained, label = self.options.undrained, group + suffix
        sand = self.sand_at(pressure, stiffer)
        start = self.laboratory.consolidate(label, sand, specimen, pressure)
        case = self.laboratory.case(label, SHEAR, start)
        rate = specimen.grains.strain_rate(pace * self.inertial, pressure)
        run = case.solve(**sand.furnish(case, specimen.grains, specimen.seed),
                         start_from="start.saved", test=self.experiment.name, strain=self.strain,
                         undrained=int(undrained), confining=pressure, rate=f"{rate:.4g}",
                         precision=precision_for(sand, pressure * (LIQUID if undrained else 1)),
                         **({"rows": 4000, "frames": 60, "gradings": 150} if undrained else {}),
                         **variables)
        run.group = group
        if not suffix:
            say_softening(self.sand, sand, group)
        measure(self.sand, run, specimen.grains, pressure)
        return run

    def conduct(self, has_variants: bool = False) -> list[Run]:
        """The variants have half the rate, half the time step, and up to 25 times the stiffness."""
        pressures, runs, variants = pressures_of(self.experiment, [USUAL_PRESSURE]), [], []
        # Coarse grains are rough, and dilate too much. Softened ones leave time for more nodes.
        is_soft = self.sand_at(max(pressures)).stiffest < self.sand.stiffest
        count, nodes = self.experiment.pick(check=(24, 80), small=(100, 800 if is_soft else 200),
                                            paper=(1000, 800 if is_soft else 500))
        aspect = 1.4 if self.experiment.name == "triaxial" else 1
        for suffix, seed in self.sand.seeds().items():
            specimen = Preparation(self.laboratory, self.sand_at(min(pressures)), min(pressures),
                                   (count, nodes, aspect), suffix, seed).specimen()
            for pressure in pressures:
                label = label_of(pressure)
                runs.append(self.shear(specimen, pressure, label, suffix))
                if not has_variants:
                    continue
                variants += [self.shear(specimen, pressure, label + "-slow", suffix, pace=0.5),
                             self.shear(specimen, pressure, label + "-short-step", suffix,
                                        safety=0.5)]
                if self.sand_at(pressure).stiffest < self.sand.stiffest:
                    variants.append(self.shear(specimen, pressure, label + "-stiff", suffix,
                                               stiffer=25))
        add_all_means(self.sand, runs + variants)
        critical_state(self.experiment, runs)
        return runs + variants
