"""peridem-report, on tables whose results are known and on a real run."""

import base64
import csv
import re
import shutil
import unittest
from types import SimpleNamespace

import meshio
import numpy as np
from cubes import START
from peridem_report import results
from peridem_report.curves import Curves
from peridem_report.facets import draw_facets, outline
from peridem_report.frames import find_frames
from peridem_report.measured import read_compression, read_sieves
from peridem_report.render import Camera, draw_spheres
from peridem_report.run import Run, moving_average
from peridem_report.scene import DAMAGE, Nodes, Scene
from peridem_report.tables import write_table
from peridem_report.trays import sieve
from PIL import Image
from programs import BUILD, InFolder, run

CRUSH = START + """
    compute chains all peridem/contact/local
    fix history all peridem/history 5 grading 50
    dump chains all local 50 chains.dump c_chains[*]
    dump vtk all peridem/vtk 50 out.%.*.vtu id mol vx vy vz c_damage c_fragment
    dump text all custom 50 text.dump id mol x y z c_damage c_fragment
    run 200"""


def write_tables(folder, units="si", area=4):
    """A wall closes from a height of 10 by 1 in each unit of time, under a force of 8 t."""
    folder.mkdir()
    (folder / "history.csv").write_text(
        "step,time,units,dimension,nodes,solid_volume,kinetic,potential,bond,contact,wall,fracture,"
        "friction,damping,wall_work,intact,broken,cut\n" + "".join(
            f"{t},{t},{units},3,10,20,{1 + t},{-t},{3 * t * t},0,0,{t * t},0,0,{4 * t * t},9,1,0\n"
            for t in range(5)))
    (folder / "walls.csv").write_text("step,time,wall,fx,fy,fz,position,stress,area\n" + "".join(
        f"{t},{t},zlo,0,0,{-6 * t},0,0,{area}\n{t},{t},zhi,1,0,{8 * t},{10 - t},0,{area}\n"
        for t in range(5)))


def columns(path):
    with path.open(encoding="utf-8") as file:
        return {name: values for name, *values in zip(*csv.reader(file))}


class Reporting(InFolder):
    def report(self, *arguments):
        return run(BUILD / "peridem-report", *arguments, cwd=self.folder)


