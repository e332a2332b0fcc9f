"""Triaxial compression between servo walls."""

import numpy as np

from experiment import Experiment
from measures import late_mean
from peridem_report.run import Run, moving_average

RADIUS = 1e-3


def conduct(experiment: Experiment) -> list[Run]:
    count, nodes = experiment.pick(check=(30, 100), small=(128, 200), paper=(1000, 1300))
    ratios, volumes = experiment.plot(
        "shear", "Strength and dilation", "The ratio is averaged over 2 % of the stroke.",
        ("Axial strain (%)", "Axial over confining stress"),
        ("Axial strain (%)", "Change of volume (%)"))
    friction = np.degrees(np.arctan(experiment.value("friction", 0.5)))
    runs = []
    for confining in experiment.pick(check=[2e5], small=[2e5, 2e6], paper=[2e5, 5e5, 2e6]):
        case = experiment.case(f"{confining / 1e3:g}kPa")
        case.mesh("pack", f"sand:{RADIUS}", "--count", count, "--nodes", nodes, "--aspect", 2,
                  "--density", 1200)
        runs.append(run := case.solve(confining=confining,
                                      settle=experiment.pick(check=4e-4, small=4e-4, paper=1e-3)))

        loading = run.loading()
        strain, held = loading["strain"], experiment.value("confining", confining)
        axial = (loading["top_stress"] + loading["bottom_stress"]) / 2
        ratio = moving_average(strain, axial / held, 0.02 * strain[-1])
        change = 100 * ((1 + loading["void_ratio"]) / (1 + loading["void_ratio"][0]) - 1)
        ratios.plot(100 * strain, ratio, label=case.label)
        volumes.plot(100 * strain, change, label=case.label)

        late = late_mean(ratio, 0.5)
        result = experiment.result
        result("Axial over confining stress at the start", case.label, ratio[0], "", "1")
        result("Side stress off its target, root mean square", case.label,
               100 * np.sqrt(np.mean((loading["side_stress"] / held - 1)**2)), "%", "0")
        result("Friction angle in the second half", case.label,
               np.degrees(np.arcsin((late - 1) / (late + 1))), "degrees",
               f"above the contacts' {friction:.1f}, unless the grains crush")
        result("Change of volume", case.label, change[-1], "%", "less under more stress")
        result("Relative breakage", case.label, run.breakage["breakage"][-1], "",
               "more under more stress")
    return runs


if __name__ == "__main__":
    Experiment(__file__, __doc__).main(conduct)
