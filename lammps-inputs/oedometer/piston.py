"""An oedometer test under a steady piston, and the fit of the strength to a measured curve."""

from typing import Optional

import numpy as np

import quartz
from case import Case, TooDense
from experiment import Experiment
from findings import SLOW, add_all_means, judge_minerals, judge_speed, measure_k0
from measures import compression_index, late_mean, mass_passing, yield_stress
from nodes import Grains, read_variable, void_ratio
from own_sand import Sand
from peridem_report.measured import Measured
from peridem_report.run import Run
from peridem_report.tables import Array, BadInput

TOLERANCE, ATTEMPTS = 0.1, 5
YIELDED = 30e6    # a stress at which the stock quartz has yielded
# Their names, their shares of the stretch, what they add to the seed, and their shares of the speed
VARIANTS = (("half-strength", 0.5, 0, 1), ("half-speed", 1, 0, 0.5), ("other-packing", 1, 1, 1))
LAST = 0.31    # the void ratio at which the piston stops
BEYOND = 0.035    # or so far below the last of a user's curve
WINDOW = 0.015    # of void ratio to either side, over which the stress is averaged
LARGEST_RADIUS = 1.24    # the diameter of a sphere of a node's volume, in spacings
LARGEST_SHRINKAGE = 0.04    # of a grain, by an inset


def compression_curve(run: Run) -> tuple[Array, Array]:
    """The largest averaged stress so far, and the void ratio."""
    loading = run.loading()
    voids, stress = loading["void_ratio"], (loading["top_stress"] + loading["bottom_stress"]) / 2
    reach = np.minimum(WINDOW, np.minimum(voids[0] - voids, voids - voids[-1]))
    near = np.abs(voids[:, None] - voids) <= reach[:, None]
    return np.maximum.accumulate(near @ stress / near.sum(axis=1)), voids


def fitted_point(curve: Measured) -> tuple[float, float]:
    """The stress and the void ratio on the first loading that are nearest to half of its fall."""
    virgin = curve.x > np.maximum.accumulate([0, *curve.x[:-1]])
    if not virgin.any() or curve.y.min() >= curve.y[0]:
        raise BadInput(f"in {curve.label}, the void ratio must fall as the stress rises")
    nearest = np.argmin(np.abs(curve.y[virgin] - (curve.y[0] + curve.y.min()) / 2))
    return float(curve.x[virgin][nearest]), float(curve.y[virgin][nearest])


