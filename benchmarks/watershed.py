"""Turns packings into two-valued images, and counts the grains that --split finds in them.

A voxel belongs to the grain of the nearest node within 0.87 spacings, half a cell's diagonal. So
grains that touch are pressed together, and the image is one piece. Each image is then given noise,
and then also pores. It prints the per cent of the grains that are found within 5 % of their volume.
"""

import argparse
import sys
import tempfile
from pathlib import Path
from typing import Any

import numpy as np
from scipy import ndimage, spatial

from runs import HERE, execute, positive

sys.path += [str(HERE.parent / "lammps-inputs/common"), str(HERE.parent / "tools/report")]
from nodes import read_nodes    # noqa: E402

VOXELS = (0.4, 0.7, 1.0, 1.5)    # in spacings
NOISE, POROSITY, PORE_WIDTH = 0.15, 0.15, 1.0    # over the contrast; of a grain; in spacings


def labelled(packing: Path, voxel: float) -> Any:
    positions, volumes, grains = read_nodes(packing)
    positions = (positions - positions.min(axis=0)) / np.cbrt(volumes.mean()) + 2
    shape = ((positions.max(axis=0) + 2) / voxel).astype(int)
    centres = voxel * np.indices(shape).reshape(3, -1).T
    nearest = spatial.KDTree(positions).query(centres, distance_upper_bound=0.87)[1]
    return np.append(grains, 0)[nearest].reshape(shape)


def scanned(labels: Any, seed: int) -> Any:
    """Blurred over a voxel, with noise, and then cut at half the contrast."""
    grey = ndimage.gaussian_filter((labels > 0).astype(np.float32), 0.7)
    solid = grey + np.random.default_rng(seed).normal(0, NOISE, labels.shape) > 0.5
    return solid * np.where(labels > 0, labels, ndimage.maximum_filter(labels, 3))


def porous(labels: Any, voxel: float, seed: int) -> Any:
    """The pores are the lowest parts of a smooth random field, and many are open."""
    field = ndimage.gaussian_filter(np.random.default_rng(seed).normal(size=labels.shape),
                                    PORE_WIDTH / voxel / 2)
    return labels * (field > np.quantile(field, POROSITY))


def images(packing: Path, voxel: float, seed: int) -> list[Any]:
    labels = labelled(packing, voxel)
    return [labels, scanned(labels, seed), scanned(porous(labels, voxel, seed), seed)]


def errors_of_split(folder: Path, labels: Any, neck: float) -> Any:
    """For each true grain, that in the volume of the found one with the nearest centroid."""
    np.save(folder / "scan.npy", (labels > 0).T)
    execute(str(folder), "peridem-mesh", "grain", "scan.npy", "--split", "--neck", neck,
            "--spacing", 2, "-o", "found.data")
    positions, volumes, grains = read_nodes(folder / "found.data")
    found = np.bincount(grains, volumes)[1:]
    centroids = np.array([np.bincount(grains, volumes * x)[1:] / found for x in positions.T]).T
    true = ndimage.center_of_mass(labels > 0, labels, range(1, labels.max() + 1))
    return found[spatial.KDTree(centroids).query(true)[1]] / np.bincount(labels.ravel())[1:] - 1


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sources", nargs="*", default=["sand:1", "rounded:1"])
    parser.add_argument("--count", type=positive, default=100, help="of grains (100)")
    parser.add_argument("--seeds", type=int, nargs="+", default=[6, 7], help="(6 7)")
    parser.add_argument("--neck", type=float, default=0.85, help="for peridem-mesh (0.85)")
    options = parser.parse_args()

    print(f"{'voxels across':>14}{'clean':>8}{'noisy':>8}{'porous':>8}  source")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for source in options.sources:
            for seed in options.seeds:
                execute(name, "peridem-mesh", "pack",
                        Path(source).resolve() if Path(source).exists() else source, "--count",
                        options.count, "--nodes", 2000, "--seed", seed, "-o", f"{seed}.data")
            for voxel in VOXELS:
                scans = [images(folder / f"{seed}.data", voxel, seed) for seed in options.seeds]
                errors = np.abs([[errors_of_split(folder, each, options.neck) for each in own]
                                 for own in scans])
                across = np.cbrt(6 / np.pi * np.count_nonzero(scans[0][0]) / options.count)
                shares = 100 * np.mean(errors < 0.05, axis=(0, 2))
                print(f"{across:14.1f}{''.join(f'{x:8.1f}' for x in shares)}  {source}", flush=True)


if __name__ == "__main__":
    main()
