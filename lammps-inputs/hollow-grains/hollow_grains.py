"""Hollow spheres: does the stress converge with their number?"""

from experiment import Experiment
from measures import compare_counts
from peridem_report.run import Run

RADIUS, INNER = 1e-3, 0.7e-3


def conduct(experiment: Experiment) -> list[Run]:
    nodes = experiment.options.nodes or experiment.pick(check=180, small=350, paper=1330)
    runs = []
    for count in experiment.pick(check=[20, 40], small=[40, 60, 80, 100],
                                 paper=[400, 600, 800, 1000]):
        case = experiment.case(f"{count}-shells")
        case.mesh("pack", f"shell:{RADIUS},{INNER}", "--count", count, "--nodes", nodes,
                  "--fraction", experiment.options.fraction, "--density", 1200)
        runs.append(case.solve())
    compare_counts(experiment, runs)
    return runs


if __name__ == "__main__":
    study = Experiment(__file__, __doc__)
    study.parser.add_argument("--nodes", metavar="N", help="in a shell (by the size)")
    study.parser.add_argument("--fraction", metavar="F", default=0.25,
                              help="the solid fraction at the start (%(default)s)")
    study.main(conduct)
