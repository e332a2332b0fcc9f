"""From the mesher to the solver and back."""

import unittest

import numpy as np
from peridem_report.run import Run
from programs import BUILD, InFolder, run


class Packed(InFolder):
    def pack(self, words):
        return self.succeeds(run(BUILD / "peridem-mesh", "pack", *words.split(), "-o",
                                 "sample.data", cwd=self.folder))

    def look(self, lines, boundary="f f f"):
        """Bonds the sample, and runs it for no time."""
        thickness = "thickness ${thickness}" if boundary == "f f p" else ""
        return self.succeeds(self.lmp(f"""
            units si
            boundary {boundary}
            include sample.lmp
            pair_style hybrid/overlay peridem/pmb {thickness} peridem/contact
            pair_coeff * * peridem/pmb horizon $(2.015*v_spacing) youngs 1e9 unbreakable
            pair_coeff * * peridem/contact
            {lines}
            run 0"""))


class SieveSheets(Packed):
    SHEET = {0.5: 6, 0.71: 25, 1: 70, 1.4: 100}

    def misses(self, words, boundary="f f f"):
        """In points, at each sieve."""
        (self.folder / "sheet.csv").write_text("".join(f"{opening},{passing}\n"
                                                       for opening, passing in self.SHEET.items()))
        self.pack(f"{words} --count 150 --sieve sheet.csv --scale 1e-3 --packing grid")
        self.look("fix history all peridem/history 1", boundary)
        curve = Run(self.folder).sieve_grading
        return np.abs([100 * curve["passing"][curve["opening"] <= 1e-3 * opening].max(initial=0)
                       - passing for opening, passing in self.SHEET.items()])

    def test_a_mixture_of_shapes_sieves_back_to_its_sheet(self):
        words = "sand:1 box:6,3,1 sphere:1 --density 2650,1200,2650 --nodes 150"
        self.assertLess(self.misses(words).max(), 3)
        self.assertGreater(self.misses(words + " --sieve-size volume").max(), 8)

    def test_so_does_one_in_2d(self):
        self.assertLess(self.misses("rectangle:3,1 disc:1 --nodes 100", "f f p").max(), 3)


class Fragments(Packed):
    FIELDS = "id x y z radius c_fragment"

    def masses_and_sizes(self, boundary, lines=""):
        self.look(f"""{lines}
            compute fragment all peridem/fragment/atom
            compute pieces all peridem/fragment/local
            dump pieces all local 1 pieces.txt c_pieces[4] c_pieces[6]
            dump_modify pieces format float %.12g
            dump text all custom 1 frame.dump {self.FIELDS}
            dump_modify text append yes format float %.17g
            dump binary all peridem/vtk 1 frame.*.vtu {self.FIELDS}""", boundary)
        rows = np.loadtxt(self.folder / "pieces.txt", skiprows=9)
        return np.sort(rows, axis=0)

    def refusal(self, text):
        (self.folder / "bad.dump").write_text(text)
        done = run(BUILD / "peridem-mesh", "pack", "bad.dump", "--count", 1, "-o", "bad.data",
                   cwd=self.folder)
        self.assertEqual(done.returncode, 1)
        return done.stdout

    def test_pieces_in_a_periodic_cell_are_packed_again_as_they_were(self):
        self.pack("sand:1e-3 --count 20 --nodes 120 --container periodic")
        cuts = [f"peridem/cut plane {at} {at} {at} {normal}"
                for at in (1.5e-3, 4e-3) for normal in ("1 0 0", "0 1 0.2", "0.1 0 1")]
        self.masses_and_sizes("p p p")
        before = self.masses_and_sizes("p p p", "\n".join(cuts))
        self.assertGreater(len(before), 50)
        self.assertLess(before[0, 0], before[-1, 0] / 100)
        for frame in ("frame.dump", "frame.0.vtu"):
            (self.folder / frame).rename(self.folder / f"crushed-{frame}")

        for frame in ("crushed-frame.dump", "crushed-frame.0.vtu"):
            said = self.pack(f"{frame} --count {len(before)} --nodes 500")
            self.assertEqual(said.count("kept at any spacing"), 1)
            self.assertIn(f"has {len(before)} fragments", said)
            self.assertNotIn("warning", said)
            after = self.masses_and_sizes("f f f")
            np.testing.assert_allclose(after[:, 0], before[:, 0], rtol=1e-9)
            np.testing.assert_allclose(after[:, 1], before[:, 1], rtol=0.02)

    def test_a_frame_that_will_not_do_is_refused_with_the_cause(self):
        text = ("ITEM: TIMESTEP\n0\nITEM: NUMBER OF ATOMS\n2\nITEM: BOX BOUNDS ff ff ff\n"
                + "0 90\n" * 3 + "ITEM: ATOMS x y z radius c_fragment\n1 1 1 0.6 1\n2 1 1 0.6 1\n")
        for old, new, cause in (("c_fragment", "c_piece", "no column fragment"),
                                ("2 1 1 0.6 1\n", "", "truncated"),
                                ("2 1 1 0.6", "40 1 1 0.6", "lies in two places"),
                                ("1 0.6", "0 0.6", "2D"), ("0.6 1", "0.6 0", "none of its nodes"),
                                ("0.6", "-0.6", "out of range")):
            self.assertIn(cause, self.refusal(text.replace(old, new)))


if __name__ == "__main__":
    unittest.main()
