"""The Kalthoff-Winkler impact."""

import numpy as np

from case import Case
from experiment import Experiment
from peridem_report.frames import in_order, text_frames
from peridem_report.run import Run
from peridem_report.tables import Array, BadInput

DENSITY = 8000
WIDTH, HEIGHT, THICKNESS = 0.2, 0.1, 0.01
NOTCH, NOTCH_MOUTH = 0.025, 0.0015    # its distance from the middle, and its width
ROD_LENGTH = 0.1

# The crack is measured between these distances from the notch's tip, clear of it and of the edge.
NEAR, FAR = 0.005, 0.045


def mesh(case: Case, spacing: float) -> None:
    common = ("--spacing", spacing, "--density", DENSITY)
    notches = f"{HEIGHT / 2},{NOTCH_MOUTH},{2 * NOTCH}"
    case.mesh("grain", f"vplate:{WIDTH},{HEIGHT},{THICKNESS},{notches}", *common, name="plate")
    case.mesh("grain", f"cylinder:{NOTCH},{ROD_LENGTH}", *common, name="rod")
    case.mesh("combine", case.folder / "plate.data", case.folder / "rod.data", "--turn", "x,90",
              "--shift", f"0,{(HEIGHT + ROD_LENGTH) / 2 + spacing / 100},0")


def on_crack(damaged: Array, side: int, spacing: float) -> Array:
    """The nodes of the crack on side -1 or 1, from its notch's tip: outwards, and on along it.

    All in that quarter of the plate count that join the tip, so no direction is favoured, and a
    crack that comes in from elsewhere is left out.
    """
    points = damaged[:, :2] * [side, -1] - [NOTCH, 0]
    points = points[np.all(points > 0, axis=1) & (np.linalg.norm(points, axis=1) < FAR)]
    places, which = np.unique(points, axis=0, return_inverse=True)
    adjacent = np.linalg.norm(places[:, None] - places, axis=2) < 1.5 * spacing
    joined = np.linalg.norm(places, axis=1) < NEAR
    while not np.array_equal(grown := adjacent[joined].any(axis=0), joined):
        joined = grown
    return np.asarray(points[joined[which.ravel()]])


def crack_angle(points: Array) -> float:
    """Between the notch and the line that fits the crack best."""
    distance = np.linalg.norm(points, axis=1)
    if distance.max(initial=0) < 0.9 * FAR:
        raise BadInput(f"no crack runs {1e3 * FAR:g} mm from a notch")
    fitted = points[distance > NEAR]
    across, along = np.linalg.svd(fitted - fitted.mean(axis=0), full_matrices=False)[2][0]
    return float(np.degrees(np.arctan2(across, along)) % 180)


def fastest(times: Array, lengths: Array) -> float:
    """The largest mean speed over a quarter of the measured length."""
    marks = np.linspace(NEAR, 0.9 * FAR, 17)
    reached, first = np.unique(np.maximum.accumulate(lengths), return_index=True)
    passed = np.interp(marks, reached, times[first])
    return float(np.max((marks[4:] - marks[:-4]) / (passed[4:] - passed[:-4])))


def rayleigh_speed(youngs: float, poisson: float) -> float:
    """The smallest root of Rayleigh's cubic is the squared speed, over that of shear waves."""
    ratio = (1 - 2 * poisson) / (2 - 2 * poisson)
    root = min(np.roots([1, -8, 24 - 16 * ratio, 16 * ratio - 16]), key=abs).real
    return float(np.sqrt(root * youngs / (2 + 2 * poisson) / DENSITY))


def conduct(experiment: Experiment) -> list[Run]:
    rayleigh = rayleigh_speed(experiment.value("youngs", 191e9), experiment.poisson())
    layers = experiment.pick(check=[4], small=[6, 10], paper=[10, 16])
    plates = experiment.plot("cracks", "The cracks", "Nodes with a damage above 0.25, where they "
                             "started. The dashed lines leave the notches' tips at 68 degrees.",
                             *[("x (mm)", "y (mm)")] * len(layers))
    growth, = experiment.plot("growth", "The right crack's length", "From the notch's tip to the "
                              "farthest damaged node, up to 45 mm.", ("Time (µs)", "Length (mm)"))
    for count, plate in zip(layers, plates):
        case = experiment.case(f"{1e3 * THICKNESS / count:.3g}mm")
        mesh(case, spacing := THICKNESS / count)
        run = case.solve()

        frames = in_order(text_frames(case.folder / "crack.txt", "ATOMS"))
        times = np.array([run.time_of(frame.step) for frame in frames])
        damaged = [np.column_stack(list(frame.read().values())) for frame in frames]
        plate.scatter(*1e3 * damaged[-1][:, :2].T, c=damaged[-1][:, 2], s=3, cmap="inferno_r",
                      vmin=0, vmax=1)
        plate.set(xlim=(-100, 100), ylim=(-50, 50), aspect="equal", title=case.label)
        for side, sign in (("left", -1), ("right", 1)):
            plate.plot(1e3 * sign * (NOTCH + np.array([0, 0, 0.08 * np.sin(np.radians(68))])),
                       [50, 0, -80 * np.cos(np.radians(68))], "--", color="tab:blue", linewidth=1)
            experiment.result("Crack angle", f"{case.label}, {side}",
                              crack_angle(on_crack(damaged[-1], sign, spacing)), "degrees",
                              "62 to 72; 68 in the paper")
        lengths = np.array([np.linalg.norm(on_crack(each, 1, spacing), axis=1).max(initial=0)
                            for each in damaged])
        experiment.result("Fastest crack speed", case.label, fastest(times, lengths), "m/s",
                          f"below the Rayleigh wave's {rayleigh:.0f} m/s")
        growth.plot(1e6 * times, 1e3 * lengths, label=case.label)
    start = times[np.argmax(lengths > 0)]
    growth.plot(1e6 * (start + np.array([0, FAR / rayleigh])), [0, 1e3 * FAR], "k--",
                label="A Rayleigh wave")
    return [run]


if __name__ == "__main__":
    Experiment(__file__, __doc__).main(conduct)
