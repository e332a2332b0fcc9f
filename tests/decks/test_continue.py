"""An experiment that is killed and continued ends where an undisturbed one does."""

import os
import re
import shutil
import sys
import unittest

import numpy as np
from peridem_report.run import Run
from programs import BUILD, ROOT, InFolder, run

# Stands in for lmp. The first job that reaches its third frame is killed at the next output.
KILLER = f"""#!{sys.executable}
import os, pathlib, subprocess, sys
done = pathlib.Path(__file__).with_name("killed")
if "-in" in sys.argv and not done.exists():
    done.touch()
    record = pathlib.Path("common/record.lmp")
    whole = record.read_text()
    record.write_text(whole + "variable late equal step>$(v_start_step+2.5*v_frame)\\n"
                      "fix kill all halt 1 v_late > 0 error hard\\n")
    status = subprocess.call([{str(BUILD / "lmp")!r}, *sys.argv[1:]])
    record.write_text(whole)
    sys.exit(status)
os.execv({str(BUILD / "lmp")!r}, ["lmp", *sys.argv[1:]])
"""


class Continuing(InFolder):
    def conduct(self, name, output, *options):
        return run(ROOT / "lammps-inputs" / name / "run", "--output", self.folder / output,
                   *options)

    def interrupt(self, name, *options):
        killer = self.folder / "lmp"
        killer.write_text(KILLER)
        killer.chmod(0o755)
        self.fails(self.conduct(name, "parts", "--ranks", 1, "--lmp", killer, *options),
                   "Fix halt condition")
        return next((self.folder / "parts").rglob("a.restart")).parent

    def expect_the_same(self, name, *options, again=(), spoil=None):
        """Returns what the second job printed."""
        self.succeeds(self.conduct(name, "whole", "--ranks", 1, *options))
        case = self.interrupt(name, *options)
        if spoil:
            spoil(case)
        printed = self.succeeds(self.conduct(name, "parts", "--continue", *again))
        self.assertEqual(list(self.folder.rglob("*.restart")), [])

        parts = Run(case)
        whole = Run(self.folder / "whole" / case.relative_to(self.folder / "parts"))
        ends = [each.frames[-1].read() for each in (parts, whole)]
        np.testing.assert_array_equal(*(end["points"][np.argsort(end["id"])] for end in ends))
        for series in "frames", "chains":
            self.assertEqual(*([frame.step for frame in getattr(each, series)]
                               for each in (parts, whole)))
        rows = np.isin(parts.history["step"], whole.history["step"])
        for column in "step", "time", "broken":
            np.testing.assert_array_equal(parts.history[column][rows], whole.history[column])
        self.assertAlmostEqual(parts.imbalance(), whole.imbalance(), delta=1e-3)
        return printed


class Continue(Continuing):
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
