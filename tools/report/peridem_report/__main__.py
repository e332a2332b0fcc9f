"""Makes one self-contained web page, with its PNG and CSV files, from finished or running runs."""

import argparse
import os
import sys
from pathlib import Path
from typing import Sequence

try:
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
    add("-o", "--output", metavar="FOLDER", type=Path, help="RUN/report, or for several, report")
    add("--label", action="append", default=[], help="a name for each RUN in turn")
    add("--group", metavar="NAME", action="append", default=[],
        help="for each RUN in turn; runs of one name repeat a test, and get a mean and a band")
    add("--title", default="")
    add("--axis", choices="xyz", help="that of the top and bottom walls (the one that closes)")
    add("--smooth", metavar="F", type=fraction, default=Options.smoothing,
        help="the moving average's time constant, over the longest run's time (%(default)s)")
    add("--snapshots", metavar="N", type=count, default=Options.snapshots,
        help="pictures in a row (%(default)s)")
    add("--animation", metavar="N", type=count, default=Options.animation,
        help="most frames in the animation (%(default)s)")
    add("--track", metavar="ID", type=int, help="the grain to follow (the one in the middle)")
    add("--sieve", metavar="FILE", type=Path, action="append", default=[],
        help="a measured sieve sheet, to lay over the grading")
    add("--compression", metavar="FILE", type=Path, action="append", default=[],
        help="a measured table of stresses and void ratios, to lay over the run's")
    add("--triaxial", metavar="FILE", type=Path, action="append", default=[],
        help="a measured table of axial strain, q, p and volumetric strain, with their units")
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
