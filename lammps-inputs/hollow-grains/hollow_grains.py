"""Hollow spheres: does the stress converge with their number?"""

from experiment import Experiment
from peridem_report.run import Run
from piles import add_pile_options, crush_piles


def conduct(experiment: Experiment) -> list[Run]:
    counts = experiment.pick(check=[20, 40], small=[40, 60, 80, 100], paper=[400, 600, 800, 1000])
    return crush_piles(experiment, ["shell:1e-3,0.7e-3"], counts,
                       nodes=experiment.pick(check=180, small=350, paper=1330))


if __name__ == "__main__":
    study = Experiment(__file__, __doc__)
    add_pile_options(study, fraction=0.25)
    study.main(conduct)
