"""The reader of a laboratory's sheets. The files in cases/ are as laboratories save them."""

import random
import tempfile
import unittest
from pathlib import Path

import numpy as np

from peridem_sheet.cells import BadSheet
from peridem_sheet.curves import read_compression, read_triaxial
from peridem_sheet.sieves import read_sieves, read_sieves_in_si
from programs import BUILD, ROOT, run

CASES = Path(__file__).with_name("cases")

# Of 500 g, 0, 120, 300 and 55 g stay on sieves of 9.5, 2, 0.425 and 0.075 mm, and 25 g in the pan.
ANALYSES = (
    "opening,passing\n9.5,100\n2,76\n0.425,16\n0.075,5\nPan,0\n",
    "opening,passing\nPan,-\n0.075,5%\n0.425,16 %\n2,76%\n9.5,100%\n",
    "Size;Finer\nmm;%\n9,5;100,0\n2,0;76,0\n0,425;16,0\n0,075;5,0\n<0,075;0\n",
    "% passing\tSieve size\n100\t9.5 mm\n76\t2 mm\n16\t425 µm\n5\t75 um\n",
    'Sieve,Opening (mm),% Passing\n3/8",9.5,100\n#10,2,76\n#40,0.425,16\n#200,0.075,5\nPan,,0\n',
    'Sieve No.,Opening,Passing,Spec min\n"3/8""",9.5,100,100\n10,2,76,50\n40,0.425,16,5\n'
    "200,0.075,5,0\n",
    "Sieve size (in),Sieve size (mm),Passing\n0.375,9.5,1\n0.0787,2,0.76\n0.0165,0.425,0.16\n"
    "0.0029,0.075,0.05\n",
    "Sieve    Opening (mm)   Mass retained (g)\n3/8in 9.5 0\nNo. 10 2 120\nNo. 40 0.425 300\n"
    "No. 200 0.075 55\nPan 25\nTotal 500\n",
    "Project,Dam 7\nSample,12,Dry mass,500\n\nSieve,Opening,Mass of,Sieve + soil,Mass,Retained,"
    "Cumulative\nno.,,sieve,,retained,,retained\n,(mm),(g),(g),(g),(%),(%)\n"
    "3/8 in,9.5,510,510,,0,0\n10,2,480,600,120,24,24\n40,0.425,400,700,300,60,84\n"
    "200,0.075,350,405,55,11,95\n"
    "Pan,-,300,325,25,5,100\nTotal,,,,500,100\nD10,0.165\nCu,7.9\nTested by A on 3 May\n",
    "Size,Cumulative mass\n4\n9.5,100\n2,76\n0.425,16\n0.075,5\n",
    "Mesh,Passing\n9.5,100\n2,76\n0.425,16\n0.075,5\nSchale,0\n",
    '"Mass\nretained"\tOpening\tSieve\tRemark\n0\t9.5\t\t\n120\t2\t#10\tsand\n300\t0.425\t#40\t\n'
    "55\t0.075\t\t\n25\t\tPan\t\n",
    "size,mass (g)\n9.5,0\n2,120\n0.425,300\n0.075,55\n0,25\n",
    "size,retained (g)\n9.5,0\n2,120\n0.425,300\n0.075,55\nTotal,500\n",
    "size,% retained\n9.5,0\n2,24\n0.425,60\n0.075,11\n",
    "size,% retained\n9.5,0\n2,24\n0.425,84\n0.075,95\n",
    "size,retained\n9.5,0\n2,24\n0.425,84\n0.075,95\npan,100\n",
    "size,cumulative mass retained\n9.5,0\n2,120\n0.425,420\n0.075,475\npan,500\n",
    "9.5 1\n2 0.76\n0.425 0.16\n0.075 0.05\n0 0\n",
    "# opening passing\n0.425 16  # twice\n9.5 100\n# 4.75 90\n2 76\n0.075 5\n",
    "Sieve No.,Mass retained (g)\n3/8,0\n10,120\n40,300\n200,55\nPan,25\n",
    'US sieve,Passing\n3/8",100\nNo. 10,76\n#40,16\n#200,5\n',
    "Opening,Cumulative\n(µm),% retained\n9500,0\n2000,24\n425,84\n75,95\n",
    "Class,Diameter in millimetres,Per cent finer\nGravel,9.5,100\nSand,2,76\nSand,0.425,16\n"
    "Fines,0.075,5\nGravel,24\n",
    'Opening (mm),Tare (g),Gross (g)\n9.5,990,990\n2,980,"1,100"\n0.425,"1,000","1,300"\n'
    '0.075,950,"1,005"\nPan,300,325\nTotal,"4,220","4,720"\n',
    "Opening (mm);Retained (g)\n9,5;0\n2;1.200\n0,425;3 000\n0,075;550\nPan;250\n",
    "Sieve analysis of sample 12\n\n"
    "Sieve no.   Sieve opening   Mass retained   Per cent retained\n"
    "            (mm)            (g)             (%)\n"
    "-------------------------------------------------------------\n"
    "3/8 in      9.5             0               0\n"
    "No. 10      2               120             24\n"
    "No. 40      0.425           300             60\n"
    "No. 200     0.075           55              11\n"
    "Pan                         25\n",
    "| opening (mm) | passing |\n|---|---|\n| 9.5 | 100 |\n| 2 | 76 |\n| 0.425 | 16 |\n"
    "| 0.075 | 5 |\n")

