"""dump peridem/vtk, read with meshio and compared with dump custom."""

import signal
import subprocess
import time
import unittest
from xml.etree import ElementTree

import meshio
import numpy as np
from cubes import START, resume
from peridem_report.frames import decode, read_grid
from programs import InFolder


def listed(collection):
    return [(float(each.get("timestep")), collection.parent / each.get("file"))
            for each in ElementTree.parse(collection).iter("DataSet")]


def pieces(path):
    if path.suffix == ".vtu":
        return [meshio.read(path)]
    return [meshio.read(path.parent / each.get("Source"))
            for each in ElementTree.parse(path).iter("Piece")]


class Frames(InFolder):
    def test_they_hold_the_numbers_of_dump_custom(self):
        fields = "id mol vx vy vz fz fx fy c_damage c_stress[*] v_height"
        for ranks, name, modify, count in ((1, "out.*.vtu", "sort id", 1),
                                           (3, "out.*.vtu", "sort id", 1),
                                           (3, "out.%.*.vtu", "pad 4", 2),
                                           (3, "out_*_%.pvtu", "nfile 1", 1)):
            self.succeeds(self.lmp(START + f"""
                compute stress all stress/atom NULL pair
                variable height atom 2*z
                dump vtk all peridem/vtk 50 {name} {fields}
                dump_modify vtk {modify}
                dump text all custom 50 text.* x y z {fields}
                dump_modify text sort id format float %.17g
                run 100""", ranks))
            frames = listed(self.folder / "out.pvd")
            self.assertEqual([when for when, _ in frames], [0, 6.25, 12.5])
            for step, (when, path) in zip((0, 50, 100), frames):
                wanted = np.loadtxt(self.folder / f"text.{step}", skiprows=9)
                meshes = pieces(path)
                self.assertEqual(len(meshes), count)
                found = np.concatenate([np.column_stack([
                    mesh.points, *(mesh.point_data[each] for each in ("id", "mol", "v")),
                    mesh.point_data["f"][:, [2, 0, 1]],
                    *(mesh.point_data[each] for each in ("c_damage", "c_stress", "v_height"))])
                    for mesh in meshes])
                if modify != "sort id":
                    found = found[np.argsort(found[:, 3])]
                np.testing.assert_array_equal(found, wanted)
                mesh = meshes[0]
                self.assertEqual(len(mesh.point_data), 7)
                self.assertEqual((mesh.points.dtype, mesh.point_data["id"].dtype),
                                 (np.float64, np.int64))
                np.testing.assert_array_equal(mesh.cells_dict["vertex"].ravel(),
                                              range(len(mesh.points)))
                self.assertEqual(mesh.field_data["TimeValue"], when)
            self.assertGreater(wanted[:, 11].max(), 0)
        self.assertTrue((self.folder / "out.1.0050.vtu").exists())
        self.assertIn('compressor="vtkZLibDataCompressor"',
                      (self.folder / "out.50.vtu").read_text())

    def test_a_flat_vector_a_group_and_no_nodes(self):
        self.succeeds(self.lmp(START + """
            velocity all set 1 2 3
            group upper molecule 2
            group none empty
            write_dump upper peridem/vtk one.vtu vx vy fz
            dump none none peridem/vtk 1 none.%.*.vtu id
            run 0""", 3))
        mesh = meshio.read(self.folder / "one.vtu")
        np.testing.assert_array_equal(mesh.point_data["v"], [[1, 2, 0]] * 64)
        self.assertEqual(sorted(mesh.point_data), ["fz", "v"])
        self.assertEqual([path.name for path in self.folder.glob("*.pvd")], ["none.pvd"])
        empty, = ElementTree.parse(self.folder / "none.0.pvtu").iter("Piece")
        piece, = ElementTree.parse(self.folder / empty.get("Source")).iter("Piece")
        self.assertEqual(piece.get("NumberOfPoints"), "0")

    def test_a_large_one_is_written_in_pieces(self):
        script = """
            region box block 0 52 0 52 0 52
            create_box 1 box
            lattice sc 1 origin 0.5 0.5 0.5
            create_atoms 1 box
            write_dump all peridem/vtk large.vtu id modify sort id
            write_dump all custom text id x y z modify sort id"""
        script = "units si\natom_style sphere" + script
        self.succeeds(self.lmp(script, 2))
        path, wanted = self.folder / "large.vtu", np.loadtxt(self.folder / "text", skiprows=9)
        self.assertEqual([int(piece.get("NumberOfPoints"))
                          for piece in ElementTree.parse(path).iter("Piece")],
                         [2**16, 2**16, 52**3 - 2**17])
        mesh, ours = meshio.read(path), read_grid(path)
        for ids, points in ((mesh.point_data["id"], mesh.points), (ours["id"], ours["points"])):
            np.testing.assert_array_equal(np.column_stack([ids, points]), wanted)

        (self.folder / "large.vtu.part").symlink_to("/dev/full")
        self.fails(self.lmp(script, 2), "No space left on device")
        self.assertEqual(len(meshio.read(path).points), 52**3)

    def test_none_is_written_before_the_delay(self):
        self.succeeds(self.lmp(START + """
            dump vtk all peridem/vtk 1 out.*.vtu id
            dump_modify vtk delay 2
            run 2""", 2))
        self.assertEqual([path.name for path in self.folder.glob("*.vtu")], ["out.2.vtu"])

    def test_dots_and_xml_characters_in_names(self):
        name = "a.b <&> 'c' \"d\".v1"
        (self.folder / "run.1").mkdir()
        self.succeeds(self.lmp(START + f'''
            dump vtk all peridem/vtk 1 """run.1/{name}.%.*.vtu""" id
            run 2''', 2))
        frames = listed(self.folder / "run.1" / f"{name}.pvd")
        self.assertEqual([path.name for _, path in frames], [f"{name}.{k}.pvtu" for k in range(3)])
        self.assertEqual(sum(len(mesh.points) for mesh in pieces(frames[-1][1])), 128)


