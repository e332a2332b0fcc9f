"""The bulk strength of spheres, shells and jacks."""

from typing import Callable

from experiment import Experiment
from measures import first_splits, late_mean
from peridem_report.run import Run
from peridem_report.tables import Array

RADIUS = 1e-3
SHAPES = {"spheres": f"sphere:{RADIUS}", "shells": f"shell:{RADIUS},{0.7 * RADIUS}",
          "jacks": f"jack:{RADIUS}", "turned-jacks": f"jack:{RADIUS}"}
MEASURES: dict[str, Callable[[Array, Array], float]] = {
    "Mean bulk strength": lambda strain, strength: float(strength.mean()),
    "Peak below 15 % strain": lambda strain, strength: float(strength[strain < 0.15].max()),
    "Mean in the last fifth of the stroke": lambda strain, strength: late_mean(strength)}


def conduct(experiment: Experiment) -> list[Run]:
    count, nodes = experiment.pick(check=(8, 4.5), small=(27, 7.5), paper=(125, 7.5))
    runs = []
    for name, shape in SHAPES.items():
        case = experiment.case(name)
        case.mesh("pack", shape, "--count", count, "--packing", "grid", "--rotate",
                  "yes" if name.startswith("turned") else "no", "--spacing", RADIUS / nodes,
                  "--density", 1200)
        runs.append(case.solve())

    loadings = {run.label: run.loading() for run in runs}
    for quantity, measure in MEASURES.items():
        for name, loading in loadings.items():
            experiment.result(quantity, name, measure(loading["strain"], loading["bulk_strength"]),
                              "N", "spheres, then shells, then jacks")
    for name, loading in loadings.items():
        experiment.result("Solid fraction at the start", name, 1 / (1 + loading["void_ratio"][0]),
                          "")
    for run in runs[:2]:
        splits = first_splits(run)
        experiment.result("Grains that split", run.label, len(splits), "")
        experiment.result("Of those, from pole to pole", run.label, sum(splits.values()), "", "all")
    return runs


if __name__ == "__main__":
    Experiment(__file__, __doc__).main(conduct)
