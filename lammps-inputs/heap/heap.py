"""A poured heap, and its angle of repose."""

import numpy as np

from experiment import Experiment
from measures import cone_angle, late_mean
from peridem_report.run import Run

DIAMETER, DENSITY, SHAPES = 0.01, 1200, 8


def conduct(experiment: Experiment) -> list[Run]:
    count, nodes = experiment.pick(check=(27, 30), small=(300, 60), paper=(3000, 200))
    case = experiment.case("heap")
    case.mesh("pack", f"sand:{DIAMETER / 2}", "--count", SHAPES, "--nodes", nodes, "--density",
              DENSITY, "--packing", "grid", "--molecules")
    run = case.solve(count=count, size=DIAMETER,
                     shapes=" ".join(f"sample.{k + 1}.mol" for k in range(SHAPES)))

    last = run.frames[-1].read()
    x, y, z = last["points"].T
    radius = np.hypot(x - np.median(x), y - np.median(y))
    angle = cone_angle(radius, z)
    weight = 9.81 * DENSITY * run.history["solid_volume"][-1]
    experiment.result("Grains in the box", case.label, len(np.unique(last["mol"])), "")
    experiment.result("Angle of repose", case.label, np.degrees(angle), "degrees",
                      "30 to 40 for angular sand")
    experiment.result("Force on the floor over the weight", case.label,
                      -late_mean(run.wall("zlo")["fz"]) / weight, "", "1")

    axes, = experiment.plot("profile", "The heap's profile", "Each node, and the cone that has the "
                            "same median distance and height.",
                            ("Distance from the axis (mm)", "Height (mm)"))
    base = 2e3 * np.median(radius)
    axes.plot(1e3 * radius, 1e3 * z, ".", markersize=1)
    axes.plot([0, base], [base * np.tan(angle), 0], "k")
    axes.set(xlim=(0, 2 * base), aspect="equal")
    return [run]


if __name__ == "__main__":
    Experiment(__file__, __doc__).main(conduct)
