"""The plots. Several runs share the axes, each in its own colour."""

import itertools
from pathlib import Path
from typing import Any, Sequence

import numpy as np
from matplotlib import colormaps
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from .loading import OEDOMETER, SHEAR, TRIAXIAL, driven_strain, kind_of
from .measured import Measured
from .page import Exhibit
from .pictures import spread
from .run import LOST, STORED, Run, centred_average, moving_average
from .tables import Array, Table, select

Styles = dict[str, dict[str, Any]]    # of lines, by their names in a legend

SMOOTHED = ("top_force", "bottom_force", "bulk_strength", "top_stress", "bottom_stress",
            "side_stress")
ENERGIES = {"kinetic": ("Kinetic", "#e377c2"),
            "bond": ("Elastic, in bonds", "#1f77b4"),
            "contact": ("Elastic, in contacts", "#6baed6"),
            "wall": ("Elastic, at walls", "#c6dbef"),
            "fracture": ("Lost to fracture", "#d62728"),
            "friction": ("Lost to friction", "#fdae6b"),
            "damping": ("Lost to damping", "#a1d99b")}


def known(values: Array) -> bool:
    return bool(np.any(np.isfinite(values)))


def overlay(axes: Any, curves: Sequence[Measured], across: float, up: float) -> Styles:
    """Divides the measurements by those units, and returns their entries for the legend."""
    styles = {f"{curve.label}, measured".replace("$", r"\$"):
              {"color": "black", "marker": marker, "fillstyle": "none", "linewidth": 0.6}
              for curve, marker in zip(curves, itertools.cycle("os^Dv"))}
    for curve, (label, style) in zip(curves, styles.items()):
        axes.plot(curve.x[curve.x > 0] / across, curve.y[curve.x > 0] / up, label=label, **style)
    return styles


def panels(rows: int, columns: int, height: float = 3.9) -> tuple[Any, list[Any]]:
    figure = Figure(figsize=(11 if columns > 1 else 7.5, height * rows), layout="constrained")
    axes = list(figure.subplots(rows, columns, squeeze=False).flat)
    for each in axes:
        each.grid(alpha=0.3)
    return figure, axes