# Void ratios of 0.72, 0.7 and 0.66 at 100, 1600 and 6400 kPa.
CURVES = (
    "0.1,0.72\n1.6,0.7\n6.4,0.66",
    "Void ratio,Stress (kPa)\n0.72,100\n0.7,1600\n0.66,6400",
    "Effective stress σ'v [kN/m²];e [-]\n100;0,72\n1.600;0,70\n6.400;0,66\n",
    "Oedometer test 3\nStep,Load (kg),Pressure/kPa,Strain (%),Void ratio at the end\n"
    '1,2,100,1,0.72\n2,32,"1,600",2,0.7\n3,128,"6,400",4.4,0.66\nCc,0.07\nSigned\n',
    "stress,e\n100 kPa,0.72\n1.6 MPa,0.7\n64 bar,0.66\n",
    "# stress_kPa void_ratio\n100 0.72\n#200 0.71\n1600 0.7\n6400 0.66\n",
    "Vertical stress (kPa) Void ratio\n100 0.72\n1600 0.7\n6400 0.66\n",
    "Stress,Void ratio\nkPa,\n100,0.72\n1600,0.7\n6400,0.66\n",
    "stress (kPa)\tvoid ratio\n100\t\t0.72\n1600\t0.7\n6400\t0.66\n")

TRIAXIAL = ("Axial strain (%),Time (s),q (kPa),p (kPa),p' (kPa),q/p' (-),Volumetric strain (-)\n"
            "0,0,0,300,100,0,0\n10,600,150,350,150,1,-0.025\n")


