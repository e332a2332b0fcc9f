"""The laboratory's plots, on tables whose results are known."""

import unittest

import numpy as np
from peridem_report.curves import Curves
from peridem_report.fabric import coordination, rose
from peridem_report.measured import read_triaxial
from peridem_report.run import Run, centred_average
from peridem_report.soil import averaged, earth_pressure, friction_angle
from peridem_report.soil_plots import SoilPlots
from peridem_report.tables import write_table
from programs import BUILD, InFolder, run

TIME = np.linspace(0, 1, 1001)
WALL = ("fx", "fy", "fz", "position", "stress", "area", "slide_x", "slide_y", "slide_z")


class Soil(InFolder):
    def table(self, path, columns, **values):
        given = {"step": 1000 * TIME, "time": TIME, **values}
        return path, ["step", "time", *columns], list(zip(*(
            np.broadcast_to(given.get(name, 0), TIME.shape).tolist()
            for name in ("step", "time", *columns))))

    def folder_with_history(self, name):
        (self.folder / name).mkdir()
        write_table(*self.table(
            self.folder / name / "history.csv", "units dimension nodes solid_volume kinetic "
            "potential bond contact wall fracture friction damping wall_work intact broken "
            "cut".split(), units="si", dimension=3, nodes=10, solid_volume=1))
        return self.folder / name

    def cell(self, name="cell", **values):
        folder = self.folder_with_history(name)
        columns = [kind + each for kind in "se" for each in ("xx", "yy", "zz", "xy", "xz", "yz")]
        write_table(*self.table(folder / "cell.csv", [*columns, "volume", "first_step"], **values))
        return Run(folder)

    def walls(self, **walls):
        folder = self.folder_with_history("walls")
        tables = [self.table(folder / "walls.csv", ["wall", *WALL], wall=name, **values)
                  for name, values in walls.items()]
        write_table(*tables[0][:2], sorted(row for table in tables for row in table[2]))
        return Run(folder)

    def triaxial(self, name="cell", axial=3e5):
        return self.cell(name, sxx=1e5, syy=1e5, szz=axial, ezz=0.2 * TIME, exx=-0.12 * TIME,
                         eyy=-0.12 * TIME, volume=1.6 * np.exp(0.04 * TIME))

    def drawn(self, runs, draw):
        curves, figures = Curves(runs, self.folder, 0.02), {}
        curves.save = lambda figure, name, *_: [figures.setdefault(name, figure.axes)]
        draw(curves)
        return figures

    def figures(self, test):
        self.succeeds(run(BUILD / "peridem-report", test.folder))
        return {path.stem for path in test.folder.glob("report/*.png")} - {"breakage", "energy"}

    def test_a_triaxial_test_has_its_invariants(self):
        test = self.triaxial()
        path = averaged(test.loading(), False, 0)
        np.testing.assert_allclose([path["q"][-1], path["p"][-1], path["strain"][-1]],
                                   [2e5, 5e5 / 3, 1 - np.exp(-0.2)])
        np.testing.assert_allclose(friction_angle(path, "triaxial"), 30)
        self.assertEqual(self.figures(test), {"triaxial", "stress"})

    def test_an_undrained_test_shows_the_pore_pressure_in_place_of_the_volume(self):
        test = self.cell(sxx=1e5 - 4e4 * TIME, syy=1e5 - 4e4 * TIME, szz=2e5, ezz=0.2 * TIME,
                         exx=-0.1 * TIME, eyy=-0.1 * TIME, volume=1.6)
        axes = self.drawn([test], lambda curves: SoilPlots(curves).exhibits(()))["triaxial"][4]
        self.assertEqual(axes.get_ylabel(), "Excess pore pressure (kPa)")
        self.assertAlmostEqual(np.diff(axes.lines[0].get_ydata()[[250, 750]])[0], 20)

    def test_the_strains_of_two_fixes_add_up(self):
        later = TIME > 0.5
        test = self.cell(szz=2, sxz=1, exz=np.where(later, TIME - 0.5, TIME), volume=2,
                         first_step=500 * later)
        np.testing.assert_allclose(test.loading()["shear_strain"], TIME, atol=1e-9)
        self.assertEqual(self.figures(test), {"shear", "stress"})

    def test_a_wall_that_slides_is_a_shear_test(self):
        test = self.walls(zlo={"fy": 2, "fz": -4, "area": 2},
                          zhi={"fy": -2, "fz": 4, "area": 2, "position": 5, "slide_y": TIME})
        path = averaged(test.loading(), False, 0)
        np.testing.assert_allclose([path[name][-1] for name in ("strain", "q", "p")], [0.2, 1, 2])
        self.assertEqual(self.figures(test), {"shear", "force", "stress"})

    def test_a_lone_wall_shows_its_force(self):
        test = self.walls(zlo={"fx": 3 * TIME, "fz": -4 * TIME})
        axes, = self.drawn([test], Curves.loads)["wall-forces"]
        np.testing.assert_allclose(axes.lines[0].get_ydata(), 5 * TIME)

    def test_a_reloading_yields_where_the_unloading_began(self):
        stress = np.interp(TIME, (0, 0.5, 0.6, 0.7, 1), (1, 32, 1, 32, 100)) * 1e6
        most = np.maximum.accumulate(stress)
        volume = 2 - 0.2 * np.log10(most / 1e6) + 0.01 * np.log10(most / stress)
        test = self.cell(szz=stress, sxx=stress / 2, syy=stress / 2, volume=volume,
                         ezz=np.log(2 / volume))
        axes, = self.drawn([test], Curves.compression)["void-ratio"]
        drawn, voids = axes.lines[0].get_xydata()[600:].T
        # The average rounds the corner over 0.005 of the time, in which 31 MPa / 20 are added.
        self.assertAlmostEqual(np.interp(1 - volume[500], -voids, drawn), 32, delta=31 / 20)
        np.testing.assert_allclose(earth_pressure(test, averaged(test.loading(), False, 0))["k0"],
                                   0.5)
        self.assertEqual(Curves([test], self.folder, 0).label_at(test, 0.5), "32 MPa")
        self.assertEqual(self.figures(test), {"k0", "stress", "void-ratio"})

    def test_force_chains_give_the_lateral_stress_without_side_walls(self):
        test = self.walls(zlo={"fz": -12, "area": 2}, zhi={"fz": 12, "area": 2, "position": 3})
        (test.folder / "chains.dump").write_text(
            "ITEM: TIMESTEP\n500\nITEM: NUMBER OF ENTRIES\n2\n"
            "ITEM: ENTRIES a b c d e f g h i j k l\n"
            "1 2 6 0 0 2 0 0 0 0 0 1\n1 3 0 -4 0 2 0 0 2 3 0 1\n")
        test = Run(test.folder)
        # Each axis has a moment of 12, in a volume of 6.
        np.testing.assert_allclose(earth_pressure(test, averaged(test.loading(), False, 0))["k0"],
                                   [2 / 6])
        self.assertAlmostEqual(coordination(test.chains[0]), 4 / 3)

    def test_a_rose_counts_the_directions_in_its_plane(self):
        shares = rose(np.array([[1, 0, 1.1], [-2, 0, -2.2], [0.01, 0, -1], [0, 1, 0]]), 0, 2)
        np.testing.assert_allclose(shares[[4, 9]], [2 / 3, 1 / 3])

    def test_runs_of_a_group_have_a_mean_and_a_band(self):
        runs = [self.triaxial("a", 3e5), self.triaxial("b", 5e5)]
        runs[1].group = runs[0].group
        axes = self.drawn(runs, lambda curves: SoilPlots(curves).exhibits(()))["triaxial"][0]
        line, = axes.lines
        np.testing.assert_allclose(line.get_ydata(), 300)
        np.testing.assert_allclose(np.unique(
            axes.collections[0].get_paths()[0].vertices[:, 1].round(6)), [200, 400])

    def test_a_measured_test_is_laid_over_the_run(self):
        sheet = self.folder / "lab.csv"
        sheet.write_text("Axial strain (%);p' [kPa];q (MPa);Volumetric strain (%)\n"
                         "0;100;0;0\n10;150;0,15;-2,5\n")
        grid = self.drawn([self.triaxial()], lambda curves: SoilPlots(curves).exhibits(
            [read_triaxial(sheet)]))["triaxial"]
        np.testing.assert_allclose([grid[k].lines[-1].get_xydata()[-1] for k in (0, 1, 2, 4)],
                                   [[10, 150], [150, 150], [10, 1], [10, 2.5]])

    def test_a_centred_average_keeps_a_ramp(self):
        np.testing.assert_allclose(centred_average(1000 * TIME.round(3), 3 * TIME, 20.5), 3 * TIME,
                                   atol=0.002)


if __name__ == "__main__":
    unittest.main()
