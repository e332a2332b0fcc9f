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


if __name__ == "__main__":
    unittest.main()
