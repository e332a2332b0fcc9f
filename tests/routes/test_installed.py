"""What cmake --install and the Debian package give a user."""

import platform
import re
import shutil
import unittest

from programs import BUILD, ROOT, broken_links, run, users_environment
from small_crush import VTK, Crushing


class Prefix(Crushing):
    def test_it_works_after_a_move_and_its_decks_after_a_copy(self):
        self.succeeds(run("cmake", "--install", BUILD, "--prefix", self.folder / "first"))
        prefix = (self.folder / "first").rename(self.folder / "moved here")
        programs, data = prefix / "bin", prefix / "share/peridem"
        self.assertEqual(sorted(path.name for path in programs.iterdir()),
                         ["lmp_peridem", "peridem-mesh", "peridem-report", "peridem-sheet"])
        self.assertNotIn(str(ROOT), (programs / "peridem-report").read_text())
        self.assertEqual(broken_links(data), [])
        self.assertTrue((prefix / "share/doc/peridem/manual/tutorial.md").is_file())
        installed = set(prefix.rglob("*"))

        self.assertEqual(self.check_experiment(data / "lammps-inputs", env=users_environment()),
                         str(programs / "lmp_peridem"))
        self.succeeds(run(programs / "peridem-report", "experiment", "-o", "again", "--snapshots",
                          0, "--animation", 0, cwd=self.folder, env=users_environment()))
        self.assertTrue((self.folder / "again/grading.png").is_file())
        self.assertEqual(set(prefix.rglob("*")), installed)

        copy = shutil.copytree(data / "lammps-inputs", self.folder / "mine/decks", symlinks=True)
        self.assertIn("--lmp", self.succeeds(run(copy / "hertz/run", "--help",
                                                 env=users_environment(programs))))
        self.fails(run(copy / "crush/run", "--lmp", "absent", "--count", 1, "--nodes", 50,
                       cwd=self.folder, env=users_environment(programs)),
                   "--lmp absent is not a program")


@unittest.skipUnless(shutil.which("dpkg-shlibdeps"), "this is not a Debian system")
class DebianPackage(Crushing):
    def test_it_names_what_it_needs_and_stands_beside_lammps(self):
        self.succeeds(run("cpack", "--config", BUILD / "CPackConfig.cmake", "-B", self.folder,
                          cwd=self.folder))
        package, = self.folder.glob("peridem_*.deb")
        root = self.folder / "root"
        self.succeeds(run("dpkg-deb", "--extract", package, root))
        for path in root.rglob("*"):
            if not path.is_dir():
                self.assertIn("peridem", str(path.relative_to(root)))
        for field in ("Conflicts", "Breaks", "Replaces"):
            self.assertEqual(self.succeeds(run("dpkg-deb", "--field", package, field)).strip(), "")

        field = self.succeeds(run("dpkg-deb", "--field", package, "Depends"))
        depends = {each.split()[0] for each in re.split("[,|]", field)}
        self.assertLessEqual({"openmpi-bin", "python3-numpy", "python3-matplotlib"}, depends)
        for program in ("lmp_peridem", "peridem-mesh"):
            table = self.succeeds(run("readelf", "--dynamic", root / "usr/bin" / program))
            libraries = re.findall(r"NEEDED.*\[(.*)\]", table)
            self.assertGreater(len(libraries), 3)
            for library in libraries:
                owners = self.succeeds(run("dpkg-query", "--search", f"*/{library}"))
                self.assertTrue(set(re.findall(r"^[^:]+", owners, re.MULTILINE)) & depends, library)

        self.check_crush(root / "usr/bin/lmp_peridem", extra=VTK)
        self.assertTrue((root / "usr/share/peridem/lammps-inputs/crush/run").stat().st_mode & 1)


@unittest.skipUnless(platform.machine() == "x86_64" and shutil.which("qemu-x86_64"),
                     "it needs an x86-64 machine with qemu-x86_64")
class OlderProcessors(Crushing):
    def test_the_same_programs_give_the_same_bits(self):
        # The first has SSE2 and SSE3 alone. An emulator is slow, hence the fast wall.
        for processor, kernel in (("qemu64", "(Scalar|Emu128|SSE2)"), ("Westmere", "SSE4"),
                                  ("Haswell", "AVX2")):
            emulator = ("qemu-x86_64", "-cpu", processor)
            printed = self.check_crush(*emulator, BUILD / "lmp", speed=200)
            self.assertRegex(printed, f"(?i){kernel} kernel")
        summary = self.succeeds(run("qemu-x86_64", "-cpu", "qemu64", BUILD / "peridem-mesh",
                                    "grain", "cube:1", "--spacing", 0.25, "-o", "cube.data",
                                    cwd=self.folder))
        self.assertRegex(summary, r"nodes +64\n")


if __name__ == "__main__":
    unittest.main()
