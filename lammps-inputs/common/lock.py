"""Keeps a second job out of an output folder."""

import fcntl
import os
import sys
from contextlib import contextmanager
from pathlib import Path
from typing import Iterator

from peridem_report.tables import BadInput

LOCK = "job.lock"


@contextmanager
def locked(output: Path) -> Iterator[int]:
    """Gives the lock's descriptor. The file of a job that was killed holds nobody up."""
    path = output / LOCK
    with path.open("a+b", buffering=0) as file:
        try:
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
            # A job that has just ended may have removed the file that this one opened.
            is_free = os.path.samestat(os.fstat(file.fileno()), path.stat())
        except (BlockingIOError, FileNotFoundError):
            is_free = False
        except OSError as error:
            print(f"WARNING: {output} cannot be locked ({error.strerror}), so see to it that no "
                  "other job runs there", file=sys.stderr)
            is_free = True
        file.seek(0)
        if not is_free:
            holder = file.read().decode(errors="replace").strip() or "it has just begun"
            raise BadInput(f"another job is running in {output} ({holder}): wait for it, stop it, "
                           "or give another --output")
        try:
            file.truncate()
            file.write(f"started as process {os.getpid()} on {os.uname().nodename}\n".encode())
            yield file.fileno()
        finally:
            path.unlink(missing_ok=True)
