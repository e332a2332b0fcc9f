"""The speed of a wave in a bar."""

import numpy as np

from experiment import Experiment
from peridem_report.run import Run

LENGTH, WIDTH, DENSITY = 0.01, 0.001, 1200


def quarter_period(run: Run) -> float:
    """When the kinetic energy is least, by a parabola through the rows around."""
    time, kinetic = run.history["time"], run.history["kinetic"]
    near = kinetic < kinetic.min() + 0.05 * kinetic[0]
    square, linear, _ = np.polyfit(time[near] / time[-1], kinetic[near], 2)
    return float(-linear / (2 * square) * time[-1])


def conduct(experiment: Experiment) -> list[Run]:
    exact = np.sqrt(experiment.value("youngs", 3e9) / DENSITY)
    resolutions = experiment.pick(check=[6, 12], small=[6, 12, 24], paper=[12, 24, 48])
    axes, = experiment.plot("speed", "Wave speed", "Against the root of E over the density.",
                            ("Spacing over the bar's width", "Speed over the exact one"))
    axes.axhline(1, color="k", linestyle="--", linewidth=1)
    for correction in ("none", "surface"):
        ratios = []
        for across in resolutions:
            case = experiment.case(f"{correction}-{across}")
            case.mesh("grain", f"box:{LENGTH},{WIDTH},{WIDTH}", "--spacing", WIDTH / across,
                      "--density", DENSITY)
            run = case.solve(correction=correction, length=LENGTH, duration=0.85 * LENGTH / exact)
            speed = LENGTH / (2 * quarter_period(run))
            ratios.append(speed / exact)
            experiment.result("Wave speed", case.label, speed, "m/s", f"{exact:.0f} m/s")
        axes.plot(1 / np.array(resolutions), ratios, "o-", label=f"correction {correction}")
    axes.set_xlim(left=0)
    return [run]


if __name__ == "__main__":
    Experiment(__file__, __doc__).main(conduct)
