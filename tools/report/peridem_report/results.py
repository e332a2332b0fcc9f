"""The report's table of results, and the CSV files behind its plots."""

from pathlib import Path

import numpy as np

from .curves import SMOOTHED, Curves, known
from .loading import SHEAR
from .page import Summary
from .run import LOST, STORED, TABLES, Run
from .tables import Table, write_table

LOADS = {name + suffix: "Pa" if name.endswith("stress") else "N"
         for name in SMOOTHED for suffix in ("", "_ema")}


def sample_summary(curves: Curves, run: Run) -> dict[str, str]:
    """Before and after the test."""
    found = {}
    if (loading := curves.loadings.get(run)) and known(loading["top_stress"]):
        found["Void ratio"] = "{:.3g} to {:.3g}".format(*loading["void_ratio"][[0, -1]])
    if len(run.breakage["step"]) > 0:
        found["Pieces"] = "{:,.0f} to {:,.0f}".format(*run.breakage["fragments"][[0, -1]])
        for size in "d10", "d50", "d90":
            found[size] = " to ".join(run.units.text(each, "m")
                                      for each in run.breakage[size][[0, -1]])
    return found


def test_summary(curves: Curves, run: Run) -> dict[str, str]:
    text, found = run.units.text, {}
    if loading := curves.loadings.get(run):
        found["Axial strain"] = f"{100 * loading['strain'][-1]:.3g} %"
        if curves.kinds[run] == SHEAR:
            found["Shear strain"] = f"{100 * loading['shear_strain'][-1]:.3g} %"
        if known(loading["top_stress"]):
            found["Peak axial stress, averaged"] = text(np.nanmax(loading["top_stress_ema"]), "Pa")
        if not run.is_cell():
            found["Peak force on the top wall"] = text(loading["top_force"].max(), "N")
    if len(run.breakage["step"]) > 0:
        found["Hardin's relative breakage"] = f"{run.breakage['breakage'][-1]:.3f}"
    if known(run.breakage["einav"][-1:]):
        found["Einav's relative breakage"] = f"{run.breakage['einav'][-1]:.3f}"
        if run.breakage["fractal_dimension"][-1] != 0:
            found["Fractal dimension"] = f"{run.breakage['fractal_dimension'][-1]:.2f}"
    return found


def simulation_summary(run: Run) -> dict[str, str]:
    history = run.history
    found = {"State": "unfinished"} if run.unfinished else {}
    found |= {"Nodes": f"{history['nodes'][-1]:,.0f}", "Last step": f"{history['step'][-1]:,.0f}",
              "Simulated time": run.units.text(history["time"][-1], "s"),
              "Broken bonds": f"{100 * run.broken_fraction()[-1]:.3g} %"}
    if known(run.breakage["einav"][-1:]):
        found["Mass in single nodes"] = f"{100 * run.breakage['single_nodes'][-1]:.3g} %"
    found["Error of the energy balance"] = f"{100 * run.imbalance():.2g} %"
    return found


def summary(curves: Curves, run: Run) -> Summary:
    return {"Sample, before and after": sample_summary(curves, run),
            "Results": test_summary(curves, run), "Simulation": simulation_summary(run)}


def write_tables(curves: Curves, folder: Path) -> list[Path]:
    def write(name: str, tables: dict[Run, Table], columns: dict[str, str]) -> Path:
        columns = {"time": "s", **columns}
        header = [f"{column} ({curves.units.name(unit)})" if unit else column
                  for column, unit in columns.items()]
        write_table(folder / name, ["run", *header],
                    ((run.label, *row) for run, table in tables.items()
                     for row in zip(*(table[column] for column in columns))))
        return folder / name

    runs = curves.runs
    optional = {"sieve_grading": {run: run.sieve_grading for run in runs}}
    return [
        write("loading.csv", curves.loadings, {"strain": "", **LOADS, "void_ratio": "",
                                               "shear_strain": "", "shear_stress": "Pa"}),
        write("grading.csv", {run: run.grading for run in runs}, TABLES["grading"][0]),
        write("breakage.csv", {run: run.breakage for run in runs}, TABLES["breakage"][0]),
        write("energy.csv", {run: run.ledger() for run in runs},
              dict.fromkeys((*STORED, *LOST, "supplied"), "J")),
        *(write(f"{name}.csv", tables, TABLES[name][0]) for name, tables in optional.items()
          if any(len(table["step"]) for table in tables.values()))]
