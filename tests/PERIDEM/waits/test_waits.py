"""How often the host would wait for a GPU, by the calls that Kokkos reports to a tool."""

import os
import re
import unittest

from programs import BUILD, InFolder, run

# The cubes are on two ranks, and touch all six walls. The skin keeps LAMMPS from reneighboring.
CRUSH = """
units si
boundary f f f
processors * 1 1
atom_style sphere
atom_modify map yes
region box block -2 6 -2 6 -2 10
create_box 1 box
lattice sc 1 origin 0.5 0.5 0.5
region both block 0 4 0 4 0 8
region upper block 0 4 0 4 4 8
create_atoms 1 region both
fix grain all property/atom mol ghost yes
set group all mol 1 diameter $((6/PI)^(1/3)) density 1
set region upper mol 2
neighbor 2.5 bin
neigh_modify delay 0 every 1 check yes
comm_modify vel yes
pair_style hybrid/overlay peridem/pmb peridem/contact
pair_coeff * * peridem/pmb horizon 2 youngs 1 stretch 0.004
pair_coeff * * peridem/contact friction 0.5 damping 0.1
variable speed index 0.1
variable lid equal 8.1-v_speed*time+1e-9*f_walls[5][3]
variable centre equal 8.1+0*xcm(all,z)
variable indirect equal v_centre
fix walls all wall/peridem xlo 0 stress 1e-3 0.01 xhi 4 ylo 0 yhi 4 zlo 0 zhi v_lid
fix move all nve
compute bonds all peridem/bonds
thermo_style custom step c_bonds[2]
timestep 0.0625
"""


def waits_in_each_step(trace):
    """Copies and fences with no kernel between them are one wait: the device is idle by then.

    One is the package's if it has one of its arrays, or follows one of its kernels. Kokkos reports
    fences from version 3.5 on. It adds some for the tool's sake, and some in a DualView whose two
    sides are one memory, which on a GPU they are not.
    """
    steps, last, busy = [0], "", False
    for kind, _, name in (line.partition(" ") for line in trace.splitlines()):
        if "Profile Tool Fence" in name or "fence after syncing DualView" in name:
            continue
        if kind == "kernel" and not name.startswith("Kokkos::"):
            last, busy = name, True
            steps += [0] * (name == "peridem:bonds")
        elif kind != "kernel" and busy and ("peridem" in name or last.startswith("peridem")):
            steps[-1] += 1
            busy = False
    return steps


class Waits(InFolder):
    def traced(self, script, ranks):
        tool = str(BUILD / "libkokkos-trace.so")
        return self.succeeds(run(
            *self.lmp_command(script, ranks), *"-k on t 1 -sf kk -pk kokkos neigh full".split(),
            "newton", "off", cwd=self.folder,
            env={**os.environ, "KOKKOS_PROFILE_LIBRARY": tool, "KOKKOS_TOOLS_LIBS": tool,
                 "OMP_PROC_BIND": "false"}))

    def test_a_step_with_six_walls_has_three(self):
        log = self.traced(CRUSH + "run 150", 2)
        self.assertIn("Neighbor list builds = 0", log)
        self.assertGreater(int(re.search(r"^ +150 +(\d+)", log, re.MULTILINE)[1]), 100)
        traces = list(self.folder.glob("trace.*"))
        self.assertEqual(len(traces), 2)
        for trace in traces:
            # Without the set-up and the output. A few steps enlarge an array.
            steps = sorted(waits_in_each_step(trace.read_text())[2:-2])
            self.assertEqual(len(steps), 148)
            self.assertEqual((steps[0], steps[-15]), (3, 3), steps)

    def test_only_a_variable_that_may_read_atoms_fetches_them(self):
        note = "copies all atoms from the device"
        self.assertNotIn(note, self.traced(CRUSH + "run 1", 1))
        self.assertIn(note + " in each step, for variable indirect",
                      self.traced(CRUSH.replace("v_lid", "v_indirect") + "run 1", 1))


if __name__ == "__main__":
    unittest.main()
