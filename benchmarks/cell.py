"""A sample's box as two meshes."""

import itertools
import math
import re
from pathlib import Path


def face(size: list[float], axis: int, high: bool, cells: int) -> str:
    """The text of its facets, in so many cells each way."""
    def vertex(i: int, j: int) -> str:
        shares = [float(high), i / cells, j / cells]
        return "vertex " + " ".join(repr(size[k] * shares[(k - axis) % 3]) for k in range(3))

    return "".join(f"facet normal 0 0 0\nouter loop\n{vertex(i, j)}\n{vertex(i + k, j + 1 - k)}\n"
                   f"{vertex(i + 1, j + 1)}\nendloop\nendfacet\n"
                   for i, j, k in itertools.product(range(cells), range(cells), (0, 1)))


def write_cell(folder: Path, triangles: int) -> None:
    """lid.stl and cell.stl, with at least that many together, from the folder's sample.lmp."""
    script = (folder / "sample.lmp").read_text()
    size = [float(re.findall(rf"wall_{axis}hi equal (\S+)", script)[0]) for axis in "xyz"]
    faces = [face(size, axis, high, math.ceil(math.sqrt(triangles / 12)))
             for axis in range(3) for high in (False, True)]
    for name, parts in (("cell", faces[:5]), ("lid", faces[5:])):
        (folder / f"{name}.stl").write_text(f"solid\n{''.join(parts)}endsolid\n")
