"""What an experiment has computed outlives mistakes, full disks and further commands."""

import csv
import io
import os
import shutil
import tarfile
import unittest
from contextlib import redirect_stdout
from pathlib import Path
from unittest import mock

import numpy as np
import progress
from continuing import TINY, WithoutPages, contents
from earlier import EarlierWork
from peridem_report.run import Run
from programs import BUILD, ROOT, InFolder, run

TYPO = ("--var", "friction", "0,5")
ROLLS = ("--size", "check", "--count", 2, "--nodes", 40, "--fraction", 0.05, "--density", 5300,
         "--flutes", 8, "--var", "speed", 200, "--var", "frames", 4, "--var", "rows", 40,
         "--ranks", 1)


def results(output):
    with (output / "report/results.csv").open(encoding="utf-8") as file:
        return {row["quantity"]: float(row["value"]) for row in csv.DictReader(file)}


def kwh_per_tonne(case, density):
    table = np.genfromtxt(case / "history.csv", delimiter=",", names=True)
    return table["wall_work"][-1] / 3.6e6 / (density * table["solid_volume"][0] / 1000)


class Reruns(WithoutPages):
    def test_an_interrupted_run_outlives_a_typo_and_is_then_set_aside(self):
        output = self.interrupt("crush", *TINY)
        before = contents(output)
        failed = self.conduct("crush", "parts", *TINY, "--seed", 2, *TYPO)
        self.fails(failed, "0,5")
        self.assertIn("is back in its place", failed.stdout)
        self.assertNotIn("goes on with it", failed.stdout)
        self.assertEqual(contents(output), before)

        aside = output / "interrupted-1"
        self.assertIn(f"set aside in {aside}", self.succeeds(self.conduct("crush", "parts", *TINY)))
        self.assertEqual(contents(aside), before)
        self.assertIn("continuing from", self.succeeds(self.conduct("crush", aside, "--continue")))
        self.assertEqual((aside / "final.dump").read_text(), (output / "final.dump").read_text())

    def test_a_finished_run_is_replaced_only_by_one_that_starts(self):
        output = self.folder / "out"
        self.succeeds(self.conduct("crush", output, *TINY))
        own = {name: b"mine" for name in ("in.mine", "sample.stl", "cube.txt", "frames/movie.gif")}
        for name, content in own.items():
            (output / name).write_bytes(content)
        before = contents(output)
        self.fails(self.conduct("crush", output, *TINY, *TYPO), "0,5")
        self.assertEqual(contents(output), before)

        self.succeeds(self.conduct("crush", output, *TINY, "--var", "frames", 1))
        self.assertEqual(len(list(output.rglob("*.vtu"))), 2)
        self.assertEqual(list(output.glob("*-1")), [])
        self.assertLessEqual(own.items(), contents(output).items())


class SeveralCases(InFolder):
    """On folders with the files that matter, and no solver."""

    def setUp(self):
        super().setUp()
        quiet = redirect_stdout(io.StringIO())
        quiet.__enter__()
        self.addCleanup(quiet.__exit__, None, None, None)
        self.write("options.txt", "old")
        for name in "one", "two":
            self.write(f"{name}/history.csv", "step\n0\n1\n")
            progress.mark(self.folder / name, progress.FINISHED)

    def write(self, name, text):
        (self.folder / name).parent.mkdir(parents=True, exist_ok=True)
        (self.folder / name).write_text(text)

    def start(self, name, rows="step\n0\n2\n", error=None):
        with EarlierWork(self.folder, ["new"], []) as earlier:
            earlier.make_way(self.folder / name)
            earlier.begin()
            self.write(f"{name}/history.csv", rows)
            progress.mark(self.folder / name, progress.RUNNING)
            if error:
                raise error

    def test_a_run_that_stopped_between_two_cases_is_interrupted(self):
        self.write("report/results.csv", "of the run before, as release c133915 left it")
        os.utime(self.folder / "report/results.csv", (0, 0))
        for number in 1, 2:
            before = {name: content for name, content in contents(self.folder).items()
                      if not name.startswith("interrupted")}
            self.start("one")
            self.assertEqual(contents(self.folder / f"interrupted-{number}"), before)

    def test_a_provisional_report_does_not_finish_a_run(self):
        self.write("report/results.csv", "quantity\nEnergy\n")
        self.assertTrue(progress.is_finished(self.folder))
        self.write("report/results.csv", 'quantity\n"Unfinished, at step"\nEnergy\n')
        self.assertFalse(progress.is_finished(self.folder))

    def test_only_the_cases_of_the_new_run_are_replaced(self):
        self.write("report/results.csv", "")
        for name in "options.txt", "state.txt":
            self.write(f"another/{name}", "running")
        self.start("one")
        self.assertEqual({name: content for name, content in contents(self.folder).items()
                          if content is not True},
                         {"options.txt": b"new\n", "one/history.csv": b"step\n0\n2\n",
                          "one/state.txt": b"running\n", "two/history.csv": b"step\n0\n1\n",
                          "another/options.txt": b"running", "another/state.txt": b"running"})

    def test_checkpoints_are_kept_whatever_the_state_says(self):
        self.write("report/results.csv", "")
        self.write("one/a.restart", "by hand")
        self.start("one")
        self.assertEqual((self.folder / "interrupted-1/one/a.restart").read_text(), "by hand")

    def test_a_failure_brings_the_earlier_run_back_until_there_is_a_second_row(self):
        self.write("report/results.csv", "")
        before = contents(self.folder)
        self.assertRaises(OSError, self.start, "three", "step\n0\n", OSError)
        self.assertEqual(contents(self.folder), before)
        self.assertRaises(OSError, self.start, "one", error=OSError)
        self.assertEqual((self.folder / "one/history.csv").read_text(), "step\n0\n2\n")

    def test_a_full_disk_leaves_the_state(self):
        def full(path, _):
            path.open("w").close()
            raise OSError
        with mock.patch.object(Path, "write_text", full), self.assertRaises(OSError):
            progress.mark(self.folder / "one", progress.RUNNING)
        self.assertEqual(progress.state(self.folder / "one"), progress.FINISHED)


