"""The ways into a LAMMPS that the user builds, each from copies outside the checkout."""

import json
import os
import re
import shutil
import sys
import unittest
from pathlib import Path

import numpy as np
from programs import BUILD, ROOT, run, users_environment
from small_crush import VTK, Crushing

LAMMPS = Path(os.environ["PERIDEM_LAMMPS_ROOT"])
NO_HIGHWAY, NO_VTK = "built without Highway", "built without VTK"


class OwnTree(Crushing):
    def setUp(self):
        super().setUp()
        # With this name and these flags, ccache has LAMMPS's objects from the build under test.
        self.tree = shutil.copytree(LAMMPS, self.folder / LAMMPS.name, symlinks=True)
        self.peridem = shutil.copytree(
            ROOT, self.folder / "peridem", symlinks=True,
            ignore=lambda folder, names: [name for name in names if Path(folder) == ROOT
                                          and re.match(r"build|\.git|.*-output", name)])
        self.environment = users_environment(CCACHE_BASEDIR=str(self.folder))

    def cmake(self, *arguments):
        return self.succeeds(run("cmake", *arguments, cwd=self.folder, env=self.environment))

    def build(self, source, folder, *options, target="all"):
        """Returns what CMake and the compiler printed."""
        printed = self.cmake("-S", source, "-B", folder, "-G", "Ninja", *options,
                             "-DCMAKE_BUILD_TYPE=Release", "-DCMAKE_CXX_COMPILER_LAUNCHER=ccache")
        return printed + self.cmake("--build", folder, "--parallel", os.cpu_count(),
                                    "--target", target)

    def build_lammps(self, *options):
        return self.build(self.tree / "cmake", "build", "-DBUILD_OMP=off", *options)

    def check_configured(self, folder, package, *options):
        """That LAMMPS would compile the package from that folder, and lists its styles."""
        printed = self.cmake("-S", self.tree / "cmake", "-B", folder, "-G", "Ninja", *options,
                             "-DPKG_PERIDEM=on", "-DCMAKE_EXPORT_COMPILE_COMMANDS=on")
        self.assertNotIn("built without", printed)
        commands = json.loads((self.folder / folder / "compile_commands.json").read_text())
        sources = [Path(entry["file"]) for entry in commands]
        self.assertEqual(sorted(path.name for path in sources if path.parent == package),
                         sorted(path.name for path in ROOT.glob("src/PERIDEM/*.cpp")))
        self.assertIn("pair_peridem_pmb.h",
                      (self.folder / folder / "styles/style_pair.h").read_text())

    def check_python(self, *plugin):
        """The example's array against the dump of the same run."""
        environment = users_environment(PYTHONPATH=str(self.tree / "python"),
                                        LD_LIBRARY_PATH=str(self.folder / "build"))
        self.succeeds(run(sys.executable, self.peridem / "lammps-inputs/python/damage.py",
                          "sample.lmp", *plugin, cwd=self.work, env=environment))
        damage = np.load(self.work / "damage.npy")
        self.assertGreater(damage.mean(), 0.05)
        np.testing.assert_allclose(damage, np.loadtxt(self.work / "final.dump", skiprows=9)[:, -1],
                                   rtol=1e-5)


class Configured(OwnTree):
    """What the next three routes do before the compiler starts."""

    def test_the_package_joins_from_the_checkout_and_from_a_copy(self):
        package = self.peridem / "src/PERIDEM"
        self.check_configured("checkout", package, "-C", package / "peridem.cmake")
        package = shutil.move(package, self.tree / "src/PERIDEM")
        shutil.rmtree(self.peridem)
        self.check_configured("copy", package, "-C", package / "peridem.cmake")

    def test_no_file_has_the_name_of_one_of_lammps(self):
        ours, theirs = ({path.name for path in folder.glob("*.[ch]*")}
                        for folder in (self.peridem / "src/PERIDEM", self.tree / "src"))
        self.assertIn("fix_nve.h", theirs)
        self.assertEqual(ours & theirs, set())