class Numbers(Reporting):
    def written(self, text):
        (self.folder / "lab.csv").write_text(text)
        return self.folder / "lab.csv"

    def test_what_was_read_from_a_sheet_is_said_and_a_mistake_is_named(self):
        write_tables(self.folder / "run")
        self.written("<b>size (um),retained\n2000,0\n500,60\nPan,40")
        said = self.succeeds(self.report("run", "--sieve", "lab.csv"))
        self.assertIn("opening from '<b>size (um)', 500 to 2000 um", said)
        self.assertIn("&lt;b&gt;size (um)", (self.folder / "run/report/index.html").read_text())
        self.fails(self.report("run", "--sieve", self.written("2,100\n1,x")), "lab.csv: line 2")
        self.fails(self.report("run", "--compression", "absent.csv"), "absent.csv")

    def test_measurements_are_drawn_in_the_plots_units_beside_the_unresolved_sizes(self):
        write_tables(self.folder / "run")
        (self.folder / "run/grading.csv").write_text("step,time,diameter,passing\n0,0,3,1\n")
        crush, drawn = Run(self.folder / "run"), []
        curves = Curves([crush], self.folder, 0)
        curves.save = lambda figure, *_: drawn.append(figure.axes[0])
        curves.compression([read_compression(self.written("stress (Pa),e\n0,1\n2,0.9\n4,0.5"))])
        curves.grading([crush], "", [read_sieves(self.written("500,40\n2000,100"))])
        np.testing.assert_allclose(drawn[0].lines[-1].get_xydata(), [[2, 0.9], [4, 0.5]])
        np.testing.assert_allclose(drawn[1].lines[-1].get_xydata(), [[0.5, 40], [2, 100]])
        # Each node has a volume of 2.
        shade = drawn[1].patches[0]
        corners = shade.get_patch_transform().transform(shade.get_path().vertices)
        self.assertAlmostEqual(np.pi / 6 * corners[:, 0].max()**3, 4)
        self.assertIn("sieve_grading.csv is missing", crush.notes[-1])

    def test_only_a_grading_beside_a_measured_one_is_in_sieve_size(self):
        write_tables(self.folder / "run", "cgs")
        (self.folder / "run/grading.csv").write_text("step,time,diameter,passing\n0,0,300,1\n")
        (self.folder / "run/sieve_grading.csv").write_text(
            "step,time,opening,passing\n0,0,200,1\n")
        crush, drawn = Run(self.folder / "run"), []
        curves = Curves([crush], self.folder, 0)
        curves.save = lambda figure, *_: drawn.append(figure.axes[0])
        curves.grading([crush], "")
        curves.grading([crush], "", [read_sieves(self.written("500,40\n2000,100"))])
        self.assertEqual([(axes.get_xlabel(), axes.lines[0].get_xdata()[1]) for axes in drawn],
                         [("Diameter (m)", 3), ("Sieve opening (m)", 2)])

    def test_walls_that_stand_off_the_solid_are_a_warning(self):
        # At the end the box is 4 x 6, and the solid 20. The side wall has an area of 12.
        for gap, wanted in ((0.25, "about 0.20 too high and the stress about 12 % too low"),
                            (0.01, ""), (-0.25, "")):
            folder = self.folder / str(gap)
            write_tables(folder)
            with (folder / "walls.csv").open("a") as walls:
                walls.write("4,4,xlo,0,0,0,0,0,12\n")
            (folder / "standoff.csv").write_text(
                f"step,time,wall,standoff\n3,3,zhi,9\n4,4,zhi,{gap}\n4,4,xlo,{gap}\n")
            output = self.succeeds(self.report(folder))
            for text in (output, (folder / "report/index.html").read_text("utf-8")):
                self.assertEqual("law mirror" in text, bool(wanted), gap)
                self.assertIn(wanted, text)

    def test_runs_in_two_unit_systems_overlay_in_si(self):
        write_tables(self.folder / "a")
        write_tables(self.folder / "b", "cgs")
        self.succeeds(self.report("a", "b", "--smooth", 0.25))
        found = columns(self.folder / "report/loading.csv")
        self.assertEqual(found["run"], ["a"] * 5 + ["b"] * 5)
        t = np.arange(5)
        lag = 8 * (1 - np.exp(-t)) / (np.e - 1)    # of a ramp's average, as a geometric series
        for name, wanted, factor in (("strain", t / 10, 1), ("top_force (N)", 8 * t, 1e-5),
                                     ("top_force_ema (N)", 8 * t - lag, 1e-5),
                                     ("bottom_stress (Pa)", 1.5 * t, 0.1),
                                     ("bulk_strength (N)", 14 * t, 1e-5),
                                     ("void_ratio", 1 - t / 5, 1)):
            np.testing.assert_allclose(np.array(found[name], float), [*wanted, *factor * wanted],
                                       rtol=1e-9, err_msg=name)
        self.assertEqual(Run(self.folder / "a").imbalance(), 0)

    def test_labels_stay_text_in_a_spreadsheet(self):
        labels = ["=1+1", "+A1", "-2+3", "@SUM(A1)", "\t=1+1", "a=b"]
        write_tables(self.folder / "run")
        runs = [Run(self.folder / "run", label) for label in labels]
        results.write_tables(Curves(runs, self.folder, 0), self.folder)
        for name in "loading.csv", "energy.csv":
            self.assertEqual(columns(self.folder / name)["run"][::5],
                             ["'" + label for label in labels[:-1]] + ["a=b"])
        write_table(self.folder / "signs.csv", ["number"], [[-1.5], [-2]])
        self.assertEqual(columns(self.folder / "signs.csv")["number"], ["-1.5", "-2"])

    def test_the_average_does_not_depend_on_the_sampling_of_a_step(self):
        time = np.array([0, 0.1, 0.15, 1, 3])
        np.testing.assert_allclose(moving_average(time, 1.0 * (time > 0), 2), 1 - np.exp(-time / 2))

    def test_bad_input_is_named(self):
        write_tables(self.folder / "a")
        (self.folder / "empty").mkdir()
        for arguments, message in ((["nowhere"], "nowhere is not a folder"),
                                   (["empty"], "fix history all peridem/history"),
                                   (["a", "a"], "given once"), (["a", "-o", "a"], "overwrite"),
                                   (["a", "--axis", "x"], "no walls xlo and xhi"),
                                   (["a", "--smooth", "-1"], "--smooth")):
            self.fails(self.report(*arguments), message)
        walls = self.folder / "a/walls.csv"
        good = walls.read_text()
        for text, message in ((good.replace("-12", "a lot"),
                               "line 6: 'a lot' is not a number for fz"),
                              (good.replace(",", ";"), "with commas"),
                              (good + "0,0,zlo,0,0,0,0,0,4\n", "runs backwards")):
            walls.write_text(text)
            self.fails(self.report("a"), message)
        walls.write_bytes(good.replace("\n", "\r\n").encode("utf-8-sig"))
        self.assertEqual(Run(self.folder / "a").loading()["top_force"][-1], 32)


