"""Makes samples, runs them with a built program, and keeps the output and what it cost."""

import os
import re
import shlex
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Sequence

HERE = Path(__file__).resolve().parent
BUILD = Path(os.environ.get("PERIDEM_BUILD", HERE.parent / "build")).resolve()
KOKKOS_BUILD = Path(os.environ.get("PERIDEM_KOKKOS_BUILD", HERE.parent / "build-kokkos")).resolve()
MPIRUN = "mpirun --allow-run-as-root --oversubscribe -np {ranks}"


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


def execute(folder: str, program: str, *arguments: object, build: Path = BUILD,
            launcher: Sequence[object] = ()) -> Run:
    if not (build / program).exists():
        sys.exit(f"There is no {build / program}: build first, with tools/quickstart")
    command = [str(word) for word in (*launcher, build / program, *arguments)]
    start = time.monotonic()
    try:
        process = subprocess.Popen(command, cwd=folder, stdin=subprocess.DEVNULL, text=True,
                                   stdout=subprocess.PIPE, stderr=subprocess.STDOUT,
                                   env={"OMP_PROC_BIND": "spread", "OMP_PLACES": "threads",
                                        **os.environ})
    except OSError as error:
        sys.exit(f"Cannot start {command[0]}: {error.strerror}")
    with process:
        assert process.stdout
        log = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
    if status != 0:
        sys.exit(f"{log}\n{program} failed")
    return Run(log, time.monotonic() - start, usage.ru_utime + usage.ru_stime,
               1024 * usage.ru_maxrss)


def on_ranks(ranks: int, launcher: str = MPIRUN) -> list[object]:
    """The words that start a program on that many ranks, each of which reports what it used."""
    return [*shlex.split(launcher.replace("{ranks}", str(ranks))), sys.executable, HERE / "rank.py"]


class Sample:
    """Grains on a grid, in a new folder within another."""

    def __init__(self, parent: object, source: object, count: int, *options: object,
                 horizon: float = 3.015) -> None:
        self.folder = tempfile.mkdtemp(dir=str(parent))
        self.horizon = horizon
        made = execute(self.folder, "peridem-mesh", "pack", source, "--count", count, *options,
                       "--density", 1200, "--packing", "grid", "-o", "sample.data")
        self.nodes = int(made.field(r"nodes +(\d+)"))

    def run(self, steps: int, stroke: float = 0, launcher: Sequence[object] = (), threads: int = 0,
            lines: int = 0, balance: int = 0, search: int = 0, flaws: int = 0,
            output: bool = False) -> Run:
        """With threads, on the /kk styles."""
        values = {"steps": steps, "stroke": stroke, "horizon": self.horizon, "lines": lines,
                  "balance": balance, "search": search, "flaws": flaws, "output": int(output)}
        return execute(self.folder, "lmp", "-in", HERE / "in.crush",
                       *(word for item in values.items() for word in ("-var", *item)),
                       *("-k", "on", "t", threads, "-sf", "kk") * (threads > 0),
                       build=KOKKOS_BUILD if threads else BUILD, launcher=launcher)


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