class Curves:
    """Writes the plots of some runs into the report's folder."""

    def __init__(self, runs: Sequence[Run], folder: Path, smoothing: float) -> None:
        """`smoothing` is the average's time constant, over the duration of the longest run."""
        self.runs, self.folder, self.units = runs, folder, runs[0].units
        self.time = self.units.scale("s", (run.history["time"] for run in runs))
        self.constant = smoothing * max(np.ptp(run.history["time"]) for run in runs)
        groups = list(dict.fromkeys(run.group for run in runs))
        palette = colormaps["tab10" if len(groups) <= 10 else "tab20"].colors
        self.colour = {run: palette[groups.index(run.group) % len(palette)] for run in runs}
        self.loadings: dict[Run, Table] = {}
        for run in runs:
            table = run.loading()
            if len(table["step"]) == 0:
                run.notes.append("There are no forces or strains along an axis: they need two "
                                 "facing walls, or fix cell/peridem.")
                continue
            if not known(table["top_stress"]):
                run.notes.append("There are no stresses or void ratios: the walls bound no area.")
            table["along"] = driven_strain(table)
            self.loadings[run] = {**table, **{
                name + "_ema": moving_average(table["time"], table[name], self.constant)
                for name in (*SMOOTHED, "along")}}
        self.kinds = {run: kind_of(table) for run, table in self.loadings.items()}
        sheared = {kind == SHEAR for kind in self.kinds.values()}
        self.strain = ("Strain" if len(sheared) > 1 else "Shear strain" if any(sheared)
                       else "Axial strain") + " (%)"

    def save(self, figure: Any, name: str, title: str, caption: str) -> list[Exhibit]:
        figure.savefig(self.folder / f"{name}.png", dpi=120)
        return [Exhibit(self.folder / f"{name}.png", title, caption)]

    def legend(self, axes: Any, runs: Sequence[Run], styles: Styles) -> None:
        """A colour for each group of runs, and a line for each quantity."""
        overlaid = len(set(self.colour.values())) > 1
        ink = "0.25" if overlaid else self.colour[self.runs[0]]
        entries = list({run.group.replace("$", r"\$"): Line2D([], [], color=self.colour[run])
                        for run in runs if overlaid}.items())
        entries += [(name, Line2D([], [], **{"color": ink, **style}))
                    for name, style in styles.items()]
        if entries:
            axes.legend([line for _, line in entries], [f" {name}" for name, _ in entries],
                        fontsize=9)

    def with_column(self, column: str) -> dict[Run, Table]:
        return {run: table for run, table in self.loadings.items() if known(table[column])}

    def against_time_and_strain(self, quantity: str, unit: str, columns: dict[str, str],
                                logarithmic: bool = False) -> Any:
        """The first column raw and averaged, and the others averaged."""
        lead, name = next(iter(columns.items()))
        tables = self.with_column(lead)
        lines: dict[str, tuple[str, dict[str, Any]]] = {
            lead: (f"{name}, raw", {"linewidth": 0.7, "alpha": 0.4})}
        for (column, name), dashes in zip(columns.items(), ("-", "--", ":")):
            if self.with_column(column) and (len(tables) == 1 or column == lead):
                lines[column + "_ema"] = (f"{name}, averaged", {"linestyle": dashes})
        scale = self.units.scale(unit, (table[lead] for table in tables.values()))

        figure, (early, late) = panels(1, 2)
        for run, table in tables.items():
            for column, (_, style) in lines.items():
                strain = table["along_ema" if column.endswith("_ema") else "along"]
                for axes, x in ((early, table["time"] / self.time.size), (late, 100 * strain)):
                    axes.plot(x, table[column] / scale.size, color=self.colour[run], **style)
        peak = max(np.nanmax(table[lead]) for table in tables.values()) / scale.size
        for axes, label in ((early, self.time.label("Time")), (late, self.strain)):
            axes.set(xlabel=label, ylabel=scale.label(quantity))
            if logarithmic and peak > 0:
                axes.set(ylim=(peak / 1e4, 2 * peak), yscale="log")
        self.legend(early, list(tables), dict(lines.values()))
        return figure

    def loads(self) -> list[Exhibit]:
        average = ("The average is an exponential moving one, with a time constant of "
                   f"{self.units.text(self.constant, 's')}. The strain beside it has the same.")
        exhibits, has_walls = [], bool(self.with_column("top_force"))
        if has_walls:
            exhibits += self.save(
                self.against_time_and_strain("Force", "N", {"top_force": "Top wall",
                                                            "bottom_force": "Bottom wall"}),
                "force", "Wall force",
                f"Along the loading axis, positive in compression. {average}")
        if self.with_column("top_stress"):
            names = ({"top_stress": "Top wall", "bottom_stress": "Bottom wall",
                      "side_stress": "Side walls"} if has_walls
                     else {"top_stress": "Axial", "side_stress": "Lateral"})
            exhibits += self.save(self.against_time_and_strain("Stress", "Pa", names), "stress",
                                  "Wall stress" if has_walls else "Stress in the cell",
                                  "The force over the wall's area. " * has_walls + average)
        if has_walls and set(self.kinds.values()) != {SHEAR}:
            exhibits += self.save(
                self.against_time_and_strain("Bulk strength", "N",
                                             {"bulk_strength": "Top less bottom"}, True),
                "strength", "Bulk strength", "The force on the top wall less that on the bottom "
                "wall. They point opposite ways, so this is the sum of their sizes.")
        return exhibits + self.forces_on_walls()

    def forces_on_walls(self) -> list[Exhibit]:
        """For runs that have walls, but no two that face each other."""
        walls = [(run, name, run.wall(name)) for run in self.runs if run not in self.loadings
                 for name in dict.fromkeys(run.walls["wall"])]
        sizes = [np.linalg.norm([wall["f" + axis] for axis in "xyz"], axis=0)
                 for _, _, wall in walls]
        if not walls:
            return []
        scale = self.units.scale("N", sizes)
        figure, (axes,) = panels(1, 1, 4.2)
        for (run, name, wall), size in zip(walls, sizes):
            axes.plot(wall["time"] / self.time.size, size / scale.size, linewidth=1,
                      label=name + f" of {run.label}".replace("$", r"\$") * (len(self.runs) > 1))
        axes.set(xlabel=self.time.label("Time"), ylabel=scale.label("Force"))
        axes.legend(fontsize=9)
        return self.save(figure, "wall-forces", "Wall forces",
                         "The size of the force on each wall.")

    def compression(self, measured: Sequence[Measured] = ()) -> list[Exhibit]:
        """The stress and the void ratio have the same average, so that they stay in step."""
        lines = {}
        for run, table in self.loadings.items():
            stress, voids = (centred_average(table["time"], table[name], self.constant / 4)
                             for name in ("top_stress", "void_ratio"))
            is_sheared = self.kinds[run] == SHEAR or (
                self.kinds[run] == TRIAXIAL and run.is_cell() and not measured)
            if not is_sheared and np.any(stress > 0):
                loaded = (stress > 0) & (np.fmax.accumulate(stress) > np.nanmax(stress) / 1e3)
                lines[run] = stress[loaded], voids[loaded]
        if not lines:
            return []
        scale = self.units.scale("Pa", (stress for stress, _ in lines.values()))
        figure, (axes,) = panels(1, 1, 4.2)
        for run, (stress, voids) in lines.items():
            axes.semilogx(stress / scale.size, voids, color=self.colour[run])
        axes.set(xlabel=scale.label("Axial stress"), ylabel="Void ratio (pore over solid volume)")
        simulated: Styles = {"Simulated": {}} if measured else {}
        self.legend(axes, list(lines), {**simulated, **overlay(axes, measured, scale.size, 1)})
        return self.save(figure, "void-ratio", "Compression curve", "The solid volume is that of "
                         "the unloaded grains, so a hollow grain's void counts as a pore.")

    def label_at(self, run: Run, time: float) -> str:
        """The axial stress, with the strain unless the run is an oedometer. Or else the time.
        Where a stage ends at rest, an average would take in the next one."""
        table = self.loadings.get(run)
        if table is None or not known(table["top_stress"]):
            return self.time.text(time)
        rests = round(float(np.interp(time, table["time"], table["step"]))) in run.stages["step"]
        stress = centred_average(table["time"], table["top_stress"],
                                 0 if rests else self.constant / 4)
        text = self.units.text(float(np.interp(time, table["time"], stress)), "Pa")
        if self.kinds[run] == OEDOMETER:
            return text
        return f"{text}, strain {100 * np.interp(time, table['time'], table['along']):.2g} %"

    def grading(self, runs: Sequence[Run], name: str,
                measured: Sequence[Measured] = ()) -> list[Exhibit]:
        """One run at several times, or several at their first and last. Beside a measurement they
        are in sieve size."""
        runs = [run for run in runs if len(run.grading["step"]) > 0]
        if not runs:
            return []
        by_sieve = bool(measured) and all(run.is_sieved() for run in runs)
        for run in runs:
            if measured and not run.is_sieved():
                run.notes.append("The measured grading is in sieve size, but the curves beside it "
                                 "are not: sieve_grading.csv is missing, or begins later.")
        tables = {run: run.sieve_grading if by_sieve else run.grading for run in runs}
        size = "opening" if by_sieve else "diameter"
        scale = self.units.scale("m", (table[size] for table in tables.values()))
        finest, coarsest = (pick(pick(table[size]) for table in tables.values()) / scale.size
                            for pick in (min, max))
        figure, (axes,) = panels(1, 1, 4.2)
        for run, table in tables.items():
            times = spread(list(np.unique(table["time"])), 7 if len(runs) == 1 else 2)
            if len(runs) == 1 and len(run.stages["time"]) > 0:
                times = list(np.unique(table["time"][np.isin(table["step"], run.stages["step"])]))
            for time, shade in zip(times, np.linspace(0, 0.9, len(times))):
                curve = select(table, table["time"] == time)
                style = ({"color": colormaps["viridis"](shade), "label": self.label_at(run, time)}
                         if len(runs) == 1 else
                         {"color": self.colour[run], "linestyle": "-" if shade else "--"})
                axes.step([finest / 1.3, *curve[size] / scale.size, coarsest * 1.3],
                          100 * np.array([0, *curve["passing"], curve["passing"][-1]]),
                          where="post", **style)
        sieved = overlay(axes, measured, scale.size, 0.01)
        unresolved = max(run.resolution(by_sieve) for run in runs) / scale.size
        left = min([finest / 1.3, unresolved / 1.4,
                    *(curve.x.min(initial=np.inf) / scale.size / 1.1 for curve in measured)])
        axes.axvspan(left, unresolved, color="0.5", alpha=0.2, linewidth=0, label="Not resolved")
        axes.set_xscale("log")
        axes.set_xlim(left=left)
        axes.set(xlabel=scale.label("Sieve opening" if by_sieve else "Diameter"),
                 ylabel="Mass passing (%)")
        axes.xaxis.set_major_formatter("{x:g}")
        axes.xaxis.set_minor_formatter(lambda x, _: f"{x:g}" if f"{x:e}"[0] in "25" else "")
        if len(runs) == 1:
            axes.legend(fontsize=9)
        else:
            self.legend(axes, runs, {"At the start": {"linestyle": "--"}, "At the end": {},
                                     **sieved})
        meaning = ("A fragment's size is the smallest square opening that it passes. The shaded "
                   "sizes, below two spacings" if by_sieve else "A fragment's diameter is that of "
                   "the sphere of its volume. The shaded sizes, below two nodes")
        return self.save(figure, name, "Grading", f"{meaning}, are not resolved: the step there is "
                         "single nodes, which stand for all finer dust.")

    def breakage(self) -> list[Exhibit]:
        by_strain = all(run in self.loadings and np.ptp(self.loadings[run]["along"]) > 0
                        for run in self.runs)

        def progress(run: Run, table: Table) -> Array:
            if not by_strain:
                return table["time"] / self.time.size
            loading = self.loadings[run]
            return np.asarray(100 * np.interp(table["step"], loading["step"], loading["along"]))

        scale = self.units.scale("m", (run.breakage["d90"] for run in self.runs))
        styles: Styles = {"d90": {"linestyle": "--"}, "d50": {}, "d10": {"linestyle": ":"}}
        figure, (hardin, bonds, count, sizes, dust, fractal) = panels(3, 2, 3.0)
        for run in self.runs:
            x, colour = progress(run, run.breakage), self.colour[run]
            hardin.plot(x, run.breakage["breakage"], color=colour)
            hardin.plot(x, run.breakage["einav"], color=colour, linestyle="--")
            dust.plot(x, 100 * run.breakage["single_nodes"], color=colour)
            dimension = run.breakage["fractal_dimension"]
            fractal.plot(x, np.where(dimension == 0, np.nan, dimension), color=colour)
            bonds.plot(progress(run, run.history), 100 * run.broken_fraction(), color=colour)
            count.semilogy(x, np.maximum(run.breakage["fragments"], 1), color=colour)
            for name, style in styles.items():
                sizes.plot(x, run.breakage[name] / scale.size, color=colour, **style)
        for axes, label in ((hardin, "Relative breakage (0 to 1)"), (bonds, "Broken bonds (%)"),
                            (count, "Fragments (count)"), (sizes, scale.label("Diameter")),
                            (dust, "Mass in single nodes (%)"), (fractal, "Fractal dimension")):
            axes.set(xlabel=self.strain if by_strain else self.time.label("Time"), ylabel=label)
        sizes.set_ylim(bottom=0)
        fractal.set_xlim(dust.get_xlim())
        self.legend(hardin, self.runs, {"Hardin's": {}, "Einav's": {"linestyle": "--"}})
        self.legend(sizes, [], styles)
        return self.save(figure, "breakage", "Breakage", "The relative breakage is measured "
                         "against the initial grains. Half the mass is finer than d50. The fractal "
                         "dimension is fitted to the resolved sizes.")

    def energy(self, run: Run, name: str) -> list[Exhibit]:
        ledger = run.ledger()
        scale = self.units.scale("J", (ledger["held"], ledger["supplied"]))
        time, names = ledger["time"] / self.time.size, (*STORED, *LOST)
        figure, (total, shares) = panels(1, 2)
        labels, colours = zip(*(ENERGIES[each] for each in names))
        parts = np.array([ledger[each] for each in names])
        total.stackplot(time, parts / scale.size, labels=labels, colors=colours)
        total.plot(time, ledger["supplied"] / scale.size, "k--", linewidth=1.2, label="Supplied")
        total.set(xlabel=self.time.label("Time"), ylabel=scale.label("Energy"))
        figure.legend(loc="center left", bbox_to_anchor=(0.83, 0.5), fontsize=9, frameon=False)
        figure.get_layout_engine().set(rect=(0, 0, 0.83, 1))
        some = ledger["held"] > 0
        shares.stackplot(time[some], 100 * parts[:, some] / ledger["held"][some], colors=colours)
        shares.set(xlabel=self.time.label("Time"), ylabel="Share of the total (%)", ylim=(0, 100))
        return self.save(figure, name, "Energy ledger", "The energy at the start and the work of "
                         "walls, the box and gravity are supplied. The largest gap between that "
                         f"and the total is {100 * run.imbalance():.2g} % of the most energy.")
