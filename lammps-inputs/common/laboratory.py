"""Takes a sand in a periodic cell through stages of stress, each held until the sample rests."""

import shutil
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Optional, Sequence

import numpy as np

from case import COMMON, Case, variables_of
from experiment import Experiment
from nodes import Grains
from own_sand import Sand
from peridem_report.run import Run
from peridem_report.tables import Array, BadInput

STAGES, SHEAR = COMMON / "in.stages", COMMON / "in.shear"
STIFFNESS = 1e4    # the modulus of a softened grain, over the pressure
STAGE_INERTIAL = 0.01    # the inertial number at which a stage closes in on its stress
SMALL_STRAIN = 1e-5    # the stress over the modulus below which precision mixed rounds too much


@dataclass(frozen=True)
class Stage:
    stress: float
    grip: float = 1
    is_intact: bool = False
    void_ratio: float = 0    # at which it ends early


@dataclass(frozen=True)
class Specimen:
    """A sample at rest, in a restart file."""
    path: Path
    grains: Grains
    seed: int
    void_ratio: float


def void_ratios_at_rest(run: Run) -> Array:
    loading = run.loading()
    return np.interp(np.unique(run.stages["step"]), loading["step"], loading["void_ratio"])


class Laboratory:
    def __init__(self, experiment: Experiment, sand: Sand, stiffness: Optional[float] = None,
                 also_read: Sequence[str] = ()) -> None:
        """Apart from the variables of the cell's decks, the experiment reads those others."""
        self.experiment, self.sand = experiment, replace(sand, is_stock=False)
        self.stiffness = stiffness or experiment.pick(check=1e3, small=STIFFNESS, paper=STIFFNESS)
        self.prepared_stiffness = min(self.stiffness, STIFFNESS)
        if foreign := set(dict(experiment.options.var)) - variables_of(STAGES) - set(also_read):
            raise BadInput(f"--var {min(foreign)} is only for a test between walls. In a periodic "
                           "cell, --inertial sets the rate")

    def case(self, label: str, deck: Path, start: Specimen) -> Case:
        case = self.experiment.case(label, deck)
        if case.is_new():
            shutil.copyfile(start.path, case.folder / "start.saved")
            shutil.copyfile(start.path.with_name("sample.lmp"), case.folder / "sample.lmp")
        return case

    def hold(self, case: Case, sand: Sand, grains: Grains, seed: int, stages: Sequence[Stage],
             inertial: float = STAGE_INERTIAL, **variables: object) -> Run:
        """Unless the variables say otherwise, the stress is isotropic and little is recorded."""
        stresses = np.array([each.stress for each in stages])
        rates = [grains.strain_rate(inertial, each) for each in stresses]
        rises = np.diff(np.log10(np.maximum.accumulate(stresses)), prepend=np.log10(stresses[0]))
        case.expected = "The servo of"    # a stage lasts until the servos have caught up
        run = case.solve(**{
            **sand.furnish(case, grains, seed), "isotropic": 1, "drag": 0, "frames": 2,
            "precision": precision_for(sand, stresses.min()),
            "gradings": 1, "solid": f"{grains.volume:.8g}",
            "duration": f"{np.sum((0.01 + 0.05 * rises) / rates):.4g}",
            "stresses": [f"{each:.8g}" for each in stresses],
            "rates": [f"{each:.4g}" for each in rates], "grips": [each.grip for each in stages],
            "intacts": [int(each.is_intact) for each in stages],
            "void_ratios": [f"{each.void_ratio:.5g}" for each in stages], **variables})
        if not np.all(run.stages["rested"]):
            self.experiment.notes.append(f"In {run.label}, a stage ended before the sample rested.")
        return run

    def go_on(self, label: str, sand: Sand, start: Specimen, stages: Sequence[Stage]) -> Specimen:
        case = self.case(label, STAGES, start)
        run = self.hold(case, sand, start.grains, start.seed, stages, start_from="start.saved")
        return replace(start, path=case.folder / "end.saved",
                       void_ratio=void_ratios_at_rest(run)[-1])

    def seat(self, sand: Sand, stress: float) -> float:
        """The stress up to which the grains stay whole. They were prepared under as much strain."""
        return min(stress, sand.stiffest / self.prepared_stiffness)

    def consolidate(self, label: str, sand: Sand, start: Specimen, stress: float) -> Specimen:
        return self.go_on(label + "-consolidation", sand, start,
                          [Stage(self.seat(sand, stress), is_intact=True), Stage(stress)])


def precision_for(sand: Sand, lowest_stress: float) -> str:
    return "mixed" if lowest_stress >= SMALL_STRAIN * sand.stiffest else "double"


def softened_for(sand: Sand, pressure: float, stiffness: float) -> Sand:
    """Only if every mineral is far below crushing."""
    if not all(each.is_safe_at(pressure) for each in sand.minerals):
        return sand
    return sand.softened(stiffness * pressure)
