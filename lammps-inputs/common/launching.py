"""Starts a program on MPI ranks, and tells how that went.

The benchmarks use it too, so it needs only Python's own modules.
"""

import os
import re
import shlex
import signal

# Open MPI refuses root, as in a container, unless it is told otherwise.
AS_ROOT = {"OMPI_ALLOW_RUN_AS_ROOT": "1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1"}
# For Open MPI 4 and 5. It alone refuses more ranks than cores, and binds each rank to one core,
# too few for its threads. Other MPIs reject its flags, but ignore its variables.
OVERSUBSCRIBE = {"OMPI_MCA_rmaps_base_oversubscribe": "1",
                 "PRTE_MCA_rmaps_default_mapping_policy": ":oversubscribe"}
UNBOUND = {"OMPI_MCA_hwloc_base_binding_policy": "none",
           "PRTE_MCA_hwloc_default_binding_policy": "none"}
SENDERS = {signal.SIGKILL: ", as by a queue or for lack of memory",
           signal.SIGTERM: ", as at a queue's time limit",
           signal.SIGXCPU: ", at the limit of its CPU time",
           signal.SIGXFSZ: ", at the limit of a file's size"}


def mpirun(threads: bool = False) -> str:
    """A launcher for any MPI. The user's own values of the variables hold."""
    settings = {**OVERSUBSCRIBE, **(UNBOUND if threads else {})}
    words = [f"{name}={os.environ.get(name, value)}" for name, value in settings.items()]
    return f"env {shlex.join(words)} mpirun -np {{ranks}}"


def words_of(launcher: str, ranks: int) -> list[str]:
    return shlex.split(launcher.replace("{ranks}", str(ranks)))


def separate_jobs(printed: str) -> str:
    """A complaint if more than one LAMMPS has printed its first line, or else nothing."""
    count = len(re.findall(r"LAMMPS \(\d+ \w+ \d{4}", printed))
    return (f"the launcher starts {count} separate jobs of one rank, which would all write the "
            "same files. It does not fit the MPI that lmp was built with: give --launcher that "
            "MPI's own mpirun, or for Slurm a type from 'srun --mpi=list', as in "
            "'srun --mpi=pmix -n {ranks}'") * (count > 1)


def ending(status: int) -> str:
    """Shells and launchers pass a signal on as a status of 128 more than its number."""
    for each in signal.Signals:
        if status in (-each, 128 + each):
            return f"it was killed by {each.name}{SENDERS.get(each, '')}"
    return f"it ended with status {status}"
