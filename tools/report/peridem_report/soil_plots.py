"""The plots of a soil laboratory. Each is drawn for the runs that it suits."""

import itertools
from typing import Any, Sequence

import numpy as np
from matplotlib.figure import Figure

from .curves import Curves, Styles, known, panels
from .fabric import SECTORS, branches, contacts, coordination, rose
from .frames import Frame
from .loading import OEDOMETER, SHEAR, TRIAXIAL
from .measured import Triaxial
from .page import Exhibit
from .run import Run
from .soil import averaged, earth_pressure
from .tables import Array, Table

BAND = " A band spans the runs that repeat a test, and the line in it is their mean."
FEWEST = 20    # contacts that make a rose
VOLUME = "Change of volume (%, dilation up)"


def at_common_strains(paths: Sequence[Table]) -> list[Table]:
    """Empty unless there are several, and none of them unloads."""
    strains = [np.maximum.accumulate(path["strain"]) for path in paths]
    if len(paths) < 2 or any(np.max(most - path["strain"]) > most[-1] / 200
                             for most, path in zip(strains, paths)):
        return []
    common = np.linspace(max(each[0] for each in strains), min(each[-1] for each in strains), 300)
    return [{name: np.interp(common, strain, column) for name, column in path.items()}
            for strain, path in zip(strains, paths)]


