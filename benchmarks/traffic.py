"""Reads what kokkos_trace.cpp wrote: the host's work and the traffic with a device, step by step.

Where the device is a CPU, LAMMPS's arrays are one memory for both sides, and Kokkos reports no
copy of them. The package marks each moment at which a GPU would make one, and this module charges
the arrays' sizes. With a real device it takes the reported copies alone.
"""

from dataclasses import dataclass, field
from pathlib import Path

PORTABLE = ("-k", "on", "t", "1", "-sf", "kk", "-pk", "kokkos", "neigh", "full", "newton", "off")

VECTOR = 24    # bytes
# The vectors that each event brings to the host. Kernels write the positions, the velocities and
# the forces, and LAMMPS clears the torques on the device.
WRITTEN = "xvft"
FETCHED = {"peridem:fetch positions": "x", "peridem:fetch motion": "xv", "peridem:exchange": "",
           "peridem:fetch atoms": WRITTEN, "peridem:reneighboring": WRITTEN}
# After a reneighboring of LAMMPS's own, all arrays of atom style sphere go back: x, v, f, omega,
# torque, the radius and the mass, and the ID, type, mask and image.
WHOLE_ATOM = 5 * VECTOR + 2 * 8 + 4 * 4
# After any exchange LAMMPS uploads its six lists of the atoms to send. Each has room for 10,000.
SEND_LISTS = 6 * 10000 * 4


@dataclass
class Step:
    host_ns: int = 0
    to_host: int = 0    # bytes
    to_device: int = 0
    launches: int = 0
    waits: int = 0
    kernels: set[str] = field(default_factory=set)
    events: set[str] = field(default_factory=set)

    def charge_lammps_arrays(self, atoms: int) -> None:
        vectors = {name for event in self.events for name in FETCHED[event]}
        self.to_host += atoms * VECTOR * len(vectors)
        self.to_device += atoms * WHOLE_ATOM * ("peridem:reneighboring" in self.events)
        self.to_device += SEND_LISTS * bool({"peridem:reneighboring", "peridem:exchange"}
                                            & self.events)


def tool_variables(build: Path) -> dict[str, str]:
    """The environment in which Kokkos loads the tool, under its older and its newer name."""
    tool = str(build / "libkokkos-trace.so")
    return {"KOKKOS_PROFILE_LIBRARY": tool, "KOKKOS_TOOLS_LIBS": tool}


def read_steps(trace: Path, atoms: int) -> list[Step]:
    """Each runs from one launch of the bonds' kernel to the next. The first is the set-up's.

    Copies and fences with no kernel between them are one wait, as the device is idle by then. A
    wait is the package's if it has one of its arrays, or follows one of its kernels. Kokkos reports
    fences from version 3.5 on. It adds some for the tool's sake, and some in a DualView whose two
    sides are one memory, which on a GPU they are not.
    """
    steps, last, busy, one_memory = [Step()], "", False, True
    for line in trace.read_text().splitlines():
        kind, nanoseconds, size, *names = line.split("\t")
        name, step = names[0], steps[-1]
        step.host_ns += int(nanoseconds)
        if kind == "event":
            step.events |= {name} & FETCHED.keys()
        elif kind == "kernel" and not name.startswith("Kokkos::"):
            last, busy = name, True
            if name == "peridem:bonds":
                steps.append(Step())
            steps[-1].launches += 1
            steps[-1].kernels.add(name)
        elif kind != "kernel" and "Tool Fence" not in name and "syncing DualView" not in name:
            if busy and ("peridem" in line or last.startswith("peridem")):
                step.waits += 1
                busy = False
        if kind == "copy":
            to, source, to_space, source_space = names
            one_memory = one_memory and to_space == source_space
            arrives = to == "peridem" or to_space != "Host"
            leaves = source == "peridem" or source_space != "Host"
            step.to_device += int(size) * (arrives and not leaves)
            step.to_host += int(size) * (leaves and not arrives)
    for step in steps if one_memory else ():
        step.charge_lammps_arrays(atoms)
    return steps[1:]
