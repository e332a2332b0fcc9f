"""What an output folder keeps of an experiment's progress, so that it can be continued."""

import os
import re
import shlex
from argparse import ArgumentParser, Namespace
from itertools import islice
from pathlib import Path
from typing import Optional, Sequence

from peridem_report.tables import BadInput

OPTIONS, STATE, CHECKPOINTS = "options.txt", "state.txt", "[ab].restart"
RESULTS = "report/results.csv"
PROVISIONAL = "Unfinished, at step"    # a quantity there
RUNNING, FINISHED = "running", "finished"
KEPT, DOOMED = "interrupted", "replaced"    # with a number, the folders of what is set aside
WHOLE = b"LammpS RestartT\0"    # how a restart file ends
# They change no result, so a job that continues another may have its own.
FREE = ("ranks", "threads", "lmp", "launcher", "output", "report_only", "continuing")


def write_line(path: Path, line: str) -> None:
    """A full disk or a kill leaves the old line."""
    draft = path.with_name(path.name + ".new")
    draft.write_text(line + "\n")
    draft.replace(path)


def recall(output: Path, experiment: str, parser: ArgumentParser,
           arguments: Sequence[str]) -> tuple[Namespace, list[str]]:
    """The options and the other words of the first job, with the free ones of this one."""
    if not (output / OPTIONS).is_file():
        raise BadInput(f"there is no run to continue in {output}: give the --output or the --size "
                       "that it had")
    try:
        name, *saved = shlex.split((output / OPTIONS).read_text())
    except ValueError:
        name = ""
    if name != experiment:
        raise BadInput(f"{output} holds no run of this experiment: see {OPTIONS} there")
    first, words = parser.parse_known_args(saved)
    options, given = parser.parse_known_args(arguments, Namespace(**vars(first)))
    first.var, options.var = (list(dict(each.var).items()) for each in (first, options))
    changed = [f"--{key.replace('_', '-')}" for key, value in vars(options).items()
               if key not in FREE and value != getattr(first, key)]
    changed += not_among(given, words)
    if changed:
        raise BadInput(f"{'--report-only' if options.report_only else '--continue'} keeps the "
                       f"settings of the first job, so {changed[0]} cannot change. It had: "
                       f"{shlex.join(saved)}")
    return options, words


def not_among(given: Sequence[str], words: Sequence[str]) -> list[str]:
    """Those of the given options, each with what follows it, that the words do not hold."""
    new, old = (re.sub("(\0--[^=\0]*)=", "\\1\0", "\0".join(["", *each]))
                for each in (given, words))
    return [shlex.join(part.split("\0")[1:]) for part in re.split("(?=\0--)", new)
            if part + "\0" not in old + "\0"]


def state(case: Path) -> str:
    """Empty, unless the solver has been started there."""
    word = (case / STATE).read_text(errors="replace").strip() if (case / STATE).is_file() else ""
    return word if word in (RUNNING, FINISHED) else ""


def mark(case: Path, word: str) -> None:
    write_line(case / STATE, word)


def cases(output: Path) -> list[Path]:
    """Those that the last experiment there has started. A folder within may hold another."""
    within = [path.parent for path in output.glob(f"*/{STATE}")
              if not re.fullmatch(rf"({KEPT}|{DOOMED})-\d+", path.parent.name)
              and not path.with_name(OPTIONS).exists()]
    return list(filter(state, [output, *sorted(within)]))


def is_finished(output: Path) -> bool:
    """Between two cases none is running, so an experiment with several must have reported too."""
    if any(state(case) == RUNNING for case in cases(output)):
        return False
    results, options = output / RESULTS, output / OPTIONS
    return bool(state(output)) or (results.is_file() and options.is_file()
                                   and results.stat().st_mtime >= options.stat().st_mtime
                                   and PROVISIONAL.encode() not in results.read_bytes())


def has_results(case: Path) -> bool:
    """Whether the solver has got beyond the first row of its tables."""
    if any(case.glob(CHECKPOINTS)):
        return True
    if not (case / "history.csv").is_file():
        return False
    with (case / "history.csv").open("rb") as file:
        return any(islice(file, 2, 3))


def is_interrupted(case: Path) -> bool:
    """A finished case has no checkpoints, unless it has been run again by hand."""
    return any(case.glob(CHECKPOINTS)) or (state(case) == RUNNING and has_results(case))


def is_whole(path: Path) -> bool:
    with path.open("rb") as file:
        file.seek(max(0, file.seek(0, os.SEEK_END) - len(WHOLE)))
        return file.read() == WHOLE


def last_checkpoint(case: Path) -> Optional[Path]:
    whole = sorted(filter(is_whole, case.glob(CHECKPOINTS)), key=os.path.getmtime)
    return whole[-1] if whole else None


def out_of_turn(checkpoint: Path) -> Path:
    """Under a name that the next job does not write first. The folder has its own copy of the
    deck, and that of release c133915 begins every job with a.restart."""
    if "checkpoints_so_far" in (checkpoint.parent / "common/record.lmp").read_text():
        return checkpoint
    return checkpoint.replace(checkpoint.with_name("b.restart"))
