"""The solver and the mesher read the same STL files alike, and refuse the same ones."""

import re
import struct
import unittest

from programs import BUILD, InFolder, run

CORNERS = [(-1.5, 0, 0), (2, 0.25, 0), (0, 2.5, 0.5), (0, 0.5, 3)]
FACETS = [[CORNERS[k] for k in face] for face in ((0, 2, 1), (0, 1, 3), (1, 2, 3), (2, 0, 3))]


def as_text(spell=repr, between="\n"):
    facets = [between.join(["facet normal 0 0 0", "outer loop",
                            *("vertex " + " ".join(map(spell, corner)) for corner in facet),
                            "endloop", "endfacet"]) for facet in FACETS]
    return "\n".join(["solid a vertex test", *facets, "endsolid a vertex test\n"])


def as_binary(count=len(FACETS)):
    records = [struct.pack("<12fH", 0, 0, 0, *sum(facet, ()), 0) for facet in FACETS]
    return b"solid, though binary".ljust(80) + struct.pack("<I", count) + b"".join(records)


PLAIN = as_text()
TYPESET = PLAIN.replace("-", "\N{MINUS SIGN}").replace(" ", "\N{NO-BREAK SPACE}")
READABLE = {
    "plain": PLAIN,
    "fortran": as_text(lambda x: f"{x:.3E}".replace("E", "D")),
    "fortran-three-digits": as_text(lambda x: f"{100 * x:.0f}{'0' * 98}.0-100"),
    "hexadecimal": as_text(lambda x: float(x).hex()),
    "signed": as_text(lambda x: f"{x:+}"),
    "underflow": as_text(lambda x: repr(x) if x else "1e-999"),
    "facet-on-a-line": as_text(between=" "),
    "numbered-lines": "".join(f"{k} {line}\n" for k, line in enumerate(PLAIN.splitlines())),
    "title": "Each vertex is in mm\n" + PLAIN,
    "remarks": PLAIN.replace("endloop", "endloop # after the last vertex"),
    "facet-left-out": "# vertex 0 0 0\n# vertex 9 0 0\n# vertex 0 9 0\n# endfacet\n" + PLAIN,
    "end-solid": PLAIN.replace("endsolid", "end solid"),
    "two-solids": PLAIN.replace("endfacet\n", "endfacet\nendsolid\nsolid\n", 1),
    "dos": PLAIN.upper().replace("\n", "\r\n").replace(" ", "\t") + "\x1a",
    "carriage-returns": PLAIN.replace("\n", "\r"),
    "typeset": TYPESET,
    **{code: TYPESET.encode(code) for code in ("utf-8-sig", "utf-16", "utf-32")},
    **{code: PLAIN.encode(code) for code in ("utf-16-le", "utf-16-be")},
    **{f"marked-{code}": f"\ufeff{PLAIN}".encode(code) for code in ("utf-16-be", "utf-32-be")},
    "binary": as_binary(),
    "binary-uncounted": as_binary(0),
}
REFUSED = [
    ("<html>Not found</html>", "not an STL surface: it has no triangles"),
    (PLAIN[:PLAIN.rindex("facet normal")], "line 22: truncated"),
    (PLAIN + "vertex 1 2 3\n", "line 31: truncated"),
    (PLAIN.replace("-1.5", "-1,5"),
     "line 4: a vertex needs three numbers, such as 1.5, and not '-1,5'"),
    (PLAIN.replace("-1.5", "1-2"), "not '1-2'"),
    (PLAIN.replace("-1.5", "1\N{MICRO SIGN}m").encode("latin-1"), "not '1?m'"),
    (PLAIN.replace("vertex 2 0.25 0\n", "", 1), "line 7: a facet needs three vertices"),
    (as_binary()[:-1], "it holds 3 of 4 triangles"),
]

# One node lies just outside a sloping face, so the force on it depends on that face's corners.
START = """
atom_style sphere
fix grain all property/atom mol ghost yes
atom_modify map yes
comm_modify vel yes
boundary f f f
region box block -9 9 -9 9 -9 9
create_box 1 box
create_atoms 1 single 0.9 1.3 1.35
set atom 1 mol 1
pair_style peridem/contact
pair_coeff * * stiffness 1 radius 1
"""
WALL = """
fix wall all wall/peridem mesh {name}.stl
run 0 post no
print "force $(fx[1]:%.17g) $(fy[1]:%.17g) $(fz[1]:%.17g)"
unfix wall
"""


class StlFiles(InFolder):
    def mesh(self, name, content):
        (self.folder / f"{name}.stl").write_bytes(
            content if isinstance(content, bytes) else content.encode())
        return run(BUILD / "peridem-mesh", "grain", f"{name}.stl", "--spacing", 0.4,
                   "-o", "grain.data", cwd=self.folder)

    def test_odd_files_give_the_plain_one_s_grain_and_wall(self):
        grains = {}
        for name, content in READABLE.items():
            self.assertNotIn("note:", self.succeeds(self.mesh(name, content)))
            grains[name] = (self.folder / "grain.data").read_text()
            self.assertEqual(grains[name], grains["plain"], name)

        log = self.succeeds(self.lmp(START + "".join(WALL.format(name=name) for name in READABLE)))
        walls = re.findall(r"mesh \S+\.stl: (\d+ triangles, size .*), law", log)
        self.assertEqual(walls, ["4 triangles, size 3.5 by 2.5 by 3"] * len(READABLE))
        forces = re.findall(r"^force (.*)", log, re.MULTILINE)
        self.assertEqual(forces, forces[:1] * len(READABLE))
        self.assertGreater(min(map(float, forces[0].split())), 0)

    def test_both_name_the_same_fault(self):
        for content, message in REFUSED:
            with self.subTest(message):
                self.fails(self.mesh("bad", content), message)
                self.fails(self.lmp(START + WALL.format(name="bad")), message)


if __name__ == "__main__":
    unittest.main()
