"""Fits what a node, a bond and a contact cost in a step: the defaults of compute peridem/cost/atom.

Spheres and shells are crushed on one rank. The fit is by least squares, to the time between lines.
"""

import argparse
import tempfile

import numpy as np

from runs import positive, shells, spheres


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--grains", type=positive, default=8, help="of each kind (8)")
    parser.add_argument("--repeats", type=positive, default=4, help="the fastest counts (4)")
    options = parser.parse_args()

    counts, seconds = [], []
    for make in (spheres, shells):
        with tempfile.TemporaryDirectory() as folder:
            sample = make(folder, options.grains)
            runs = np.array([sample.run(0, stroke=0.5, lines=40, count=1).tables()[-2]
                             for _ in range(options.repeats)])
        step, nodes, intact, contacts = runs[0][:, [0, 2, 5, 7]].T
        each = np.column_stack([nodes, 2 * intact, contacts])
        counts.append((each[1:] + each[:-1]) / 2)
        seconds.append(np.diff(runs[:, :, 1]).min(axis=0) / np.diff(step))
    matrix, times = np.concatenate(counts), np.concatenate(seconds)
    costs = np.linalg.lstsq(matrix, times, rcond=None)[0]
    for name, cost in zip(("node", "bond", "contact"), costs):
        print(f"{name:8}{1e9 * cost:8.3g} ns{cost / costs[0]:10.3g} nodes")
    print(f"The fit misses a line by {100 * np.std(matrix @ costs / times):.0f} %, typically.")


if __name__ == "__main__":
    main()
