"""Compares PERIDEM with itself: irregular nodes, flaws, rubble, ranks, threads, size and fragments.

The two sides of a ratio run in turn, and it prints the median of the ratios and their range. Ranks
and threads wait for whichever core is disturbed, so for them it also compares each side's fastest
tenth of a run.
"""

import argparse
import statistics
import tempfile
from pathlib import Path
from typing import Callable, Iterable

from runs import KOKKOS_BUILD, Run, Sample, on_ranks, positive, side_by_side, spheres

WORKLOADS = ("irregular", "flaws", "rubble", "ranks", "pair", "threads", "size", "fragments")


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
    repeats = range(options.repeats)

    def report(name: str, ratios: Iterable[float], more: str = "") -> None:
        found = sorted(ratios)
        print(f"{name:56}({found[0]:.2f} to {found[-1]:.2f}) {statistics.median(found):5.2f}{more}",
              flush=True)

    def report_speed_up(name: str, one: Callable[[], Run], two: Callable[[], Run]) -> None:
        pairs = [(one(), two()) for _ in repeats]
        best = [min(run.fastest_step_seconds() for run in side) for side in zip(*pairs)]
        report(name, (a.step_seconds() / b.step_seconds() for a, b in pairs),
               f", at their fastest {best[0] / best[1]:.2f}")

    with tempfile.TemporaryDirectory() as folder:
        solid = spheres(folder, count)
        if "irregular" in options.only:
            irregular = Sample(folder, options.grains.resolve() if options.grains else "sand:1",
                               count, "--scale", 1e-3, "--nodes", 2176, "--method", "tets")
            report("irregular over solid, time for each bond",
                   (bond_seconds(irregular.run(steps)) / bond_seconds(solid.run(steps))
                    for _ in repeats))
        if "flaws" in options.only:
            report("solid with flaws over solid without, time for each step",
                   (solid.run(steps, flaws=21).step_seconds() / solid.run(steps).step_seconds()
                    for _ in repeats))
        if "rubble" in options.only:
            few = spheres(folder, min(count, 27))
            report("rubble over the same sample intact, time for each step",
                   (few.run(4 * steps, stroke=0.35).step_seconds()
                    / few.run(4 * steps).step_seconds() for _ in repeats))
        if "ranks" in options.only:
            report_speed_up("one rank over two, time for each step",
                            lambda: solid.run(steps, lines=10),
                            lambda: solid.run(steps, lines=10, launcher=on_ranks(2)))
        if "pair" in options.only:
            trials = [(side_by_side(lambda: solid.run(steps, lines=10)),
                       solid.run(steps, on_ranks(2), lines=10)) for _ in repeats]
            ratios = [statistics.mean(run.step_seconds() for run in two) / 2 / one.step_seconds()
                      for two, one in trials]
            fastest = (min(max(run.fastest_step_seconds() for run in two) for two, _ in trials)
                       / 2 / min(one.fastest_step_seconds() for _, one in trials))
            report("two ranks over two separate runs, steps in a second", ratios,
                   f", at their fastest {fastest:.2f}")
        if "threads" in options.only and not (KOKKOS_BUILD / "lmp").exists():
            print("threads: skipped, as tools/quickstart --kokkos has not been run")
        elif "threads" in options.only:
            report_speed_up("one plain rank over two threads, time for each step",
                            lambda: solid.run(steps, lines=10),
                            lambda: solid.run(steps, lines=10, threads=2))
        if "size" in options.only:
            large = spheres(folder, 10 * count)
            report("ten times the size, time for each node with the set-up",
                   (large.run(steps).wall_seconds / large.nodes
                    / (solid.run(steps).wall_seconds / solid.nodes) for _ in repeats))
        if "fragments" in options.only:
            for ranks in (1, 2):
                report(f"a search for fragments over a step, {ranks} rank(s)",
                       (solid.run(steps, search=1, launcher=on_ranks(ranks)).step_seconds()
                        / solid.run(steps, launcher=on_ranks(ranks)).step_seconds() - 1
                        for _ in repeats))


if __name__ == "__main__":
    main()
