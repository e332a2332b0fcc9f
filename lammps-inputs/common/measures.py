"""Measurements that several experiments make."""

from peridem_report.run import Run
from peridem_report.tables import Array, BadInput


def peak_force(run: Run) -> float:
    """The top wall's largest force until a fifth of one grain's bonds has broken.

    The first bump is no guide: at 10 m/s it is the lid's impact, and a light grain bounces.
    """
    failed = run.broken_fraction() > 0.2 / run.breakage["fragments"][0]
    if not failed.any():
        raise BadInput(f"{run.folder}: no grain fails, so there is no peak to measure")
    return float(run.loading()["top_force"][~failed].max())


def late_mean(values: Array, share: float = 0.2) -> float:
    """Over that last share of the rows."""
    return float(values[-max(1, round(share * len(values))):].mean())
