"""Plots the wall forces and the broken bonds of a crush against its strain."""

import argparse
import csv
import sys
from pathlib import Path

from matplotlib.figure import Figure

COLUMNS = ("strain", "top_force", "bottom_force", "broken_fraction")


def read_curves(path: Path) -> dict[str, list[float]]:
    """Raises ValueError, with the line, for anything but the table that in.crush writes."""
    curves: dict[str, list[float]] = {name: [] for name in COLUMNS}
    with path.open(newline="", encoding="utf-8-sig") as file:
        rows = csv.DictReader(file)
        for row in rows:
            for name in COLUMNS:
                try:
                    curves[name].append(float(row[name]))
                except (KeyError, TypeError, ValueError):
                    raise ValueError(f"line {rows.line_num} has no number for {name}") from None
    if not curves["strain"]:
        raise ValueError("it has no rows")
    return curves


def plot(curves: dict[str, list[float]], path: Path) -> None:
    figure = Figure(figsize=(7, 5.5), layout="constrained")
    force, broken = figure.subplots(2, sharex=True, gridspec_kw={"height_ratios": (2, 1)})
    strain = [100 * value for value in curves["strain"]]
    force.plot(strain, curves["top_force"], linewidth=1, label="top wall")
    force.plot(strain, curves["bottom_force"], linewidth=1, label="bottom wall")
    force.set_ylabel("Force (N)")
    force.legend()
    broken.plot(strain, [100 * value for value in curves["broken_fraction"]], color="indigo")
    broken.set(xlabel="Stroke over the container's height (%)", ylabel="Broken bonds (%)")
    for axes in (force, broken):
        axes.grid(alpha=0.3)
    figure.savefig(path, dpi=130)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("table", type=Path, help="force.csv, as in.crush writes it")
    parser.add_argument("picture", type=Path)
    arguments = parser.parse_args()
    try:
        plot(read_curves(arguments.table), arguments.picture)
    except (OSError, ValueError, csv.Error) as error:
        sys.exit(f"cannot plot {arguments.table}: {error}")


if __name__ == "__main__":
    main()
