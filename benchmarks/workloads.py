"""Compares PERIDEM with itself: irregular nodes, rubble, two ranks, and ten times the size."""

import argparse
import statistics
import tempfile
from pathlib import Path
from typing import Callable

from runs import Run, execute

DECK = Path(__file__).resolve().parent / "in.crush"


class Sample:
    """Grains on a grid, in a folder of their own."""

    def __init__(self, folder: Path, source: object, count: int, *options: object) -> None:
        self.folder = tempfile.mkdtemp(dir=folder)
        made = execute(self.folder, "peridem-mesh", "pack", source, "--count", count, *options,
                       "--density", 1200, "--packing", "grid", "-o", "sample.data")
        self.nodes = int(made.field(r"nodes +(\d+)"))

    def run(self, steps: int, stroke: float = 0, ranks: int = 1) -> Run:
        return execute(self.folder, "lmp", "-in", DECK, "-var", "steps", steps,
                       "-var", "stroke", stroke, ranks=ranks)


def bond_seconds(run: Run) -> float:
    return run.step_seconds() / int(run.field(r"(\d+) intact bonds"))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--grains", type=Path, help="a folder of scans in millimetres, for the "
                        "irregular workload (default: generated sand)")
    parser.add_argument("--side", type=int, default=5, help="grains along each side (5)")
    parser.add_argument("--steps", type=int, default=100, help="timed in each run (100)")
    parser.add_argument("--repeats", type=int, default=3, help="the median is reported (3)")
    options = parser.parse_args()
    if min(options.side, options.steps, options.repeats) < 1:
        parser.error("the numbers must be positive")
    count, steps = options.side**3, options.steps

    def report(name: str, ratio: Callable[[], float]) -> None:
        ratios = sorted(ratio() for _ in range(options.repeats))
        print(f"{name:62}({ratios[0]:.2f} to {ratios[-1]:.2f}) {statistics.median(ratios):6.2f}",
              flush=True)

    with tempfile.TemporaryDirectory() as name:
        def spheres(number: int) -> Sample:
            return Sample(Path(name), "sphere:1e-3", number, "--spacing", 1.25e-4, "--rotate", "no")

        solid = spheres(count)
        irregular = Sample(Path(name), options.grains.resolve() if options.grains else "sand:1",
                           count, "--scale", 1e-3, "--nodes", 2176, "--method", "tets")
        report("irregular over solid, time for each bond",
               lambda: bond_seconds(irregular.run(steps)) / bond_seconds(solid.run(steps)))

        few = spheres(min(count, 27))
        report("rubble over the same sample intact, time for each step",
               lambda: few.run(4 * steps, stroke=0.35).step_seconds()
               / few.run(4 * steps).step_seconds())

        report("one rank over two, time for each step",
               lambda: solid.run(steps).step_seconds() / solid.run(steps, ranks=2).step_seconds())

        large = spheres(10 * count)
        report("ten times the size, time for each node with the set-up",
               lambda: large.run(steps).wall_seconds / large.nodes
               / (solid.run(steps).wall_seconds / solid.nodes))


if __name__ == "__main__":
    main()