class Pictures(Reporting):
    def test_the_nearer_sphere_hides_the_farther(self):
        surface = draw_spheres(Camera(np.eye(3), np.zeros(3), 10, 10),
                               np.array([[1.0, 1, 5], [0, 1, 0], [40, 0, 0]]),
                               np.array([1.0, 2, 1]), 200)
        for sphere, area in ((0, np.pi), (1, 3 * np.pi)):
            self.assertAlmostEqual(np.sum(surface.sphere == sphere) / 400 / area, 1, delta=0.02)
        np.testing.assert_allclose(np.argwhere(surface.sphere == 0).mean(axis=0), [80, 120])

    def test_triangles_cover_their_area_at_their_depth(self):
        camera = Camera(np.eye(3), np.zeros(3), 10, 10)
        ramp = [[0, 0, 0], [0, 3, 0], [4, 0, 2]]
        floor = [[-90, -90, -1], [90, -90, -1], [0, 90, -1]]
        upright = [[1, 1, -5], [1, 1, 5], [3, 1, 0]]
        nearness, _ = draw_facets(camera, np.array([ramp, floor, upright], dtype=float), 200)
        rows, columns = np.nonzero(nearness > -20 + 1e-9)
        self.assertAlmostEqual(len(rows) / 400, 6, delta=0.02)
        np.testing.assert_allclose([rows.mean(), columns.mean()], [79.5, 126.2], atol=0.2)
        np.testing.assert_allclose(nearness[rows, columns], (columns - 99.5) / 2)
        self.assertAlmostEqual(nearness.min(), -20)

        traced = np.unique(outline(np.array([upright], dtype=float), 0.1, camera)[:, 0])
        self.assertLessEqual(np.diff([1, *traced, 3]).max(), 0.1)

    def test_fragments_are_sorted_onto_trays_whole_and_apart(self):
        def cube(side, corner):
            return np.indices((side,) * 3).reshape(3, -1).T + corner

        # In a cell of 40 spacings, a periodic boundary goes through the largest cube.
        cubes = [cube(6, (37, 0, 0)) % 40, cube(5, (10, 0, 0)), cube(2, (20, 0, 0)),
                 *(cube(1, (x, 20, 0)) for x in range(0, 40, 8))]
        points = 1.0 * np.concatenate(cubes)
        labels = np.repeat(range(len(cubes)), [len(each) for each in cubes])
        nodes = SimpleNamespace(points=points, fragment=labels,
                                radii=np.full(len(points), Nodes.SWELLING / 2))
        trays, side = sieve(nodes, np.eye(3))

        # Nodes of diameter 1 make sieves of 6^(1/4), 6^(1/2) and 6^(3/4).
        np.testing.assert_allclose([(tray.smallest, tray.largest, tray.share * len(points))
                                    for tray in trays], [(5, 6, 341), (2, 2, 8), (1, 1, 5)])
        large, small = (trays[0].points[labels[trays[0].nodes] == k] for k in (0, 1))
        np.testing.assert_allclose(np.ptp(large, axis=0), 5, atol=1)
        self.assertGreater(small[:, 0].min(), large[:, 0].max() + 1)
        self.assertEqual(len(np.unique(trays[2].points, axis=0)), 5)
        self.assertLess(max(np.abs(tray.points).max() for tray in trays), side / 2)

    def test_both_kinds_of_frames_are_read_and_drawn(self):
        self.succeeds(self.lmp(CRUSH, 2))
        last = find_frames(self.folder, [])[-1].read()
        pieces = [meshio.read(path) for path in sorted(self.folder.glob("out.?.200.vtu"))]
        np.testing.assert_array_equal(last["points"], np.concatenate([m.points for m in pieces]))
        np.testing.assert_array_equal(last["v"], np.vstack([m.point_data["v"] for m in pieces]))

        (self.folder / "out.pvd").unlink()
        crush = Run(self.folder)
        self.assertEqual([frame.step for frame in crush.frames], [0, 50, 100, 150, 200])
        np.testing.assert_allclose(crush.frames[-1].read()["points"], last["points"], atol=1e-5)

        def share(image, colour):
            """Of the pixels, those with that hue at any brightness."""
            hues = image / np.linalg.norm(image, axis=-1, keepdims=True)
            return np.mean(hues @ colour[:3] / np.linalg.norm(colour[:3]) > 0.9995)

        first, final = (Nodes(crush, crush.frames[k]) for k in (0, -1))
        scene = Scene(crush, first, final, 2)
        before, cut, after = (scene.sample(*each)["damage"] for each in
                              ((first, 200), (first, 200, True), (final, 200)))
        intact, ruined = (np.array(DAMAGE(value)) for value in (0.0, 1.0))
        self.assertEqual(share(before, ruined), 0)
        self.assertGreater(share(after, ruined), 0.005)
        self.assertLess(share(cut, intact), 0.9 * share(before, intact))
        self.assertEqual((scene.tracked, list(scene.neighbours)), (2, [1]))
        tracked = scene.grain(first, 200)["damage"]
        self.assertGreater(share(tracked[:100], intact), 0.1)
        self.assertGreater(tracked[170:].min(), 0.75)
        self.assertLess(tracked[170:].min(), 0.95)


