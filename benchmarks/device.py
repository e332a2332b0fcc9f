"""Runs the whole slow crush of sand on the portable kernels, and tells what the host has to do.

It needs no GPU. The figures are means over the steps: the host's time outside kernels and copies,
and the bytes that pass each way, both for each node; the launches of kernels; and the times that
the host waits for the package's kernels. On several ranks each has a line. Each line of
thermodynamic output is charged with a copy of all the arrays that a device writes.

The last three columns count the searches for contacts, the exchanges of nodes near the ranks'
boundaries, and the reneighborings for which LAMMPS copied all atoms.
"""

import os
import statistics
import tempfile
from pathlib import Path

from runs import HERE, KOKKOS_BUILD, execute, on_ranks, positive, variables
from sand import make_sample, workload_parser
from traffic import PORTABLE, VECTOR, WRITTEN, Step, read_steps, tool_variables

COLUMNS = ("steps", "host ns", "to host", "to device", "launches", "waits", "searches",
           "exchanges", "LAMMPS's")


def measures(steps: list[Step], nodes: int, outputs: int) -> list[float]:
    each = nodes * len(steps)
    return [len(steps), sum(step.host_ns for step in steps) / each,
            (sum(step.to_host for step in steps) + outputs * len(WRITTEN) * VECTOR * nodes) / each,
            sum(step.to_device for step in steps) / each,
            statistics.mean(step.launches for step in steps),
            statistics.mean(step.waits for step in steps),
            sum("peridem:search" in step.kernels for step in steps),
            sum("peridem:exchange" in step.events for step in steps),
            sum("peridem:reneighboring" in step.events for step in steps)]


def main() -> None:
    parser = workload_parser(__doc__)
    parser.add_argument("--skin", type=float, default=0.4, help="LAMMPS's, in node spacings (0.4)")
    parser.add_argument("--triangles", type=positive, help="make the walls meshes of so many")
    options = parser.parse_args()

    with tempfile.TemporaryDirectory() as folder:
        nodes = make_sample(folder, options, 1, KOKKOS_BUILD) // options.ranks
        os.environ.update(tool_variables(KOKKOS_BUILD), OMP_PROC_BIND="false")
        run = execute(folder, "lmp", "-in", HERE / "in.sand", *PORTABLE,
                      *variables(safety=1, skin=options.skin, meshes=int(bool(options.triangles))),
                      build=KOKKOS_BUILD,
                      launcher=on_ranks(options.ranks) if options.ranks > 1 else ())
        rows = run.tables()[-1]
        print("".join(f"{name:>10}" for name in COLUMNS))
        for trace in sorted(Path(folder).glob("trace.*")):
            # Without the set-ups, and the end of the job.
            steps = read_steps(trace, nodes)[-int(rows[-1][0]):-1]
            print("".join(f"{x:10.0f}" if x >= 100 else f"{x:10.3g}"
                          for x in measures(steps, nodes, len(rows) - 2)))
        print("The last line of output:", *rows[-1][2:])


if __name__ == "__main__":
    main()
