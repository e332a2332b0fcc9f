"""Meshes a set of grains, and crushes them one by one."""

import copy
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import Sequence

import numpy as np

import quartz
from case import Case
from experiment import Experiment
from faces import stable_face, turning
from measures import SPLIT
from nodes import read_grains, read_variable
from peridem_report.run import Run
from peridem_report.tables import Array


@dataclass
class Test:
    grain: int
    run: Run
    diameter: float
    height: float
    force: float
    pieces: Array    # their shares of the volume, from the largest down
    single_nodes: float

    @property
    def split(self) -> bool:
        return len(self.pieces) > 1 and bool(self.pieces[1] >= SPLIT)


@dataclass
class Series:
    label: str
    tests: list[Test]
    sizes: Array
    strengths: Array


class Grains:
    def __init__(self, experiment: Experiment, label: str, words: Sequence[object], count: int,
                 size: float = 1) -> None:
        self.experiment, self.options = experiment, experiment.options
        self.radius = experiment.value("reach", quartz.CONTACT_RADIUS)
        case = experiment.case(label)
        case.folder = self.folder = case.folder.resolve()    # as the cases run elsewhere
        words = [*words, "--count", count, "--packing", "grid", "--rotate", "no", "--radius",
                 self.radius, "--scale", size * self.options.scale]
        case.mesh("pack", *words, "--method", self.options.method, "--density",
                  self.options.density)
        self.nodes = read_grains(self.folder / "sample.data")

        # The faces are found on tetrahedra, whose nodes lie on the surface. A lattice would often
        # lie on one of its own planes, with another on top, and then bears twice the load.
        case.mesh("pack", *words, "--method", "tets", name="surfaces")
        self.faces = [stable_face(grain) for grain in read_grains(self.folder / "surfaces.data")]
        self.spacing = read_variable(self.folder / "sample.lmp", "spacing")
        self.diameters = np.cbrt([6 / np.pi * grain[:, 0].sum() for grain in self.nodes])
        self.flaws = quartz.FLAWS * self.diameters.max()

    def crush(self, label: str, stretch: float, chosen: slice = slice(None),
              flaws: float = 0) -> Series:
        """A grain is too small to share, so each rank takes its own."""
        alone = copy.copy(self.options)
        alone.ranks = 1

        def crush_one(grain: int) -> Test:
            name = f"{label}-{grain}"
            run = Case(self.experiment.deck, self.experiment.output / name, name, alone).solve(
                sample=f"../{self.folder.name}/sample.lmp", grain=grain, stretch=f"{stretch:.4g}",
                turn=turning(self.faces[grain - 1], -1), density=alone.density,
                flaws=f"{(flaws or self.flaws) / self.spacing:.6g}")
            loading, last = run.loading(), run.frames[-1].read()
            _, piece, counts = np.unique(last["c_fragment"], return_inverse=True,
                                         return_counts=True)
            shares = np.bincount(piece, last["radius"]**3) / np.sum(last["radius"]**3)
            gap = run.wall("zhi")["position"][0] - run.wall("zlo")["position"][0]
            return Test(grain, run, self.diameters[grain - 1],
                        gap - (self.radius - 1) * self.spacing,
                        np.minimum(loading["top_force"], loading["bottom_force"]).max(),
                        np.sort(shares)[::-1], shares[counts == 1].sum())

        with ThreadPoolExecutor(self.options.ranks) as pool:
            tests = list(pool.map(crush_one, range(1, len(self.nodes) + 1)[chosen]))
        sizes = np.array([getattr(test, self.options.by) for test in tests])
        return Series(label, tests, sizes, [test.force for test in tests] / sizes**2)