class Sheets(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.path = Path(folder.name, "lab.csv")

    def expect(self, reader, source, expected, encoding="utf-8"):
        """In SI. The source is a file or its text."""
        with self.subTest(source, encoding=encoding):
            if isinstance(source, str):
                self.path.write_bytes(source.encode(encoding))
            found = reader(self.path if isinstance(source, str) else source)
            np.testing.assert_allclose([each.in_si() for each in found.values()], expected,
                                       rtol=1e-6, atol=1e-12)

    def expect_refusals(self, reader, cases):
        for source, cause in cases:
            if isinstance(source, str):
                self.path.write_text(source)
            with self.subTest(source), self.assertRaisesRegex(BadSheet, cause):
                reader(self.path if isinstance(source, str) else source)

    def test_each_way_of_writing_one_analysis_gives_the_same_grading(self):
        expected = [[75e-6, 425e-6, 2e-3, 9.5e-3], [0.05, 0.16, 0.76, 1]]
        for text in ANALYSES:
            self.expect(read_sieves_in_si, text, expected)
        for encoding in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"):
            for ending in ("\r\n", "\r"):
                text = ANALYSES[3].replace("\n", ending)
                self.expect(read_sieves_in_si, text, expected, encoding)

    def test_each_way_of_writing_one_compression_curve_gives_the_same(self):
        for text in CURVES:
            self.expect(read_compression, text, [[1e5, 1.6e6, 6.4e6], [0.72, 0.7, 0.66]])

    def test_the_units_of_stress(self):
        pound, inch = 0.45359237 * 9.80665, 0.0254
        for unit, size in (("kg/cm2", 9.80665e4), ("kgf/cm²", 9.80665e4), ("N/mm^2", 1e6),
                           ("tsf", 2000 * pound / (12 * inch)**2), ("psi", pound / inch**2),
                           ("ksf", 1000 * pound / (12 * inch)**2), ("kN/m²", 1e3), ("Pa", 1)):
            for encoding in ("utf-8", "cp1252"):
                self.expect(read_compression, f"Stress in {unit},e\n1,0.7\n2,0.6",
                            [[size, 2 * size], [0.7, 0.6]], encoding)

    def test_a_triaxial_test_takes_the_effective_stress(self):
        self.expect(read_triaxial, TRIAXIAL, [[0, 0.1], [0, 1.5e5], [1e5, 1.5e5], [0, -0.025]])

    def test_the_laboratories_files(self):
        for name, millimetres, passing in (
                ("hash-rows", [0.6, 1.18, 2.36, 4.75, 6.3, 9.5], [5, 35, 70, 90, 97, 100]),
                ("in-millimetres", [0.5, 1, 2], [0, 50, 100]),
                ("tare", [0.125, 0.25, 0.5, 1, 2], np.array([0, 20, 110, 260, 300]) / 3)):
            self.expect(read_sieves_in_si, CASES / f"sieve-{name}.csv",
                        [np.array(millimetres) / 1e3, np.array(passing) / 100])
        for name, kilopascals, voids in (
                ("thousands.csv", [100, 800, 6400, 25600], [0.72, 0.7, 0.66, 0.55]),
                ("unit.csv", [100, 400, 1600], [0.72, 0.7, 0.66]),
                ("spaced-header.dat", [10, 100, 400], [0.848, 0.84, 0.828])):
            self.expect(read_compression, CASES / f"oedometer-{name}",
                        [1e3 * np.array(kilopascals), voids])
        manual = (ROOT / "docs/sheets.md").read_text().split("```\n")
        self.expect(read_sieves_in_si, next(each for each in manual if "Mass retained" in each),
                    [[0.6e-3, 1.18e-3, 2.36e-3, 4.75e-3], [0.05, 0.35, 0.8, 1]])

    def test_no_row_of_an_analysis_is_lost_and_no_column_guessed(self):
        self.expect_refusals(read_sieves, (
            (CASES / "sieve-numbers.csv", "openings or the numbers of US sieves"),
            (CASES / "sieve-thousands.csv", "line 4: the mark in '1,400' may part thousands"),
            ("size;retained\n4;0\n2;1.400\n1;800\n", "line 3: the mark in '1.400'"),
            ("size,retained\n4,0\n2,1,400\n1,800\n", "line 3: it has more than 2 cells"),
            ("Sieve No.,Mass retained\n1,0\n2,50\n3,0\n", "line 2: '1' is no US sieve"),
            ("Tyler no.,Passing\n10,100\n20,50\n", "other sieves than the US ones"),
            ("Mesh,Passing\n10,100\n20,50\n", "openings or the numbers"),
            ("size,passing\n4,100\n#2,60\n1,20\n", "line 2: '4' may be a length"),
            ("size (phi),passing\n1,20\n2,100\n", "unknown unit 'phi'"),
            ("size in mils,passing\n1,20\n2,100\n", "unknown unit 'mils'"),
            ("size,share\n1,20\n2,100\n", "cannot tell which columns to use among 'size', 'share'"),
            ("size,passing\n4,100\n2,\n1,20\n0.5,5\n", "line 3: .* column 2, found an empty cell"),
            ("size,passing\n0.5,x\n1,20\n2,60\n4,100\n", "line 2: .* column 2, found 'x'"),
            ("0.5,x\n1,20\n2,60\n4,100\n", "line 1: .* column 2, found 'x'"),
            ("#N/A,100\n2,90\n1,40", "line 1: .* found '#n/a'"),
            ("size,passing\n4,100\n2,60\nl,20\n", "line 4: .* column 1, found 'l'"),
            ("size,passing\n4,100\n2,60\npan,0\n4,100\n2,50\n", "line 5: a sieve follows the pan"),
            ("size,passing A,passing B\n4,100,100\n2,60,50\n", "cannot tell which of the columns"),
            ("size,passing\n4 mm,100\n2,60\n", "line 3: this opening needs its unit"),
            ("size,mass\n4,0\n2,60\n1,50\ntotal,100\n", "more than their total"),
            ("size,% retained\n4,0\n2,60\n1,50\n", "more than 100"),
            ("sieve,size,retained\n#4,4.75,0\n#8,2.36,9\npan,5\n", "line 4: the pan's amount"),
            ('size,passing,by\n4,100,Ann\n2,60,"\n1,20,"\n0.5,5,\n', "quotation marks"),
            ("size,retained\n4,0\n1,30\n2,40\n", "out of order"),
            ("1 100\n2 70\n4 0\n", "line 2: the amount passing must rise"),
            ("1 0\n2 30\n2 40\n4 100\n", "line 3: this opening is repeated"),
            ("-1 0\n4 100\n", "line 1: a sieve opening must be positive"),
            ("1 5 0\n4 7 100\n", "line 1: cannot tell"), ("4 100\n", "at least two rows"),
            ("", "two rows"), ("PK\0\0", "save the sheet as CSV")))

    def test_no_unit_or_column_of_a_curve_is_guessed(self):
        rows = "\n1,0.7\n2,0.6\n"
        self.expect_refusals(read_compression, (
            (CASES / "oedometer-strain.csv", "named 'void ratio', and has .*'axial strain"),
            ("# stress (kPa),settlement (mm)" + rows, "named 'void ratio'"),
            ("100,0.4\n400,1.1\n", "holds no void ratios"),
            ("stress N/cm2,e" + rows, "unknown unit 'n/cm2'"),
            ("stress (kN),e" + rows, "unknown unit 'kn'"),
            ("stress kg,e" + rows, "unknown unit 'kg'"),
            ("stress (100 kPa),e" + rows, "plain values"), ("log stress (kPa),e" + rows, "plain"),
            ("stress (kPa),void ratio (%)" + rows, "unknown unit '%'"),
            ("All stresses are in kPa\nstress,e" + rows, "its title speaks of kPa"),
            ("stress (kPa),e" + rows + "stress (MPa),e" + rows, "line 4: expected a number"),
            ("stress (kPa),e\n100,0,72\n200,0,70\n", "more than 2 cells"),
            ("stress,e\n-1,0.7\n2,0.6", "line 2: .* negative")))
        self.expect_refusals(read_triaxial, (
            ("axial strain,q (kPa),p (kPa)\n0,0,1\n1,1,1", "needs its unit"),
            ("axial strain (%),q (kPa)\n0,0\n1,1", "named 'p'"),
            ('axial strain (%),q (kPa),p (kPa)\n0,0,1\n1,"1,240",1', "thousands"),
            ("axial strain (%),q (kPa),p (kPa)\n0,0,1\n1,x,1", "line 3")))

    def test_a_damaged_sheet_is_read_or_refused(self):
        words = ("0", "-1", "1e99", "nan", ",", ";", "\n", " ", "  ", "\t", "", '"', "%", "#", ".")
        chance, outcomes = random.Random(1), set()
        for reader, texts in ((read_sieves, ANALYSES), (read_compression, CURVES),
                              (read_triaxial, [TRIAXIAL] * 5)):
            for text in 25 * list(texts):
                for _ in range(chance.randint(1, 3)):
                    at = chance.randrange(len(text) + 1)
                    text = text[:at] + chance.choice(words) + text[at + chance.choice((0, 1, 9)):]
                self.path.write_text(text)
                with self.subTest(text):
                    try:
                        found = reader(self.path)
                        self.assertTrue(np.isfinite([each.values for each in found.values()]).all())
                        outcomes.add("read")
                    except BadSheet:
                        outcomes.add("refused")
        self.assertEqual(outcomes, {"read", "refused"})

    def test_the_program_says_what_it_read(self):
        done = run(BUILD / "peridem-sheet", "compression", "oedometer-unit.csv", cwd=CASES)
        reading, table = done.stdout.split("\n", 1)
        self.assertEqual(table, "stress (kN/m2),void ratio\n100,0.72\n400,0.7\n1600,0.66\n")
        self.assertIn("stress from 'vertical stress kn/m2', 100 to 1600 kN/m2", reading)
        self.path.write_text(CURVES[0])
        self.assertIn("column 1, which has no unit and is taken as MPa, 0.1 to 6.4 MPa",
                      run(BUILD / "peridem-sheet", "compression", self.path).stdout)


if __name__ == "__main__":
    unittest.main()
