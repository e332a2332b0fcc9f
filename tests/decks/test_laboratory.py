"""The laboratory tests of a user's sand, at their smallest size."""

import csv
import math
import re
import unittest

import numpy as np
from continuing import WITHOUT_DRAWING, WithoutPages, starter_with
from measures import compression_index, swelling_index
from mineral import Mineral
from peridem_report.run import Run
from peridem_report.tables import BadInput
from programs import ROOT, run
from sand_file import read_sand_file, write_sand_file
from test_experiments import Conducting

FEW = ("--count", 16, "--nodes", 60)
MIXTURE = """
[quartz]
share = 80
[rubber]    # from tyres
share = 20
density = 1100
youngs = 2e7
stretch = unbreakable
"""


class InCell(Conducting):
    def starter(self, name):
        return starter_with(WITHOUT_DRAWING, name)

    def figures(self):
        return {path.stem for path in self.folder.glob("report/*.png")}

    def test_a_dense_sand_dilates_unless_it_crushes(self):
        found = self.conduct("triaxial", "--confining", 2e5, 4e7, "--relative-density", 0.9,
                             "--var", "strain", 0.22)
        loosest, densest = (found[f"{end}est void ratio"]["sample"] for end in ("Loos", "Dens"))
        low, high = (Run(self.folder / case) for case in ("200kPa", "40000kPa"))
        self.assertGreater(loosest, densest + 0.1)
        self.assertAlmostEqual(low.loading()["void_ratio"][0], 0.1 * loosest + 0.9 * densest,
                               delta=0.02)
        for test, pressure in (low, 2e5), (high, 4e7):
            for name in "sxx", "syy":
                self.assertAlmostEqual(test.cell[name].mean() / pressure, 1, delta=0.02)
            self.assertAlmostEqual(test.cell["szz"][0] / pressure, 1, delta=0.05)
            self.assertLess(test.imbalance(), 0.005)

        # Mohr and Coulomb, on the raw table
        late = low.cell["szz"][-len(low.cell["szz"]) // 5:].mean() / 2e5
        self.assertAlmostEqual(np.degrees(np.arcsin((late - 1) / (late + 1))),
                               found["Friction angle in the last fifth"]["200kPa"], delta=1)
        volume = np.interp(-np.log(0.8), low.cell["ezz"], low.cell["volume"])
        dilated, crushed = found["Volume change at 20 % strain"].values()
        self.assertAlmostEqual(dilated, 100 * (volume / low.cell["volume"][0] - 1), delta=0.2)
        self.assertTrue(dilated > 0 > crushed, (dilated, crushed))
        self.assertGreater(*found["Peak friction angle"].values())
        self.assertEqual(found["Modulus lowered by a factor of"], {"200kPa": 90e9 / 2e8})
        self.assertLessEqual({"triaxial", "critical-state"}, self.figures())
        self.assertFalse({"force", "shear", "k0"} & self.figures())

    def test_stages_are_held_until_the_sample_rests(self):
        stages = [2e6, 1e7, 4e7, 4e6, 4e7]
        found = self.conduct("oedometer", *FEW, "--stages", *stages, "--relative-density", 1)
        test = Run(self.folder / "stages")
        cell, ends = test.cell, np.searchsorted(test.cell["step"], test.stages["step"])
        np.testing.assert_allclose(cell["szz"][ends], stages, rtol=0.05)
        self.assertEqual([test.frames[k].step for k in (0, -1)], list(cell["step"][[0, -1]]))
        self.assertEqual(np.abs([cell["exx"], cell["eyy"]]).max(), 0)
        voids = cell["volume"][ends] / test.history["solid_volume"][0] - 1
        self.assertAlmostEqual(found["Cs"]["stages"], voids[3] - voids[2], 6)
        self.assertGreater(found["Cc"]["stages"], 3 * found["Cs"]["stages"])
        self.assertTrue(0.2 < found["K0"]["stages"] < 1)
        with (self.folder / "report/stages.csv").open() as file:
            rows = list(csv.DictReader(file))
        np.testing.assert_allclose([float(row["void ratio"]) for row in rows], voids)
        self.assertGreater(float(rows[3]["K0"]), float(rows[2]["K0"]), "unloading locks stress in")
        self.assertLessEqual({"k0", "stages", "grading"}, self.figures())

    def test_an_undrained_test_keeps_its_volume(self):
        found = self.conduct("shear", *FEW, "--undrained", "--confining", 5e6, "--relative-density",
                             1, "--var", "strain", 0.2, "--seeds", 2)
        test = Run(self.folder / "5000kPa")
        self.assertLess(np.ptp(test.cell["volume"]) / test.cell["volume"][0], 1e-8)
        self.assertAlmostEqual(test.cell["exz"][-1], 0.2, delta=0.002)
        pores = found["Excess pore pressure at the end"]
        self.assertAlmostEqual(pores["5000kPa"], 5000 - test.cell["szz"][-1] / 1e3, 3)
        one, other = pores["5000kPa"], pores["5000kPa-seed-2"]
        self.assertNotEqual(one, other)
        self.assertAlmostEqual(pores["5000kPa, mean"], (one + other) / 2, 3)
        self.assertAlmostEqual(found["Excess pore pressure at the end, standard deviation"][
            "5000kPa"], abs(one - other) / 2**0.5, 3)
        self.assertIn("shear", self.figures())

    def test_a_mixture_with_rubber_stays_before_the_piston(self):
        (self.folder / "mix.ini").write_text(MIXTURE)
        found = self.conduct("oedometer", *FEW, "--sand", self.folder / "mix.ini", "--container",
                             "slab", warning="WARNING: In given the stress passes a quarter")
        test = Run(self.folder / "given")
        nodes = test.frames[-1].read()
        self.assertLess(nodes["points"][:, 2].max(), test.wall("zhi")["position"][-1])
        masses = np.bincount(nodes["type"].astype(int), nodes["radius"]**3)[1:] * [2650, 1100]
        self.assertAlmostEqual(masses[1] / masses.sum(), 0.2, delta=0.02)
        springs = re.findall(r"Kn = ([^,]+)", (test.folder / "log.lammps").read_text())
        np.testing.assert_allclose(np.array(springs[-3:], float), float(springs[-3]), rtol=1e-6)
        self.assertEqual(found["Broken off the grains of rubber"]["given"], 0)
        self.assertLessEqual({"minerals", "whole-mineral"}, self.figures())

    def test_a_users_curve_is_predicted_or_fitted(self):
        (self.folder / "lab.csv").write_text("stress (kPa),e\n0,0.9\n8000,0.7\n20000,0.6\n")
        words = ("oedometer", *FEW, "--compression", self.folder / "lab.csv")
        found = self.conduct(*words, "--no-fit")
        self.assertEqual(found["Void ratio at 8 MPa"].keys(), {"given"})
        self.assertIn("stretch 0.0023 ", (self.folder / "given/command.txt").read_text())
        self.assertTrue(0 < found["K0"]["given"] < 1)
        found = self.conduct(*words)
        self.assertAlmostEqual(*found["Stress at that void ratio"].values(), 8, delta=0.8)

    def test_a_confining_variable_names_its_case(self):
        found = self.conduct("triaxial", *FEW, "--var", "confining", 1.2e7, "--var", "strain", 0.02)
        self.assertEqual(list(found["Peak friction angle"]), ["12000kPa"])

    def test_a_fast_test_says_so(self):
        self.assertIn("WARNING: 400kPa was not slow enough", self.succeeds(run(
            *self.starter("shear"), "--size", "check", "--ranks", 1, "--output", self.folder, *FEW,
            "--relative-density", 1, "--inertial", 0.1)))

    def test_mistakes_are_named(self):
        (self.folder / "mix.ini").write_text(MIXTURE)
        for name, options, message in (
                ("triaxial", ["--confining", 400], "in Pa"),
                ("triaxial", ["--undrained", "--container", "box"], "needs --container periodic"),
                ("triaxial", ["--relative-density", 0, "--var", "speed", 1], "between walls"),
                ("shear", ["--relative-density", 70], "--relative-density"),
                ("shear", ["--friction", "0,3"], "--friction needs a plain number"),
                ("shear", ["--sand", "mix.ini", "--friction", 0.3], "each mineral's friction"),
                ("shear", ["sand:0.4", *FEW], "--scale 1e-3"),
                ("shear", ["--void-ratio", 0.2, *FEW], "bear a load at void ratios from"),
                ("oedometer", ["--sand", "ottawa"], "no file ottawa"),
                ("oedometer", ["--stages", 1, 10], "in Pa")):
            self.fails(run(ROOT / "lammps-inputs" / name / "run", "--size", "check", "--ranks", 1,
                           *options, cwd=self.folder), message)


class Parts(Conducting):
    def read(self, text, encoding="utf-8"):
        (self.folder / "sand.ini").write_bytes(text.encode(encoding))
        return read_sand_file(self.folder / "sand.ini")

    def test_a_sand_file_is_read_as_users_type_it(self):
        wanted = Mineral(shapes=(str(self.folder / "my scans"),), friction=0.3, stretch=1e-3)
        for text, encoding in (
                ("shapes = my scans\nfriction = 0.3\nstretch = 1e-3\nscale = 1e-3", "utf-8"),
                ('# Ours\r\n  Scale=0.001\r\n\r\n[quartz]\r\n\tshapes = "my scans"\r\n'
                 "FRICTION = .3   # measured\r\nstretch = 1E-3 \r\n", "utf-8-sig")):
            found = self.read(text, encoding)
            self.assertEqual((found.minerals, found.scale, found.has_strength),
                             ((wanted,), 1e-3, True))
        self.assertEqual([(each.name, each.share, each.stretch) for each in self.read(
            MIXTURE.replace("quartz", "sand")).minerals], [("sand", 80, 2.3e-3),
                                                           ("rubber", 20, math.inf)])

    def test_mistakes_in_a_sand_file_are_named(self):
        for text, message in (("", "describes no sand"),
                              ("frction = 0.2", "'frction' is not a key"),
                              ("youngs = 90", "in Pa"), ("density = 2.65", "kg/m"),
                              ("friction = 0,2", "plain number"), ("sieve =", "no value"),
                              ("scale = 1\nfriction 0.2", "line 2"),
                              ("[a]\n[b]\nshare=1", "share"),
                              ("friction = 1\nfriction = 2", "already exists"),
                              ("[a]\nshare=1\nsieve=x\n[b]\nshare=1", "applies to all minerals")):
            with self.assertRaisesRegex(BadInput, message):
                self.read(text)
        with self.assertRaisesRegex(BadInput, "UTF-8"):
            self.read("friction = 0.2", "utf-16")

    def test_a_written_sand_file_finds_its_scans(self):
        (self.folder / "my scans").mkdir()
        (self.folder / "fit").mkdir()
        write_sand_file(self.folder / "fit/sand.ini", "Fitted.",
                        [str(self.folder / "my scans"), "shell:1e-3,5e-4"], ["--split"],
                        {"stretch": 1.5e-3})
        found = read_sand_file(self.folder / "fit/sand.ini")
        self.assertEqual(found.minerals[0].shapes,
                         (str(self.folder / "fit/../my scans"), "shell:1e-3,5e-4"))
        self.assertEqual((found.options, found.minerals[0].stretch), (("--split",), 1.5e-3))

    def test_softening_keeps_the_strength(self):
        soft = Mineral().softened(3e9)
        self.assertAlmostEqual(soft.youngs * soft.stretch, 90e9 * 2.3e-3, 3)
        self.assertEqual(Mineral(youngs=1e6).softened(3e9), Mineral(youngs=1e6))

    def test_the_indices_are_slopes_against_the_decades(self):
        stress, voids = 10.0**np.array([5, 6, 7, 8]), np.array([0.9, 0.88, 0.6, 0.32])
        self.assertAlmostEqual(compression_index(stress, voids), 0.28)
        self.assertTrue(np.isnan(swelling_index(stress, voids)))
        self.assertAlmostEqual(swelling_index(10.0**np.array([6, 8, 7, 6, 9, 5]),
                                              np.array([0.9, 0.5, 0.51, 0.54, 0.3, 0.9])), 0.02)


class GoingOn(WithoutPages):
    def both_ways(self, name, case, *options):
        """A restart rounds the positions in a periodic cell, and a sand magnifies that. So the runs
        are compared over the first rows after the checkpoint, and in double precision."""
        options = ("--size", "check", *FEW, "--relative-density", 1, "--var", "precision", "double",
                   *options)
        self.succeeds(self.conduct(name, "whole", "--ranks", 1, *options))
        self.interrupt(name, *options, case=case, frames=4.5)
        stopped = Run(self.folder / "parts" / case).frames[-1].step
        self.assertIn("continuing from", self.succeeds(self.conduct(name, "parts", "--continue")))
        runs = [Run(self.folder / each / case) for each in ("parts", "whole")]
        steps = np.intersect1d(*(each.cell["step"] for each in runs))
        steps = steps[steps < stopped + 200]
        self.assertGreater(steps[-1], stopped + 100)
        for column in "strain", "top_stress":
            np.testing.assert_allclose(*(np.interp(steps, each.cell["step"], each.loading()[column])
                                         for each in runs), rtol=1e-6, atol=1e-9)
        return runs[0]

    def test_stages_go_on_from_a_checkpoint(self):
        stages = [2e6, 3e7, 4e6, 4e7]
        test = self.both_ways("oedometer", "stages", "--stages", *stages)
        ends = np.searchsorted(test.cell["step"], np.unique(test.stages["step"]))
        np.testing.assert_allclose(test.cell["szz"][ends], stages, rtol=0.05)

    def test_a_shearing_goes_on_from_a_checkpoint(self):
        test = self.both_ways("triaxial", "400kPa", "--var", "strain", 0.15)
        self.assertAlmostEqual(test.loading()["strain"][-1], 0.15, 3)


if __name__ == "__main__":
    unittest.main()
