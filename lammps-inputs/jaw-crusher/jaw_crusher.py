"""A jaw crusher, against a measured grading of its product."""

import tempfile
from pathlib import Path

import numpy as np

import quartz
from case import Case
from experiment import Experiment, positive
from measures import KWH_PER_TONNE, mass_passing
from nodes import read_grains, read_variable
from peridem_report.measured import read_sieves
from peridem_report.run import Run
from peridem_report.scene import Nodes
from peridem_report.tables import BadInput
from stl import prism, write_stl

MM = 1e-3
MEASURED_FEED, DENSITY = [13.2, 16], 2700
GAPE, CLOSED_SIDE = 90 * MM, 7.5 * MM
THICKNESS, FRACTION = 1.6, 0.4    # of the feed's layer, in its sizes; the solid's usual share there


def pack_feed(experiment: Experiment, case: Case) -> None:
    options = experiment.options
    count, nodes = experiment.pick(check=(2, 60), small=(12, 500), paper=(100, 2000))
    count = options.count or count
    width = np.sqrt(count * np.pi / 6 / FRACTION / THICKNESS)
    with tempfile.TemporaryDirectory() as folder:
        sheet = Path(folder, "feed.csv")
        sheet.write_text("{},0\n{},100\n".format(*options.feed))
        case.mesh("pack", "sand:1", "--sieve", sheet, "--scale", MM, "--count", count,
                  "--nodes", options.nodes or nodes, "--seed", options.seed, "--density", DENSITY,
                  "--aspect", f"{THICKNESS / width:.4g}", "--walls", "solid",
                  "--radius", quartz.CONTACT_RADIUS)


def write_jaw(path: Path, width: float, height: float) -> None:
    """It reaches beyond the cheeks."""
    back = GAPE + CLOSED_SIDE
    outline = np.array([(back, 0), (back, height), (GAPE, height), (CLOSED_SIDE, 0)])
    x, z = outline.mean(axis=0)
    write_stl(path, prism(outline - (x, z), width + 2 * CLOSED_SIDE) + (x, -CLOSED_SIDE, z))


def summarise(experiment: Experiment, run: Run) -> None:
    result, is_measured = experiment.result, experiment.options.feed == MEASURED_FEED
    measured = read_sieves(Path(__file__).with_name("granodiorite.csv"))
    if is_measured:
        experiment.page.sieves = [measured]
    last = run.sieve_grading["step"][-1]
    for opening, share in zip(measured.x, measured.y):
        if opening >= run.resolution(by_sieve=True):
            result(f"Passing {opening / MM:g} mm", run.label,
                   100 * mass_passing(run.sieve_grading, "opening", opening, last), "%",
                   f"{100 * share:.1f} %, measured" * is_measured)
    result("Single nodes", run.label, 100 * run.breakage["single_nodes"][-1], "%")
    result("Energy", run.label, run.history["wall_work"][-1] / run.history["solid_volume"][0]
           / DENSITY / KWH_PER_TONNE, "kWh/t", "0.110 kWh/t, measured" * is_measured)
    result("Nodes that have not left the jaws", run.label,
           100 * np.mean(Nodes(run, run.frames[-1]).points[:, 2] > 0), "%",
           "below 0.5 %, or add cycles")


def conduct(experiment: Experiment) -> list[Run]:
    finest, coarsest = experiment.options.feed
    if not 0 < finest < coarsest <= GAPE / MM / 2:
        raise BadInput(f"--feed needs two rising openings in mm, up to {GAPE / MM / 2:g}")
    if not 5 <= experiment.options.nip <= 30:
        raise BadInput("--nip must lie between 5 and 30 degrees")
    slope = np.tan(np.radians(experiment.options.nip))
    height = (GAPE - CLOSED_SIDE) / slope
    case = experiment.case("jaws")
    pack_feed(experiment, case)
    width, thickness = (read_variable(case.folder / "sample.lmp", f"wall_{axis}hi")
                        for axis in "yz")
    if not case.state():
        write_jaw(case.folder / "jaw.stl", width, height)

    # Larger grains are weaker. Lowering the modulus in place of the stretch lengthens the step.
    size = np.sqrt(finest * coarsest) * MM
    weakening = (2 * quartz.RADIUS / size)**experiment.value("exponent", quartz.default("exponent"))
    grains = read_grains(case.folder / "sample.data")
    run = case.solve(gape=GAPE, height=f"{height:.6g}", seed=experiment.options.seed,
                     start=f"{max(thickness - CLOSED_SIDE, 0) / slope:.6g}",
                     youngs=f"{weakening * quartz.default('youngs'):.4g}",
                     speedup=experiment.pick(check=16, small=4, paper=2),
                     flaws=quartz.flaws_in_spacings(max(map(len, grains))))
    summarise(experiment, run)
    return [run]


if __name__ == "__main__":
    study = Experiment(__file__, __doc__)
    add = study.parser.add_argument
    add("--feed", metavar=("FINEST", "COARSEST"), nargs=2, type=float, default=MEASURED_FEED,
        help="the sieves that the feed lies between, in mm (default: 13.2 16)")
    add("--nip", metavar="DEGREES", type=float, default=20,
        help="the angle between the closed jaws (default: %(default)s)")
    add("--count", metavar="N", type=positive, help="the number of grains (default: set by --size)")
    add("--nodes", metavar="N", type=positive,
        help="the number of nodes in a grain (default: set by --size)")
    add("--seed", metavar="K", type=positive, default=1,
        help="the random seed of the shapes, the packing and the flaws (default: 1)")
    study.main(conduct)
