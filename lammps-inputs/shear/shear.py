"""Simple shear of a sand, in a periodic cell."""

from experiment import Experiment
from laboratory import SHEAR, STAGES
from own_sand import HELP, describe
from peridem_report.run import Run
from shear_tests import ShearTest, add_shear_options


def conduct(experiment: Experiment) -> list[Run]:
    test = ShearTest(experiment, describe(experiment, experiment.options.sand))
    return test.conduct(experiment.options.rates)


if __name__ == "__main__":
    study = Experiment(__file__, f"{__doc__}\n{HELP}", decks=[SHEAR, STAGES])
    add_shear_options(study)
    study.parser.add_argument("--container", choices=("periodic",),
                              help="the only choice is a periodic cell")
    study.parser.add_argument("--rates", action="store_true",
                              help="repeat the test at half the rate, with half the time step, "
                              "and with stiffer grains")
    study.main(conduct, free=True)
