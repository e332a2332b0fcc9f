"""Measurements that several experiments make."""

from typing import Sequence

import numpy as np

from experiment import Experiment
from peridem_report.run import Run, moving_average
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


def compare_counts(experiment: Experiment, runs: Sequence[Run]) -> None:
    """Whether the top wall's stress converges as the samples grow. The last run is the largest."""
    loadings = [run.loading() for run in runs]
    strain = np.linspace(0, min(each["strain"][-1] for each in loadings), 200)
    curves = [np.interp(strain, each["strain"],
                        moving_average(each["strain"], each["top_stress"], 0.02 * strain[-1])) / 1e6
              for each in loadings]
    shortest = min(each["time"][-1] for each in loadings)

    axes, = experiment.plot(
        "convergence", "Stress on the top wall", "Averaged over 2 % of the stroke.",
        ("Axial strain (%)", "Stress (MPa)"))
    for run, curve in zip(runs, curves):
        axes.plot(100 * strain, curve, label=run.label)
        experiment.result("Stress in the last fifth of the stroke", run.label, late_mean(curve),
                          "MPa")
    for run, curve in zip(runs[:-1], curves):
        experiment.result("Distance from the largest sample's curve", run.label,
                          100 * np.linalg.norm(curve - curves[-1]) / np.linalg.norm(curves[-1]),
                          "%", "falls as the count grows")
    for run, loading in zip(runs, loadings):
        experiment.result("Stress in the last fifth of the shortest run's time", run.label,
                          late_mean(loading["top_stress"][loading["time"] <= shortest]) / 1e6,
                          "MPa")
    for run in runs:
        experiment.result("Relative breakage", run.label, run.breakage["breakage"][-1], "")
