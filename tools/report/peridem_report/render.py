"""Draws many small spheres with a depth buffer, with no display and no OpenGL."""

from dataclasses import dataclass

import numpy as np

from .tables import Array

LIGHT = np.array([-0.4, 0.55, 0.73])    # to the right, up, and towards the viewer


@dataclass
class Camera:
    """A parallel projection. The rows of `axes` point to the right, up, and at the viewer."""
    axes: Array
    centre: Array
    width: float
    height: float

    @staticmethod
    def facing(flat: bool, corners: Array) -> "Camera":
        """Fits the points. A 3D sample is seen from the side of -y, with z up."""
        turn, tilt = np.radians(24), np.radians(20)
        right = np.array([np.cos(turn), np.sin(turn), 0])
        towards = np.array([np.sin(turn) * np.cos(tilt), -np.cos(turn) * np.cos(tilt),
                            np.sin(tilt)])
        axes = np.eye(3) if flat else np.array([right, np.cross(towards, right), towards])
        seen = corners @ axes.T
        width, height, _ = 1.04 * np.ptp(seen, axis=0)
        centre = (seen.min(axis=0) + seen.max(axis=0)) / 2 @ axes
        return Camera(axes, centre, max(width, height / 2), max(height, width / 3))

    def project(self, points: Array) -> Array:
        return np.asarray((points - self.centre) @ self.axes.T)

    def rows(self, columns: int) -> int:
        return 2 * round(columns * self.height / self.width / 2)

    def to_pixels(self, points: Array, columns: int) -> tuple[Array, Array, Array]:
        """Each point's row, column and nearness."""
        right, up, near = columns / self.width * self.project(points).T
        return np.floor(self.rows(columns) / 2 - up), np.floor(right + columns / 2), near


@dataclass
class Surface:
    """For each pixel: the sphere that it shows or -1, how near that is, and how bright."""
    camera: Camera
    sphere: Array
    nearness: Array
    light: Array

    def paint(self, colours: Array) -> Array:
        """On white."""
        palette = np.concatenate([colours, np.ones((1, 3))]).astype(np.float32)
        return np.asarray(np.minimum(1, palette[self.sphere] * self.light[..., None]))

    def visible(self, points: Array) -> tuple[Array, Array]:
        """The rows and columns of the points that no sphere hides."""
        rows, columns = self.sphere.shape
        down, across, near = self.camera.to_pixels(points, columns)
        inside = (across >= 0) & (across < columns) & (down >= 0) & (down < rows)
        pixel = down[inside].astype(int), across[inside].astype(int)
        front = near[inside] > self.nearness[pixel]
        return pixel[0][front], pixel[1][front]


def blur(image: Array, radius: float) -> Array:
    """The mean over a square around each pixel."""
    reach = max(1, round(radius))
    for _ in range(2):
        sums = np.cumsum(np.pad(image, ((0, 0), (reach + 1, reach)), "edge"), axis=1)
        image = ((sums[:, 2 * reach + 1:] - sums[:, :-2 * reach - 1]) / (2 * reach + 1)).T
    return image


def illuminate(nearness: Array, covered: Array, radius: float) -> Array:
    """By the slope of the smoothed surface, darkened where its surroundings stand before it."""
    depth = np.where(covered, nearness, 0)

    def smoothed(reach: float) -> Array:
        weight = blur(covered.astype(np.float32), reach)
        return np.asarray(blur(depth, reach) / np.maximum(weight, 1e-9))

    def diffuse(surface: Array) -> Array:
        down, right = (np.clip(slope, -3, 3) for slope in np.gradient(surface))
        facing = (LIGHT[2] - LIGHT[0] * right + LIGHT[1] * down) / np.sqrt(1 + right**2 + down**2)
        return np.asarray(np.maximum(facing, 0))

    near = smoothed(1.2 * radius)
    light = 0.52 + 0.2 * diffuse(depth) + 0.46 * diffuse(near)
    for around, reach in ((near, 1.2 * radius), (smoothed(5 * radius), 5 * radius)):
        light *= 1 - 0.36 * np.clip((around - depth) / (2 * reach), 0, 1)
    return np.where(covered, light, 1).astype(np.float32)


def draw_spheres(camera: Camera, points: Array, radii: Array, pixels: int) -> Surface:
    """`pixels` is the width of the picture."""
    rows, size = camera.rows(pixels), np.clip(pixels / camera.width * radii, 0.75, pixels / 4)
    down, across, near = camera.to_pixels(points, pixels)
    shown = np.flatnonzero((across > -size) & (across < pixels + size)
                           & (down > -size) & (down < rows + size))

    # Each pass sets one pixel of every sphere. Where two meet, the later and nearer one stays.
    shown = shown[np.argsort(near[shown])]
    reach = int(size[shown].max(initial=0)) + 1
    margin = 2 * reach
    stride = pixels + 2 * margin
    middle = ((down[shown] + margin) * stride + across[shown] + margin).astype(np.intp)
    centre, squared = near[shown].astype(np.float32), np.square(size[shown], dtype=np.float32)
    nearness: Array = np.full(stride * (rows + 2 * margin), -np.inf, np.float32)
    sphere: Array = np.full(len(nearness), -1, np.int32)
    offsets = np.mgrid[-reach:reach + 1, -reach:reach + 1].reshape(2, -1)
    distances = np.sum(offsets**2, axis=0)
    for distance in np.unique(distances):
        if not np.all(squared > distance):
            shown, middle, centre, squared = (each[squared > distance]
                                              for each in (shown, middle, centre, squared))
        height = centre + np.sqrt(squared - np.float32(distance))
        for row, column in offsets[:, distances == distance].T:
            pixel = middle + (row * stride + column)
            front = np.flatnonzero(height > nearness[pixel])
            pixel = pixel[front]
            nearness[pixel], sphere[pixel] = height[front], shown[front]

    sphere, nearness = (each.reshape(-1, stride)[margin:-margin, margin:-margin]
                        for each in (sphere, nearness))
    typical = float(np.median(size)) if len(size) else 1
    return Surface(camera, sphere, nearness, illuminate(nearness, sphere >= 0, max(typical, 1.5)))


def halve(image: Array) -> Array:
    """Smooths the edges of a picture that was drawn at twice its size."""
    rows = image[::2] + image[1::2]
    return np.asarray((rows[:, ::2] + rows[:, 1::2]) / 4)
