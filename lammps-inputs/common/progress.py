"""What an output folder keeps of an experiment's progress, so that it can be continued."""

import os
import shlex
from argparse import ArgumentParser, Namespace
from functools import lru_cache
from pathlib import Path
from typing import Optional, Sequence

from peridem_report.tables import BadInput

OPTIONS, STATE, CHECKPOINTS = "options.txt", "state.txt", "[ab].restart"
RUNNING, FINISHED = "running", "finished"
WHOLE = b"LammpS RestartT\0"    # how a restart file ends
# They change no result, so a job that continues another may have its own.
FREE = ("ranks", "threads", "lmp", "launcher", "output", "report_only", "continuing")


@lru_cache(maxsize=None)
def begin(output: Path, *command: str) -> None:
    """Acts once. The cases of an earlier experiment in that folder then no longer count."""
    for path in [*output.glob(STATE), *output.glob(f"*/{STATE}")]:
        if state(path.parent):
            path.unlink()
    (output / OPTIONS).write_text(shlex.join(command) + "\n")


def recall(output: Path, experiment: str, parser: ArgumentParser,
           arguments: Sequence[str]) -> tuple[Namespace, list[str]]:
    """The options and the other words of the first job, with the free ones of this one."""
    if not (output / OPTIONS).is_file():
        raise BadInput(f"there is no run to continue in {output}: give the --output or the --size "
                       "that it had")
    name, *saved = shlex.split((output / OPTIONS).read_text()) or [""]
    if name != experiment:
        raise BadInput(f"{output} holds no run of this experiment: see {OPTIONS} there")
    first, words = parser.parse_known_args(saved)
    options, given = parser.parse_known_args(arguments, Namespace(**vars(first)))
    first.var, options.var = (list(dict(each.var).items()) for each in (first, options))
    changed = [f"--{key.replace('_', '-')}" for key, value in vars(options).items()
               if key not in FREE and value != getattr(first, key)]
    if given and given != words:
        changed.append(shlex.join(given))
    if changed:
        raise BadInput(f"--continue keeps the settings of the first job, so {changed[0]} cannot "
                       f"change. It had: {shlex.join(saved)}")
    return options, words


def state(case: Path) -> str:
    """Empty, unless the solver has been started there."""
    word = (case / STATE).read_text().strip() if (case / STATE).is_file() else ""
    return word if word in (RUNNING, FINISHED) else ""


def mark(case: Path, word: str) -> None:
    (case / STATE).write_text(word + "\n")


def is_whole(path: Path) -> bool:
    with path.open("rb") as file:
        file.seek(max(0, file.seek(0, os.SEEK_END) - len(WHOLE)))
        return file.read() == WHOLE


def last_checkpoint(case: Path) -> Optional[Path]:
    whole = sorted(filter(is_whole, case.glob(CHECKPOINTS)), key=os.path.getmtime)
    return whole[-1] if whole else None
