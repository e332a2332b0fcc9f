"""What the Python tests share."""

import os
import subprocess
import tempfile
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
BUILD = Path(os.environ.get("PERIDEM_BUILD", ROOT / "build"))
SHARED = Path(os.environ.get("PERIDEM_SHARED_DIR", ROOT.parent / "shared"))
GRAINS = SHARED / "grains/fdot57-stl"


def run(*command, cwd=None):
    return subprocess.run([str(word) for word in command], text=True, stdout=subprocess.PIPE,
                          stdin=subprocess.DEVNULL, stderr=subprocess.STDOUT, check=False, cwd=cwd)


class InFolder(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory(prefix="peridem test ")
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def succeeds(self, result):
        self.assertEqual(result.returncode, 0, result.stdout)
        return result.stdout

    def fails(self, result, message):
        self.assertNotEqual(result.returncode, 0, result.stdout)
        self.assertIn(message, result.stdout)
        self.assertNotIn("Traceback", result.stdout)

    def lmp_command(self, script, ranks=1):
        (self.folder / "in.test").write_text(script)
        return [*["mpirun", "-np", str(ranks)] * (ranks > 1), BUILD / "lmp", "-in", "in.test"]

    def lmp(self, script, ranks=1):
        return run(*self.lmp_command(script, ranks), cwd=self.folder)
