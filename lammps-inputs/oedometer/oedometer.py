"""Oedometer compression of quartz sand with Weibull strengths."""

import numpy as np

from experiment import Experiment
from measures import late_mean
from peridem_report.run import Run, moving_average
from peridem_report.tables import Array

RADIUS = 0.5e-3


def knee(x: Array, y: Array) -> int:
    """The point that lies farthest above the chord between the curve's ends."""
    return int(np.argmax(y - np.interp(x, x[[0, -1]], y[[0, -1]])))


def conduct(experiment: Experiment) -> list[Run]:
    count, nodes = experiment.pick(check=(24, 100), small=(64, 250), paper=(500, 1300))
    axes, = experiment.plot("yield", "Yield", "The dot is the knee: the point farthest above the "
                            "curve's chord.", ("Largest stress so far (MPa)", "Void ratio"))
    runs, yields = [], []
    for gc in (10, 40):
        case = experiment.case(f"gc-{gc}")
        case.mesh("pack", f"sand:{RADIUS}", "--count", count, "--nodes",
                  experiment.options.nodes or nodes, "--container", "cylinder", "--aspect", 0.6,
                  "--walls", "solid", "--density", 2650)
        runs.append(run := case.solve(gc=gc, speed=experiment.pick(check=4, small=2, paper=1)))

        # The bottom wall is spared the piston's impacts. The curve is its last two decades.
        loading = run.loading()
        stress = np.maximum.accumulate(moving_average(
            loading["strain"], loading["bottom_stress"], 0.02 * loading["strain"][-1])) / 1e6
        loaded = stress > stress[-1] / 100
        stress, voids, steps = (each[loaded]
                                for each in (stress, loading["void_ratio"], loading["step"]))
        corner = knee(np.log(stress), voids)
        yields.append(stress[corner])
        axes.semilogx(stress, voids, "o-", markevery=[corner], label=case.label)

        touching = [np.sum(list(frame.read().values())[-1]) for frame in run.chains]
        result = experiment.result
        result("Yield stress", case.label, yields[-1], "MPa")
        result("Relative breakage at yield", case.label,
               np.interp(steps[corner], run.breakage["step"], run.breakage["breakage"]), "",
               "small: yield is the onset of crushing")
        result("Touching pairs of nodes at yield", case.label,
               np.interp(steps[corner], [frame.step for frame in run.chains], touching), "")
        result("Relative breakage at the end", case.label, run.breakage["breakage"][-1], "")
        for wall, expected in (("bottom", "1, if the loading is slow"), ("side", "")):
            mean, top = (late_mean(loading[f"{each}_stress"], 0.5) for each in (wall, "top"))
            result(f"{wall.title()} over top stress", case.label, mean / top, "", expected)
    experiment.result("Ratio of the yield stresses", "four times the fracture energy",
                      yields[1] / yields[0], "", "2, as strength goes with its root")
    return runs


if __name__ == "__main__":
    study = Experiment(__file__, __doc__)
    study.parser.add_argument("--nodes", metavar="N", help="in a grain (by the size)")
    study.main(conduct)
