"""What every experiment does: read its options, run its cases, and report what they measured."""

import argparse
import sys
from pathlib import Path
from typing import Any, Callable, Optional, Sequence, SupportsFloat, TypeVar

import progress
from case import Case, Job, parts_of_decks, variables_of
from earlier import EarlierWork
from lock import locked
from peridem_report.curves import panels
from peridem_report.page import Exhibit, Section
from peridem_report.report import Options, write_report
from peridem_report.run import Run
from peridem_report.tables import BadInput, write_table
from peridem_sheet import VERSION
from processes import Interrupted, Processes
from watching import Stopped

T = TypeVar("T")
COLUMNS = ("quantity", "case", "value", "unit", "expected")
GO_ON = "--continue goes on with it, and peridem-report reads it as it is"
Conduct = Callable[["Experiment"], Sequence[Run]]


def positive(word: str) -> int:
    if int(word) < 1:
        raise ValueError
    return int(word)


def above_zero(word: str) -> float:
    if not 0 < float(word) < float("inf"):
        raise ValueError
    return float(word)


def sources_and_options(words: Sequence[str]) -> tuple[list[str], list[str]]:
    """Parts words for peridem-mesh pack. The options keep their values."""
    flags = ("--preview", "--molecules", "--split")
    takes_value = [word.startswith("--") and "=" not in word and word not in flags
                   for word in ["", *words]]
    is_option = [word.startswith("--") or valued for word, valued in zip(words, takes_value)]
    return ([word for word, option in zip(words, is_option) if not option],
            [word for word, option in zip(words, is_option) if option])


def with_defaults(given: Sequence[str], source: str, defaults: dict[str, object]) -> list[str]:
    """A key is an option, and after it those that take its place."""
    words = [part for word in given
             for part in (word.split("=", 1) if word.startswith("--") else [word])]
    missing = [str(word) for names, value in defaults.items() if not set(names.split()) & set(words)
               for word in (names.split()[0], value)]
    return [source] * (not sources_and_options(words)[0]) + words + missing


