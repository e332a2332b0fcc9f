"""An experiment that is killed and continued ends where an undisturbed one does."""

import os
import re
import shutil
import unittest

from continuing import WITHOUT_DRAWING, Continuing, WithoutPages, starter_with
from programs import BUILD


class Continue(WithoutPages):
    def test_a_crush_with_an_adapting_step_on_other_ranks(self):
        printed = self.expect_the_same(
            "crush", "--material", "quartz", "--count", 10, "--nodes", 150, "--container", "box",
            "--var", "frames", 4, again=("--ranks", 2, "--lmp", BUILD / "lmp"))
        self.assertIn("continuing from b.restart", printed)
        self.assertNotIn("meshing", printed)
        log = (self.folder / "parts/log.lammps").read_text()
        self.assertTrue("Reading data file" in log and "Reading restart file" in log)

    def test_a_torn_checkpoint_gives_way_to_the_one_before(self):
        def tear(case):
            os.truncate(case / "b.restart", (case / "b.restart").stat().st_size - 5)
        printed = self.expect_the_same("two-spheres", "--size", "check", spoil=tear)
        self.assertEqual(re.findall(r"==> \S+: (.*)", printed),
                         ["continuing from a.restart", "meshing", "running"])

        printed = self.succeeds(self.conduct("two-spheres", "parts", "--continue"))
        self.assertEqual(re.findall(r"==> \S+: (.*)", printed), [])

    def test_mistakes_are_named_and_lose_nothing(self):
        self.fails(self.conduct("hertz", "parts", "--continue"), "there is no run to continue")
        case = self.interrupt("two-spheres", "--size", "check", "--var", "speed", 20)
        before = {path: path.read_bytes() for path in case.parent.rglob("*") if path.is_file()}
        for name, options, message in (
                ("hertz", ["--continue"], "holds no run of this experiment"),
                ("two-spheres", ["--continue", "--size", "paper"], "--size cannot change"),
                ("two-spheres", ["--continue", "--var", "speed", 5], "--var cannot change"),
                ("crush", ["missing.stl"], "missing.stl")):
            self.fails(self.conduct(name, "parts", *options), message)
        self.assertEqual(before, {path: path.read_bytes() for path in before})
        self.assertIn("continuing from", self.succeeds(
            self.conduct("two-spheres", "parts", "--var", "speed", 20, "--continue")))


class Preparations(Continuing):
    """The decks that prepare their sample."""

    def starter(self, name):
        return starter_with(WITHOUT_DRAWING, name)

    def test_short_decks(self):
        self.expect_each_the_same("bar-wave", "restitution")

    def test_long_decks(self):
        self.expect_each_the_same("triaxial", "kalthoff-winkler", "heap", "roll-crusher",
                                  "griffith")

    def expect_each_the_same(self, *names):
        for name in names:
            with self.subTest(name):
                self.assertIn("continuing from", self.expect_the_same(name, "--size", "check"))
            shutil.rmtree(self.folder)
            self.folder.mkdir()


if __name__ == "__main__":
    unittest.main()
