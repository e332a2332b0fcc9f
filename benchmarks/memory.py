"""Weak scaling of the busiest rank's memory, with sparse IDs, cuts, flaws and every kind of output.

Memory does not suffer from having too few cores. What MPI and an empty LAMMPS take grows with the
ranks, and is measured apart.
"""

import argparse
import os
import re
import tempfile
from pathlib import Path

from runs import MPIRUN, Run, Sample, execute, on_ranks, positive, shells

LARGEST_ID = 2**31 - 1


def spread_ids(sample: Sample) -> None:
    """Multiplies the atom IDs, so that they reach the largest that every LAMMPS takes."""
    stride = LARGEST_ID // sample.nodes

    def scaled(found: re.Match[str]) -> str:
        return str(stride * int(found[0]))
    data, cuts = (Path(sample.folder) / f"sample.{kind}" for kind in ("data", "cuts"))
    head, atoms, rest = data.read_text().partition("\nAtoms")
    data.write_text(head + atoms + re.sub(r"(?m)^\d+", scaled, rest))
    cuts.write_text(re.sub(r"\d+", scaled, cuts.read_text()))


def busiest(run: Run) -> float:
    """In MB."""
    return max(size for _, size in run.usage_by_rank()) / 1e6


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--ranks", type=positive, nargs="+", default=[2, 16, 64], help="(2 16 64)")
    parser.add_argument("--grains", type=positive, default=8, help="for each rank (8)")
    parser.add_argument("--launcher", default=MPIRUN, help="such as 'srun -n {ranks}' (mpirun)")
    options = parser.parse_args()

    print(f"{'ranks':>6}{'nodes':>10}{'ghosts':>8}{'empty MB':>10}{'busiest MB':>12}{'added':>8}")
    for ranks in options.ranks:
        launcher = on_ranks(ranks, options.launcher)
        with tempfile.TemporaryDirectory(prefix="memory-", dir=os.getcwd()) as folder:
            sample = shells(folder, options.grains * ranks)
            spread_ids(sample)
            empty = busiest(execute(folder, "lmp", "-in", os.devnull, launcher=launcher))
            run = sample.run(4, launcher=launcher, balance=1000, flaws=16, output=1)
        ghosts = float(run.field(r"Nghost: +\S+ ave +(\S+) max"))
        print(f"{ranks:6}{sample.nodes:10}{ghosts:8.0f}{empty:10.1f}{busiest(run):12.1f}"
              f"{busiest(run) - empty:8.1f}", flush=True)


if __name__ == "__main__":
    main()