class Walls(InFolder):
    PADDLE = "solid\nfacet\nvertex 7 0 0\nvertex 9 0 0\nvertex 7 0 3\nendfacet\nendsolid\n"
    DUMP = "\ndump vtk all peridem/vtk 4 out.%.*.vtu id\n"

    def triangles(self, path):
        """Those of each wall."""
        root = ElementTree.parse(path)
        points, numbers, wall = (decode(root.find(f".//{part}/DataArray"))
                                 for part in ("Points", "Polys", "CellData"))
        corners = points[numbers.reshape(-1, 3)]
        return [corners[wall == k + 1] for k in range(wall.max())]

    @staticmethod
    def area(corners):
        return np.linalg.norm(np.cross(corners[:, 1] - corners[:, 0],
                                       corners[:, 2] - corners[:, 0]), axis=1).sum() / 2

    def test_a_mesh_brings_all_walls_into_the_frames(self):
        (self.folder / "paddle.stl").write_text(self.PADDLE)
        self.succeeds(self.lmp(START + "fix paddle all wall/peridem mesh paddle.stl "
                               "rotate 7 0 0 0 0 1 $(PI/2)" + self.DUMP + "run 8", 2))
        frames = listed(self.folder / "out.walls.pvd")
        self.assertEqual([(when, path.name) for when, path in frames],
                         [(k / 2, f"out.{4 * k}.walls.vtp") for k in range(3)])
        *box, paddle = self.triangles(frames[-1][1])
        np.testing.assert_allclose(paddle, [[[7, 0, 0], [7, 2, 0], [7, 0, 3]]], atol=1e-12)
        np.testing.assert_allclose([self.area(each) for each in box], [6 * 8.9] * 4 + [36] * 2)

        self.succeeds(self.lmp(START + self.DUMP + "run 0"))
        self.assertEqual(listed(self.folder / "out.walls.pvd"), [])

    def test_other_walls_are_written_on_request(self):
        cell = START + "fix walls all wall/peridem zcylinder 2 2 3.5 zlo -1 zhi 9" + self.DUMP
        self.succeeds(self.lmp(cell + "run 0"))
        self.assertEqual(list(self.folder.glob("*walls*")), [])
        self.succeeds(self.lmp(cell + "dump_modify vtk walls yes pad 2\nrun 0"))
        np.testing.assert_allclose(
            [self.area(each) for each in self.triangles(self.folder / "out.00.walls.vtp")],
            np.pi * np.array([70, 3.5**2, 3.5**2]), rtol=1e-3)


