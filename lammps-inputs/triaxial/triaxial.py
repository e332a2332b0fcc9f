"""Triaxial compression of a sand."""

from dataclasses import dataclass
from pathlib import Path
from typing import Sequence

import numpy as np

import quartz
from experiment import Experiment
from findings import add_all_means
from laboratory import SHEAR, STAGES, STIFFNESS, softened_for
from measures import late_mean
from nodes import Grains, read_variable
from own_sand import HELP, Sand, describe
from peridem_report.measured import read_triaxial
from peridem_report.run import Run, centred_average
from peridem_report.tables import Array, BadInput
from preparation import wants_cell
from shear_tests import (INERTIAL, ShearTest, add_shear_options, critical_state, label_of, measure,
                         pressures_of, say_softening)


@dataclass
class Material:
    """With the loads and the rates that suit it between walls."""
    radius: float
    density: float
    friction: float
    stresses: tuple[float, float, float]
    speed: float
    servo: float
    settle: float


MATERIALS = {"quartz": Material(quartz.RADIUS, quartz.DENSITY, quartz.default("friction"),
                                (6e6, 1.5e7, 3e7), 3, 15, 1.5e-4),
             "m2": Material(1e-3, 1200, 0.5, (2e5, 5e5, 2e6), 2, 5, 4e-4)}


def stress_ratio(run: Run, held: float) -> Array:
    loading = run.loading()
    axial = (loading["top_stress"] + loading["bottom_stress"]) / 2
    return centred_average(loading["time"], axial / held, 0.02 * np.ptp(loading["time"]))


def late_angle(run: Run, held: float) -> float:
    late = late_mean(stress_ratio(run, held), 0.5)
    return float(np.degrees(np.arcsin((late - 1) / (late + 1))))


class Box:
    """Six smooth walls. The stock tests have fixed speeds, and all others choose their own."""

    def __init__(self, experiment: Experiment, sand: Sand, is_stock: bool) -> None:
        self.experiment, self.options = experiment, experiment.options
        self.sand, self.is_stock = sand, is_stock
        self.material = MATERIALS[self.options.material]

    def rates(self, grains: Grains, height: float, pressure: float) -> dict[str, float]:
        if self.is_stock:
            return {"speed": self.material.speed, "servo": self.material.servo,
                    "settle": self.material.settle * self.experiment.pick(1, 1, 2.5)}
        rate = grains.strain_rate(self.options.inertial or INERTIAL, pressure)
        return {"speed": rate * height, "servo": 5 * rate * height, "settle": 0.1 / rate}

    def shear(self, pressure: float, label: str, seed: int, pace: float = 1,
              **variables: object) -> tuple[Run, Grains]:
        count, nodes = self.experiment.pick(check=(30, 100), small=(128, 200), paper=(1000, 1300))
        case, is_quartz = self.experiment.case(label), self.options.material == "quartz"
        grains = self.sand.pack(case, count, nodes, {
            "--aspect": 2, "--walls": "solid", "--seed": seed,
            "--radius": quartz.CONTACT_RADIUS if is_quartz else 1})
        if is_quartz:
            sand = self.sand if self.is_stock else softened_for(
                self.sand, pressure, self.options.stiffness or STIFFNESS)
            variables.update(sand.furnish(case, grains, seed))
            if label == label_of(pressure):
                say_softening(self.sand, sand, label)
        rates = self.rates(grains, read_variable(case.folder / "sample.lmp", "wall_zhi"), pressure)
        rates["speed"] *= pace
        return case.solve(material=self.options.material, confining=pressure, **variables,
                          **{name: f"{value:.4g}" for name, value in rates.items()}), grains

    def study_rates(self, usual: Run, held: float) -> None:
        """Whether the step and the speed matter more than the choice of a packing does."""
        seed, result = self.options.seed, self.experiment.result
        others = [self.shear(held, f"{usual.label}-seed-{later}", later)[0]
                  for later in (seed + 1, seed + 2)]
        variants = [self.shear(held, f"{usual.label}-short-step", seed, safety=0.2)[0],
                    self.shear(held, f"{usual.label}-slow", seed, pace=0.25)[0]]
        axes, = self.experiment.plot(
            f"rates-{usual.label}", "Step, speed and packing",
            "The short step and the slow lid are a quarter of the usual ones.",
            ("Axial strain (%)", "Axial over confining stress"))
        for run in (usual, *variants, *others):
            axes.plot(100 * run.loading()["strain"], stress_ratio(run, held),
                      ":" if run in others else "-", label=run.label)
        for run in (*variants, *others):
            result("Friction angle in the second half", run.label, late_angle(run, held), "degrees",
                   "" if run in others else f"that of {usual.label}, within the scatter")
        result("Scatter of three packings, standard deviation", usual.label,
               np.std([late_angle(run, held) for run in (usual, *others)], ddof=1), "degrees")

    def measure_walls(self, run: Run, held: float) -> None:
        loading, result = run.loading(), self.experiment.result
        friction = (self.sand.minerals[0].friction if self.options.material == "quartz"
                    else self.experiment.value("friction", self.material.friction))
        # The lid is moving by then, so its contacts' damping adds to its force.
        result("Axial over confining stress at the start", run.label,
               loading["bottom_stress"][0] / held, "", "1")
        result("Side stress off its target, root mean square", run.label,
               100 * np.sqrt(np.mean((loading["side_stress"] / held - 1)**2)), "%", "0")
        result("Friction angle in the second half", run.label, late_angle(run, held), "degrees",
               f"above the contacts' {np.degrees(np.arctan(friction)):.1f}, unless the grains "
               "crush")
        result("Change of volume", run.label,
               100 * (loading["volume"][-1] / loading["volume"][0] - 1), "%")

    def conduct(self) -> list[Run]:
        if self.options.rates and self.options.seeds > 1:
            raise BadInput("between walls, --rates adds its own packings and takes no --seeds")
        usual, runs = self.material.stresses, []
        for held in pressures_of(self.experiment, self.experiment.pick(
                check=usual[:1], small=usual[::2], paper=usual[:])):
            for suffix, seed in self.sand.seeds().items():
                run, grains = self.shear(held, label_of(held) + suffix, seed)
                run.group = label_of(held)
                runs.append(run)
                self.measure_walls(run, held)
                measure(self.sand, run, grains, held)
            if self.options.rates:
                self.study_rates(runs[-1], held)
        add_all_means(self.sand, runs)
        critical_state(self.experiment, runs)
        return runs


