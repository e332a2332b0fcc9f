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
from peridem_report.run import Run
from programs import BUILD, GRAINS, ROOT, InFolder, run, ultimate_dust


def indigo_share(image):
    """Of the pixels that are not white, those in the colour of full damage."""
    red, green, blue = image[..., :3].reshape(-1, 3).T
    return np.sum((blue > 1.2 * red) & (blue > 2 * green)) / np.sum(green < 0.99)


def shell_nodes():
    """The cells of a grid whose centres lie between 0.7 and 1 times a radius of 8 cells."""
    axis = np.arange(-7.5, 8)
    radii = np.linalg.norm(np.stack(np.meshgrid(axis, axis, axis), -1), axis=-1)
    return np.sum((radii > 5.6) & (radii < 8))


class Crush(InFolder):
    def crush(self, *arguments):
        return run(ROOT / "lammps-inputs/crush/run", "--output", self.folder, *arguments)

    def check_crush_to_half_height(self, grains, *arguments):
        result = self.crush("--count", grains, "--var", "frames", 5, *arguments)
        self.assertEqual(result.returncode, 0, result.stdout)
        self.assertNotIn("WARNING", result.stdout)

        script = (self.folder / "sample.lmp").read_text()
        low, high = (np.array([float(re.search(f"wall_{axis}{side} equal (.*)", script)[1])
                               for axis in "xyz"]) for side in ("lo", "hi"))
        high[2] = (low[2] + high[2]) / 2
        final = np.loadtxt(self.folder / "final.dump", skiprows=9)
        nodes = int(re.search(r"(\d+) atoms", (self.folder / "sample.data").read_text())[1])
        self.assertEqual(len(final), nodes)
        self.assertEqual(len(set(final[:, 1])), grains)
        self.assertTrue(np.all((final[:, 2:5] > low) & (final[:, 2:5] < high)))

        crush = Run(self.folder)
        curve, broken = crush.loading(), crush.broken_fraction()
        self.assertAlmostEqual(curve["strain"][-1], 0.5, delta=0.002)
        self.assertTrue(np.all(np.diff(broken) >= 0))
        self.assertGreater(broken[-1], 0.05)
        # The top wall drives the sample, and friction on the sides spares the floor.
        self.assertGreater(curve["top_force"][-50:].mean(), curve["bottom_force"][-50:].mean())
        self.assertGreater(curve["bottom_force"][-50:].mean(), 0)
        self.assertEqual(crush.breakage["fragments"][0], grains)
        self.assertLess(crush.imbalance(), 0.02)

        self.assertIn(str(self.folder.resolve() / "report/index.html"), result.stdout)
        self.assertEqual(len(crush.frames), 6)
        self.assertGreater(imread(self.folder / "report/force.png").std(), 0.05)
        strip = imread(self.folder / "report/whole-damage.png")
        self.assertEqual(indigo_share(strip[:, :400]), 0)
        self.assertGreater(indigo_share(strip[:, -490:-90]), 0.05)

    def test_generated_sand(self):
        self.check_crush_to_half_height(12, "--nodes", 300)

    @unittest.skipUnless(GRAINS.is_dir(), f"the measured grains are not in {GRAINS}")
    def test_measured_grains(self):
        self.check_crush_to_half_height(16, GRAINS, "--scale", 1e-3)

    def test_quartz_breaks_into_pieces_of_many_sizes(self):
        earlier = "--var hinges keep --var friction 0.3 --var stretch 2e-3".split()
        for container, quartz, dust in (("slab", [], ultimate_dust(400)), ("box", earlier, 0.15)):
            printed = self.succeeds(self.crush("--material", "quartz", "--count", 10, "--nodes",
                                               400, f"--container={container}", "--var", "frames",
                                               1, *quartz))
            self.assertNotIn("WARNING", printed)
            crush = Run(self.folder)
            self.assertEqual(crush.warnings, [])
            self.assertAlmostEqual(crush.loading()["void_ratio"][-1], 0.35, delta=0.005)
            self.assertLess(crush.imbalance(), 0.005)
            sizes = np.unique(crush.frames[-1].read()["c_fragment"], return_counts=True)[1]

            # So few grains start loose in a box, which then goes far beyond a laboratory's 90 MPa.
            loading = crush.loading()
            row = -1 if container == "slab" else np.flatnonzero(loading["top_stress"] > 90e6)[0]
            self.assertLess(np.interp(loading["step"][row], crush.breakage["step"],
                                      crush.breakage["single_nodes"]), dust)
            self.assertTrue(np.all(np.histogram(sizes, 2**np.arange(9))[0] > 0), sizes)

    def test_quartz_on_tetrahedra_loses_its_hinges(self):
        """A piece of two nodes is one bond, and a hinge if it ever was in a triangle."""
        pairs = {}
        for hinges in ("keep", "auto"):
            self.succeeds(self.crush("--material", "quartz", "--count", 6, "--nodes", 150,
                                     "--method", "tets", "--var", "frames", 1,
                                     "--var", "hinges", hinges))
            crush = Run(self.folder)
            self.assertLess(crush.imbalance(), 0.005)
            sizes = np.unique(crush.frames[-1].read()["c_fragment"], return_counts=True)[1]
            pairs[hinges] = np.sum(sizes == 2)
        self.assertGreater(pairs["keep"], 0)
        self.assertEqual(pairs["auto"], 0)

    def test_bad_input(self):
        (self.folder / "torn.stl").write_text("solid torn\nfacet normal 0 0 1\n")
        for arguments, message in (([self.folder / "torn.stl"], "torn.stl"),
                                   (["--var", "sped", 3], "no variable sped"),
                                   (["--ranks", "two"], "--ranks: invalid positive value")):
            result = self.crush(*arguments)
            self.assertNotEqual(result.returncode, 0)
            self.assertIn(message, result.stdout)
            self.assertEqual([path.name for path in self.folder.iterdir()], ["torn.stl"])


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
                     "--repeats", 1, "--mixed")
        self.assertEqual(result.returncode, 0, result.stdout)

        axis = np.arange(-7.5, 8)
        cells = np.stack(np.meshgrid(axis, axis, axis), -1).reshape(-1, 3)
        ball = cells[np.linalg.norm(cells, axis=1) < 8]
        bonds = (sum(np.sum(np.linalg.norm(ball - node, axis=1) < 3.015) for node in ball)
                 - len(ball)) // 2
        self.assertIn(f"{8 * len(ball)} nodes, {8 * bonds} bonds", result.stdout)
        self.assertRegex(result.stdout, r"ratio +\d")
        self.assertRegex(result.stdout, r"mixed is [\d.]+ times as fast as double")

    def benchmark(self, script, *arguments):
        result = run(sys.executable, ROOT / "benchmarks" / script, *arguments)
        self.assertEqual(result.returncode, 0, result.stdout)
        return result.stdout.splitlines()

    def test_servos_hold_sheared_sand(self):
        lines = self.benchmark("shearing.py", "--grains", 12, "--nodes", 60, "--pressure", 3e6,
                               "--tests", "triaxial", "box", "--var", "strain", 0.1)
        rows = [dict(zip(lines[0].split(), line.split())) for line in lines if "seed 1" in line]
        self.assertEqual(len(rows), 2)
        for row in rows:
            self.assertLess(float(row["worst%"]), 2)
            self.assertLess(float(row["ledger%"]), 0.5)
            self.assertGreater(float(row["peak"]), np.degrees(np.arctan(0.19)))

    def test_the_state_based_styles_are_timed(self):
        lines = self.benchmark("solid.py", "--side", 1, "--steps", 2, "--repeats", 1,
                               "--poisson", 0.08)
        self.assertEqual([line.split()[0] for line in lines[2:]], ["PERIDEM", "peri/lps", "ratio"])

    def test_sand_starts_alike_between_planes_and_meshes(self):
        lines = self.benchmark("sand.py", "--grains", 4, "--nodes", 100, "--triangles", 1000)
        planes, meshes = (dict(zip(lines[0].split(), line.split())) for line in lines[1:3])
        self.assertAlmostEqual(float(meshes["stress1"]) / float(planes["stress1"]), 1, delta=0.01)
        self.assertLess(abs(float(meshes["ledger%"])), 1)

    def test_every_workload_gives_a_ratio(self):
        lines = self.benchmark("workloads.py", "--side", 1, "--steps", 2, "--repeats", 1, "--only",
                               "irregular", "flaws", "rubble", "ranks", "pair", "size")
        self.assertEqual(len(lines), 6)
        self.assertTrue(all(0 < float(line.split()[-1]) < np.inf for line in lines))

    def test_the_shells_are_crushed_to_half_their_height(self):
        lines = self.benchmark("shells.py", "--grains", 1, "--against", BUILD)
        self.assertTrue(lines[0].startswith(f"{shell_nodes()} nodes"))
        constant, adapting = (dict(zip(lines[1].split(), line.split())) for line in lines[2:4])
        self.assertLess(int(adapting["steps"]), int(constant["steps"]))
        for row in (constant, adapting):
            self.assertAlmostEqual(float(row["strain"]), 0.5, delta=0.001)
            self.assertGreater(float(row["broken%"]), 5)

    def test_the_slurm_template_scales_both_ways(self):
        with tempfile.TemporaryDirectory() as folder:
            srun = Path(folder) / "srun"
            srun.write_text('#!/bin/sh\nranks=$2\nshift 4\nexec mpirun -np "$ranks" "$@"\n')
            srun.chmod(0o755)
            job = {"PATH": f"{folder}:{os.environ['PATH']}", "SLURM_SUBMIT_DIR": str(ROOT),
                   "SLURM_JOB_ID": "7", "SLURM_JOB_NUM_NODES": "3", "SLURM_NTASKS_PER_NODE": "1",
                   "SLURM_MEM_PER_CPU": "500", "STRONG_GRAINS": "4", "GRAINS_PER_NODE": "2",
                   "STEPS": "20"}
            subprocess.run(["bash", ROOT / "benchmarks/scaling.sbatch"], cwd=folder, check=True,
                           env={**os.environ, **job})
            strong, weak = (np.genfromtxt(Path(folder) / f"scaling-{kind}-7.csv", delimiter=",",
                                          names=True) for kind in ("strong", "weak"))
        np.testing.assert_array_equal(strong["nodes"], shell_nodes() * np.array([4, 4, 4]))
        np.testing.assert_array_equal(weak["nodes"], shell_nodes() * np.array([2, 4, 6]))
        for table in (strong, weak):
            np.testing.assert_array_equal(table["cores"], [1, 2, 3])
            cost = table["ms_per_step"] * table["cores"] / table["nodes"]
            for column, wanted in (
                    ("parallel_efficiency_percent", cost[0] / cost),
                    ("cpu_efficiency_percent", table["cpu_s"] / table["cores"] / table["wall_s"]),
                    ("memory_efficiency_percent", table["memory_gb"] / table["cores"] / 0.524288)):
                np.testing.assert_allclose(table[column], 100 * wanted, rtol=3e-3)
            self.assertTrue(np.all(np.diff(table["memory_gb"]) > 0))

    def test_scaled_masses_save_steps_on_a_ragged_mesh(self):
        lines = self.benchmark("masses.py", "--grains", 2, "--nodes", 60, "--seeds", 1)
        meshed, scaled = (dict(zip(lines[0].split(), line.split())) for line in lines[1:3])
        self.assertLess(int(scaled["steps"]), int(meshed["steps"]))
        self.assertEqual(float(meshed["added%"]), 0)
        self.assertGreater(float(scaled["added%"]), 0)

    def test_the_sand_is_timed_by_parts_and_at_two_steps(self):
        lines = self.benchmark("sand.py", "--grains", 4, "--nodes", 100, "--safety", 0.8)
        constant, adapting = (dict(zip(lines[0].split(), line.split())) for line in lines[1:3])
        self.assertLess(int(adapting["steps"]), int(constant["steps"]))
        for row in (constant, adapting):
            self.assertLess(abs(float(row["ledger%"])), 1)
        parts = [line for line in lines if "% of the time" in line]
        self.assertEqual(len(parts), 2)
        for line in parts:
            shares = dict(part.split() for part in line.split(": ")[-1].split(", "))

            # The last is what the others leave, so it is negative if any time is counted twice.
            self.assertTrue(all(float(shares[name]) > 0 for name in
                                ("bonds", "contacts", "lists", "walls", "integration")), line)

    def test_the_watershed_finds_a_few_spheres(self):
        lines = self.benchmark("watershed.py", "sphere:1", "--count", 4, "--seeds", 1)
        self.assertEqual([line.split()[1] for line in lines[1:]], 4 * ["100.0"])

    def test_the_costs_are_fitted(self):
        lines = self.benchmark("costs.py", "--grains", 1, "--repeats", 1)
        self.assertEqual([line.split()[0] for line in lines[:3]], ["node", "bond", "contact"])
        self.assertTrue(np.isfinite([float(line.split()[1]) for line in lines[:3]]).all())

    def test_the_memory_is_measured_with_sparse_ids(self):
        lines = self.benchmark("memory.py", "--ranks", 1, 2, "--grains", 1)
        rows = [line.split() for line in lines]
        self.assertEqual([int(row[1]) for row in rows[1:]], [shell_nodes(), 2 * shell_nodes()])

        # An array for each ID would take 8 GB.
        self.assertTrue(all(0 < float(row[-1]) < 100 for row in rows[1:]), rows)

    def test_two_ranks_send_their_ghosts_twice_a_step(self):
        row = self.benchmark("halo.py", "--ranks", 2, "--cores", 2, "--grains", 1, "--cost", 100,
                             "--steps", 10)[-1].split()
        nodes, ghosts, messages, kilobytes = map(float, row[2:6])
        self.assertEqual(nodes, shell_nodes() / 2)
        self.assertEqual(messages, 2)
        # Each ghost's position, and then a few numbers for those that touch a wall.
        self.assertGreater(kilobytes, ghosts * 3 * 8 / 1000)
        self.assertLess(kilobytes, ghosts * 4 * 8 / 1000)


class Threads(unittest.TestCase):
    def test_the_crush_is_that_of_the_plain_styles(self):
        dumps = []
        for options, kernel in ((("--ranks", 1, "--threads", 2), "kernel on 2 threads"),
                                (("--ranks", 2), "kernel\n")):
            with tempfile.TemporaryDirectory() as folder:
                result = run(ROOT / "lammps-inputs/crush/run", "--output", folder, "--count", 8,
                             "--nodes", 200, "--var", "frames", 1, *options)
                self.assertEqual(result.returncode, 0, result.stdout)
                self.assertIn(kernel, (Path(folder) / "log.lammps").read_text())
                dumps.append(np.loadtxt(Path(folder) / "final.dump", skiprows=9))
        self.assertGreater(dumps[0][:, -1].mean(), 0.05)
        np.testing.assert_array_equal(*dumps)


if __name__ == "__main__":
    unittest.main()
