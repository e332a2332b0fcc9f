"""The manual against the sources, and its commands against the programs."""

import re
import unittest

import numpy as np
import yaml
from peridem_report.run import Run
from programs import BUILD, ROOT, InFolder, broken_links, run, ultimate_dust, users_environment

DOCS = ROOT / "docs"
SECTIONS = ["Syntax", "Examples", "Description", "Restart and output", "Restrictions",
            "Related commands", "Defaults"]
EXPORTED = ["commands", "model", "glossary", "references"]    # with the styles' pages
HEAD = "units si\nboundary f f f\ninclude sample.lmp\n"
MATERIAL = """
pair_style hybrid/overlay peridem/pmb peridem/contact
pair_coeff * * peridem/pmb horizon 1e-3 bulk 2e9 gc 135
pair_coeff * * peridem/contact friction 0.5
fix move all nve
fix dt all peridem/timestep 0.8
"""


def blocks(page, heading="", language=""):
    """The fenced blocks, in the whole page or under one heading."""
    text = (DOCS / page).read_text()
    if heading:
        text = text.split(f"\n## {heading}\n")[1].split("\n## ")[0]
    found = re.findall(r"^```(\w*)\n(.*?)^```", text, re.MULTILINE | re.DOTALL)
    return [body for kind, body in found if kind == language]


def sources():
    """With each message in one piece."""
    return re.sub(r'"\s*\n\s*"', "", "".join(path.read_text() for path in ROOT.glob("src/*/*.*")))


class Pages(unittest.TestCase):
    def test_links_lead_somewhere(self):
        self.assertEqual(broken_links(ROOT), [])

    def test_each_style_has_its_page(self):
        styles = {header.stem: found[1] for header in ROOT.glob("src/PERIDEM/*.h")
                  if (found := re.search(r"^\w+Style\(([a-z/]+),", header.read_text(), re.M))}
        self.assertEqual(set(styles), {page.stem for page in DOCS.glob("styles/*.md")})
        for stem, style in styles.items():
            text = (DOCS / f"styles/{stem}.md").read_text()
            self.assertTrue(text.splitlines()[0].endswith(" " + style), stem)
            self.assertEqual(re.findall("^## (.*)", text, re.MULTILINE), SECTIONS, stem)
            self.assertIn(f"(styles/{stem}.md)", (DOCS / "commands.md").read_text())

    def test_the_pages_for_lammps_send_nobody_to_our_other_programs(self):
        for page in (*DOCS.glob("styles/*.md"), *(DOCS / f"{name}.md" for name in EXPORTED)):
            exported = re.sub(r"<!-- repository -->.*?<!-- end -->", "", page.read_text(),
                              flags=re.DOTALL)
            self.assertEqual(re.findall(r"peridem-\w+|sample\.lmp|`--\w|\]\(\.\./\.\./|"
                                        r"\]\((?:\.\./)?(?!\.|#|images|styles|model|commands|"
                                        r"glossary|references|(?:pair|fix|compute|dump)_|peridem_)"
                                        r"[^)]*", exported), [], page.name)

    def test_the_listed_messages_exist(self):
        cells = re.findall(r"^\| (`.*?) \|", (DOCS / "errors.md").read_text(), re.MULTILINE)
        parts = [part for cell in cells for quote in re.findall("`(.*?)`", cell)
                 for part in quote.split(" … ")]
        self.assertGreater(len(parts), 30)
        text = sources()
        self.assertEqual([part for part in parts if part not in text], [])


