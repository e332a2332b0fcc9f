"""Two stacked hollow spheres, beside one alone."""

import numpy as np

from experiment import Experiment
from measures import peak_force
from peridem_report.frames import field
from peridem_report.run import Run

RADIUS, INNER = 1e-3, 0.5e-3


def conduct(experiment: Experiment) -> list[Run]:
    spacing = RADIUS / experiment.pick(check=8, small=12, paper=24)
    runs = []
    for label, count in (("one", 1), ("two", 2)):
        case = experiment.case(label)
        case.mesh("pack", f"shell:{RADIUS},{INNER}", "--count", count, "--aspect", count,
                  "--packing", "grid", "--rotate", "no", "--spacing", spacing, "--density", 1200)
        runs.append(case.solve())
        experiment.result("Peak force", label, peak_force(runs[-1]), "N",
                          "that of one, as the same force passes through both" * (count == 2))

    nodes = runs[-1].frames[-1].read()
    for name, grain in (("lower", 1), ("upper", 2)):
        labels = np.asarray(field(nodes, "fragment"))[nodes["mol"] == grain]
        sizes = np.unique(labels, return_counts=True)[1] / len(labels)
        experiment.result("Pieces above 5 % of a sphere", name, np.sum(sizes > 0.05), "",
                          "both break up")
        experiment.result("Largest piece", name, 100 * sizes.max(), "%")
    return runs


if __name__ == "__main__":
    Experiment(__file__, __doc__).main(conduct)
