"""Counts ghosts and messages on many ranks of one machine, and projects the crush to a cluster.

Each rank gets as many nodes as it would with all the grains on the cluster's cores. Counts do not
suffer from having too few cores. Open MPI's monitoring component counts the messages.
"""

import argparse
import math
import tempfile
from pathlib import Path

from runs import MPIRUN, Sample, on_ranks, positive, shells

MONITOR = (" --mca pml ob1,monitoring --mca pml_monitoring_enable 2 --mca "
           "pml_monitoring_enable_output 3 --mca pml_monitoring_filename traffic")


def count(sample: Sample, ranks: int, steps: int) -> tuple[str, list[tuple[int, int]]]:
    """Returns the log, and the messages and bytes that each rank sent to single others."""
    log = sample.run(steps, launcher=on_ranks(ranks, MPIRUN + MONITOR), balance=1000).log
    sent = []
    for rank in range(ranks):
        lines = (Path(sample.folder) / f"traffic.{rank}.prof").read_text().splitlines()
        rows = [line.split() for line in lines if line.startswith("E\t")]
        sent.append((sum(int(row[5]) for row in rows), sum(int(row[3]) for row in rows)))
    return log, sent


def most(log: str, name: str) -> float:
    return float(log[log.rindex(name):].split()[3])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--ranks", type=positive, nargs="+", default=[8, 16, 32, 64],
                        help="(8 16 32 64)")
    parser.add_argument("--cores", type=positive, default=1600, help="of the cluster (1600)")
    parser.add_argument("--grains", type=positive, default=1000, help="on the cluster (1000)")
    parser.add_argument("--cost", type=float, required=True,
                        help="core ns for each node and step, from shells.py")
    parser.add_argument("--steps", type=positive, required=True, help="of the crush, likewise")
    parser.add_argument("--latency", type=float, default=2, help="of a message, in us (2)")
    parser.add_argument("--bandwidth", type=float, default=0.5, help="GB/s for each core (0.5)")
    options = parser.parse_args()

    print("For the busiest rank; messages and bytes are those it sends in a step.")
    print(f"{'ranks':>6}{'grains':>8}{'nodes':>8}{'ghosts':>8}{'messages':>10}{'kB':>8}"
          f"{'projected us a step':>21}{'seconds in all':>16}")
    for ranks in options.ranks:
        grains = max(1, round(options.grains * ranks / options.cores))
        with tempfile.TemporaryDirectory() as folder:
            sample = shells(folder, grains)
            _, before = count(sample, ranks, 1)
            log, after = count(sample, ranks, 11)
        messages, size = (max(b[k] - a[k] for a, b in zip(before, after)) / 10 for k in (0, 1))
        nodes, ghosts = most(log, "Nlocal:"), most(log, "Nghost:")

        # A ghost is charged as much as an owned node, and the check for reneighboring as a tree.
        micros = (1e-3 * options.cost * (nodes + ghosts) + 1e-3 * size / options.bandwidth
                  + options.latency * (messages + 2 * math.log2(options.cores)))
        print(f"{ranks:6}{grains:8}{nodes:8.0f}{ghosts:8.0f}{messages:10.0f}{size / 1e3:8.1f}"
              f"{micros:21.0f}{1e-6 * micros * options.steps:16.0f}", flush=True)


if __name__ == "__main__":
    main()
