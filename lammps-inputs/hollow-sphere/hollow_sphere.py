"""One hollow sphere, crushed at 10 m/s."""

import numpy as np

from experiment import Experiment
from measures import peak_force
from peridem_report.run import Run

RADIUS = 1e-3

# The inner radius over the outer, and an independent program's peak on the lattice of 12
SPHERES = {"solid": (0, "about 70 N"), "half": (0.5, "about 43 N"),
           "three-quarters": (0.75, "about 13 N")}


def conduct(experiment: Experiment) -> list[Run]:
    meshes = experiment.pick(check={"lattice": [12]},
                             small={"lattice": [5, 8, 12, 16], "tets": [6, 8, 12]},
                             paper={"lattice": [12, 16, 24, 32], "tets": [8, 12, 16, 24]})
    peak_axes, ratio_axes = experiment.plot(
        "resolution", "The peaks against the resolution", "The dashed line is the paper's ratio.",
        ("Spacings in the radius", "Peak force (N)"),
        ("Spacings in the radius", "Ratio of the peaks"))
    ratio_axes.axhline(8.6, color="k", linestyle="--", linewidth=1)

    runs = []
    for method, resolutions in meshes.items():
        peaks: dict[str, list[float]] = {name: [] for name in SPHERES}
        for nodes in resolutions:
            shown = (method, nodes) == ("lattice", 12)
            for name, (inner, independent) in SPHERES.items():
                if not inner and not shown:
                    continue
                case = experiment.case(f"{name}-{method}-{nodes}")
                shape = f"shell:{RADIUS},{inner * RADIUS}" if inner else f"sphere:{RADIUS}"
                case.mesh("pack", shape, "--count", 1, "--packing", "grid", "--rotate", "no",
                          "--spacing", RADIUS / nodes, "--method", method, "--density", 1200)
                run = case.solve(strain=experiment.pick(0.25, 0.5, 0.5) if shown else 0.25)
                peaks[name].append(peak_force(run))
                experiment.result("Peak force", case.label, peaks[name][-1], "N",
                                  independent * shown)
                runs += [run] * shown

        ratios = np.divide(peaks["half"], peaks["three-quarters"])
        for nodes, ratio in zip(resolutions, ratios):
            experiment.result("Ratio of the shells' peaks", f"{method}-{nodes}", ratio, "",
                              "8.6 in the paper")
        line, = ratio_axes.plot(resolutions, ratios, "o-", label=method)
        for name, marker in (("half", "o-"), ("three-quarters", "s:")):
            peak_axes.plot(resolutions, peaks[name], marker, color=line.get_color(),
                           label=f"{name}, {method}")
    return runs


if __name__ == "__main__":
    Experiment(__file__, __doc__).main(conduct)
