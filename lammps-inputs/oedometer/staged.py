"""An oedometer test in a periodic cell: stages of stress, each held until the sample rests."""

from typing import Optional, Sequence

import numpy as np

from experiment import Experiment
from findings import add_all_means, judge_minerals, judge_speed, measure_k0
from laboratory import STAGE_INERTIAL, STAGES, Laboratory, Stage, void_ratios_at_rest
from measures import compression_index, swelling_index
from own_sand import Sand
from peridem_report.measured import Measured
from peridem_report.run import Run
from peridem_report.tables import BadInput, write_table
from preparation import Preparation

# For quartz, in Pa. They go with the modulus times the stretch of the sand's strongest mineral.
USUAL_STAGES, USUAL_STRENGTH = (1e6, 4e6, 1e7, 2e7, 4e7, 1e7, 2e6, 4e7, 8e7), 2e8
SEAT = 1e-5    # the largest stress at which the sample is seated, over the modulus
COLUMNS = ("case", "stage", "stress (Pa)", "void ratio", "K0", "relative breakage", "d50 (m)")


def stages_of(experiment: Experiment, sand: Sand) -> list[float]:
    if stresses := experiment.options.stages:
        if min(stresses) < 1e3:
            raise BadInput("--stages are in Pa, such as 1e6 for 1 MPa")
        return list(stresses)
    strength = max(each.youngs * each.stretch for each in sand.minerals)
    share = float(f"{strength / USUAL_STRENGTH:.1g}") if np.isfinite(strength) else 1
    return [share * each for each in USUAL_STAGES]


def measure(sand: Sand, run: Run, stresses: Sequence[float]) -> list[tuple[object, ...]]:
    """Returns a row for each stage that is over."""
    experiment, voids, loading = sand.experiment, void_ratios_at_rest(run), run.loading()
    stress, steps = np.array(stresses[:len(voids)]), np.unique(run.stages["step"])
    virgin = stress > np.maximum.accumulate([0, *stress[:-1]])
    experiment.result("Void ratio at the start", run.label, loading["void_ratio"][0], "")
    for load, void in zip(stress[virgin], voids[virgin]):
        experiment.result(f"Void ratio at {load / 1e6:g} MPa", run.label, void, "")
    experiment.result("Cc", run.label, compression_index(stress[virgin], voids[virgin]), "")
    experiment.result("Cs", run.label, swelling_index(stress, voids), "")
    measure_k0(experiment, run)
    experiment.result("Relative breakage at the end", run.label, run.breakage["breakage"][-1], "")
    judge_minerals(sand, run)
    k0 = np.interp(steps, loading["step"], loading["side_stress"]) / stress
    return [(run.label, number, *row) for number, row in enumerate(zip(
        stress, voids, k0, *(np.interp(steps, run.breakage["step"], run.breakage[name])
                             for name in ("breakage", "d50"))), start=1)]


def plot_stages(experiment: Experiment, runs: Sequence[Run], stresses: Sequence[float],
                curve: Optional[Measured]) -> None:
    each = [void_ratios_at_rest(run) for run in runs]
    voids = np.array([own[:min(map(len, each))] for own in each])
    stress, mean = np.array(stresses[:voids.shape[1]]) / 1e6, voids.mean(axis=0)
    axes, = experiment.plot("stages", "Compression curve at rest", "A dot ends each stage."
                            + " It is the seeds' mean, and its bar spans them." * (len(runs) > 1),
                            ("Axial stress (MPa)", "Void ratio"))
    axes.errorbar(stress, mean, np.abs([voids.min(axis=0), voids.max(axis=0)] - mean), fmt="o-",
                  capsize=3 * (len(runs) > 1), markersize=4)
    axes.set_xscale("log")
    if curve:
        axes.plot(curve.x[curve.x > 0] / 1e6, curve.y[curve.x > 0], "ko", fillstyle="none",
                  label=f" {curve.label}, measured".replace("$", r"\$"))


def conduct_stages(experiment: Experiment, sand: Sand, curve: Optional[Measured]) -> list[Run]:
    if experiment.options.rates:
        raise BadInput("--rates is for the test with a piston. In a cell, repeat the test with "
                       "--inertial 0.005 or --var safety 0.5")
    laboratory, stresses = Laboratory(experiment, sand), stages_of(experiment, sand)
    sand, inertial = laboratory.sand, experiment.options.inertial or STAGE_INERTIAL
    count, nodes = experiment.pick(check=(24, 100), small=(64, 500), paper=(1000, 500))
    seat = min(stresses[0] / 2, SEAT * sand.stiffest * experiment.pick(check=10, small=1, paper=1))
    runs, rows = [], []
    for suffix, seed in sand.seeds().items():
        label = "stages" + suffix
        specimen = Preparation(laboratory, sand, seat, (count, nodes, 1.2), suffix, seed).specimen(
            curve.y[0] if curve else None)
        start = laboratory.consolidate(label, sand, specimen, seat)
        runs.append(run := laboratory.hold(
            laboratory.case(label, STAGES, start), sand, start.grains, seed,
            [Stage(each) for each in stresses], inertial, start_from="start.saved", isotropic=0,
            frames=10, rows=1000, gradings=20))
        run.group = "stages"
        rows += measure(sand, run, stresses)
        judge_speed(experiment, label, inertial)
    add_all_means(sand, runs)
    plot_stages(experiment, runs, stresses, curve)
    (experiment.output / "report").mkdir(exist_ok=True)
    write_table(experiment.output / "report/stages.csv", COLUMNS, rows)
    return runs
