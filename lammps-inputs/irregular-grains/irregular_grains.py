"""Irregular grains: does the stress converge with their number?"""

from experiment import Experiment
from measures import compare_counts
from peridem_report.run import Run


def conduct(experiment: Experiment) -> list[Run]:
    options = experiment.options
    source = (options.scans, "--scale", options.scale) if options.scans else ("sand:1e-3",)
    nodes = options.nodes or experiment.pick(check=100, small=300, paper=1300)
    runs = []
    for count in experiment.pick(check=[30, 60], small=[50, 100, 150, 200],
                                 paper=[400, 600, 800, 1000]):
        case = experiment.case(f"{count}-grains")
        case.mesh("pack", *source, "--count", count, "--nodes", nodes, "--fraction",
                  options.fraction, "--density", 1200)
        runs.append(case.solve())
    compare_counts(experiment, runs)
    return runs


if __name__ == "__main__":
    study = Experiment(__file__, __doc__)
    study.parser.add_argument("--scans", metavar="FOLDER", help="in place of generated sand")
    study.parser.add_argument("--scale", metavar="S", default=1, help="metres in a scan's unit (1)")
    study.parser.add_argument("--nodes", metavar="N", help="in a grain (by the size)")
    study.parser.add_argument("--fraction", metavar="F", default=0.42,
                              help="the solid fraction at the start (%(default)s)")
    study.main(conduct)
