"""Sorts a frame's fragments by size, and lays each class out on a tray of its own."""

from dataclasses import dataclass

import numpy as np

from .render import Camera, draw_spheres
from .scene import Nodes
from .tables import Array

TRAYS = 4
LARGEST_ACROSS = 3    # of the largest fragments fit side by side
MOST_ACROSS = 16


@dataclass
class Tray:
    """Diameters are those of the spheres of the fragments' volumes. `nodes` are the ones shown."""
    smallest: float
    largest: float
    share: float
    nodes: Array
    points: Array


def joined(points: Array, period: Array, reach: float) -> Array:
    """A fragment has no gap wider than `reach`, unless a periodic boundary goes through it."""
    points = points.copy()
    for column, length in zip(points.T, period):
        ordered = np.sort(column)
        gaps = np.diff(ordered)
        if gaps.max(initial=0) > reach:
            column[column > ordered[np.argmax(gaps)]] -= length
    return points


def sieve(nodes: Nodes, axes: Array) -> tuple[list[Tray], float]:
    """The trays that hold anything, coarsest first, and their side. Each shows as many of its
    fragments as fit, evenly by rank, in the plane of the first two `axes`."""
    assert nodes.fragment is not None
    _, which, counts = np.unique(nodes.fragment, return_inverse=True, return_counts=True)
    members = np.split(np.argsort(which, kind="stable"), np.cumsum(counts)[:-1])
    diameters = 2 * nodes.radii / Nodes.SWELLING
    volumes = np.bincount(which, diameters**3)
    sizes = np.cbrt(volumes)
    edges = np.geomspace(diameters.min(), sizes.max(), TRAYS + 1)
    classes = np.searchsorted(edges[1:-1], sizes, side="right")
    node, period = 2 * nodes.radii.max(), np.ptp(nodes.points, axis=0)

    def centred(fragment: int) -> Array:
        seen = joined(nodes.points[members[fragment]], period, 4 * node) @ axes.T
        return np.asarray(seen - (seen.min(axis=0) + seen.max(axis=0)) / 2)

    def by_rank(ranked: Array, count: int) -> Array:
        count = min(count, len(ranked))
        return np.asarray(ranked[((np.arange(count) + 0.5) * len(ranked) / count).astype(int)])

    trays, side = [], 0.0
    for kind in np.unique(classes)[::-1]:
        ranked = np.flatnonzero(classes == kind)
        ranked = ranked[np.argsort(-sizes[ranked], kind="stable")]
        pitch = node + max(2 * centred(each)[:, :2].max() for each in by_rank(ranked, 20))
        side = side or min(LARGEST_ACROSS, np.ceil(len(ranked)**0.5)) * pitch
        across = int(np.clip(side / pitch + 1e-9, 1, MOST_ACROSS))
        shown = by_rank(ranked, across**2)
        places = side * ((np.array(divmod(np.arange(len(shown)), across)) + 0.5) / across - 0.5)
        points = [centred(each) + [right, -down, 0] for each, down, right in zip(shown, *places)]
        trays.append(Tray(sizes[ranked[-1]], sizes[ranked[0]],
                          volumes[ranked].sum() / volumes.sum(),
                          np.concatenate([members[each] for each in shown]),
                          np.concatenate(points) @ axes))
    return trays, side


def draw_tray(nodes: Nodes, tray: Tray, axes: Array, side: float, pixels: int) -> dict[str, Array]:
    """A picture for each colouring."""
    camera = Camera(axes, np.zeros(3), 1.06 * side, 1.06 * side)
    surface = draw_spheres(camera, tray.points, nodes.radii[tray.nodes], pixels)
    return {name: surface.paint(colours[tray.nodes]) for name, colours in nodes.colours.items()}
