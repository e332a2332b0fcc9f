"""The friction between two grains, against that between their nodes."""

import numpy as np

from experiment import Experiment
from faces import stable_face, turning
from nodes import read_grains
from peridem_report.run import Run
from peridem_report.tables import Array

RADIUS = 1e-3
TURNING = 0.25    # spacings at each end of the stroke, in which the contact reverses its shear


def resistance(place: Array, drag: Array, lift: Array) -> tuple[float, float]:
    """The mean and the largest tangent of the angle that opposes the motion.

    The grains' shapes tilt the force in the same way in both directions. A straight line through
    both takes out their slope and their curvature, and leaves the bumps of the nodes.
    """
    direction = np.sign(np.gradient(place))
    inside = (place > place.min() + TURNING) & (place < place.max() - TURNING)
    place, direction = place[inside], direction[inside]
    angle = np.arctan2(drag, -lift)[inside]
    opposing = direction * (angle - np.polyval(np.polyfit(place, angle, 1), place))
    each_way = [opposing[direction == way].max() for way in (1, -1)]
    return float(np.tan(opposing.mean())), float(np.tan(np.mean(each_way)))


def conduct(experiment: Experiment) -> list[Run]:
    meshes: list[tuple[int, float]] = experiment.pick(
        check=[(250, 1)], small=[(250, 1), (1000, 1), (4000, 1), (1000, 1.24)],
        paper=[(nodes, radius) for nodes in (250, 1000, 4000, 16000) for radius in (1, 1.24, 1.5)])
    frictions = experiment.pick(check=[0, 0.5], small=[0, 0.3, 0.5], paper=[0, 0.1, 0.2, 0.3, 0.5])
    pairs = experiment.pick(check=2, small=6, paper=20)
    panels = experiment.plot(
        "friction", "Friction between grains",
        f"Means of {pairs} pairs, and their standard errors. Smooth grains would lie on the line.",
        ("Friction of the nodes", "While the grains slide"),
        ("Friction of the nodes", "The most that they hold"))
    for axes in panels:
        axes.plot(frictions, frictions, color="gray", linewidth=1)
    for nodes, radius in meshes:
        found = np.zeros((len(frictions), pairs, 2))
        for row, friction in zip(found, frictions):
            label = f"nodes-{nodes}-radius-{radius}-friction-{friction}"
            for pair in range(pairs):
                case = experiment.case(f"{label}-pair-{pair + 1}")
                case.mesh("pack", f"sand:{RADIUS}", "--count", 2, "--nodes", nodes, "--packing",
                          "grid", "--density", 1200, "--seed", pair + 1)
                lower, upper = map(stable_face, read_grains(case.folder / "sample.data"))
                run = case.solve(friction=friction, reach=radius, lower=turning(lower, 1),
                                 upper=turning(upper, -1))
                row[pair] = resistance(*np.loadtxt(case.folder / "slide.txt").T[1:])
            for name, values in zip(("Sliding friction", "Holding friction"), row.T):
                experiment.result(name, label, values.mean(), "", f"{friction} if smooth")
                experiment.result(f"{name}, standard deviation", label, values.std(ddof=1), "")
        for axes, values in zip(panels, found.T):
            axes.errorbar(frictions, values.mean(axis=0), values.std(axis=0, ddof=1) / pairs**0.5,
                          marker="o", capsize=3, label=f"{nodes} nodes, radius {radius} h")
    return [run]


if __name__ == "__main__":
    Experiment(__file__, __doc__).main(conduct)
