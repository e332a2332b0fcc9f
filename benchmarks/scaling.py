"""Strong or weak scaling of a crush of hollow spheres, with the paper's measures of efficiency.

CPU efficiency is CPU time over cores times wall time, and memory efficiency is memory used over
memory allocated. Both are of the whole job. MPI waits busily, so a high CPU efficiency does not
show that the work is well shared: the parallel efficiency of the steps does.
"""

import argparse
import csv
import os
import sys
import tempfile

from runs import MPIRUN, on_ranks, positive, shells


def memory_per_core() -> float:
    """In GB: what Slurm has allocated, or else this machine's."""
    if "SLURM_MEM_PER_CPU" in os.environ:
        return int(os.environ["SLURM_MEM_PER_CPU"]) * 2**20 / 1e9
    return os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") / (os.cpu_count() or 1) / 1e9


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("kind", choices=("strong", "weak"))
    parser.add_argument("--ranks", type=positive, nargs="+", default=[1, 2], help="(1 2)")
    parser.add_argument("--grains", type=positive, default=64,
                        help="in all for strong scaling, and on the fewest ranks for weak (64)")
    parser.add_argument("--steps", type=positive, default=1000, help="that are timed (1000)")
    parser.add_argument("--stroke", type=float, default=0,
                        help="first crush by this fraction of the height (0)")
    parser.add_argument("--launcher", default=MPIRUN, help="such as 'srun -n {ranks}' (mpirun)")
    parser.add_argument("--memory", type=float, default=memory_per_core(),
                        help="GB allocated for each core (Slurm's, or else this machine's)")
    options = parser.parse_args()
    if "{ranks}" not in options.launcher:
        parser.error("--launcher needs {ranks} where the number of ranks goes")
    if not 0 <= options.stroke < 1:
        parser.error("--stroke must be at least 0 and below 1")
    if not options.memory > 0:
        parser.error("--memory must be positive")

    table = csv.writer(sys.stdout, lineterminator="\n")
    table.writerow("cores grains nodes ms_per_step parallel_efficiency_percent wall_s cpu_s "
                   "cpu_efficiency_percent memory_gb memory_efficiency_percent".split())
    fewest, first_cost = min(options.ranks), 0.0
    for ranks in sorted(set(options.ranks)):
        grains = options.grains * (ranks if options.kind == "weak" else fewest) // fewest

        # Here, because every node of a cluster has to see it.
        with tempfile.TemporaryDirectory(prefix="scaling-", dir=os.getcwd()) as folder:
            sample = shells(folder, grains)
            run = sample.run(options.steps, on_ranks(ranks, options.launcher),
                             stroke=options.stroke, balance=1000)
        cost = run.step_seconds() * ranks / sample.nodes
        first_cost = first_cost or cost
        cpu_seconds, peak_bytes = run.ranks_usage()
        figures = (1e3 * run.step_seconds(), 100 * first_cost / cost, run.wall_seconds, cpu_seconds,
                   100 * cpu_seconds / (ranks * run.wall_seconds), peak_bytes / 1e9,
                   100 * peak_bytes / 1e9 / (ranks * options.memory))
        table.writerow([ranks, grains, sample.nodes, *(f"{value:.4g}" for value in figures)])
        sys.stdout.flush()


if __name__ == "__main__":
    main()
