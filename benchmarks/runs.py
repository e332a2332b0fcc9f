"""Makes samples, runs them with a built program, and keeps the output and what it cost.

It needs only Python's own modules, since it also serves on a cluster.
"""

import bisect
import json
import os
import re
import statistics
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Callable, Sequence

HERE = Path(__file__).resolve().parent
sys.path.append(str(HERE.parent / "lammps-inputs/common"))
import launching  # noqa: E402

BUILD = Path(os.environ.get("PERIDEM_BUILD", HERE.parent / "build")).resolve()
KOKKOS_BUILD = Path(os.environ.get("PERIDEM_KOKKOS_BUILD", HERE.parent / "build-kokkos")).resolve()
CONSTANT_STEP: dict[str, object] = {"safety": 0.8, "adapt": 0, "mover": "nve"}    # as any build has
MPIRUN = launching.mpirun()


@dataclass
class Run:
    log: str
    wall_seconds: float
    cpu_seconds: float
    peak_bytes: int

    def field(self, pattern: str) -> str:
        """From the last match."""
        found = re.findall(pattern, self.log)
        if not found:
            sys.exit(f"{self.log}\nThe output above has nothing like '{pattern}'")
        return str(found[-1])

    def step_seconds(self) -> float:
        """Of the last run in an lmp's log."""
        return float(self.field(r"Loop time of (\S+)")) / int(self.field(r"procs for (\d+) steps"))

    def tables(self) -> list[list[list[float]]]:
        """The rows of numbers that each run in an lmp's log printed."""
        found = re.findall(r"^ *Step .*?\n(.*?)^Loop time", self.log, re.DOTALL | re.MULTILINE)
        return [[[float(word) for word in line.split()] for line in table.splitlines()
                 if re.match(r" *\d+ ", line)] for table in found]

    def fastest_step_seconds(self) -> float:
        """Between two lines of in.crush's last run."""
        rows = self.tables()[-1]
        return min((b[1] - a[1]) / (b[0] - a[0]) for a, b in zip(rows, rows[1:]))

    def usage_by_rank(self) -> list[tuple[float, int]]:
        """The CPU seconds and the peak bytes of each."""
        found = re.findall(r"rank used (\S+) s and (\d+) bytes", self.log)
        return [(float(seconds), int(size)) for seconds, size in found]

    def ranks_usage(self) -> tuple[float, int]:
        """Those of all ranks together."""
        ranks = self.usage_by_rank()
        return sum(rank[0] for rank in ranks), sum(rank[1] for rank in ranks)


def value_at(share: float, progress: Sequence[float], values: Sequence[float]) -> float:
    """By linear interpolation, at that share of a progress that rises from 0."""
    wanted = share * progress[-1]
    k = bisect.bisect_left(progress, wanted, 1, len(progress) - 1)
    part = (wanted - progress[k - 1]) / (progress[k] - progress[k - 1])
    return values[k - 1] + part * (values[k] - values[k - 1])


def slope(start: float, end: float, progress: Sequence[float], values: Sequence[float]) -> float:
    """The mean one, between two shares of the progress."""
    return ((value_at(end, progress, values) - value_at(start, progress, values))
            / ((end - start) * progress[-1]))


def late_over_early(rows: list[list[float]], progress: Sequence[float]) -> float:
    """A step's time in the last tenth over that in the first. Rows start with step and seconds."""
    steps, seconds, *_ = zip(*rows)
    early, late = (slope(*tenth, progress, seconds) / slope(*tenth, progress, steps)
                   for tenth in ((0, 0.1), (0.9, 1)))
    return late / early


def show(label: str, values: Sequence[float]) -> None:
    print("".join(f"{x:9.0f}" if x >= 1000 else f"{x:9.3g}" for x in values), "", label, flush=True)


def show_scatter(label: str, rows: Sequence[Sequence[float]]) -> None:
    if len(rows) > 1:
        show(f"{label}, mean", [statistics.mean(column) for column in zip(*rows)])
        show(f"{label}, deviation", [statistics.stdev(column) for column in zip(*rows)])


