"""Compares PERIDEM with itself: irregular nodes, rubble, ranks, threads, and ten times the size.

The two sides of a ratio run in turn. It prints the median of the ratios, their range, and the ratio
of each side's fastest run, which says most if other work disturbs the machine.
"""

import argparse
import statistics
import tempfile
from pathlib import Path
from typing import Callable

from runs import KOKKOS_BUILD, Run, Sample, on_ranks, positive, spheres

WORKLOADS = ("irregular", "rubble", "ranks", "threads", "size")


def bond_seconds(run: Run) -> float:
    return run.step_seconds() / int(run.field(r"(\d+) intact bonds"))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=WORKLOADS, default=WORKLOADS)
    parser.add_argument("--grains", type=Path, help="a folder of scans in millimetres, for the "
                        "irregular workload (default: generated sand)")
    parser.add_argument("--side", type=positive, default=5, help="grains along each side (5)")
    parser.add_argument("--steps", type=positive, default=100, help="timed in each run (100)")
    parser.add_argument("--repeats", type=positive, default=3, help="of each run (3)")
    options = parser.parse_args()
    count, steps = options.side**3, options.steps

    def report(name: str, upper: Callable[[], float], lower: Callable[[], float]) -> None:
        uppers, lowers = zip(*((upper(), lower()) for _ in range(options.repeats)))
        ratios = sorted(a / b for a, b in zip(uppers, lowers))
        print(f"{name:56}{statistics.median(ratios):6.2f}  ({ratios[0]:.2f} to {ratios[-1]:.2f})"
              f"  fastest {min(uppers) / min(lowers):.2f}", flush=True)

    with tempfile.TemporaryDirectory() as folder:
        solid = spheres(folder, count)
        if "irregular" in options.only:
            irregular = Sample(folder, options.grains.resolve() if options.grains else "sand:1",
                               count, "--scale", 1e-3, "--nodes", 2176, "--method", "tets")
            report("irregular over solid, time for each bond",
                   lambda: bond_seconds(irregular.run(steps)),
                   lambda: bond_seconds(solid.run(steps)))
        if "rubble" in options.only:
            few = spheres(folder, min(count, 27))
            report("rubble over the same sample intact, time for each step",
                   lambda: few.run(4 * steps, stroke=0.35).step_seconds(),
                   lambda: few.run(4 * steps).step_seconds())
        if "ranks" in options.only:
            report("one rank over two, time for each step",
                   lambda: solid.run(steps).step_seconds(),
                   lambda: solid.run(steps, launcher=on_ranks(2)).step_seconds())
        if "threads" in options.only and not (KOKKOS_BUILD / "lmp").exists():
            print("threads: skipped, as tools/quickstart --kokkos has not been run")
        elif "threads" in options.only:
            report("one plain rank over two threads, time for each step",
                   lambda: solid.run(steps).step_seconds(),
                   lambda: solid.run(steps, threads=2).step_seconds())
        if "size" in options.only:
            large = spheres(folder, 10 * count)
            report("ten times the size, time for each node with the set-up",
                   lambda: large.run(steps).wall_seconds / large.nodes,
                   lambda: solid.run(steps).wall_seconds / solid.nodes)


if __name__ == "__main__":
    main()