class SoilPlots:
    def __init__(self, curves: Curves) -> None:
        self.curves = curves
        self.paths = {run: averaged(table, run.flat, curves.constant)
                      for run, table in curves.loadings.items()}
        self.band = BAND * (len({run.group for run in self.paths}) < len(self.paths))

    def of_kind(self, kind: str) -> dict[Run, Table]:
        return {run: path for run, path in self.paths.items() if self.curves.kinds[run] == kind}

    def draw(self, axes: Any, paths: dict[Run, Table], across: str, up: str,
             sizes: dict[str, float]) -> None:
        """`sizes` has the unit of each column that is not plotted as it is."""
        for group in dict.fromkeys(run.group for run in paths):
            runs = [run for run in paths if run.group == group]
            colour, own = self.curves.colour[runs[0]], [paths[run] for run in runs]
            common = at_common_strains(own)
            xs, ys = ([path[name] / sizes.get(name, 1) for path in common or own]
                      for name in (across, up))
            if common and across == "p":    # a path may turn back, and a band would then fold
                axes.plot(np.transpose(xs), np.transpose(ys), color=colour, alpha=0.25)
            elif common:
                axes.fill_between(np.mean(xs, axis=0), np.min(ys, axis=0), np.max(ys, axis=0),
                                  color=colour, alpha=0.25, linewidth=0)
            if common:
                xs, ys = [np.mean(xs, axis=0)], [np.mean(ys, axis=0)]
            for x, y in zip(xs, ys):
                axes.plot(x, y, color=colour)

    def shearing(self, kind: str, measured: Sequence[Triaxial]) -> list[Exhibit]:
        paths = {run: path for run, path in self.of_kind(kind).items() if known(path["ratio"])}
        if not paths:
            return []
        scale = self.curves.units.scale("Pa", (path["p"] for path in paths.values()))
        sizes = {"strain": 0.01, "volume_change": 0.01, "q": scale.size, "p": scale.size,
                 "pore": scale.size}
        paths = {run: {**path, "pore": path["held"][0] - path["held"]}
                 for run, path in paths.items()}
        is_undrained = all(np.ptp(path["volume_change"]) < 1e-6 for path in paths.values())
        strain, q, p, ratio = (
            ("Shear strain", "Shear stress", "Normal stress", "Shear over normal stress")
            if kind == SHEAR else ("Axial strain", "Deviator stress q", "Mean stress p", "q / p"))
        labels = {"strain": f"{strain} (%)", "q": scale.label(q), "p": scale.label(p),
                  "ratio": ratio, "volume_change": VOLUME, "void_ratio": "Void ratio",
                  "pore": scale.label("Excess pore pressure")}
        styles: Styles = {
            f"{test.label}, measured".replace("$", r"\$"): {
                "color": "black", "linewidth": 0.6, "marker": marker, "fillstyle": "none",
                "markersize": 4, "markevery": max(len(test.q) // 25, 1)}
            for test, marker in zip(measured, itertools.cycle("os^Dv"))}
        pairs = (("strain", "q"), ("p", "q"), ("strain", "ratio"), ("p", "void_ratio"),
                 ("strain", "pore" if is_undrained else "volume_change"), ("strain", "p"))
        figure, grid = panels(3, 2, 3.2)
        for axes, (across, up) in zip(grid, pairs):
            self.draw(axes, paths, across, up, sizes)
            axes.set(xlabel=labels[across], ylabel=labels[up])
            for test, style in zip(measured, styles.values()):
                table = {**vars(test), "ratio": test.q / np.where(test.p > 0, test.p, np.nan)}
                if up in table:
                    axes.plot(*(table[name] / sizes.get(name, 1) for name in (across, up)), **style)
        grid[1].set_xlim(left=0)
        grid[5].set_ylim(0, 1.05 * grid[5].get_ylim()[1])
        grid[3].set_xscale("log")
        low, high = grid[3].get_xlim()
        grid[3].set_xlim(low / 3, high * 3)
        grid[3].xaxis.set_major_formatter("{x:g}")
        grid[3].xaxis.set_minor_formatter(lambda x, _: f"{x:g}" if f"{x:e}"[0] == "3" else "")
        for axes, least in ((grid[3], 0.02), (grid[4], 1)):    # an undrained test has only rounding
            low, high = axes.get_ylim()
            axes.set_ylim(min(low, (low + high - least) / 2), max(high, (low + high + least) / 2))
        self.curves.legend(grid[0], list(paths), styles)
        return self.curves.save(
            figure, kind, "Simple shear" if kind == SHEAR else "Triaxial test",
            "Stresses are effective ones. Every quantity is averaged over "
            f"{self.curves.units.text(self.curves.constant, 's')} to either side.{self.band}")

    def at_rest(self) -> list[Exhibit]:
        paths = {run: found for run, path in self.of_kind(OEDOMETER).items()
                 if known(path["axial"]) and len((found := earth_pressure(run, path))["k0"]) > 1}
        if not paths:
            return []
        scale = self.curves.units.scale("Pa", (path["axial"] for path in paths.values()))
        sizes = {"axial": scale.size, "lateral": scale.size}
        figure, grid = panels(1, 2)
        for axes, up, label in zip(grid, ("lateral", "k0"),
                                   (scale.label("Lateral stress"), "K0, lateral over axial")):
            self.draw(axes, paths, "axial", up, sizes)
            axes.set(xlabel=scale.label("Axial stress"), ylabel=label)
        grid[1].set_ylim(0, min(1.1 * grid[1].get_ylim()[1], 3))
        self.curves.legend(grid[0], list(paths), {})
        return self.curves.save(figure, "k0", "Earth pressure at rest", "Without side walls or a "
                                f"cell, the lateral stress is that of the force chains.{self.band}")

    def exhibits(self, measured: Sequence[Triaxial]) -> list[Exhibit]:
        if measured and not self.of_kind(TRIAXIAL):
            self.curves.runs[0].notes.append("The measured triaxial test is not drawn, as no run "
                                             "is one.")
        return self.shearing(TRIAXIAL, measured) + self.shearing(SHEAR, ()) + self.at_rest()


def fabric_figure(curves: Curves, run: Run, name: str) -> list[Exhibit]:
    def directions(frame: Frame) -> Array:
        return contacts(frame, 18)[:, 15:18] if run.fabric else branches(contacts(frame, 12))

    crowded = [frame for frame in run.fabric or run.chains if len(directions(frame)) >= FEWEST]
    if not crowded:
        return []
    figure = Figure(figsize=(11, 4.2), layout="constrained")
    petals = figure.add_subplot(1, 2, 1, projection="polar")
    up = run.axis or run.axes()[-1]
    across = "y" if up == "x" else "x"
    for frame, colour in {crowded[0].step: (crowded[0], "0.5"),
                          crowded[-1].step: (crowded[-1], curves.colour[run])}.values():
        shares = np.tile(rose(directions(frame), "xyz".index(across), "xyz".index(up)), 2)
        petals.bar(np.arange(2 * SECTORS) * np.pi / SECTORS, 100 * shares, np.pi / SECTORS,
                   align="edge", color=colour, alpha=0.5,
                   label=curves.label_at(run, run.time_of(frame.step)))
    petals.set_thetagrids([0, 90], [across, up])
    petals.yaxis.set_major_formatter("{x:g} %")
    petals.tick_params(axis="y", labelsize=8)
    petals.legend(fontsize=9, loc="upper left", bbox_to_anchor=(0.9, 1.05))

    axes, steps = figure.add_subplot(1, 2, 2), [frame.step for frame in run.chains]
    table = curves.loadings.get(run)
    axes.plot(100 * np.interp(steps, table["step"], table["along"]) if table
              else [run.time_of(step) / curves.time.size for step in steps],
              [coordination(frame) for frame in run.chains], "o-", color=curves.colour[run])
    axes.set(xlabel=curves.strain if table else curves.time.label("Time"),
             ylabel="Coordination number")
    axes.grid(alpha=0.3)
    return curves.save(figure, name, "Fabric", (
        "The normals of the contacts between fragments" if run.fabric else "The lines between the "
        "centres of touching grains") + ", at the first and the last frame. The coordination "
        "number counts the grains that a grain touches, among those that touch any.")
