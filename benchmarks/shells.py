"""Times the paper's largest crush, hollow spheres to half their height, from mesh to end."""

import argparse
import tempfile
import time

from runs import on_ranks, positive, shells


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--grains", type=positive, default=1000, help="(1000)")
    parser.add_argument("--ranks", type=positive, default=2, help="(2)")
    options = parser.parse_args()

    start = time.monotonic()
    with tempfile.TemporaryDirectory() as folder:
        sample = shells(folder, options.grains)
        print(f"{sample.nodes} nodes; progress is in {sample.folder}/log.lammps", flush=True)
        run = sample.run(0, stroke=0.5, launcher=on_ranks(options.ranks), lines=50)
    minutes = (time.monotonic() - start) / 60

    rows = run.tables()[-2]
    print(f"{'step':>8}{'minutes':>9}{'strain':>8}{'top stress, MPa':>17}{'bonds broken':>14}")
    for step, seconds, _, top, stress, intact, broken, _ in rows:
        print(f"{step:8.0f}{seconds / 60:9.1f}{1 - top / rows[0][3]:8.3f}{stress / 1e6:17.2f}"
              f"{broken / (intact + broken):14.1%}")
    steps, seconds, nodes = rows[-1][:3]
    print(f"{minutes:.1f} minutes in all on {options.ranks} ranks, with {nodes:.0f} nodes left")
    print(f"{1e9 * seconds * options.ranks / (steps * nodes):.0f} core ns for each node and step; "
          f"{run.ranks_usage()[1] / 1e6:.0f} MB at the peak")


if __name__ == "__main__":
    main()