class OwnBuild(OwnTree):
    def test_one_argument_adds_the_package_beside_others(self):
        before = {path: path.stat().st_mtime for path in self.tree.rglob("*") if path.is_file()}
        printed = self.build_lammps("-C", self.peridem / "src/PERIDEM/peridem.cmake",
                                    "-DPKG_PERIDEM=on", "-DPKG_PERI=on", "-DPKG_PLUGIN=on",
                                    "-DBUILD_SHARED_LIBS=on")
        self.assertNotIn("built without", printed)
        self.assertEqual(before, {path: path.stat().st_mtime for path in self.tree.rglob("*")
                                  if path.is_file()})

        lmp = self.folder / "build/lmp"
        usage = self.succeeds(run(lmp, "-h", cwd=self.folder))
        packages = re.search(r"Installed packages:(.*?)List of", usage, re.DOTALL)
        self.assertEqual(set(packages[1].split()), {"PERI", "PLUGIN", "PERIDEM"})
        self.assertIn("arXiv.2506.05362", self.check_crush("mpirun", "-np", 2, lmp, extra=VTK))
        self.assertTrue((self.work / "out.pvd").is_file())
        self.check_python()

        self.cmake("--install", "build", "--prefix", self.folder / "prefix")
        library, = (self.folder / "prefix").glob("lib*/liblammps.so")
        self.check_crush(self.folder / "prefix/bin/lmp",
                         env=users_environment(LD_LIBRARY_PATH=str(library.parent)))


class CopiedFolder(OwnTree):
    def test_it_needs_no_other_file_and_no_library(self):
        package = shutil.move(self.peridem / "src/PERIDEM", self.tree / "src/PERIDEM")
        shutil.rmtree(self.peridem)
        printed = self.build_lammps("-C", package / "peridem.cmake", "-DPKG_PERIDEM=on",
                                    "-DCMAKE_DISABLE_FIND_PACKAGE_hwy=on",
                                    "-DCMAKE_DISABLE_FIND_PACKAGE_VTK=on")
        self.assertIn(NO_HIGHWAY, printed)
        self.assertIn(NO_VTK, printed)
        lmp = self.folder / "build/lmp"
        self.assertIn("fallback kernel", self.check_crush("mpirun", "-np", 2, lmp))
        chosen = self.check_experiment(ROOT / "lammps-inputs", "--lmp", lmp,
                                       env=users_environment(PERIDEM_BUILD=str(BUILD)))
        self.assertEqual(chosen, str(lmp))


class CopiedFiles(OwnTree):
    def test_they_build_with_no_argument(self):
        for source in (self.peridem / "src/PERIDEM").iterdir():
            if source.suffix in (".cpp", ".h"):
                self.assertFalse((self.tree / "src" / source.name).exists())
                shutil.copy2(source, self.tree / "src")
        printed = self.build_lammps()
        self.assertIn(NO_HIGHWAY, printed)
        self.assertIn(NO_VTK, printed)
        self.check_crush(self.folder / "build/lmp")


class PullRequest(OwnTree):
    def add(self):
        return run(self.peridem / "tools/add-to-lammps", self.tree, env=self.environment)

    def contents(self):
        return {path: path.read_bytes() for path in self.tree.rglob("*") if path.is_file()}

    def check_added(self):
        self.assertRegex(self.succeeds(self.add()), "(?s)whitespace.py: passed.*spelling: passed")
        banner = (self.tree / "src/fix_nve.h").read_text().split("*/")[0]
        for header in self.tree.glob("src/*/*peridem*.h"):
            self.assertTrue(header.read_text().startswith(banner), header)
        before = self.contents()
        self.fails(self.add(), "exists already")
        self.assertEqual(before, self.contents())

    def test_the_tree_passes_its_checks(self):
        self.check_added()
        self.check_configured("build", self.tree / "src/PERIDEM")

    def test_the_tree_runs_the_examples(self):
        self.check_added()
        self.assertNotIn("built without", self.build_lammps("-DPKG_PERIDEM=on"))
        lmp = self.folder / "build/lmp"
        self.check_crush(lmp, extra=VTK)
        last = {}
        for name in "grain", "pile":
            printed = self.succeeds(run(lmp, "-in", f"in.peridem.{name}",
                                        cwd=self.tree / "examples/PACKAGES/peridem"))
            self.assertNotIn("WARNING", printed)
            last[name] = list(map(float, re.search(r"(.*)\nLoop time", printed)[1].split()))
        self.assertLess(last["grain"][-1], 0.85)    # it has split
        *_, breakage, work, gone = last["pile"]
        self.assertGreater(breakage, 0)
        self.assertAlmostEqual(gone / work, 1, delta=0.005)

        again = run("cmake", "-S", self.tree / "cmake", "-B", self.folder / "twice", "-C",
                    self.peridem / "src/PERIDEM/peridem.cmake", "-DPKG_PERIDEM=on")
        self.fails(again, "has PERIDEM already")

    def test_faults_in_our_files_are_found(self):
        def spoil(name, text):
            (self.peridem / name).write_text((self.peridem / name).read_text() + text)
        spoil("docs/styles/peridem_cut.md", "\nA mispeled word.\n")
        spoil("src/PERIDEM/peridem_cut.cpp", "// A blank follows. \n")
        spoil("src/PERIDEM/fix_nve_peridem.h", "FixStyle(peridem/unlisted,FixNVEPeridem);\n")
        spoil("tools/upstream/package.rst", "* doc`peridem/cut <peridem_cut>`\n")
        result = self.add()
        for message in ("mispeled", "whitespace.py: FAILED", "peridem/unlisted is missing",
                        "role_check: FAILED"):
            self.fails(result, message)