class Collection(InFolder):
    DUMP = "\ndump vtk all peridem/vtk 4 out.*.vtu id\n"

    def frames(self):
        return [(when, path.name) for when, path in listed(self.folder / "out.pvd")]

    def test_it_continues_after_undump_and_after_a_restart(self):
        self.succeeds(self.lmp(START + self.DUMP + "run 4\nundump vtk\ntimestep 0.0625\nrun 8"
                               + self.DUMP + "run 2\nwrite_restart saved\nrun 10"))
        early = [(0, "out.0.vtu"), (0.5, "out.4.vtu"), (1, "out.12.vtu")]
        self.assertEqual(self.frames(), early + [(1.25, "out.16.vtu"), (1.5, "out.20.vtu"),
                                                 (1.75, "out.24.vtu")])
        self.succeeds(self.lmp(resume("saved") + self.DUMP + "run 2", 2))
        self.assertEqual(self.frames(), early + [(1.25, "out.16.vtu")])
        self.succeeds(self.lmp(START + self.DUMP + "run 0"))
        self.assertEqual(self.frames(), early[:1])

    def test_it_is_whole_at_every_moment_and_after_a_kill(self):
        collection = self.folder / "out.pvd"
        command = self.lmp_command(START + "timestep 1e-6" + self.DUMP + "run 100000000")
        with subprocess.Popen(command, cwd=self.folder, stdout=subprocess.DEVNULL) as job:
            try:
                while not collection.exists() or len(frames := listed(collection)) < 150:
                    self.assertIsNone(job.poll())
                    if collection.exists():
                        self.assertEqual(len(pieces(listed(collection)[-1][1])[0].points), 128)
                    time.sleep(0.001)
            finally:
                job.send_signal(signal.SIGKILL)
        self.assertGreaterEqual(len(listed(collection)), len(frames))
        self.assertTrue(all(len(meshio.read(path).points) == 128 for _, path in listed(collection)))


class Failures(InFolder):
    def test_a_full_disk_is_an_error_that_keeps_the_earlier_frames(self):
        for ranks, name, full in ((1, "out.*.vtu", "out.8.vtu"), (3, "out.%.*.vtu", "out.1.8.vtu")):
            (self.folder / full).symlink_to("/dev/full")
            self.fails(self.lmp(START + f"dump vtk all peridem/vtk 4 {name} id\nrun 12", ranks),
                       f"cannot write {full}: No space left on device")
            self.assertEqual([when for when, _ in listed(self.folder / "out.pvd")], [0, 0.5])

    def test_mistakes_are_named(self):
        (self.folder / "mine.pvd").write_text("notes")
        for words, message in (("no/out.*.vtu id", "cannot write no/out.pvd: No such file"),
                               ("out.*.vtk id", "must end in .vtu"),
                               ("out.vtu id", "needs a * for the step"),
                               ("*/out.vtu id", "not in its folder's"),
                               ("out.*.*.vtu id", "one * and one %"),
                               ("out.*.vtu element", "element is text"),
                               ("out.*.vtu speed", "speed"),
                               ("out.*.vtu id\ndump_modify vtk maxfiles 2", "maxfiles"),
                               ("mine.*.vtu id", "mine.pvd, which is not a list of frames")):
            self.fails(self.lmp(START + f"dump vtk all peridem/vtk 1 {words}\nrun 0"), message)
        self.assertEqual((self.folder / "mine.pvd").read_text(), "notes")


class WithoutTheLibrary(InFolder):
    def test_the_dump_says_what_is_missing(self):
        self.fails(self.lmp(START + "dump vtk all peridem/vtk 1 out.*.vtu id"), "built without it")


if __name__ == "__main__":
    unittest.main()
