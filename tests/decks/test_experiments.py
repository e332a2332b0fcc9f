"""Each experiment at its smallest size, against what theory or an independent program gives."""

import csv
import shlex
import unittest

import numpy as np
from peridem_report.run import Run
from programs import GRAINS, ROOT, InFolder, run


class Experiments(InFolder):
    def conduct(self, name, *options):
        """Each quantity's values, by case."""
        output = self.succeeds(run(ROOT / "lammps-inputs" / name / "run", "--size", "check",
                                   "--ranks", 1, "--output", self.folder, *options))
        self.assertNotIn("WARNING", output)
        self.assertIn("<h2>Findings</h2>", (self.folder / "report/index.html").read_text("utf-8"))
        found = {}
        with (self.folder / "report/results.csv").open(encoding="utf-8") as file:
            for row in csv.DictReader(file):
                found.setdefault(row["quantity"], {})[row["case"]] = float(row["value"])
        return found

    def expect_sound_crushes(self, cases, strain):
        self.assertGreater(len(cases), 1)
        for case in cases:
            crush = Run(self.folder / case)
            self.assertAlmostEqual(crush.loading()["strain"][-1], strain, delta=0.02 * strain)
            self.assertEqual(np.ptp(crush.history["nodes"]), 0)
            self.assertLess(crush.imbalance(), 0.005)
            self.assertTrue(np.all(np.diff(crush.breakage["breakage"]) >= 0))
            self.assertGreater(crush.breakage["breakage"][-1], 0)

    def test_kalthoff_winkler(self):
        found = self.conduct("kalthoff-winkler")
        left, right = found["Crack angle"].values()
        self.assertTrue(62 < left < 72 and 62 < right < 72, (left, right))
        rayleigh = 0.9194 * np.sqrt(191e9 / 2.5 / 8000)
        self.assertTrue(0 < found["Fastest crack speed"]["2.5mm"] < rayleigh)

    def test_hollow_sphere(self):
        peaks = self.conduct("hollow-sphere")["Peak force"]
        np.testing.assert_allclose(list(peaks.values()), [70, 43, 13], rtol=0.15)

    def test_two_spheres(self):
        found = self.conduct("two-spheres")
        one, two = found["Peak force"].values()
        self.assertAlmostEqual(two / one, 1, delta=0.2)
        self.assertLess(min(found["Largest piece"].values()), 50)

    def test_irregular_grains(self):
        self.expect_sound_crushes(self.conduct("irregular-grains")["Relative breakage"], 0.35)

    @unittest.skipUnless(GRAINS.is_dir(), f"the measured grains are not in {GRAINS}")
    def test_measured_grains(self):
        found = self.conduct("irregular-grains", "--scans", GRAINS, "--scale", 1e-4,
                             "--fraction", 0.38)
        self.expect_sound_crushes(found["Relative breakage"], 0.35)

    def test_grain_shapes(self):
        strength = self.conduct("grain-shapes")["Mean bulk strength"]
        self.assertEqual(max(strength, key=strength.get), "spheres")
        self.expect_sound_crushes(strength, 0.5)

    def test_hollow_grains(self):
        self.expect_sound_crushes(self.conduct("hollow-grains")["Relative breakage"], 0.5)

    def test_settling_cubes(self):
        found = {name: cases["cubes"] for name, cases in self.conduct("settling-cubes").items()}
        self.assertAlmostEqual(found["Force on the walls over the weight"], 1, delta=0.01)
        self.assertLess(found["Kinetic energy over that released"], 1e-3)
        self.assertTrue(0.5 < found["Highest centre over the side"] < 0.5 + 0.5 / 6)
        self.assertEqual(found["Broken bonds"], 0)

    def test_oedometer(self):
        found = self.conduct("oedometer")
        weak, strong = found["Yield stress"].values()
        self.assertGreater(strong, 1.5 * weak)
        np.testing.assert_allclose(list(found["Bottom over top stress"].values()), 1, rtol=0.05)
        self.expect_sound_crushes(found["Yield stress"], 0.35)
        self.assertEqual(Run(self.folder / "gc-10").warnings, [])

    def test_triaxial(self):
        found = {name: cases["200kPa"] for name, cases in self.conduct("triaxial").items()}
        self.assertAlmostEqual(found["Axial over confining stress at the start"], 1, delta=0.05)
        self.assertLess(found["Side stress off its target, root mean square"], 5)
        self.assertGreater(found["Friction angle in the second half"], np.degrees(np.arctan(0.5)))
        self.assertEqual(Run(self.folder / "200kPa").warnings, [])

    def test_grain_friction(self):
        found = self.conduct("grain-friction")
        smooth, rough = found["Sliding friction"].values()
        self.assertAlmostEqual(smooth, 0, delta=0.02)
        # A node that passes beside another presses at up to 45 degrees from the plane of motion.
        self.assertTrue(0.5 < rough < 0.5 * np.sqrt(2), rough)
        # The bumps' slope adds to the friction angle.
        bumps, both = np.degrees(np.arctan(list(found["Holding friction"].values())))
        self.assertAlmostEqual(both, bumps + np.degrees(np.arctan(rough)), delta=5)

    def test_bar_wave(self):
        error = {case: abs(speed / np.sqrt(3e9 / 1200) - 1)
                 for case, speed in self.conduct("bar-wave")["Wave speed"].items()}
        self.assertLess(max(error["surface-6"], error["surface-12"]), 0.01)
        self.assertAlmostEqual(error["none-6"] / error["none-12"], 2, delta=0.3)

    def test_hertz(self):
        coarse, fine = self.conduct("hertz")["Force over Hertz's at 5 %"].values()
        # A wall reaches half a spacing beyond the surface, so the indentation is at most that more.
        self.assertTrue(1 < fine < coarse < (1 + 0.5 / 8 / 0.05)**1.5)
        self.assertLess(fine - 1, (coarse - 1) / 2)

    def test_griffith(self):
        # Isida's factor for a crack across a quarter of the width
        exact = np.sqrt(3e9 * 135 / (np.pi * 0.004)) / 1.039 / 1e6
        stresses = list(self.conduct("griffith")["Failure stress"].values())
        np.testing.assert_allclose(stresses, exact, rtol=0.05)

    def test_restitution(self):
        # The overlap of a unit mass on a spring and a dashpot, until they would pull
        ratio, overlap, speed, dt = 0.3 / np.sqrt(4), 0, 1, 1e-4
        while (force := overlap + 2 * ratio * speed) > 0:
            speed -= dt * force
            overlap += dt * speed
        soft, stiff = self.conduct("restitution")["Restitution"].values()
        self.assertAlmostEqual(soft, -speed, delta=0.01)
        self.assertLess(stiff, 1)

    def test_a_case_runs_again_from_its_folder_and_with_text_frames(self):
        self.conduct("restitution", "--var", "dump", "custom")
        case = next(self.folder.glob("factor-15-*"))
        self.assertEqual([path.suffix for path in (case / "frames").iterdir()], [".dump"] * 5)
        self.assertTrue((self.folder / "report/whole-damage.png").exists())
        before = (case / "restitution.txt").read_text()
        (case / "restitution.txt").unlink()
        again = run(*shlex.split((case / "command.txt").read_text()), cwd=case)
        self.assertNotIn("WARNING", self.succeeds(again))
        self.assertEqual((case / "restitution.txt").read_text(), before)

    def test_mistakes_are_named(self):
        for options, message in ((["--size", "huge"], "invalid choice"),
                                 (["--nodes", 5], "unknown arguments: --nodes 5"),
                                 (["--var", "youngs", "stiff"], "youngs needs a number"),
                                 (["--report-only"], "is not a folder"),
                                 (["--var", "horizon", "-1"], "horizon needs a positive number")):
            self.fails(run(ROOT / "lammps-inputs/bar-wave/run", "--output", self.folder, *options),
                       message)


if __name__ == "__main__":
    unittest.main()