class Examples(InFolder):
    def setUp(self):
        super().setUp()
        self.succeeds(run(BUILD / "peridem-mesh", "pack", "shell:1e-3,5e-4", "jack:1e-3", "--count",
                          2, "--spacing", 3e-4, "--density", "1200,2650", "-o", "sample.data",
                          cwd=self.folder))

    def test_those_of_the_styles_run(self):
        pages = sorted(DOCS.glob("styles/*.md"))
        self.assertTrue(pages)
        for page in pages:
            with self.subTest(page.stem):
                example, = blocks(page, "Examples")
                head = HEAD.replace("f f f", "p p p") if "cell/peridem" in example else HEAD
                self.succeeds(self.lmp(head + MATERIAL + example + "run 0\n"))

    def test_a_run_reminds_of_the_paper_in_the_citation_file(self):
        paper = yaml.safe_load((ROOT / "CITATION.cff").read_text())["preferred-citation"]
        self.assertEqual(self.succeeds(self.lmp(blocks("commands.md")[0])).count(paper["doi"]), 1)
        self.succeeds(run(*self.lmp_command(HEAD + MATERIAL + "run 0\n"), "-cite", "paper.bib",
                          cwd=self.folder))
        entry = " ".join((self.folder / "paper.bib").read_text().split())
        self.assertIn(paper["title"], entry)
        self.assertIn(" and ".join(f"{author['given-names']} {author['family-names']}"
                                   for author in paper["authors"]), entry)

    def test_all_programs_print_the_version_of_the_citation_file(self):
        version = f"PERIDEM {yaml.safe_load((ROOT / 'CITATION.cff').read_text())['version']}\n"
        self.assertIn(version, self.succeeds(self.lmp(HEAD + MATERIAL)))
        for program in (BUILD / "peridem-mesh", BUILD / "peridem-report", BUILD / "peridem-sheet",
                        ROOT / "lammps-inputs/triaxial/run"):
            self.assertEqual(self.succeeds(run(program, "--version")), version)
        self.assertIn(f"| {version.split()[1]} |", (DOCS / "upgrading.md").read_text())

    def test_both_scripts_make_the_same_bonds(self):
        old, new = (self.succeeds(self.lmp(script)) for script in blocks("from-peri.md"))
        self.assertNotIn("WARNING", new)
        self.assertEqual(int(re.search(r"total # of bonds = (\d+)", old)[1]),
                         2 * int(re.search(r"(\d+) intact bonds", new)[1]))

    def test_two_jobs_end_where_one_does(self):
        script, = blocks("cluster.md", "Long runs")
        further = re.search("`(-var .*?)`", (DOCS / "cluster.md").read_text())[1].split()
        (self.folder / "model.lmp").write_text(MATERIAL + """
            fix walls all wall/peridem xlo $(v_wall_xlo) xhi $(v_wall_xhi) ylo $(v_wall_ylo) &
                yhi $(v_wall_yhi) zlo $(v_wall_zlo) zhi $(v_wall_zhi) velocity 0 0 -10
            compute damage all peridem/damage/atom
            compute mean all reduce ave c_damage
            thermo_style custom step c_mean
            fix history all peridem/history 100""")
        last = "write_dump all custom last.dump id x y z c_damage modify sort id format float %.17g"

        def job(steps, *words, ranks=1):
            text = script.replace("1000000", str(steps)) + f"run 0\n{last}\n"
            printed = self.succeeds(run(*self.lmp_command(text, ranks), *words, cwd=self.folder))
            self.assertEqual("Reading restart file" in printed, bool(words))
            return np.loadtxt(self.folder / "last.dump", skiprows=9)

        whole = job(1000)
        self.assertGreater(whole[:, -1].mean(), 0.01)
        job(500)
        np.testing.assert_array_equal(job(1000, *further, ranks=2), whole)
        steps = np.loadtxt(self.folder / "history.csv", delimiter=",", skiprows=1, usecols=0)
        np.testing.assert_array_equal(steps, np.arange(0, 1001, 100))


class Tutorial(InFolder):
    def test_it_ends_with_two_tests_of_the_scanned_sand(self):
        script = "".join(blocks("tutorial.md", language="sh"))
        printed = self.succeeds(run("bash", "-e", "-c", script, cwd=self.folder,
                                    env=users_environment(BUILD, PERIDEM=str(ROOT))))
        self.assertNotIn("WARNING", printed)

        # The scan's volume, as a sum of tetrahedra on its facets
        facets = np.frombuffer((DOCS / "tutorial/grain.stl").read_bytes()[84:],
                               np.dtype("(4,3)<f4, <u2"))["f0"][:, 1:].astype(float)
        diameter = 1e-3 * np.cbrt(np.linalg.det(facets).sum() / np.pi)

        output = self.folder / "my-sand"
        self.assertAlmostEqual(np.loadtxt(output / "strength/grains.csv", delimiter=",", skiprows=1,
                                          usecols=2)[0] / diameter, 1, places=5)

        # The sample sieves back to the sheet, and then crushes.
        test = Run(output / "oedometer/stages")
        first = test.sieve_grading["step"] == test.sieve_grading["step"][0]
        passing = [test.sieve_grading["passing"][first & (test.sieve_grading["opening"] <= size)]
                   .max(initial=0) for size in (1.4e-3, 1.7e-3, 2e-3, 2.36e-3)]
        np.testing.assert_allclose(passing, np.cumsum([100, 150, 160, 90]) / 500, atol=0.1)
        self.assertGreater(test.breakage["breakage"][-1], 0.05)
        self.assertLess(test.breakage["single_nodes"][-1], ultimate_dust(200))
        self.assertGreater(float(re.search(r"Peak friction angle +200kPa +(\S+)", printed)[1]),
                           np.degrees(np.arctan(0.19)))
        for name in "oedometer/report/grading.png", "triaxial/report/triaxial.png":
            self.assertTrue((output / name).is_file())


if __name__ == "__main__":
    unittest.main()