def conduct(experiment: Experiment) -> Sequence[Run]:
    options, material = experiment.options, MATERIALS[experiment.options.material]
    if options.rates and {"safety", "speed"} & set(dict(options.var)):
        raise BadInput("--rates sets the variables safety and speed itself")
    experiment.page.triaxials = [read_triaxial(path) for path in options.triaxial]
    for test in experiment.page.triaxials:
        print(test.reading, flush=True)
    sand = describe(experiment, options.sand, "sand", material.radius, material.density)
    is_stock = sand.is_stock and not (options.confining or options.inertial or options.stiffness)
    is_m2 = options.material == "m2"
    in_cell = wants_cell(experiment, "undrained") or options.container == "periodic" or (
        options.container is None and not is_stock and not is_m2)
    if is_m2 and (in_cell or not sand.is_stock):
        raise BadInput("--material m2 runs only between walls. For another test, describe it "
                       "in a file for --sand")
    if in_cell:
        return ShearTest(experiment, sand).conduct(options.rates)
    return Box(experiment, sand, is_stock).conduct()


if __name__ == "__main__":
    study = Experiment(__file__, f"{__doc__}\n{HELP}", decks=[SHEAR, STAGES])
    add_shear_options(study)
    add = study.parser.add_argument
    add("--container", choices=("periodic", "box"),
        help="a periodic cell, or a box of six walls. The default is the cell if any option "
        "describes a sand or a test, and otherwise the box")
    add("--triaxial", metavar="FILE", type=Path, action="append", default=[],
        help="a measured triaxial test, to plot beside the simulated one")
    add("--material", choices=list(MATERIALS), default="quartz",
        help="quartz sand (the default), or the paper's material m2, which runs only between walls")
    add("--rates", action="store_true",
        help="repeat the test with a shorter time step, at a lower rate, and with other packings "
        "or stiffer grains")
    study.main(conduct, free=True)
