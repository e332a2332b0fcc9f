"""Draws the walls' triangles among the spheres."""

import numpy as np

from .render import LIGHT, Camera, Surface
from .tables import Array

STEEL, VEIL = np.array([0.7, 0.76, 0.84]), 0.15


def spans(low: Array, high: Array, limit: int) -> tuple[Array, Array]:
    """For each pixel whose middle is between two such bounds: their index, and the pixel."""
    first, end = (np.clip(np.ceil(bound - 0.5), 0, limit).astype(np.intp) for bound in (low, high))
    counts = np.maximum(end - first, 0)
    owner = np.repeat(np.arange(len(counts)), counts)
    return owner, np.arange(len(owner)) + (first - np.cumsum(counts) + counts)[owner]


def draw_facets(camera: Camera, triangles: Array, pixels: int) -> tuple[Array, Array]:
    """For each pixel, how near the nearest triangle is, and how bright."""
    rows = camera.rows(pixels)
    seen = pixels / camera.width * camera.project(triangles) + [pixels / 2, rows / 2, 0]
    normals = np.cross(seen[:, 1] - seen[:, 0], seen[:, 2] - seen[:, 0])
    sizes = np.linalg.norm(normals, axis=1)
    shown = np.abs(normals[:, 2]) > 1e-6 * sizes
    seen, normals = seen[shown], normals[shown] / (np.sign(normals[:, 2]) * sizes)[shown, None]

    # Each row of pixels meets two edges of a triangle.
    facet, row = spans(seen[..., 1].min(axis=1), seen[..., 1].max(axis=1), rows)
    start, end, height = seen[facet], np.roll(seen[facet], 1, axis=1), row[:, None] + 0.5
    met = (start[..., 1] <= height) != (end[..., 1] <= height)
    share = (height - start[..., 1]) / np.where(met, (end - start)[..., 1], 1)
    across = start[..., 0] + share * (end - start)[..., 0]
    line, column = spans(np.where(met, across, np.inf).min(axis=1),
                         np.where(met, across, -np.inf).max(axis=1), pixels)

    facet, row = facet[line], row[line]
    corner, normal = seen[facet, 0], normals[facet]
    near = corner[:, 2] - (normal[:, 0] * (column + 0.5 - corner[:, 0])
                           + normal[:, 1] * (row + 0.5 - corner[:, 1])) / normal[:, 2]
    order = np.argsort(near)    # the last one to reach a pixel stays
    nearness, light = np.full((rows, pixels), -np.inf), np.ones((rows, pixels))
    place = rows - 1 - row[order], column[order]
    nearness[place], light[place] = near[order], 0.7 + 0.45 * (normals @ LIGHT)[facet[order]]
    return nearness, light


def add_walls(images: list[Array], spheres: Surface, triangles: Array) -> None:
    """They are solid against the background, and the spheres behind them show through."""
    nearness, light = draw_facets(spheres.camera, triangles, spheres.sphere.shape[1])
    front = nearness > spheres.nearness
    opacity = np.where(spheres.sphere[front] < 0, 1, VEIL)[:, None]
    for image in images:
        image[front] += opacity * (np.minimum(1, light[front][:, None] * STEEL) - image[front])


def outline(triangles: Array, spacing: float, camera: Camera) -> Array:
    """Points along the edges, for a view in which the triangles stand upright."""
    starts = triangles.reshape(-1, 3)
    steps = np.roll(triangles, 1, axis=1).reshape(-1, 3) - starts
    lengths = np.minimum(np.linalg.norm(camera.project(steps + camera.centre)[:, :2], axis=1)
                         / spacing, 1e4)
    edge, place = spans(0 * lengths, lengths + 1, 10**4)
    return np.asarray(starts[edge] + (place / (lengths[edge] + 1))[:, None] * steps[edge])
