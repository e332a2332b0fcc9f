"""The benchmark of the host's work, and the program for a machine with only a GPU."""

import os
import sys
import unittest

from programs import BUILD, ROOT, InFolder, run


class Programs(InFolder):
    def test_the_benchmark_follows_a_whole_crush(self):
        log = self.succeeds(run(
            sys.executable, ROOT / "benchmarks/device.py", "--grains", 3, "--nodes", 100,
            env={**os.environ, "PERIDEM_KOKKOS_BUILD": str(BUILD)}))
        steps, host, down, up, launches, waits, searches, exchanges, whole = map(
            float, log.splitlines()[1].split())
        self.assertGreater(min(host, down), 0)
        self.assertTrue(steps > searches > exchanges == whole == 0, log)
        self.assertTrue(launches > waits >= 2, log)
        self.assertAlmostEqual(float(log.splitlines()[2].split()[5]), 0.35, 2)    # the void ratio

    def test_the_packed_program_runs_without_the_checkout(self):
        program = self.folder / "one file.run"
        self.succeeds(run(ROOT / "tools/pack-for-gpu", "--from", BUILD, "--small", program))
        log = self.succeeds(run(program, "solid", "sand", cwd=self.folder))
        self.assertRegex(log, r"solid: 500 steps take .* times as fast\nsand: \d+ steps take")
        self.assertEqual(os.listdir(self.folder), [program.name])
        self.fails(run(program, "gravel"), "usage: PROGRAM [tests] [solid] [sand]")


if __name__ == "__main__":
    unittest.main()
