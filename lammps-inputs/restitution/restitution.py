"""The restitution of two cubes, against the damping ratio."""

import numpy as np

from experiment import Experiment
from peridem_report.run import Run

SIDE, DENSITY = 1e-3, 1200
SOFT, DEFAULT = 0.1, 15    # contact factors; with the first, the cubes are all but rigid


def rebound(ratio: float) -> float:
    """Of a mass on a spring and a dashpot that never pull, below critical damping."""
    return float(np.exp(-2 * ratio * np.arccos(ratio) / np.sqrt(1 - ratio**2)))


def conduct(experiment: Experiment) -> list[Run]:
    bulk, horizon = experiment.value("youngs", 3e9) / 1.5, experiment.value("horizon", 3.015)
    labels = ("Damping ratio of the contact law", "Restitution")
    panels = experiment.plot(
        "restitution", "Restitution", "The lines are those of rigid cubes n nodes across, whose "
        "damping ratio is the law's over the root of n.", labels, labels)
    for factor, axes in zip((SOFT, DEFAULT), panels):
        axes.set(title=f"Contact factor {factor}", ylim=(0, 1.02))
        for across in experiment.pick(check=[4], small=[2, 4, 8], paper=[4, 8, 16]):
            spacing = SIDE / across
            stiffness = across**2 * factor * 18 * bulk * spacing / (np.pi * horizon**5)
            lasts = np.pi * np.sqrt(DENSITY * SIDE**3 / 2 / stiffness)
            dampings = experiment.pick(check=[0.3], small=[0, 0.1, 0.5], paper=[0, 0.1, 0.3, 0.5])
            found = []
            for damping in dampings:
                case = experiment.case(f"factor-{factor}-across-{across}-damping-{damping}")
                case.mesh("grain", f"cube:{SIDE}", "--spacing", spacing, "--density", DENSITY,
                          name="cube")
                case.mesh("combine", case.folder / "cube.data", case.folder / "cube.data",
                          "--shift", f"{SIDE + spacing / 1e4},0,0")
                run = case.solve(factor=factor, damping=damping, duration=3 * lasts, safety=0.2)
                found.append(float((case.folder / "restitution.txt").read_text()))
                experiment.result("Restitution", case.label, found[-1], "",
                                  f"{rebound(damping / np.sqrt(across)):.4f} if rigid")
            dots, = axes.plot(dampings, found, "o", label=f"n = {across}")
            line = np.linspace(0, max(dampings))
            axes.plot(line, [rebound(each / np.sqrt(across)) for each in line],
                      color=dots.get_color(), linewidth=1)
    return [run]


if __name__ == "__main__":
    Experiment(__file__, __doc__).main(conduct)
