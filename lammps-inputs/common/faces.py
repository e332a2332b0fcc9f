"""Lays grains on their stable faces."""

from pathlib import Path

import numpy as np

from peridem_report.tables import Array, BadInput

try:
    from scipy.spatial import ConvexHull, QhullError
except ImportError:
    raise SystemExit("This experiment needs scipy: run tools/quickstart, or install it") from None


def read_grains(path: Path) -> list[Array]:
    """From a data file of peridem-mesh: for each grain, rows of a node's volume, x, y and z."""
    atoms, molecules = path.read_text().split("\nAtoms")[1].split("\nMolecules")
    nodes, owners = (np.loadtxt(part.splitlines()[1:], ndmin=2) for part in (atoms, molecules))
    rows = np.column_stack([np.pi / 6 * nodes[:, 2]**3, nodes[:, 4:7]])
    return [rows[owners[:, 1] == grain] for grain in np.unique(owners[:, 1])]


def stable_face(grain: Array) -> Array:
    """The outward normal of the face on which the centre of mass lies lowest."""
    try:
        hull = ConvexHull(grain[:, 1:] - np.average(grain[:, 1:], axis=0, weights=grain[:, 0]))
    except QhullError:
        raise BadInput(f"a grain of {len(grain)} nodes is flat, and has no face to lie on: give "
                       "it more nodes") from None
    return np.asarray(hull.equations[np.argmax(hull.equations[:, 3]), :3])


def turning(normal: Array, up: int) -> str:
    """The axis and the degrees, for displace_atoms, that point a normal along +z or -z."""
    axis = np.cross(normal, [0, 0, up])
    degrees = np.degrees(np.arctan2(np.linalg.norm(axis), up * normal[2]))
    return " ".join(f"{each:.12g}" for each in (*(axis if axis.any() else [1, 0, 0]), degrees))
