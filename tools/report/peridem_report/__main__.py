"""Makes one self-contained web page, with its PNG and CSV files, from finished or running runs."""

import argparse
import os
import sys
from pathlib import Path
from typing import Sequence

try:
    from peridem_sheet import VERSION

    from .measured import read_compression, read_sieves, read_triaxial
    from .report import Options, write_report
    from .run import Run
    from .tables import BadInput
except ModuleNotFoundError as missing:
    sys.exit(f"peridem-report needs numpy and matplotlib, and {sys.executable} has no "
             f"{missing.name}")


def count(word: str) -> int:
    if int(word) < 0:
        raise ValueError
    return int(word)


def fraction(word: str) -> float:
    if not 0 <= float(word) <= 1:
        raise ValueError
    return float(word)


def default_labels(folders: Sequence[Path]) -> list[str]:
    """Their names, or as much of their paths as tells them apart."""
    paths = [Path(os.path.abspath(folder)) for folder in folders]
    if len({path.name for path in paths}) == len(paths):
        return [path.name for path in paths]
    return [str(path.relative_to(os.path.commonpath(paths))) for path in paths]


def main() -> None:
    parser = argparse.ArgumentParser(prog="peridem-report", description=__doc__)
    add = parser.add_argument
    add("runs", metavar="RUN", nargs="+", type=Path,
        help="a folder with the tables of fix peridem/history, and frames for the pictures")
    add("-o", "--output", metavar="FOLDER", type=Path,
        help="where the report goes (default: RUN/report, or report if there are several runs)")
    add("--label", action="append", default=[], help="a run's name; give it once for each RUN")
    add("--group", metavar="NAME", action="append", default=[],
        help="give it once for each RUN; runs of one group are repeats of a test, and the plots "
        "show their mean and range")
    add("--title", default="", help="the page's title (default: the labels)")
    add("--axis", choices="xyz", help="the loading axis (default: the axis whose walls close)")
    add("--smooth", metavar="F", type=fraction, default=Options.smoothing,
        help="the time constant of the moving average, as a fraction of the longest run's "
        "duration (default: %(default)s)")
    add("--snapshots", metavar="N", type=count, default=Options.snapshots,
        help="the number of pictures in a row (default: %(default)s)")
    add("--animation", metavar="N", type=count, default=Options.animation,
        help="the largest number of frames in the animation (default: %(default)s)")
    add("--track", metavar="ID", type=int,
        help="the grain that the pictures follow (default: the grain in the middle)")
    add("--sieve", metavar="FILE", type=Path, action="append", default=[],
        help="a measured sieve analysis, to plot beside the run's grading")
    add("--compression", metavar="FILE", type=Path, action="append", default=[],
        help="a measured table of stresses and void ratios, to plot beside the run's curve")
    add("--triaxial", metavar="FILE", type=Path, action="append", default=[],
        help="a measured table of axial strain, q, p and volumetric strain, with their units")
    add("--version", action="version", version=VERSION)
    given = parser.parse_args()
    labels = given.label or default_labels(given.runs)
    if len(labels) != len(given.runs) or len(set(labels)) != len(labels):
        parser.error("each RUN must be given once, and with --label each needs one of its own")
    if given.group and len(given.group) != len(given.runs):
        parser.error("with --group, each RUN needs one")

    try:
        runs = [Run(folder, label, given.axis) for folder, label in zip(given.runs, labels)]
        for run, group in zip(runs, given.group):
            run.group = group
        options = Options(given.title, given.smooth, given.snapshots, given.animation, given.track,
                          [read_sieves(path) for path in given.sieve],
                          [read_compression(path) for path in given.compression],
                          [read_triaxial(path) for path in given.triaxial])
        beside = runs[0].folder if len(runs) == 1 else Path()
        page = write_report(runs, given.output or beside / "report", options)
    except (BadInput, OSError) as error:
        sys.exit(f"peridem-report: {error}")
    for reading in options.readings():
        print(reading, file=sys.stderr)
    for run in runs:
        for note in run.warnings + run.notes:
            print(f"{run.label}: {note}", file=sys.stderr)
    print(page)


if __name__ == "__main__":
    main()