class Plugin(OwnTree):
    host_options, plugin_options, highway = (), (), True

    def build_plugin(self, folder, *options, target="all"):
        self.build(self.peridem, folder, "--preset", "plugin", f"-DLAMMPS_SOURCE_DIR={self.tree}",
                   "-DPERIDEM_MESH=off", "-DPERIDEM_WERROR=on", f"-DPERIDEM_HIGHWAY={self.highway}",
                   *self.plugin_options, *options, target=target)
        return self.folder / folder / "peridemplugin.so"

    def script(self, text):
        (self.folder / "in.test").write_text(text)
        return run("mpirun", "-np", 2, self.folder / "build/lmp", "-in", "in.test", cwd=self.folder)

    def check_refused(self, plugin, message):
        result = self.script(f'plugin load "{plugin}"\nprint "went on"\n')
        self.fails(result, "ERROR: The PERIDEM plugin " + message)
        self.assertNotIn("went on", result.stdout)

    def test_it_loads_where_it_fits_and_nowhere_else(self):
        self.build_lammps("-DPKG_PLUGIN=on", "-DBUILD_SHARED_LIBS=on", *self.host_options)
        lmp = self.folder / "build/lmp"
        self.fails(self.script("pair_style peridem/pmb\n"), "Unrecognized pair style")

        self.build_plugin("plugin")
        self.cmake("--install", "plugin", "--prefix", self.folder / "prefix")
        plugin, = (self.folder / "prefix").rglob("peridemplugin.so")
        load = f'plugin load "{plugin}"\n'
        printed = self.check_crush("mpirun", "-np", 2, lmp, first=load + "clear\n" + load,
                                   extra=VTK + "\nfix history all peridem/history 100")
        self.assertEqual("fallback kernel" in printed, not self.highway)
        self.assertTrue((self.work / "out.pvd").is_file())
        self.check_python(plugin)
        self.check_crush(lmp, env=users_environment(LAMMPS_PLUGIN_PATH=str(plugin.parent)))

        plugin.with_name("peridem-styles.so").unlink()
        self.check_refused(plugin, "cannot open its styles")
        for folder, option, message in (
                ("big", "-DLAMMPS_SIZES=bigbig", "was built with other integer sizes"),
                ("serial", "-DBUILD_MPI=off", "was built with no MPI, and this LAMMPS with Open")):
            self.check_refused(self.build_plugin(folder, option, target="peridemplugin"), message)
        header = self.tree / "src/version.h"
        running = re.search('"(.*)"', header.read_text())[1]
        header.write_text('#define LAMMPS_VERSION "2 Aug 2023"\n')
        self.check_refused(self.build_plugin("older", target="peridemplugin"),
                           f"was built for LAMMPS 2 Aug 2023, and this is LAMMPS {running}.")


class LeanPlugin(Plugin):
    """The same, quicker to compile. It is also CI's build without Highway."""

    host_options = (f"-DCMAKE_PROJECT_lammps_INCLUDE={ROOT}/tests/routes/lean_host.cmake",)
    plugin_options = ("-DCMAKE_CXX_FLAGS_RELEASE=-O0 -DNDEBUG",)
    highway = False


if __name__ == "__main__":
    unittest.main()
