"""What peridem-mesh writes, read by LAMMPS and by an independent VTK reader."""

import re
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path

import meshio
import numpy as np

from programs import BUILD

STYLES = """
pair_style hybrid/overlay peridem/pmb {options} peridem/contact
pair_coeff * * peridem/pmb horizon $(3.015*v_spacing) youngs 1 unbreakable
pair_coeff * * peridem/contact friction 0.5 damping 0.1
{walls}
fix move all nve
fix dt all peridem/timestep 0.8
compute bonds all peridem/bonds
thermo_style custom step ke c_bonds[3]
run 10
print "energy $(ke) cut $(c_bonds[3])"
"""
SIDES = "xlo $(v_wall_xlo) xhi $(v_wall_xhi) ylo $(v_wall_ylo) yhi $(v_wall_yhi)"
ENDS = "zlo $(v_wall_zlo) zhi $(v_wall_zhi)"
CYLINDER = "zcylinder $(v_wall_x) $(v_wall_y) $(v_wall_radius)"


class Samples(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def execute(self, program, arguments, folder=""):
        result = subprocess.run([BUILD.resolve() / program, *arguments], cwd=self.folder / folder,
                                text=True, capture_output=True, check=False)
        self.assertEqual(result.returncode, 0, result.stdout + result.stderr)
        return result.stdout

    def mesh(self, arguments, output="sample.data"):
        self.execute("peridem-mesh", [*arguments.split(), "-o", output])

    def run_at_rest(self, script="sample.lmp", boundary="f f f", walls=f"{SIDES} {ENDS}",
                    options="", folder=""):
        """Returns the number of cut bonds, if nothing warns and nothing starts to move."""
        shutil.copy(self.folder / script, self.folder / "included")
        (self.folder / "in").write_text(
            f"units si\nboundary {boundary}\ninclude {self.folder / 'included'}\n"
            + STYLES.format(options=options, walls=walls and f"fix walls all wall/peridem {walls}"))
        log = self.execute("lmp", ["-in", self.folder / "in", "-log", "none"], folder)
        self.assertNotIn("WARNING", log)
        energy, cut = re.search(r"energy (\S+) cut (\d+)", log).groups()
        self.assertLess(float(energy), 1e-20)
        return int(cut)

    def test_every_kind_of_sample_starts_at_rest(self):
        grains = "pack sand:4 shell:4,2 jack:5 --count 12 --spacing 1 --density 1,2,3"
        for more, settings in (
                ("", {}),
                ("--method tets", {"options": "correction volume"}),
                ("--packing grid", {}),
                ("--container cylinder", {"walls": f"{CYLINDER} {ENDS}"}),
                ("--container periodic", {"boundary": "p p p", "walls": ""})):
            with self.subTest(more):
                self.mesh(f"{grains} {more}")
                self.assertGreater(self.run_at_rest(**settings), 0)

    def test_a_2d_sample_starts_at_rest(self):
        self.mesh("pack disc:6 ring:7,2.2 --count 9 --spacing 1 --thickness 0.2")
        self.assertGreater(self.run_at_rest(boundary="f f p", walls=SIDES,
                                            options="thickness $(v_thickness)"), 0)

    def test_lammps_cuts_the_bonds_through_a_void(self):
        self.mesh("grain shell:5,2.2 --spacing 1")
        axis = np.arange(-4.5, 5)
        cells = np.stack(np.meshgrid(axis, axis, axis), -1).reshape(-1, 3)
        radius = np.linalg.norm(cells, axis=1)
        nodes = cells[(radius < 5) & (radius > 2.2)]
        a, b = (nodes[index] for index in np.triu_indices(len(nodes), 1))
        along = np.clip(np.sum(a * (a - b), 1) / np.sum((a - b)**2, 1), 0, 1)[:, None]
        through = np.linalg.norm(a + along * (b - a), axis=1) < 2.2
        bonded = np.linalg.norm(a - b, axis=1) < 3.015
        self.assertEqual(self.run_at_rest(), np.sum(through & bonded))

    def test_file_names_stay_text(self):
        for name in ("two words", "a$b ${c} $(1)", "no#comment", "it's", 'say "x"', "'$x' \"#\" &",
                     '"""', "échantillon 砂"):
            for folder, stem in (("", name), ("out", name), (name, "sample")):
                with self.subTest(folder=folder, stem=stem):
                    (self.folder / folder).mkdir(exist_ok=True)
                    self.mesh("grain shell:3,1.5 --spacing 1", Path(folder, stem + ".data"))
                    script = Path(folder, stem + ".lmp")
                    self.assertGreater(self.run_at_rest(script, folder=folder), 0)
                    if folder.isascii() and folder != '"""':
                        self.assertGreater(self.run_at_rest(script), 0)

    def test_the_preview_shows_the_data_file(self):
        self.mesh("pack shell:4,2 cube:3 --count 3 --spacing 1 --types 1,2 --preview")
        preview = meshio.read(self.folder / "sample.vtu")
        sections = re.split("Atoms.*|Molecules", (self.folder / "sample.data").read_text())
        atoms, molecules = (np.loadtxt(text.splitlines()) for text in sections[1:])
        ends = np.loadtxt(self.folder / "sample.cuts", dtype=int).ravel() - 1
        np.testing.assert_array_equal(preview.points, atoms[:, 4:])
        np.testing.assert_array_equal(preview.point_data["type"], atoms[:, 1])
        np.testing.assert_array_equal(preview.point_data["grain"], molecules[:, 1])
        np.testing.assert_array_equal(preview.point_data["cuts"],
                                      np.bincount(ends, minlength=len(atoms)))
        np.testing.assert_allclose(preview.point_data["volume"], np.pi / 6 * atoms[:, 2]**3, 1e-14)

    def test_a_molecule_file_makes_the_nodes_of_its_grain(self):
        self.mesh("pack sphere:2 cube:3 --count 2 --spacing 1 --types 1,2 --density 2,3 "
                  "--molecules")
        (self.folder / "in").write_text("""
            include sample.lmp
            write_dump all custom data.dump type mol radius mass x y z modify sort id
            delete_atoms group all
            molecule second sample.2.mol
            create_atoms 0 single 1 1 1 mol second 1 rotate 0 0 0 1 units box
            write_dump all custom molecule.dump type mol radius mass x y z modify sort id""")
        self.execute("lmp", ["-in", "in"])
        data, made = (np.loadtxt(self.folder / f"{name}.dump", skiprows=9)
                      for name in ("data", "molecule"))
        grain = data[data[:, 1] == 2]
        np.testing.assert_allclose(made[:, [0, 2, 3]], grain[:, [0, 2, 3]], rtol=1e-5)
        np.testing.assert_allclose(made[:, 4:] - made[0, 4:], grain[:, 4:] - grain[0, 4:],
                                   atol=1e-4)


if __name__ == "__main__":
    unittest.main()