class Experiment:
    """`script` lies beside its deck, or has other `decks`. With `sizes` false there is one case,
    and no --size."""

    def __init__(self, script: str, description: str, sizes: bool = True,
                 decks: Sequence[Path] = ()) -> None:
        self.name, self.title = Path(script).parent.name, description.splitlines()[0].rstrip(".")
        self.deck, *_ = decks = [*Path(script).parent.glob("in.*"), *decks]
        self.variables = {name for deck in decks for name in variables_of(deck)}
        self.results: list[tuple[str, str, float, str, str]] = []
        # By quantity and case, what the printed table adds to a value; None leaves its row out.
        self.shown: dict[tuple[str, str], Optional[str]] = {}
        self.plots: list[tuple[Any, Exhibit]] = []
        self.page, self.closing_words = Options(self.title), ""
        self.notes: list[str] = []    # which are warnings
        self.remarks: list[str] = []
        self.unfinished: list[Run] = []    # of those that --report-only has read

        self.parser = argparse.ArgumentParser(
            prog=f"lammps-inputs/{self.name}/run", description=description, allow_abbrev=False,
            formatter_class=argparse.RawDescriptionHelpFormatter)
        add = self.parser.add_argument
        if sizes:
            add("--size", choices=("check", "small", "paper"),
                help="check takes seconds, small (the default) takes minutes on two cores, and "
                "paper suits a cluster")
        add("--output", metavar="FOLDER", type=Path,
            help=f"where the results go (default: {self.name}-output{'/SIZE' * sizes})")
        add("--ranks", metavar="N", type=positive, default=2,
            help="the number of MPI ranks (default: 2)")
        add("--threads", metavar="N", type=positive, default=0,
            help="use the /kk styles of build-kokkos/, with N threads on each rank")
        add("--lmp", metavar="PROGRAM", help="use your own LAMMPS, which has PERIDEM or its plugin")
        add("--launcher", metavar="WORDS",
            help="start the ranks with this in place of mpirun, such as 'srun -n {ranks}'")
        add("--var", metavar=("NAME", "VALUE"), nargs=2, action="append", default=[],
            help="set a variable of the input script: " + ", ".join(sorted(self.variables)))
        add("--report-only", action="store_true",
            help="run nothing, but make the report again from the output folder")
        add("--continue", dest="continuing", action="store_true",
            help="resume the interrupted run in the output folder, with its original options")
        add("--version", action="version", version=VERSION)
        self.parser.set_defaults(size="small" if sizes else "")

    def main(self, conduct: Conduct, free: bool = False) -> None:
        """`conduct` returns the runs to report. With `free`, other words go into `self.words`."""
        self.options, self.words = self.parser.parse_known_args()
        if self.words and not free:
            self.parser.error("unknown arguments: " + " ".join(self.words))
        for name, _ in self.options.var:
            if name not in self.variables:
                self.parser.error(f"{self.deck.name} has no variable {name}")
        self.output = self.options.output or Path(f"{self.name}-output", self.options.size)
        has_options = (self.output / progress.OPTIONS).is_file()
        try:
            if self.options.continuing or (self.options.report_only and has_options):
                self.options, self.words = progress.recall(self.output, self.name, self.parser,
                                                           sys.argv[1:])
            self.options.output, self.options.unfinished = self.output, self.unfinished
            if self.options.report_only:
                self.review(conduct, has_options)
            else:
                self.work(conduct)
        except (BadInput, OSError) as error:
            sys.exit(f"{self.name}: {error}")
        except KeyboardInterrupt:
            sys.exit(f"{self.name}: interrupted")

    def work(self, conduct: Conduct) -> None:
        command = () if self.options.continuing else (self.name, *sys.argv[1:])
        earlier = EarlierWork(self.output, command, [self.deck, *parts_of_decks()])
        self.output.mkdir(parents=True, exist_ok=True)
        try:
            with locked(self.output) as lock:
                with earlier, Processes(lock) as processes:
                    self.options.job = Job(processes, earlier)
                    runs = conduct(self)
                self.report(runs)
        except (Stopped, Interrupted) as error:
            cause = f"interrupted by {error}." if isinstance(error, Interrupted) else str(error)
            raise BadInput(cause + f"\n{GO_ON}." * earlier.has_begun) from None

    def review(self, conduct: Conduct, has_options: bool) -> None:
        """It changes nothing of the run, so a job may be at work there."""
        if not has_options:
            self.notes.append(f"{self.output} has no {progress.OPTIONS}, so the results are right "
                              "only if this command has the options that the run had.")
        try:
            runs = conduct(self)
        except Exception as error:    # a measure may fail in any way on a part of its data
            if has_options and not progress.is_finished(self.output):
                raise BadInput(f"the run in {self.output} is unfinished, and cannot be measured "
                               f"yet: {error}\n{GO_ON}.") from None
            raise
        if self.unfinished:
            self.notes.append("The run is unfinished, so these results are provisional. "
                              "--continue goes on with it.")
        if self.results:
            self.results[:0] = [(progress.PROVISIONAL, run.label, float(run.history["step"][-1]),
                                 "", "the other values are provisional") for run in self.unfinished]
        self.report(runs)

    def pick(self, check: T, small: T, paper: T) -> T:
        return {"check": check, "small": small, "paper": paper}[self.options.size]

    def value(self, name: str, default: float) -> float:
        """For a variable that the measurement depends on too."""
        word = dict(self.options.var).get(name, default)
        try:
            return float(word)
        except ValueError:
            raise BadInput(f"--var {name} needs a number, not '{word}'") from None

    def poisson(self) -> float:
        """In 3D, where bonds alone have 1/4."""
        ratio = self.value("poisson", -1)
        return 0.25 if ratio == -1 else ratio

    def case(self, label: str = "", deck: Optional[Path] = None) -> Case:
        return Case(deck or self.deck, self.output / label, label or self.name, self.options)

    def result(self, quantity: str, case: str, value: SupportsFloat, unit: str,
               expected: str = "") -> None:
        self.results.append((quantity, case, float(value), unit, expected))

    def plot(self, name: str, title: str, caption: str, *labels: tuple[str, str]) -> list[Any]:
        """A panel for each pair of axis labels."""
        figure, axes = panels(1, len(labels), 4.2)
        for each, (across, up) in zip(axes, labels):
            each.set(xlabel=across, ylabel=up)
        self.exhibit(figure, name, title, caption)
        return axes

    def exhibit(self, figure: Any, name: str, title: str, caption: str) -> None:
        self.plots.append((figure, Exhibit(self.output / "report" / f"{name}.png", title, caption)))

    def report(self, runs: Sequence[Run]) -> None:
        print("==> Reporting", flush=True)
        folder = self.output / "report"
        folder.mkdir(parents=True, exist_ok=True)
        for figure, exhibit in self.plots:
            for axes in figure.axes:
                if axes.get_legend_handles_labels()[0]:
                    axes.legend(fontsize=9)
            figure.savefig(exhibit.path, dpi=120)
        rows = [[quantity, case, f"{value:.4g}{more} {unit}".strip(), expected]
                for quantity, case, value, unit, expected in self.results
                if (more := self.shown.get((quantity, case), "")) is not None]
        if rows:
            write_table(self.output / progress.RESULTS, COLUMNS, self.results)
            rows.insert(0, ["Quantity", "Case", "Measured", "Expected"])

        if self.options.size == "check":
            self.page.snapshots, self.page.animation = 1, 0
        findings = Section("Findings", [each for _, each in self.plots],
                           self.notes + self.remarks, rows)
        page = write_report(runs, folder, self.page, [findings])
        widths = [max(map(len, column)) for column in zip(*rows)]
        for row in rows:
            print("  ".join(cell.ljust(width) for cell, width in zip(row, widths)).rstrip())
        print(self.closing_words, end="")
        for remark in self.remarks:
            print(f"Note: {remark}")
        for note in self.notes:
            print(f"WARNING: {note}")
        print(f"==> Done. Open {page.resolve()} in a browser.")
