"""One sample of an experiment, in a folder of its own: meshing it and running it."""

import os
import re
import shlex
import shutil
import subprocess
import sys
from argparse import Namespace
from functools import lru_cache
from pathlib import Path

import progress
from peridem_report.frames import CHAINS
from peridem_report.run import TABLES, Run
from peridem_report.tables import BadInput

COMMON = Path(__file__).resolve().parent
STALE = ("frames/nodes.*", CHAINS, progress.CHECKPOINTS, *(f"{name}.csv" for name in TABLES))
TOO_DENSE = 3    # an exit status of peridem-mesh


class TooDense(BadInput):
    """The grains do not pack to the solid fraction or the void ratio that was asked for."""


def find_program(name: str, installed: str, builds: list[str], cure: str) -> Path:
    """In PERIDEM_BUILD, or else in the checkout's builds, in this installation or on the PATH."""
    if "PERIDEM_BUILD" in os.environ:
        places = [Path(os.environ["PERIDEM_BUILD"]).resolve() / name]
    else:
        top = COMMON.parents[1]
        places = [*(top / build / name for build in builds), top.parent.parent / "bin" / installed,
                  *(Path(folder).absolute() / installed for folder in os.get_exec_path())]
    for path in places:
        if path.is_file():
            return path
    raise BadInput(f"there is no {places[0]}: build first, with {cure}")


def mesher() -> Path:
    return find_program("peridem-mesh", "peridem-mesh", ["build", "build-kokkos", "build-plugin"],
                        "tools/quickstart")


def solver(options: Namespace) -> Path:
    if options.lmp:
        found = shutil.which(options.lmp)
        if not found:
            raise BadInput(f"--lmp {options.lmp} is not a program")
        return Path(found).absolute()
    if options.threads:
        return find_program("lmp", "lmp_peridem", ["build-kokkos"],
                            "tools/quickstart --kokkos, or give --lmp")
    return find_program("lmp", "lmp_peridem", ["build"], "tools/quickstart, or give --lmp")


@lru_cache(maxsize=None)
def has_vtk(lmp: Path) -> bool:
    """The dump fails either way, and writes nothing."""
    script = "region r block 0 1 0 1 0 1\ncreate_box 1 r\ndump d all peridem/vtk 1 /dev/null/*.vtu"
    found = subprocess.run([lmp, "-log", "none"], input=script, text=True, capture_output=True)
    return "built without" not in found.stdout


def variables_of(deck: Path) -> set[str]:
    """Those that can be set, in the deck and in the common files that it includes."""
    text = deck.read_text()
    text += "".join((COMMON / name).read_text()
                    for name in re.findall(r"include +common/([\w.]+)", text))
    return set(re.findall(r"^variable +(\w+) +index", text, re.MULTILINE))


class Case:
    def __init__(self, deck: Path, folder: Path, label: str, options: Namespace) -> None:
        self.deck, self.folder, self.label, self.options = deck, folder, label, options

    def state(self) -> str:
        """What an earlier job has done, as far as this one builds on it."""
        if self.options.report_only:
            return progress.FINISHED
        return progress.state(self.folder) if self.options.continuing else ""

    def mesh(self, *words: object, name: str = "sample") -> None:
        """The words are peridem-mesh's, without -o. Its summaries are NAME.txt and NAME.json."""
        if self.state():
            return
        print(f"==> {self.label}: meshing", flush=True)
        self.folder.mkdir(parents=True, exist_ok=True)
        outputs = "-o", self.folder / f"{name}.data", "--summary", self.folder / f"{name}.json"
        done = subprocess.run([mesher(), *map(str, words), *outputs], text=True,
                              capture_output=True)
        if done.returncode != 0:
            raise (TooDense if done.returncode == TOO_DENSE else BadInput)(done.stderr.strip())
        if not self.options.continuing:
            progress.begin(self.options.output, *self.options.command)
        print(done.stderr, end="", file=sys.stderr)
        (self.folder / f"{name}.txt").write_text(done.stdout)

    def solve(self, **variables: object) -> Run:
        """The folder gets its own copy of the deck, and the command that runs it."""
        if self.state() != progress.FINISHED:
            command = self.command({**variables, **dict(self.options.var)})
            checkpoint = progress.last_checkpoint(self.folder) if self.state() else None
            if checkpoint:
                print(f"==> {self.label}: continuing from {checkpoint.name}", flush=True)
                command += ["-var", "continue_from", checkpoint.name, "-log", "none"]
            else:
                print(f"==> {self.label}: running", flush=True)
                self.prepare(command)
            self.follow(command)
            progress.mark(self.folder, progress.FINISHED)
            self.remove(progress.CHECKPOINTS)
        return Run(self.folder, self.label)

    def remove(self, *patterns: str) -> None:
        for path in [path for pattern in patterns for path in self.folder.glob(pattern)]:
            path.unlink()

    def prepare(self, command: list[str]) -> None:
        self.remove(*STALE)
        (self.folder / "common").mkdir(parents=True, exist_ok=True)
        (self.folder / self.deck.name).write_bytes(self.deck.read_bytes())
        for source in COMMON.glob("*.lmp"):
            (self.folder / "common" / source.name).write_bytes(source.read_bytes())
        (self.folder / "command.txt").write_text(shlex.join(command) + "\n")
        progress.mark(self.folder, progress.RUNNING)

    def command(self, variables: dict[str, object]) -> list[str]:
        ranks, threads = self.options.ranks, self.options.threads
        lmp = solver(self.options)
        if not has_vtk(lmp):
            variables = {"dump": "custom", **variables}
        if ranks > 2:
            variables = {"balance": 1000, **variables}

        # mpirun would give each rank one core, too few for its threads.
        launcher = self.options.launcher or (
            "mpirun --oversubscribe -np {ranks}" + " --bind-to none" * bool(threads)) * (ranks > 1)
        words = [*shlex.split(launcher.replace("{ranks}", str(ranks))), lmp, "-in", self.deck.name,
                 *("-k", "on", "t", threads, "-sf", "kk") * bool(threads),
                 *(word for item in variables.items() for word in ("-var", *item))]
        return [str(word) for word in words]

    def follow(self, command: list[str]) -> None:
        """Shows the progress and the warnings. The rest is in log.lammps."""
        # Open MPI refuses root, as in a container, unless it is told otherwise.
        environment = {"OMPI_ALLOW_RUN_AS_ROOT": "1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
                       "OMP_PROC_BIND": "false", **os.environ}
        lines = []
        with subprocess.Popen(command, cwd=self.folder, env=environment, text=True,
                              stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
                              stderr=subprocess.STDOUT) as job:
            assert job.stdout
            for line in job.stdout:
                lines.append(line)
                if re.match(r"WARNING|PERIDEM: \d+ %|Total wall time", line):
                    print("    " + line, end="", flush=True)
        if job.returncode != 0:
            errors = [line for line in lines if re.match("ERROR|Last (command|input)", line)]
            raise BadInput(f"lmp failed in {self.folder}:\n" + "".join(errors[:2] or lines[-20:]))
