"""A sphere between platens, against Hertz."""

import numpy as np

from experiment import Experiment, positive
from peridem_report.run import Run
from peridem_report.tables import Array

RADIUS = 1e-3


def conduct(experiment: Experiment) -> list[Run]:
    modulus = experiment.value("youngs", 3e9) / (1 - experiment.poisson()**2)

    def hertz(depth: Array) -> Array:
        return np.asarray(4 / 3 * modulus * RADIUS**2 * np.maximum(depth, 0)**1.5)

    axes, = experiment.plot("hertz", "Force against indentation", "The indentation is that of "
                            "one platen into the sphere's true surface.",
                            ("Indentation over the radius (%)", "Force (N)"))
    for nodes in experiment.options.spacings or experiment.pick(check=[8, 16], small=[8, 16, 32],
                                                                paper=[16, 32, 64]):
        case = experiment.case(f"radius-{nodes}")
        case.mesh("grain", f"sphere:{RADIUS}", "--spacing", RADIUS / nodes, "--density", 1200)
        run = case.solve(radius=RADIUS)
        depth, force = 1 - run.wall("zhi")["position"] / RADIUS, run.wall("zhi")["fz"]
        axes.plot(100 * depth, force, label=f"{nodes} spacings in the radius")
        for level in (0.025, 0.05):
            experiment.result(f"Force over Hertz's at {100 * level:g} %", case.label,
                              np.interp(level, depth, force / hertz(np.array(level))), "", "1")

        # A laboratory, unsure of where contact begins, fits a line to the force to the power 2/3.
        deep = depth > 0.03
        slope, start = np.polyfit(depth[deep], (force[deep] / hertz(np.ones(1)))**(2 / 3), 1)
        experiment.result("Fitted over true modulus", case.label, slope**1.5, "", "1")
        experiment.result("Fitted start of contact, off the surface", case.label,
                          start / slope * nodes, "spacings", "0")
    axes.plot(100 * depth, hertz(depth), "k--", label="Hertz")
    return [run]


if __name__ == "__main__":
    study = Experiment(__file__, __doc__)
    study.parser.add_argument("--spacings", metavar="N", type=positive, nargs="+",
                              help="the numbers of node spacings in the radius (default: set by "
                              "--size)")
    study.main(conduct)
