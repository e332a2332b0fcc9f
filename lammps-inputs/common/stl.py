"""Makes surfaces of triangles, and writes them as STL files."""

from pathlib import Path

import numpy as np

from peridem_report.tables import Array


def prism(outline: Array, length: float) -> Array:
    """The closed solid from y = 0 to that length. The outline's rows of x and z run round the
    origin, from x towards z, and each is in sight of it."""
    near = np.insert(outline, 1, 0, axis=1)
    along = np.array([0, length, 0])
    a, b, centre = near, np.roll(near, -1, axis=0), 0 * near
    triangles = [(a, a + along, b + along), (a, b + along, b), (centre, a, b),
                 (centre + along, b + along, a + along)]
    return np.concatenate([np.stack(corners, axis=1) for corners in triangles])


def write_stl(path: Path, triangles: Array) -> None:
    """In the binary form."""
    records = np.zeros(len(triangles), [("normal", "<f4", 3), ("corners", "<f4", (3, 3)),
                                        ("spare", "<u2")])
    normals = np.cross(triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0])
    records["normal"] = normals / np.linalg.norm(normals, axis=1, keepdims=True)
    records["corners"] = triangles
    path.write_bytes(bytes(80) + len(records).to_bytes(4, "little") + records.tobytes())
