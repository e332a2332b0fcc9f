"""A cracked plate's failure load, against Griffith."""

import numpy as np

from experiment import Experiment, positive
from peridem_report.run import Run
from peridem_report.tables import BadInput

WIDTH, HEIGHT, CRACK = 0.032, 0.064, 0.004    # the crack is twice as long
DENSITY = 1200


def conduct(experiment: Experiment) -> list[Run]:
    youngs, gc = experiment.value("youngs", 3e9), experiment.value("gc", 135)

    # With Feddersen's factor for a strip of finite width
    exact = np.sqrt(youngs * gc / (np.pi * CRACK) * np.cos(np.pi * CRACK / WIDTH))
    top, duration = 1.5 * exact, 40 * HEIGHT / np.sqrt(youngs / DENSITY)
    axes, = experiment.plot("failure", "Failure stress", "The stress on the ends when the crack "
                            "has grown by a quarter.",
                            ("Horizon over half the crack's length", "Stress over Griffith's"))
    axes.axhline(1, color="k", linestyle="--", linewidth=1)
    for horizon, resolutions in experiment.pick(check={3: [8]}, small={3: [4, 8, 16], 6: [8, 16]},
                                                paper={3: [8, 16, 32], 6: [8, 16, 32]}).items():
        ratios = []
        resolutions = experiment.options.spacings or resolutions
        for nodes in resolutions:
            case = experiment.case(f"horizon-{horizon}-crack-{nodes}")
            case.mesh("grain", f"rectangle:{WIDTH},{HEIGHT}", "--spacing", CRACK / nodes,
                      "--density", DENSITY)
            run = case.solve(horizon=1.005 * horizon, crack=CRACK, stress=top, duration=duration,
                             rows=2000)
            growth = run.history["broken"] / run.history["cut"]
            if growth[-1] < 1:
                raise BadInput(f"{case.folder}: the crack has not run at {top:.3g} Pa")
            failure = top * (run.history["time"][np.argmax(growth > 0.25)] / duration)**2
            ratios.append(failure / exact)
            experiment.result("Failure stress", case.label, failure / 1e6, "MPa",
                              f"{exact / 1e6:.3f} MPa")
        axes.plot(1.005 * horizon / np.array(resolutions), ratios, "o-",
                  label=f"A horizon of {horizon} spacings")
    axes.set_xlim(left=0)
    return [run]


if __name__ == "__main__":
    study = Experiment(__file__, __doc__)
    study.parser.add_argument("--spacings", metavar="N", type=positive, nargs="+",
                              help="the numbers of node spacings in half the crack's length "
                              "(default: set by --size)")
    study.main(conduct)
