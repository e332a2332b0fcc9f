"""Triaxial compression between servo walls."""

from dataclasses import dataclass

import numpy as np

import quartz
from experiment import Experiment
from measures import late_mean
from peridem_report.run import Run, moving_average
from peridem_report.tables import Array, BadInput


@dataclass
class Sand:
    """With the loads and the rates that suit its stiffness."""
    radius: float
    density: float
    friction: float
    stresses: tuple[float, float, float]
    speed: float
    servo: float
    settle: float


SANDS = {"quartz": Sand(quartz.RADIUS, quartz.DENSITY, quartz.default("friction"),
                        (6e6, 1.5e7, 3e7), 3, 15, 1.5e-4),
         "m2": Sand(1e-3, 1200, 0.5, (2e5, 5e5, 2e6), 2, 5, 4e-4)}


def shear(experiment: Experiment, confining: float, variant: str = "", seed: int = 1,
          **variables: float) -> Run:
    count, nodes = experiment.pick(check=(30, 100), small=(128, 200), paper=(1000, 1300))
    case = experiment.case(f"{confining / 1e3:g}kPa{variant}")
    material, sand = experiment.options.material, SANDS[experiment.options.material]
    words = ["--count", count, "--nodes", nodes, "--aspect", 2, "--walls", "solid", "--seed", seed]
    if material == "quartz":
        words += ["--radius", quartz.CONTACT_RADIUS]
        variables["flaws"] = quartz.flaws_in_spacings(nodes)
    case.mesh("pack", f"sand:{sand.radius}", "--density", sand.density, *words)
    variables.setdefault("speed", sand.speed)
    return case.solve(material=material, confining=confining, servo=sand.servo,
                      settle=sand.settle * experiment.pick(check=1, small=1, paper=2.5),
                      **variables)


def stress_ratio(run: Run, held: float) -> Array:
    loading = run.loading()
    axial = (loading["top_stress"] + loading["bottom_stress"]) / 2
    return moving_average(loading["strain"], axial / held, 0.02 * loading["strain"][-1])


def friction_angle(ratio: Array) -> float:
    late = late_mean(ratio, 0.5)
    return float(np.degrees(np.arcsin((late - 1) / (late + 1))))


def study_rates(experiment: Experiment, usual: Run, confining: float) -> None:
    """Whether the step and the speed matter more than the choice of a packing does."""
    held = experiment.value("confining", confining)
    others = [shear(experiment, confining, f"-seed-{seed}", seed) for seed in (2, 3)]
    variants = [shear(experiment, confining, "-short-step", safety=0.2),
                shear(experiment, confining, "-slow",
                      speed=SANDS[experiment.options.material].speed / 4)]
    axes, = experiment.plot(f"rates-{usual.label}", "Step, speed and packing",
                            "The short step and the slow lid are a quarter of the usual ones.",
                            ("Axial strain (%)", "Axial over confining stress"))
    for run in (usual, *variants, *others):
        axes.plot(100 * run.loading()["strain"], stress_ratio(run, held),
                  ":" if run in others else "-", label=run.label)
    for run in (*variants, *others):
        experiment.result("Friction angle in the second half", run.label,
                          friction_angle(stress_ratio(run, held)), "degrees",
                          "" if run in others else f"that of {usual.label}, within the scatter")
    angles = [friction_angle(stress_ratio(run, held)) for run in (usual, *others)]
    experiment.result("Scatter of three packings, standard deviation", usual.label,
                      np.std(angles, ddof=1), "degrees")


def conduct(experiment: Experiment) -> list[Run]:
    if experiment.options.rates and {"safety", "speed"} & set(dict(experiment.options.var)):
        raise BadInput("--rates sets the variables safety and speed itself")
    ratios, volumes = experiment.plot(
        "shear", "Strength and dilation", "The ratio is averaged over 2 % of the stroke.",
        ("Axial strain (%)", "Axial over confining stress"),
        ("Axial strain (%)", "Change of volume (%)"))
    sand = SANDS[experiment.options.material]
    friction = np.degrees(np.arctan(experiment.value("friction", sand.friction)))
    runs = []
    for confining in experiment.pick(check=sand.stresses[:1], small=sand.stresses[::2],
                                     paper=sand.stresses[:]):
        runs.append(run := shear(experiment, confining))
        loading = run.loading()
        strain, held = loading["strain"], experiment.value("confining", confining)
        ratio = stress_ratio(run, held)
        change = 100 * ((1 + loading["void_ratio"]) / (1 + loading["void_ratio"][0]) - 1)
        ratios.plot(100 * strain, ratio, label=run.label)
        volumes.plot(100 * strain, change, label=run.label)

        result = experiment.result
        # The lid is moving by then, so its contacts' damping adds to its force.
        result("Axial over confining stress at the start", run.label,
               loading["bottom_stress"][0] / held, "", "1")
        result("Side stress off its target, root mean square", run.label,
               100 * np.sqrt(np.mean((loading["side_stress"] / held - 1)**2)), "%", "0")
        result("Friction angle in the second half", run.label, friction_angle(ratio), "degrees",
               f"above the contacts' {friction:.1f}, unless the grains crush")
        result("Change of volume", run.label, change[-1], "%")
        result("Relative breakage", run.label, run.breakage["breakage"][-1], "",
               "more under more stress")
        if experiment.options.rates:
            study_rates(experiment, run, confining)
    return runs


if __name__ == "__main__":
    study = Experiment(__file__, __doc__)
    study.parser.add_argument("--material", choices=list(SANDS), default="quartz",
                              help="quartz sand (the default), or the paper's")
    study.parser.add_argument("--rates", action="store_true", help="also with a shorter step, a "
                              "slower lid and two other packings, which takes 11 times as long")
    study.main(conduct)
