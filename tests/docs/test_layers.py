"""The check of the package's layers, on the sources and on copies with one fault each."""

import shutil
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

from programs import ROOT


class Layers(unittest.TestCase):
    def check(self, file=None, line=""):
        with tempfile.TemporaryDirectory() as folder:
            shutil.copytree(ROOT / "src", Path(folder, "src"))
            shutil.copytree(ROOT / "docs", Path(folder, "docs"),
                            ignore=shutil.ignore_patterns("*.png", "*.gif"))
            if file:
                path = Path(folder, "src", file)
                if line is None:
                    path.unlink()
                else:
                    with path.open("a") as source:
                        source.write(line + "\n")
            done = subprocess.run([sys.executable, ROOT / "tools/lib/layers.py", folder],
                                  capture_output=True, text=True, check=False)
        self.assertEqual(done.returncode != 0, bool(done.stderr))
        return done.stderr

    def test_the_sources_follow_the_map(self):
        self.assertEqual(self.check(), "")

    def test_each_kind_of_fault_is_found(self):
        for file, line, message in [
            ("PERIDEM/peridem_new.h", "", "new is in 0 layers"),
            ("PERIDEM/peridem_new.h", "", "new is in none of the rooms"),
            ("PERIDEM/peridem_util_lanes.h", None, "lanes, which is no unit"),
            ("PERIDEM/peridem_sample_nodes.cpp", '#include "peridem_step_backend.h"',
             "sample_nodes includes step_backend"),
            ("KOKKOS/peridem_sample_nodes_kokkos.h", "class FixWallPeridem;",
             "names the style FixWall"),
            ("PERIDEM/fix_peridem_state.cpp", '#include "pair_peridem.h"', "form a circle"),
            ("PERIDEM/peridem_wall_law.h", '#include "atom.h"', "wall_law is a law"),
        ]:
            with self.subTest(file):
                self.assertIn(message, self.check(file, line))


if __name__ == "__main__":
    unittest.main()
