"""The file for OVITO, against a text dump of the same run."""

import sys
import unittest

import numpy as np
from cubes import START
from peridem_report.frames import text_frames
from programs import ROOT, InFolder, run


class Ovito(InFolder):
    def convert(self):
        return run(sys.executable, "-B", ROOT / "tools/viewers/for_ovito.py", ".", "ovito.txt",
                   cwd=self.folder)

    def test_each_fragment_has_one_colour(self):
        self.fails(self.convert(), "has no frames")
        self.succeeds(self.lmp(START + """
            dump vtk all peridem/vtk 25 out.*.vtu id mol radius vx vy vz c_fragment
            dump text all custom 25 text.txt id x y z radius c_fragment
            dump_modify text format float %.17g
            run 100"""))
        self.succeeds(self.convert())
        found, wanted = (text_frames(self.folder / name, "ATOMS")
                         for name in ("ovito.txt", "text.txt"))
        self.assertEqual([frame.step for frame in found], [0, 25, 50, 75, 100])
        for ours, theirs in zip(found, wanted):
            ours, theirs = ours.read(), theirs.read()
            for name in "points", "radius", "c_fragment":
                np.testing.assert_allclose(*(each[name][np.argsort(each["id"])]
                                             for each in (ours, theirs)), rtol=1e-11)
            colours = np.column_stack([ours[f"Color.{part}"] for part in "RGB"])
            self.assertEqual(len(np.unique(np.column_stack([ours["c_fragment"], colours]), axis=0)),
                             len(np.unique(ours["c_fragment"])))
        self.assertEqual(len(np.unique(found[0].read()["Color.R"])), 2)
        self.fails(self.convert(), "File exists")


if __name__ == "__main__":
    unittest.main()
