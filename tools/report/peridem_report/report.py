"""Puts a report together."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Optional, Sequence

from .curves import Curves
from .measured import Measured, Triaxial
from .minerals import minerals_figure
from .page import Section, write_page
from .pictures import Album
from .results import summary, write_tables
from .run import Run
from .soil_plots import SoilPlots, fabric_figure
from .tables import BadInput


@dataclass
class Options:
    title: str = ""
    smoothing: float = 0.02
    snapshots: int = 4
    animation: int = 21
    track: Optional[int] = None
    sieves: Sequence[Measured] = ()
    compressions: Sequence[Measured] = ()
    triaxials: Sequence[Triaxial] = ()

    def readings(self) -> list[str]:
        """What was read from each measured sheet."""
        found = [each.reading for each in (*self.sieves, *self.compressions)]
        return list(filter(None, found + [each.reading for each in self.triaxials]))


def write_report(runs: Sequence[Run], folder: Path, options: Options,
                 findings: Sequence[Section] = ()) -> Path:
    """Returns the page. An experiment's own findings come first on it."""
    if len({run.units.name("m") for run in runs}) > 1:
        raise BadInput("runs in units lj cannot share axes with runs in other units")
    if runs[0].units.system == "lj" and (options.sieves or options.compressions
                                         or options.triaxials):
        raise BadInput("runs in units lj cannot share axes with measurements")
    if (folder / "history.csv").exists():
        raise BadInput(f"{folder} holds a run, whose tables the report would overwrite: choose "
                       "another folder with -o")
    folder.mkdir(parents=True, exist_ok=True)

    curves = Curves(runs, folder, options.smoothing)
    warnings = [f"{run.label}: " * (len(runs) > 1) + text for run in runs for text in run.warnings]
    sections = [
        *findings,
        Section("Stress and strain", curves.compression(options.compressions)
                + SoilPlots(curves).exhibits(options.triaxials), warnings),
        Section("Grading and breakage",
                curves.grading(runs, "grading", options.sieves) + curves.breakage())]
    for number, run in enumerate(runs, start=1):
        if any(run.group == earlier.group for earlier in runs[:number - 1]):
            sections.append(Section(run.label, [], run.notes))
            continue
        prefix = re.sub(r"\W+", "-", f"{number}-{run.label}-") if len(runs) > 1 else ""
        exhibits = curves.grading([run], prefix + "grading") if prefix else []
        exhibits += minerals_figure(curves, run, prefix + "minerals")
        if run.frames and (options.snapshots or options.animation):
            album = Album(run, folder, prefix, options.track)
            exhibits += album.snapshots(options.snapshots)
            exhibits += album.sieved() if options.snapshots else []
            exhibits += album.chains(options.snapshots) + album.animation(options.animation)
        exhibits += fabric_figure(curves, run, prefix + "fabric")
        exhibits += curves.energy(run, prefix + "energy")
        sections.append(Section(run.label if prefix else "Inside the sample", exhibits, run.notes))
    sections += [Section("Loads in detail", curves.loads()),
                 Section("Measured sheets", [], options.readings())]

    page = folder / "index.html"
    write_page(page, options.title or ", ".join(run.label for run in runs),
               {run.label: summary(curves, run) for run in runs}, sections,
               write_tables(curves, folder))
    return page