class Checkpoints(WithoutPages):
    def test_a_job_writes_the_other_one_first(self):
        case = self.interrupt("crush", *TINY, frames=1.5)
        for frames, source, other in (2.5, "a", "b"), (3.5, "b", "a"):
            before = contents(case)
            self.interrupt("crush", "--continue", frames=frames)
            after = contents(case)
            self.assertEqual(after[f"{source}.restart"], before[f"{source}.restart"])
            self.assertNotEqual(after[f"{other}.restart"], before.get(f"{other}.restart"))

    def test_with_no_whole_one_it_says_so_and_keeps_the_tables(self):
        case = self.interrupt("crush", *TINY, frames=1.5)
        os.truncate(case / "a.restart", 1000)
        before = (case / "history.csv").read_text()
        printed = self.succeeds(self.conduct("crush", "parts", "--continue"))
        self.assertRegex(printed, "no whole checkpoint.* from step 0\n.*aside in .*interrupted-1")
        self.assertEqual((case / "interrupted-1/history.csv").read_text(), before)
        self.assertAlmostEqual(Run(case).loading()["strain"][-1], 0.5, delta=0.01)


class ReportOnly(WithoutPages):
    def test_it_has_the_runs_options_and_marks_an_unfinished_one(self):
        case = self.interrupt("roll-crusher", *ROLLS)
        output, before = case.parent, contents(case)
        printed = self.succeeds(self.conduct("roll-crusher", output, "--report-only"))
        self.assertIn("The run is unfinished", printed)
        self.assertEqual(results(output)["Unfinished, at step"], Run(case).history["step"][-1])
        self.assertEqual(contents(case), before)

        self.succeeds(self.conduct("roll-crusher", output, "--continue"))
        finished, before = results(output), contents(case)
        self.assertAlmostEqual(finished["Energy"] / kwh_per_tonne(case, 5300), 1, 8)
        (output / "report/results.csv").unlink()
        printed = self.succeeds(self.conduct("roll-crusher", output, "--report-only"))
        self.assertNotIn("unfinished", printed.lower())
        self.assertEqual(results(output), finished)
        self.fails(self.conduct("roll-crusher", output, "--report-only", "--density", 2650),
                   "--density 2650 cannot change")
        self.assertEqual(contents(case), before)

    def test_some_of_the_options_may_be_repeated(self):
        words = ["scans", "--count", "12", "--density=5300"]
        for given, foreign in (([], []), (["--density", "5300"], []), (["--count=12"], []),
                               (["scans", "--count", "1"], ["--count 1"]), (["scan"], ["scan"])):
            self.assertEqual(progress.not_among(given, words), foreign)

    def test_the_case_of_an_earlier_run_is_not_taken_for_this_ones(self):
        (self.folder / "none-6").mkdir()
        (self.folder / "none-6/history.csv").write_text("step\n0\n1\n")
        (self.folder / "options.txt").write_text("bar-wave --size check\n")
        self.fails(self.conduct("bar-wave", "", "--report-only"),
                   "is unfinished, and cannot be measured yet: none-6 has not been started")


@unittest.skipIf("LAMMPS_SIZES:STRING=bigbig" in (BUILD / "CMakeCache.txt").read_text(),
                 "LAMMPS reads no restart file with other integer sizes")
class ReleasedFolder(WithoutPages):
    """Release c133915 wrote it: roll-crusher with ROLLS, killed after one checkpoint."""

    def setUp(self):
        super().setUp()
        with tarfile.open(Path(__file__).with_name("rolls-c133915.tar.gz")) as archive:
            archive.extractall(self.folder / "parts")
        self.case = self.folder / "parts/rolls"

    def test_it_is_reported_as_unfinished(self):
        shutil.rmtree(self.case / "frames")    # their pictures take long
        before = contents(self.case)
        self.succeeds(run(ROOT / "lammps-inputs/roll-crusher/run", "--output", self.case.parent,
                          "--report-only"))
        self.assertAlmostEqual(results(self.case.parent)["Energy"] / kwh_per_tonne(self.case, 5300),
                               1, 8)
        page = (self.case.parent / "report/index.html").read_text("utf-8")
        self.assertIn("<td>State</td><td>unfinished</td>", page)
        self.assertIn("results are provisional", page)
        self.assertEqual(contents(self.case), before)

    def test_it_continues_and_keeps_its_checkpoint_meanwhile(self):
        before, first = contents(self.case), Run(self.case)
        self.interrupt("roll-crusher", "--continue")
        checkpoints = [path.read_bytes() for path in self.case.glob("*.restart")]
        self.assertEqual(checkpoints.count(before["a.restart"]), 1)
        self.assertEqual(len(checkpoints), 2)

        printed = self.succeeds(self.conduct("roll-crusher", "parts", "--continue"))
        self.assertIn("continuing from", printed)
        whole = Run(self.case)
        rows = np.flatnonzero(first.history["step"] < first.frames[1].step)
        np.testing.assert_array_equal(*(each.history["kinetic"][rows] for each in (whole, first)))
        self.assertLess(whole.frames[-1].read()["points"][:, 2].max(), 0, "it has passed the rolls")
        self.assertEqual((self.case / "roll.stl").read_bytes(), before["roll.stl"])


if __name__ == "__main__":
    unittest.main()
