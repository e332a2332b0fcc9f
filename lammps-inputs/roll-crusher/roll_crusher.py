"""A roll crusher: the product's grading, and the energy for each tonne.

Other arguments go to peridem-mesh pack. A SOURCE among them is a scan, a folder of scans or a
built-in shape; the default is generated sand. Lengths are in metres: for scans in millimetres, add
--scale 1e-3. The crusher's sizes are in diameters of the largest grain.
"""

import numpy as np

import quartz
from experiment import Experiment, with_defaults
from measures import KWH_PER_TONNE
from nodes import read_grains, read_variable
from peridem_report.run import Run
from peridem_report.tables import BadInput
from stl import prism, write_stl

SIDES = 720
FRACTION, CHUTE = 0.15, 2.6    # of solid in the feed; the chute's usual width, in diameters


def size_passing(run: Run, step: int, share: float) -> float:
    rows = run.grading["step"] == step
    return float(run.grading["diameter"][rows][np.argmax(run.grading["passing"][rows] >= share)])


def summarise(experiment: Experiment, run: Run, mass: float) -> None:
    result, history = experiment.result, run.history
    feed, product = (size_passing(run, step, 0.8) for step in run.grading["step"][[0, -1]])
    result("Size that 80 % of the feed passes", run.label, 1e3 * feed, "mm")
    result("Size that 80 % of the product passes", run.label, 1e3 * product, "mm")
    result("Median size of the product", run.label, 1e3 * run.breakage["d50"][-1], "mm")
    result("Single nodes", run.label, 100 * run.breakage["single_nodes"][-1], "%")

    work, thrown = history["wall_work"][-1], history["kinetic"][-1] - history["kinetic"][0]
    result("Energy", run.label, work / mass / KWH_PER_TONNE, "kWh/t")
    result("Energy, less what the product carries off", run.label,
           (work - thrown) / mass / KWH_PER_TONNE, "kWh/t")

    left, right = run.wall("mesh"), run.wall("mesh2")
    force, torque = experiment.plot("rolls", "The load on the rolls", "The force that parts them, "
                                    "and the torque that drives both.",
                                    ("Time (ms)", "Force (N)"), ("Time (ms)", "Torque (N m)"))
    force.plot(1e3 * left["time"], (right["fx"] - left["fx"]) / 2, linewidth=0.8)
    torque.plot(1e3 * left["time"], right["ty"] - left["ty"], linewidth=0.8)


def conduct(experiment: Experiment) -> list[Run]:
    options = experiment.options
    if not 0 < options.gap < 1 < options.rolls or options.flutes < 0:
        raise BadInput("--gap must lie between 0 and 1, --rolls above 1, and --flutes at 0 or more")
    count, nodes = experiment.pick(check=(3, 150), small=(12, 500), paper=(200, 1000))
    words = with_defaults(experiment.words, f"sand:{quartz.RADIUS}", {
        "--count": count, "--nodes --spacing": nodes, "--density": quartz.DENSITY,
        "--fraction --void-ratio": FRACTION, "--walls": "solid", "--radius": quartz.CONTACT_RADIUS})
    count = int(words[words.index("--count") + 1])
    aspect = min(np.pi / 6 * count / FRACTION / CHUTE**3, 100)
    case = experiment.case("rolls")
    case.mesh("pack", *with_defaults(words, "", {"--aspect": f"{aspect:.4g}"}))

    grains = read_grains(case.folder / "sample.data")
    diameter = np.cbrt(6 / np.pi * max(grain[:, 0].sum() for grain in grains))
    radius = options.rolls * diameter / 2
    angle = np.linspace(0, 2 * np.pi, max(SIDES, 12 * options.flutes), endpoint=False)
    outline = radius - options.depth * diameter * np.sin(options.flutes * angle / 2)**2
    if not case.state():
        write_stl(case.folder / "roll.stl",
                  prism(outline[:, None] * np.column_stack([np.cos(angle), np.sin(angle)]),
                        read_variable(case.folder / "sample.lmp", "wall_yhi") + diameter))
    run = case.solve(radius=f"{radius:.6g}", gap=f"{options.gap * diameter:.6g}",
                     size=f"{diameter:.6g}",
                     flaws=quartz.flaws_in_spacings(max(map(len, grains))))
    density = float(words[words.index("--density") + 1])
    summarise(experiment, run, density * run.history["solid_volume"][0])
    return [run]


if __name__ == "__main__":
    study = Experiment(__file__, __doc__)
    add = study.parser.add_argument
    add("--rolls", metavar="D", type=float, default=30,
        help="the rolls' diameter, in grain diameters (default: %(default)s)")
    add("--gap", metavar="G", type=float, default=0.5,
        help="the gap between the rolls, in grain diameters (default: %(default)s)")
    add("--flutes", metavar="N", type=int, default=0,
        help="the number of grooves along each roll (default: none)")
    add("--depth", metavar="H", type=float, default=0.2,
        help="the grooves' depth, in grain diameters (default: %(default)s)")
    study.main(conduct, free=True)
