"""Irregular grains: does the stress converge with their number?"""

from experiment import Experiment
from peridem_report.run import Run
from piles import add_pile_options, crush_piles


def conduct(experiment: Experiment) -> list[Run]:
    options = experiment.options
    source = [options.scans, "--scale", options.scale] if options.scans else ["sand:1e-3"]
    counts = experiment.pick(check=[30, 60], small=[50, 100, 150, 200], paper=[400, 600, 800, 1000])
    return crush_piles(experiment, source, counts,
                       nodes=experiment.pick(check=100, small=300, paper=1300))


if __name__ == "__main__":
    study = Experiment(__file__, __doc__)
    study.parser.add_argument("--scans", metavar="FOLDER",
                              help="use these scanned grains in place of generated sand")
    study.parser.add_argument("--scale", metavar="S", default=1,
                              help="the factor that turns the scans' lengths into metres "
                              "(default: 1)")
    add_pile_options(study, fraction=0.42)
    study.main(conduct)
