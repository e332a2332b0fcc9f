"""The pages that go into LAMMPS's manual, in the form that it asks for."""

from pathlib import Path

from markdown_it.tree import SyntaxTreeNode as Node
from rst import Converter, american, heading, parse, plain, wrap

ROOT = Path(__file__).resolve().parents[2]
HOWTOS = {"commands": ("Howto_peridem", "Crushing grains with the PERIDEM package"),
          "model": ("Howto_peridem_model", "The model of the PERIDEM package"),
          "glossary": ("Howto_peridem_glossary", "Glossary of the PERIDEM package"),
          "references": ("Howto_peridem_references", "References of the PERIDEM package")}
NAMES = {**{page: page.stem for page in sorted(ROOT.glob("docs/styles/*.md"))},
         **{ROOT / f"docs/{page}.md": name for page, (name, _) in HOWTOS.items()}}
OUTPUT = {"pair_style": "Mixing, shift, table, tail correction, restart, rRESPA info",
          "fix": "Restart, fix_modify, output, run start/stop, minimize info"}
PACKAGE = ("This command is part of the PERIDEM package. It is only enabled if LAMMPS was built "
           "with that package; see the :doc:`Build package <Build_package>` page.")


class Style:
    def __init__(self, path: Path) -> None:
        self.path, self.page = path, path.stem
        title, self.summary, *rest = parse(path)
        self.title = plain(title)
        self.kind, _, self.name = self.title.rpartition(" ")    # a command has no kind
        self.accelerated = (ROOT / f"src/KOKKOS/{self.page}_kokkos.h").exists()
        self.sections: dict[str, list[Node]] = {}
        for node in rest:
            if node.type == "heading" and node.tag == "h2":
                section = self.sections.setdefault(plain(node), [])
            else:
                section.append(node)

    def purpose(self) -> str:
        sentence = american(plain(self.summary)).split(". ")[0].rstrip(".")
        return sentence[0].lower() + sentence[1:]

    def text(self) -> str:
        converter = Converter(self.path, NAMES)

        def section(ours: str, theirs: str = "", *first: str) -> list[str]:
            return [heading(theirs or ours, '"'), *first, *converter.blocks(self.sections[ours])]

        summary = converter.inline(self.summary.children[0])
        index = f".. index:: {self.title}"
        parts = [index + f"\n{index}/kk" * self.accelerated, heading(f"{self.title} command", "="),
                 *[f"Accelerator Variants: *{self.name}/kk*"] * self.accelerated,
                 *section("Syntax"), *section("Examples"),
                 *section("Description", "", ".. versionadded:: TBD", wrap(summary)),
                 *["-" * 10, ".. include:: accel_styles.rst", "-" * 10] * self.accelerated,
                 *section("Restart and output", OUTPUT.get(self.kind, "Output info")),
                 *section("Restrictions", "", wrap(PACKAGE)),
                 *section("Related commands"), *section("Defaults", "Default")]
        return "\n\n".join(parts).replace("page.\n\nNone.\n", "page.\n") + "\n"


def styles() -> list[Style]:
    return [Style(path) for path in NAMES if path.parent.name == "styles"]


def manual() -> dict[str, bytes]:
    """The new files of LAMMPS's doc/src."""
    files = {f"{style.page}.rst": style.text().encode("ascii") for style in styles()}
    for page, (name, title) in HOWTOS.items():
        converter = Converter(ROOT / f"docs/{page}.md", NAMES)
        parts = [heading(title, "="), *converter.blocks(parse(converter.path)[1:], rules="=-^")]
        files[f"{name}.rst"] = ("\n\n".join(parts) + "\n").encode("ascii")
        files.update({f"JPG/peridem_{path.name}": path.read_bytes() for path in converter.images})
    return files
