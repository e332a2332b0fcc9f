"""Random piles that differ only in their number of grains."""

from typing import Sequence

import numpy as np

from experiment import Experiment
from measures import late_mean
from peridem_report.run import Run, moving_average


def add_pile_options(experiment: Experiment, fraction: float) -> None:
    experiment.parser.add_argument("--nodes", metavar="N",
                                   help="the number of nodes in a grain (default: set by --size)")
    experiment.parser.add_argument("--fraction", metavar="F", default=fraction,
                                   help="the solid fraction at the start (default: %(default)s)")


def crush_piles(experiment: Experiment, source: Sequence[object], counts: Sequence[int],
                nodes: int) -> list[Run]:
    runs = []
    for count in counts:
        case = experiment.case(f"{count}-grains")
        case.mesh("pack", *source, "--count", count, "--nodes", experiment.options.nodes or nodes,
                  "--fraction", experiment.options.fraction, "--density", 1200)
        runs.append(case.solve())
    compare_counts(experiment, runs)
    return runs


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