class Piston:
    def __init__(self, experiment: Experiment, sand: Sand, curve: Optional[Measured]) -> None:
        self.experiment, self.options = experiment, experiment.options
        self.sand, self.curve, self.container = sand, curve, self.options.container or "slab"
        self.count, nodes = experiment.pick(check=(24, 150), small=(64, 500), paper=(500, 1300))
        self.nodes = self.options.nodes or nodes
        self.grains: dict[str, Grains] = {}    # of each case
        self.last = curve.y.min() - BEYOND if curve and self.options.compression else LAST
        self.has_own_speed = bool(sand.has_own_grains or self.options.compression
                                  or self.options.inertial or self.options.stretch)
        self.axes, = experiment.plot(
            "yield", "Yield", "The dot is the yield stress: the corner of two fitted lines.",
            ("Largest stress so far (MPa)", "Void ratio"))
        radius, inset = quartz.CONTACT_RADIUS, 0.0
        if curve:
            self.axes.plot(curve.x[curve.x > 0] / 1e6, curve.y[curve.x > 0], "ko", fillstyle="none",
                           label=f" {curve.label}, measured".replace("$", r"\$"))
            radius, inset = self.room_for(curve.y[0])
        self.room = experiment.value("reach", radius), inset
        experiment.result("Contact radius", "all", self.room[0], "spacings")
        experiment.result("Inset", "all", self.room[1], "spacings")

    def room_for(self, first: float) -> list[float]:
        """The contact radius and the inset with which the sand starts jammed at that void ratio.

        Grains take more room with a larger contact radius. But below the usual one their rubble
        does not stiffen, so a denser sand gets an inset. That shrinks the fragments too, and the
        radius grows by as much to give them back their room.
        """
        room = self.jam(first, (1, 0), (LARGEST_RADIUS, 0))
        if room[0] >= quartz.CONTACT_RADIUS:
            return room
        usual, grown = (self.experiment.value("reach", round(quartz.CONTACT_RADIUS / share, 3))
                        for share in (1, 1 - LARGEST_SHRINKAGE))
        deepest = round(LARGEST_SHRINKAGE * float(np.cbrt(0.75 / np.pi * self.nodes)), 3)
        return self.jam(first, (grown, deepest), (usual, 0))

    def jam(self, first: float, *rooms: tuple[float, float]) -> list[float]:
        """Between a dense and a loose radius and inset, those that give the first void ratio."""
        voids = []
        for radius, inset in rooms:
            case = self.experiment.case(f"densest-{radius}-{inset}")
            self.pack(case, radius, inset)
            voids.append(void_ratio(case.folder))
        return [round(float(np.interp(first, voids, each)), 3) for each in zip(*rooms)]

    def pack(self, case: Case, radius: float, inset: float, seed: int = 1,
             voids: Optional[float] = None) -> Grains:
        density: dict[str, object] = {"--void-ratio": voids} if voids else {"--walls": "solid"}
        return self.sand.pack(case, self.count, self.nodes, {
            "--container": self.container, "--aspect": 0.8, "--radius": radius, "--inset": inset,
            "--seed": seed, **density})

    def yielded_stress(self, stretch: float) -> float:
        """Roughly, for the choice of a rate."""
        strength = self.sand.minerals[0].youngs * min(stretch, 0.01)
        return YIELDED * strength / quartz.default("youngs") / quartz.default("stretch")

    def compress(self, label: str, stretch: float, packing: int = 0, flaws: int = 0,
                 pace: float = 1) -> Run:
        """The seeds of the packing and of the flaws are the first one unless given."""
        case, seed = self.experiment.case(label), packing or self.options.seed
        try:
            grains = self.pack(case, *self.room, seed, self.curve.y[0] if self.curve else None)
        except TooDense:
            grains = self.pack(case, *self.room, seed)
        self.grains[label], start = grains, void_ratio(case.folder)
        speed = self.experiment.pick(check=10.0, small=5, paper=4)
        if self.has_own_speed:
            speed = read_variable(case.folder / "sample.lmp", "wall_zhi") * grains.strain_rate(
                self.options.inertial or SLOW, self.yielded_stress(stretch))
        variables = self.sand.with_stretch(stretch).furnish(case, grains,
                                                            flaws or self.options.seed)
        return case.solve(**variables, speed=f"{pace * speed:.4g}",
                          strain=round((start - self.last) / (1 + start), 4),
                          boundary="p p f" if self.container == "slab" else "f f f")

    def fit(self, curve: Measured) -> tuple[list[Run], float]:
        """The runs that were tried, and the last one's stretch."""
        wanted, target = fitted_point(curve)
        stretch = quartz.FIRST_GUESS * wanted / self.yielded_stress(quartz.default("stretch"))
        runs, tried = [], []
        for attempt in range(1, ATTEMPTS + 1):
            runs.append(self.compress(f"fit-{attempt}", stretch))
            stress, voids = compression_curve(runs[-1])
            excess = float(np.interp(-target, -voids, stress)) / wanted
            if abs(excess - 1) < TOLERANCE or attempt == ATTEMPTS:
                break
            tried.append((stretch, excess))
            stretch = next_stretch(tried)
        label, load = runs[-1].label, f"{wanted / 1e6:g} MPa"
        self.experiment.result(f"Stretch, fitted to the void ratio at {load}", label, stretch, "")
        self.experiment.result("Stress at that void ratio", label, wanted * excess / 1e6, "MPa",
                               load)
        return runs, stretch

    def measure(self, run: Run) -> float:
        """Returns the yield stress."""
        result, label, loading = self.experiment.result, run.label, run.loading()
        stress, voids = compression_curve(run)
        corner, loaded = yield_stress(stress, voids), stress > stress[-1] / 300
        line, = self.axes.semilogx(stress[loaded] / 1e6, voids[loaded],
                                   label=label.replace("given", "simulated"))
        self.axes.plot(corner / 1e6, np.interp(corner, stress, voids), "o", color=line.get_color())

        def breakage(name: str, step: float) -> float:
            return float(np.interp(step, run.breakage["step"], run.breakage[name]))
        yielded = float(np.interp(corner, stress, loading["step"]))
        closed = float(np.interp(-quartz.CLOSED, -voids, loading["step"], right=np.nan))
        size = self.grains[label].d50
        touching = [np.sum(list(frame.read().values())[-1]) for frame in run.chains]
        result("Yield stress", label, corner / 1e6, "MPa")
        result("Relative breakage at yield", label, breakage("breakage", yielded), "",
               "small: yield is the onset of crushing")
        result("Touching pairs of nodes at yield", label,
               np.interp(yielded, [frame.step for frame in run.chains], touching), "")
        result("Relative breakage at the end", label, run.breakage["breakage"][-1], "")
        result(f"Single nodes at a void ratio of {quartz.CLOSED}", label,
               100 * breakage("single_nodes", closed), "%")
        result("Fractal dimension then", label, breakage("fractal_dimension", closed), "",
               "2.3 to 2.7")
        result("Fractal dimension by sieve size", label,
               breakage("sieve_fractal_dimension", closed), "", "2.3 to 2.7")
        for name, share in (("half", 0.5), ("a quarter of", 0.25)):
            result(f"Mass passing {name} the first size then", label,
                   100 * mass_passing(run.grading, "diameter", share * size, closed), "%")
        for wall, expected in (("bottom", "1, if the loading is slow"), ("side", "")):
            mean, top = (late_mean(loading[f"{each}_stress"], 0.5) for each in (wall, "top"))
            if np.isfinite(mean):
                result(f"{wall.title()} over top stress", label, mean / top, "", expected)
        result("Cc", label, compression_index(stress, voids), "")
        measure_k0(self.experiment, run)
        if self.has_own_speed or "speed" in dict(self.options.var):
            judge_speed(self.experiment, label, loading["strain"][-1] / np.ptp(loading["time"])
                        / self.grains[label].strain_rate(1, stress[len(stress) // 2]))
        judge_minerals(self.sand, run)
        for load, measured in zip(self.curve.x, self.curve.y) if self.curve else ():
            found = np.interp(load, stress, voids, right=np.nan) if load > 0 else voids[0]
            result(f"Void ratio at {load / 1e6:g} MPa", label, found, "", f"{measured}, measured")
        return corner


def next_stretch(tried: list[tuple[float, float]]) -> float:
    """From the stretches so far, each with its stress over the wanted one.

    Stresses nearly go with the stretch. Once there are runs on both sides, the nearest are joined
    by a power law.
    """
    weak, strong = ([run for run in tried if (run[1] > 1) == side] for side in (False, True))
    if not weak or not strong:
        return tried[-1][0] / float(np.clip(tried[-1][1], 1 / 3, 3))
    stretches, excesses = np.log([max(weak), min(strong)]).T
    return float(np.exp(np.interp(0, excesses, stretches)))


def conduct_piston(experiment: Experiment, sand: Sand, curve: Optional[Measured]) -> list[Run]:
    options, given = experiment.options, set(dict(experiment.options.var))
    if options.rates and given & {"speed", "stretch", "gc"}:
        raise BadInput("--rates sets the variables speed and stretch itself")
    test, stretch = Piston(experiment, sand, curve), sand.minerals[0].stretch
    if curve is None or options.no_fit or sand.has_strength or "gc" in given or len(
            sand.minerals) > 1:
        runs = [test.compress("given", stretch)]
    else:
        runs, stretch = test.fit(curve)
    first, usual = runs[-1].label, [test.measure(run) for run in runs][-1]

    for suffix, seed in list(sand.seeds().items())[1:]:
        runs.append(test.compress(first + suffix, stretch, seed, seed))
        runs[-1].group = first
        test.measure(runs[-1])
    add_all_means(sand, runs)
    for label, share, later, pace in VARIANTS if options.rates else ():
        runs.append(test.compress(label, share * stretch, options.seed + later, pace=pace))
        experiment.result("Ratio of the yield stresses", f"{label} over {first}",
                          test.measure(runs[-1]) / usual, "", f"{share}")
    return runs
