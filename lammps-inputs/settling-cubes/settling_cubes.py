"""Cubes that fall on a plane and settle."""

import numpy as np

from experiment import Experiment
from measures import late_mean
from peridem_report.run import Run

SIDE, DENSITY = 0.01, 1200


def conduct(experiment: Experiment) -> list[Run]:
    across, cells = experiment.pick(check=(2, 6), small=(4, 11), paper=(15, 11))
    case = experiment.case("cubes")
    case.mesh("pack", f"cube:{SIDE}", "--count", across**2, "--packing", "grid", "--aspect",
              1 / across, "--spacing", SIDE / cells, "--density", DENSITY)
    run = case.solve()

    history, floor = run.history, run.wall("zlo")
    weight = across**2 * DENSITY * SIDE**3 * experiment.value("gravity", 9.81)
    carried = -run.walls["fz"].reshape(len(floor["fz"]), -1).sum(axis=1) / weight
    released = history["potential"][0] - history["potential"][-1]
    last = run.frames[-1].read()
    highest = max(last["points"][last["mol"] == cube, 2].mean() for cube in np.unique(last["mol"]))

    experiment.result("Nodes in a cube", case.label, history["nodes"][0] / across**2, "")
    experiment.result("Force on the walls over the weight", case.label, late_mean(carried), "", "1")
    experiment.result("Kinetic energy over that released", case.label,
                      late_mean(history["kinetic"]) / released, "", "0")
    experiment.result("Highest centre over the side", case.label,
                      (highest - floor["position"][0]) / SIDE, "",
                      "0.5 on a face, and up to half a spacing more")
    experiment.result("Broken bonds", case.label, history["broken"][-1], "", "0")

    force, energy = experiment.plot(
        "settling", "Coming to rest", "The vertical force on all walls, and the kinetic energy.",
        ("Time (s)", "Force over the weight"), ("Time (s)", "Kinetic over released energy"))
    force.plot(floor["time"], carried, linewidth=0.8)
    energy.semilogy(history["time"][1:], history["kinetic"][1:] / released)
    return [run]


if __name__ == "__main__":
    Experiment(__file__, __doc__).main(conduct)
