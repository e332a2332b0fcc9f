"""Times whole steps of intact spheres in PERIDEM and in PERI, with one lmp, on one core."""

import argparse
import statistics
import sys
import tempfile

from runs import HERE, Run, execute, positive, spheres, variables


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--side", type=positive, default=5, help="spheres along each side (5)")
    parser.add_argument("--steps", type=positive, default=100,
                        help="of PERIDEM (100); peri/pmb takes a fifth as many")
    parser.add_argument("--repeats", type=positive, default=3, help="the median is given (3)")
    parser.add_argument("--poisson", type=float, default=-1,
                        help="a ratio, to compare peridem/lps with peri/lps instead")
    options = parser.parse_args()

    ours: list[Run] = []
    theirs: list[Run] = []
    with tempfile.TemporaryDirectory() as folder:
        sample = spheres(folder, options.side**3)
        for _ in range(options.repeats):
            ours.append(sample.run(options.steps, poisson=options.poisson))
            theirs.append(execute(folder, "lmp", "-in", HERE / "in.solid-peri", *variables(
                side=options.side, steps=max(1, options.steps // 5), poisson=options.poisson)))

    bonds = int(ours[0].field(r"(\d+) intact bonds"))
    if 2 * bonds != int(theirs[0].field(r"total # of bonds = (\d+)")):
        sys.exit("The two styles made different numbers of bonds")
    nodes, kernel = ours[0].field(r"(\d+) nodes"), ours[0].field(r"(\w+) kernel")
    print(f"solid: {nodes} nodes, {bonds} bonds, {kernel} kernel")
    print(f"{'':10}{'ms a step':>12}{'ns a bond':>12}{'peak bytes a bond':>20}")
    medians = []
    for name, runs in (("PERIDEM", ours), ("peri/pmb" if options.poisson == -1 else "peri/lps",
                                           theirs)):
        medians.append(statistics.median(run.step_seconds() for run in runs))
        peak = max(run.peak_bytes for run in runs)
        print(f"{name:10}{1e3 * medians[-1]:12.1f}{1e9 * medians[-1] / bonds:12.2f}"
              f"{peak / bonds:20.1f}")
    print(f"{'ratio':10}{medians[1] / medians[0]:12.1f}")


if __name__ == "__main__":
    main()
