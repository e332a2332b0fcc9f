"""Runs a built program, and keeps its output and what it cost."""

import os
import re
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path

BUILD = Path(os.environ.get("PERIDEM_BUILD", Path(__file__).resolve().parents[1] / "build"))


@dataclass
class Run:
    log: str
    wall_seconds: float
    cpu_seconds: float
    peak_bytes: int

    def field(self, pattern: str) -> str:
        found = re.search(pattern, self.log)
        if not found:
            sys.exit(f"{self.log}\nThe output above has nothing like '{pattern}'")
        return found[1]

    def step_seconds(self) -> float:
        """Of the last run in an lmp's log."""
        seconds, steps = re.findall(r"Loop time of (\S+) on \d+ procs for (\d+)", self.log)[-1]
        return float(seconds) / int(steps)


def execute(folder: str, program: str, *arguments: object, ranks: int = 1) -> Run:
    path = BUILD.resolve() / program
    if not path.exists():
        sys.exit(f"There is no {path}: build first, with tools/quickstart")
    start = time.monotonic()
    launcher = ("mpirun", "--allow-run-as-root", "--oversubscribe", "-np", ranks) * (ranks > 1)
    with subprocess.Popen([str(word) for word in (*launcher, path, *arguments)], cwd=folder,
                          stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True) as process:
        assert process.stdout
        log = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
    if status != 0:
        sys.exit(f"{log}\n{program} failed")
    return Run(log, time.monotonic() - start, usage.ru_utime + usage.ru_stime,
               1024 * usage.ru_maxrss)
