"""Oedometer compression of a sand."""

from pathlib import Path

import quartz
from experiment import Experiment, above_zero
from laboratory import STAGES
from own_sand import HELP, add_sand_options, describe
from peridem_report.measured import read_compression
from peridem_report.run import Run
from peridem_report.tables import BadInput
from piston import conduct_piston
from preparation import add_density_options, wants_cell
from staged import conduct_stages

SHAPES = {"2qr": "sand", "otc": "rounded"}    # of the measured sands


def conduct(experiment: Experiment) -> list[Run]:
    options = experiment.options
    named = options.sand if options.sand in SHAPES else None
    if options.sand and not named and not Path(options.sand).is_file():
        raise BadInput(f"--sand takes 2qr, otc or a sand file, and there is no file {options.sand}")
    sand = describe(experiment, None if named else options.sand, SHAPES[named or "2qr"])
    curve = quartz.measured_sand(named or "2qr") if named or not sand.has_own_grains else None
    if options.compression:
        curve = read_compression(options.compression)
        print(curve.reading, flush=True)
    experiment.page.compressions = [curve] if curve else []
    if not (wants_cell(experiment, "stages") or options.container == "periodic"
            or not (options.container or curve)):
        return conduct_piston(experiment, sand, curve)
    if curve and not (options.no_fit or sand.has_strength):
        experiment.remarks.append("A test in stages fits nothing. The test under a piston, with "
                                  "no --stages and no density, fits the stretch to the curve.")
    return conduct_stages(experiment, sand, curve)


if __name__ == "__main__":
    study = Experiment(__file__, f"{__doc__}\n{HELP}", decks=[STAGES])
    add_sand_options(study, "a file that describes the sand; or 2qr (the default) or otc, two "
                     "measured quartz sands")
    add_density_options(study)
    add = study.parser.add_argument
    add("--stages", metavar="S", nargs="+", type=above_zero,
        help="the stresses in Pa, rising or falling; each is held until the sample is at rest")
    add("--compression", metavar="FILE", type=Path, help="a measured compression curve of the sand")
    add("--no-fit", action="store_true",
        help="do not fit the sand's strength to the measured curve")
    add("--container", choices=("periodic", "slab", "cylinder"),
        help="periodic loads a cell in stages. slab and cylinder use a piston, on a sample that "
        "is periodic across or in a smooth ring. The default is slab if there is a measured "
        "curve and no stages or density, and otherwise periodic")
    add("--rates", action="store_true",
        help="under a piston, repeat the test at half the strength, at half the speed, and with "
        "another packing")
    study.main(conduct, free=True)
