"""Measures what mass scaling gains and changes in a slow crush of grains on a ragged mesh.

Each seed is another ball, of Delaunay's tetrahedra between random points, with other flaws. The
columns are sand.py's, and "added%" is of the sample's mass.
"""

import argparse
import re
import tempfile
from pathlib import Path

import numpy as np
from scipy.spatial import Delaunay

from runs import HERE, execute, positive, show, show_scatter, variables
from sand import COLUMNS, measures


def write_ball(path: Path, nodes: int, seed: int) -> None:
    """Two fifths of the nodes are on the surface."""
    random = np.random.default_rng(seed)
    points = random.normal(size=(nodes, 3))
    points /= np.linalg.norm(points, axis=1, keepdims=True)
    inner = points[2 * nodes // 5:]
    inner *= 0.9 * np.cbrt(random.random((len(inner), 1)))
    cells = Delaunay(points).simplices + 1
    path.write_text("\n".join([
        "*Node", *(f"{k}, {x}, {y}, {z}" for k, (x, y, z) in enumerate(1e-3 * points, 1)),
        "*Element, type=C3D4",
        *(", ".join(map(str, (k, *cell))) for k, cell in enumerate(cells, 1)), ""]))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--grains", type=positive, default=12, help="(12)")
    parser.add_argument("--nodes", type=positive, default=400, help="in a grain (400)")
    parser.add_argument("--seeds", type=positive, default=4, help="how many (4)")
    parser.add_argument("--share", type=float, default=0.05, help="of the nodes (0.05)")
    options = parser.parse_args()

    rows: dict[str, list[list[float]]] = {"as meshed": [], "scaled": []}
    print("".join(f"{name:>9}" for name in (*COLUMNS, "added%")))
    with tempfile.TemporaryDirectory() as folder:
        for seed in range(1, options.seeds + 1):
            write_ball(Path(folder, "ball.inp"), options.nodes, seed)
            execute(folder, "peridem-mesh", "pack", "ball.inp", "--count", options.grains,
                    "--walls", "solid", "--seed", seed, "-o", "sample.data")
            for name, more in zip(rows, (" ", f"mass {options.share}")):
                run = execute(folder, "lmp", "-in", HERE / "in.sand",
                              *variables(seed=seed, adapt=0, void=0.6, more=more))
                added = re.findall(r"or (\S+) % of the sample's mass", run.log)
                rows[name].append([*measures(run), float(added[-1]) if added else 0])
                show(f"{name}, seed {seed}", rows[name][-1])
    for name, own in rows.items():
        show_scatter(name, own)


if __name__ == "__main__":
    main()