class Page(Reporting):
    def test_an_unfinished_run_gives_one_self_contained_page(self):
        self.succeeds(self.lmp(CRUSH))
        for name in ("history.csv", "walls.csv", "chains.dump"):
            (self.folder / name).write_bytes((self.folder / name).read_bytes()[:-20])
        (self.folder / "out.0.250.vtu").write_text("<VTKFile")
        output = self.succeeds(self.report(".", "--label", "<a> $&$", "--snapshots", 2))
        self.assertIn("last line of walls.csv is unfinished", output)

        report = self.folder / "report"
        page = (report / "index.html").read_text(encoding="utf-8")
        self.assertIn("&lt;a&gt; $&amp;$", page)
        embedded = {base64.b64decode(link.split(",")[1])
                    for link in re.findall(r"(?:src|href)='(.*?)'", page)}
        names = [f"{name}.png" for name in (
            "force stress strength void-ratio grading breakage energy chains whole-damage "
            "whole-fragment cutaway-damage cutaway-fragment tracked-damage tracked-fragment "
            "sieved-damage sieved-fragment k0"
        ).split()] + ["animation.gif", "loading.csv", "grading.csv", "breakage.csv", "energy.csv",
                      "sieve_grading.csv"]
        self.assertEqual(embedded, {(report / name).read_bytes() for name in names})
        with Image.open(report / "animation.gif") as animation:
            self.assertEqual(animation.n_frames, 5)
        self.assertLess(Run(self.folder).imbalance(), 0.02)
        self.fails(self.report(".", "--track", 7), "no such molecule ID")

    def test_what_a_run_lacks_is_left_out_with_a_note(self):
        write_tables(self.folder / "platens", area=0)
        shutil.copytree(self.folder / "platens", self.folder / "free")
        (self.folder / "free/walls.csv").unlink()
        history = self.folder / "free/history.csv"
        history.write_text("".join(history.read_text().splitlines(True)[:2]))
        output = self.succeeds(self.report("platens", "free"))
        for note in ("platens: There are no stresses", "free: There are no forces", "no pictures"):
            self.assertIn(note, output)
        self.assertTrue((self.folder / "report/force.png").exists())
        self.assertFalse((self.folder / "report/stress.png").exists())


if __name__ == "__main__":
    unittest.main()
