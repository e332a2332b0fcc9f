"""One small crush, which every route has to repeat to the last digit."""

import shlex
import shutil

import numpy as np
from programs import BUILD, InFolder, run

SAMPLE = ("sand:1e-3", "--count", 6, "--nodes", 200, "--density", 1200, "--fraction", 0.3)
SCRIPT = """
units si
boundary f f f
include sample.lmp
pair_style hybrid/overlay peridem/pmb peridem/contact
pair_coeff * * peridem/pmb horizon $(3.015*v_spacing) bulk 2e9 gc 135
pair_coeff * * peridem/contact friction 0.5 damping 0.1
fix walls all wall/peridem xlo $(v_wall_xlo) xhi $(v_wall_xhi) ylo $(v_wall_ylo) &
    yhi $(v_wall_yhi) zlo $(v_wall_zlo) zhi $(v_wall_zhi) velocity 0 0 -{speed}
fix move all nve
fix dt all peridem/timestep 0.8
compute damage all peridem/damage/atom
compute piece all peridem/fragment/atom
compute sums all reduce sum c_damage c_piece
thermo_style custom step c_sums[*]
{extra}
run 0
run $(round(0.5*(v_wall_zhi-v_wall_zlo)/{speed}/dt))
write_dump all custom final.dump id x y z c_piece c_damage modify sort id format float %.17g
"""
VTK = "dump nodes all peridem/vtk 100000 out.*.vtu id c_damage"


class Crushing(InFolder):
    def crush(self, *command, first="", extra="", speed=20, env=None):
        """Returns what it printed, and the nodes at the end. Its folder is `self.work`."""
        self.work = self.folder / "crush"
        shutil.rmtree(self.work, ignore_errors=True)
        self.work.mkdir()
        self.succeeds(run(BUILD / "peridem-mesh", "pack", *SAMPLE, "-o", "sample.data",
                          cwd=self.work))
        (self.work / "in.crush").write_text(first + SCRIPT.format(extra=extra, speed=speed))
        printed = self.succeeds(run(*command, "-in", "in.crush", cwd=self.work, env=env))
        self.assertNotRegex(printed, "WARNING|ERROR")
        return printed, np.loadtxt(self.work / "final.dump", skiprows=9)

    def check_crush(self, *command, speed=20, **options):
        _, wanted = self.crush(BUILD / "lmp", speed=speed)
        printed, found = self.crush(*command, speed=speed, **options)
        self.assertGreater(found[:, -1].mean(), 0.05)
        np.testing.assert_array_equal(found, wanted)
        return printed

    def check_experiment(self, inputs, *options, env):
        """The crush deck, through to its report. Returns the lmp that it chose."""
        output = self.folder / "experiment"
        self.succeeds(run(inputs / "crush/run", *SAMPLE, "--ranks", 1, "--var", "frames", 1,
                          "--output", output, *options, cwd=self.folder, env=env))
        self.assertGreater(np.loadtxt(output / "final.dump", skiprows=9)[:, -1].mean(), 0.05)
        self.assertIn("data:image/png", (output / "report/index.html").read_text())
        return shlex.split((output / "command.txt").read_text())[0]
