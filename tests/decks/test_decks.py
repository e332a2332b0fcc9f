"""The commands that users type, from a mesh to the pictures."""

import os
import re
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

import numpy as np
from matplotlib.image import imread

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("PERIDEM_BUILD", ROOT / "build"))
GRAINS = Path(os.environ.get("PERIDEM_SHARED_DIR", ROOT.parent / "shared")) / "grains/fdot57-stl"


def run(*command):
    return subprocess.run([str(word) for word in command], text=True, stdout=subprocess.PIPE,
                          stderr=subprocess.STDOUT, check=False)


def indigo_share(picture):
    """Of the pixels that show a node, those in the colour of full damage."""
    red, green, blue = imread(picture)[..., :3].reshape(-1, 3).T
    return np.sum((blue > 1.2 * red) & (blue > 2 * green)) / np.sum(green < 0.99)


class Crush(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory(prefix="crush test ")
        self.addCleanup(folder.cleanup)
        self.output = Path(folder.name)

    def crush(self, *arguments):
        return run(ROOT / "lammps-inputs/crush/run", "--output", self.output, *arguments)

    def check_crush_to_half_height(self, grains, *arguments):
        result = self.crush("--count", grains, *arguments)
        self.assertEqual(result.returncode, 0, result.stdout)
        self.assertNotIn("WARNING", result.stdout)

        script = (self.output / "sample.lmp").read_text()
        low, high = (np.array([float(re.search(f"wall_{axis}{side} equal (.*)", script)[1])
                               for axis in "xyz"]) for side in ("lo", "hi"))
        high[2] = (low[2] + high[2]) / 2
        final = np.loadtxt(self.output / "final.dump", skiprows=9)
        nodes = int(re.search(r"(\d+) atoms", (self.output / "sample.data").read_text())[1])
        self.assertEqual(len(final), nodes)
        self.assertEqual(len(set(final[:, 1])), grains)
        self.assertTrue(np.all((final[:, 2:5] > low) & (final[:, 2:5] < high)))

        curve = np.genfromtxt(self.output / "force.csv", delimiter=",", names=True)
        self.assertAlmostEqual(curve["strain"][-1], 0.5, delta=0.002)
        self.assertTrue(np.all(np.diff(curve["broken_fraction"]) >= 0))
        self.assertGreater(curve["broken_fraction"][-1], 0.05)
        # The top wall drives the sample, and friction on the sides spares the floor.
        self.assertGreater(curve["top_force"][-50:].mean(), curve["bottom_force"][-50:].mean())
        self.assertGreater(curve["bottom_force"][-50:].mean(), 0)

        pictures = sorted(self.output.glob("damage.*.png"))
        self.assertEqual(len(pictures), 6)
        self.assertEqual(indigo_share(pictures[0]), 0)
        self.assertGreater(indigo_share(pictures[-1]), 0.05)
        self.assertGreater(imread(self.output / "force.png").std(), 0.05)

    def test_generated_sand(self):
        self.check_crush_to_half_height(12, "--nodes", 300)

    @unittest.skipUnless(GRAINS.is_dir(), f"the measured grains are not in {GRAINS}")
    def test_measured_grains(self):
        self.check_crush_to_half_height(16, GRAINS, "--scale", 1e-3)

    def test_bad_input(self):
        (self.output / "torn.stl").write_text("solid torn\nfacet normal 0 0 1\n")
        for arguments, message in (([self.output / "torn.stl"], "torn.stl"),
                                   (["--var", "sped", 3], "no variable sped"),
                                   (["--ranks", "two"], "--ranks needs a positive integer")):
            result = self.crush(*arguments)
            self.assertNotEqual(result.returncode, 0)
            self.assertIn(message, result.stdout)
            self.assertEqual([path.name for path in self.output.iterdir()], ["torn.stl"])


class Restart(unittest.TestCase):
    def test_a_truncated_file_is_refused(self):
        whole = (ROOT / "tests/PERIDEM/data/restart-v1").read_bytes()
        with tempfile.TemporaryDirectory() as folder:
            short, script = Path(folder, "short"), Path(folder, "in.read")
            script.write_text(f"read_restart {short}\n")
            for size in (40, whole.index(b"PERIDEM/STATE") + 30, len(whole) // 2, len(whole) - 99):
                short.write_bytes(whole[:size])
                for ranks in (1, 3):
                    result = run("mpirun", "-np", ranks, BUILD / "lmp", "-in", script,
                                 "-log", "none")
                    self.assertNotEqual(result.returncode, 0)
                    self.assertRegex(result.stdout,
                                     "ERROR.*(Unexpected end of file|Incomplete or corrupted)")


class Benchmark(unittest.TestCase):
    def test_both_styles_time_the_same_bonds(self):
        result = run(sys.executable, ROOT / "benchmarks/solid.py", "--side", 2, "--steps", 2,
                     "--repeats", 1)
        self.assertEqual(result.returncode, 0, result.stdout)

        axis = np.arange(-7.5, 8)
        cells = np.stack(np.meshgrid(axis, axis, axis), -1).reshape(-1, 3)
        ball = cells[np.linalg.norm(cells, axis=1) < 8]
        bonds = (sum(np.sum(np.linalg.norm(ball - node, axis=1) < 3.015) for node in ball)
                 - len(ball)) // 2
        self.assertIn(f"{8 * len(ball)} nodes, {8 * bonds} bonds", result.stdout)
        self.assertRegex(result.stdout, r"ratio +\d")

    def test_every_workload_gives_a_ratio(self):
        result = run(sys.executable, ROOT / "benchmarks/workloads.py", "--side", 1, "--steps", 2,
                     "--repeats", 1)
        self.assertEqual(result.returncode, 0, result.stdout)
        ratios = [float(line.split()[-1]) for line in result.stdout.splitlines()]
        self.assertEqual(len(ratios), 4)
        self.assertTrue(all(0 < ratio < np.inf for ratio in ratios))


if __name__ == "__main__":
    unittest.main()
