"""Lays grains on their stable faces."""

import numpy as np

from peridem_report.tables import Array, BadInput

try:
    from scipy.spatial import ConvexHull, QhullError
except ImportError:
    raise SystemExit("This experiment needs scipy: run tools/quickstart, or install it") from None


def stable_face(grain: Array) -> Array:
    """The outward normal of the face on which it lies lowest. Rows are a volume, x, y and z."""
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
    numbers = np.append(axis if axis.any() else np.eye(3)[0], degrees)
    return " ".join(f"{each:.12g}" for each in numbers)
