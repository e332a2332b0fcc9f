"""Reads the nodes that peridem-mesh wrote."""

import re
from pathlib import Path

import numpy as np

from peridem_report.tables import Array


def read_grains(path: Path) -> list[Array]:
    """From a data file: for each grain, rows of a node's volume, x, y and z."""
    atoms, molecules = path.read_text().split("\nAtoms")[1].split("\nMolecules")
    nodes, owners = (np.loadtxt(part.splitlines()[1:], ndmin=2) for part in (atoms, molecules))
    rows = np.column_stack([np.pi / 6 * nodes[:, 2]**3, nodes[:, 4:7]])
    return [rows[owners[:, 1] == grain] for grain in np.unique(owners[:, 1])]


def read_variable(path: Path, name: str) -> float:
    """From the script beside it."""
    return float(re.findall(rf"^variable +{name} equal (\S+)", path.read_text(), re.MULTILINE)[0])


def void_ratio(folder: Path) -> float:
    """From the summary, which gives it only for walls at the solid."""
    summary = (folder / "sample.txt").read_text()
    if found := re.findall(r"void ratio +(\S+)", summary):
        return float(found[0])
    return 1 / float(re.findall(r"solid fraction +(\S+)", summary)[0]) - 1
