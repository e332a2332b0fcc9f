"""What would pass between the host and a GPU, by the calls that Kokkos reports to a tool."""

import os
import re
import unittest

from programs import BUILD, InFolder, run
from traffic import PORTABLE, read_steps, tool_variables

NODES = 128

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

# A row of cubes that press on each other and rub on a floor, as they move through a periodic box.
BAR = """
units si
boundary p f f
processors * 1 1
atom_style sphere
atom_modify map yes
region box block 0 ${length} -4 8 -4 8
create_box 1 box
lattice sc 1 origin 0.5 0.5 0.5
region bar block 0 ${length} 0 4 0 4
create_atoms 1 region bar
fix grain all property/atom mol ghost yes
variable cube atom floor(x/4)+1
set group all mol v_cube diameter $((6/PI)^(1/3)) density 1
velocity all set 0.2 0 0 units box
neighbor 0.4 bin
neigh_modify delay 0 every 1 check yes
pair_style hybrid/overlay peridem/pmb peridem/contact
pair_coeff * * peridem/pmb horizon 1.5 youngs 1 unbreakable
pair_coeff * * peridem/contact radius 1.02 friction 0.5 damping 0.1
fix walls all wall/peridem zlo -0.5 zhi 4.5
fix move all nve
thermo_style custom step
timestep 0.125
"""


class Traffic(InFolder):
    def traced(self, script, ranks):
        for old in self.folder.glob("trace.*"):
            old.unlink()
        return self.succeeds(run(
            *self.lmp_command(script, ranks), *PORTABLE, cwd=self.folder,
            env={**os.environ, **tool_variables(BUILD), "OMP_PROC_BIND": "false"}))

    def steps_of_each_rank(self):
        """Without the set-up and the output."""
        return [read_steps(trace, NODES)[1:-2] for trace in self.folder.glob("trace.*")]

    def test_a_step_with_six_walls_has_three_waits(self):
        log = self.traced(CRUSH + "run 150", 2)
        self.assertIn("Neighbor list builds = 0", log)
        self.assertGreater(int(re.search(r"^ +150 +(\d+)", log, re.MULTILINE)[1]), 100)
        self.assertEqual(len(self.steps_of_each_rank()), 2)
        for steps in self.steps_of_each_rank():
            # A few steps enlarge an array, or search for contacts.
            waits = sorted(step.waits for step in steps)
            self.assertEqual(len(waits), 148)
            self.assertEqual((waits[0], waits[-15]), (3, 3), waits)

    def test_on_one_rank_a_search_for_contacts_brings_no_nodes_to_the_host(self):
        script = CRUSH.replace("neighbor 2.5", "neighbor 0.1").replace("stretch 0.004",
                                                                       "unbreakable")
        self.traced(script + "run 150", 1)
        steps, = self.steps_of_each_rank()
        self.assertGreater(sum("peridem:search" in step.kernels for step in steps), 10)
        self.assertEqual({event for step in steps for event in step.events}, set())
        self.assertEqual({step.to_device for step in steps}, {0})

        # The sums that come back are the same whether a step searches or not, but for a few counts.
        sizes = [step.to_host for step in steps]
        self.assertLess(max(sizes) - min(sizes), NODES)

        # This fix has a part in LAMMPS's reneighborings, so they all happen.
        log = self.traced(script + "fix other all balance 0 1.1 shift z 5 1.1\nrun 150", 1)
        steps, = self.steps_of_each_rank()
        whole = [step for step in steps if "peridem:reneighboring" in step.events]
        self.assertAlmostEqual(len(whole), int(re.search(r"list builds = (\d+)", log)[1]), delta=3)
        self.assertGreater(len(whole), 10)
        self.assertGreater(min(step.to_host for step in whole), 72 * NODES)

    def bytes_of_exchanges(self, length, ranks, settings):
        self.traced(f"variable length equal {length}\n{BAR}{settings}\nrun 100", ranks)
        traces = [read_steps(trace, 16 * length)[1:-2] for trace in self.folder.glob("trace.*")]
        steps = [step for trace in traces for step in trace]
        self.assertEqual({event for step in steps for event in step.events}, {"peridem:exchange"})
        exchanges = [step for step in steps if step.events]
        self.assertGreater(len(exchanges), 10 * ranks)
        return (sum(step.to_host for step in exchanges) / len(exchanges),
                sum(step.to_device for step in exchanges) / len(exchanges))

    # A longer bar has the same nodes at its boundaries, and more nodes between them.
    def test_an_exchange_copies_only_the_nodes_near_the_boundaries(self):
        cell = "unfix walls\nchange_box all boundary p p p\nfix cell all cell/peridem x rate 1e-6"
        for ranks, settings in ((1, ""), (2, ""), (1, "change_box all triclinic"), (2, cell),
                                (2, "fix even all balance 1000 1.1 shift x 5 1.1")):
            with self.subTest(ranks=ranks, settings=settings):
                short = self.bytes_of_exchanges(40, ranks, settings)
                long = self.bytes_of_exchanges(400, ranks, settings)
                for few, many in zip(short, long):
                    self.assertLess(many - few, 16 * 360 / ranks / 4)    # a quarter byte a node

    def test_the_device_finds_the_hinges(self):
        self.traced(CRUSH.replace("overlay peridem/pmb", "overlay peridem/pmb hinges break")
                    + "run 150", 1)
        steps, = self.steps_of_each_rank()
        self.assertTrue(any("peridem:hinges" in step.kernels for step in steps))
        self.assertEqual({event for step in steps for event in step.events}, set())

    def test_only_a_variable_that_may_read_atoms_fetches_them(self):
        note = "copies all atoms from the device"
        self.assertNotIn(note, self.traced(CRUSH + "run 1", 1))
        self.assertIn(note + " in each step, for variable indirect",
                      self.traced(CRUSH.replace("v_lid", "v_indirect") + "run 1", 1))


if __name__ == "__main__":
    unittest.main()