def show_gain(name: str, seconds: Sequence[float], other: str, others: Sequence[float]) -> None:
    gains = [theirs / own for own, theirs in zip(seconds, others)]
    print(f"{name} is {statistics.median(gains):.2f} times as fast as {other} "
          f"({min(gains):.2f} to {max(gains):.2f})")


def variables(**values: object) -> list[object]:
    return [word for item in values.items() for word in ("-var", *item)]


def execute(folder: str, program: str, *arguments: object, build: Path = BUILD,
            launcher: Sequence[object] = ()) -> Run:
    if not (build / program).exists():
        sys.exit(f"There is no {build / program}: build first, with tools/quickstart")
    command = [str(word) for word in (*launcher, build / program, *arguments)]
    # The mesher's own threads would inherit the binding of its first.
    binding = {"OMP_PROC_BIND": "spread", "OMP_PLACES": "threads"} if program == "lmp" else {}
    start = time.monotonic()
    try:
        process = subprocess.Popen(command, cwd=folder, stdin=subprocess.DEVNULL, text=True,
                                   stdout=subprocess.PIPE, stderr=subprocess.STDOUT,
                                   env={**binding, **launching.AS_ROOT, **os.environ})
    except OSError as error:
        sys.exit(f"Cannot start {command[0]}: {error.strerror}")
    with process:
        assert process.stdout
        log = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
    if complaint := launching.separate_jobs(log):
        sys.exit(f"{program} cannot be measured: {complaint}")
    if status != 0:
        sys.exit(f"{log}\n{program} failed: {launching.ending(os.waitstatus_to_exitcode(status))}")
    return Run(log, time.monotonic() - start, usage.ru_utime + usage.ru_stime,
               1024 * usage.ru_maxrss)


def side_by_side(run: Callable[[], Run]) -> list[Run]:
    """Two copies of a run at once."""
    with ThreadPoolExecutor(2) as pool:
        return list(pool.map(lambda _: run(), range(2)))


def pack(folder: str, *arguments: object, build: Path = BUILD) -> tuple[Run, dict[str, Any]]:
    """Makes sample.data there with peridem-mesh pack. Returns the run and its summary."""
    run = execute(folder, "peridem-mesh", "pack", *arguments, "-o", "sample.data",
                  "--summary", "sample.json", build=build)
    return run, json.loads(Path(folder, "sample.json").read_text())


def on_ranks(ranks: int, launcher: str = MPIRUN) -> list[object]:
    """The words that start a program on that many ranks, each of which reports what it used."""
    return [*launching.words_of(launcher, ranks), sys.executable, HERE / "rank.py"]


class Sample:
    """Grains on a grid, in a new folder within another."""

    def __init__(self, parent: object, source: object, count: int, *options: object,
                 horizon: float = 3.015) -> None:
        self.folder = tempfile.mkdtemp(dir=str(parent))
        self.horizon = horizon
        _, summary = pack(self.folder, source, "--count", count, *options, "--density", 1200,
                          "--packing", "grid")
        self.nodes: int = summary["nodes"]

    def run(self, steps: int, launcher: Sequence[object] = (), threads: int = 0,
            build: Path = BUILD, **values: object) -> Run:
        """With threads, on the /kk styles. The values are for in.crush's variables."""
        return execute(self.folder, "lmp", "-in", HERE / "in.crush",
                       *variables(steps=steps, horizon=self.horizon, **values),
                       *("-k", "on", "t", threads, "-sf", "kk") * (threads > 0),
                       build=KOKKOS_BUILD if threads else build, launcher=launcher)


def spheres(parent: object, count: int) -> Sample:
    return Sample(parent, "sphere:1e-3", count, "--spacing", 1.25e-4, "--rotate", "no")


def shells(parent: object, count: int) -> Sample:
    return Sample(parent, "shell:1e-3,7e-4", count, "--spacing", 1.25e-4, "--rotate", "no",
                  horizon=2.015)


def positive(word: str) -> int:
    """A type for argparse."""
    if int(word) < 1:
        raise ValueError
    return int(word)
