"""Experiments learn of a sample from the mesher's summary and exit status, and not its words."""

import json
import os
import shlex
import unittest
from unittest import mock

import quartz
from continuing import WithoutPages
from nodes import void_ratio
from programs import BUILD

QUARTZ = ("--material", "quartz", "--count", 4, "--nodes", 100, "--container", "box",
          "--var", "frames", 4)
# As release c133915 printed it. The void ratio's line is there only for walls at the solid.
OLD_SUMMARY = """Wrote void ratio 7/sample.data and void ratio 7/sample.lmp
  grains             4
  nodes              402
  cut bonds          0
  spacing            0.000173647
  volume             2.0944e-09
  volume error       0 %
  solid fraction     0.4
{}  container          0.00173646 x 0.00173646 x 0.00173646
  suggested horizon  0.000523544
"""


class Summaries(WithoutPages):
    def silence_the_mesher(self):
        programs = self.folder / "programs"
        programs.mkdir()
        (programs / "lmp").symlink_to(BUILD / "lmp")
        real = shlex.quote(str(BUILD / "peridem-mesh"))
        (programs / "peridem-mesh").write_text(f'#!/bin/sh\nexec {real} "$@" >/dev/null 2>&1\n')
        (programs / "peridem-mesh").chmod(0o755)
        return mock.patch.dict(os.environ, PERIDEM_BUILD=str(programs))

    def test_grains_that_do_not_reach_the_default_fraction_start_as_dense_as_they_get(self):
        jacks = ("jack:1e-3,4e-4", "--count", 2, "--nodes", 60, "--ranks", 1, "--var", "frames", 1,
                 "--var", "strain", 0.05)
        with self.silence_the_mesher():
            self.succeeds(self.conduct("crush", "jacks", *jacks))
        summary = json.loads((self.folder / "jacks/sample.json").read_text())
        self.assertLess(summary["solid_fraction"], 0.36)
        self.fails(self.conduct("crush", "jacks", *jacks, "--fraction", 0.36), "cannot be reached")

    def test_the_stroke_in_quartz_follows_from_the_summary_file(self):
        with self.silence_the_mesher():
            self.succeeds(self.conduct("crush", "sand", *QUARTZ, "--void-ratio", 2.5, "--ranks", 1))
        strain = round((2.5 - quartz.CLOSED) / 3.5, 4)
        self.assertIn(f"-var strain {strain} ", (self.folder / "sand/command.txt").read_text())

    def test_a_folder_from_before_the_summary_file_is_continued(self):
        def as_the_release_left_it(case):
            (case / "sample.json").unlink()
        printed = self.expect_the_same("crush", *QUARTZ, spoil=as_the_release_left_it)
        self.assertIn("continuing from", printed)
        self.assertNotIn("meshing", printed)

    def test_either_summary_gives_the_same_void_ratio(self):
        for line, exact, wanted in (("  void ratio         1.501\n", 1.5006, 1.501),
                                    ("", None, 1.5)):
            (self.folder / "sample.txt").write_text(OLD_SUMMARY.format(line))
            self.assertEqual(void_ratio(self.folder), wanted)
            (self.folder / "sample.txt").unlink()
            (self.folder / "sample.json").write_text(
                json.dumps({"void_ratio": exact, "solid_fraction": 1 / 2.5006}))
            self.assertEqual(void_ratio(self.folder), wanted)
            (self.folder / "sample.json").unlink()


if __name__ == "__main__":
    unittest.main()
