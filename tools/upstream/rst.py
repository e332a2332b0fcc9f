"""The manual's Markdown as the reStructuredText of LAMMPS's manual."""

import re
import textwrap
from pathlib import Path
from typing import Iterable

from markdown_it import MarkdownIt
from markdown_it.tree import SyntaxTreeNode as Node

WIDTH, GLUE = 72, "\0"    # GLUE is a space at which no line may break
AMERICAN = {"centre": "center", "colour": "color", "honour": "honor", "neighbour": "neighbor",
            "metre": "meter", "normalis": "normaliz", "linearis": "lineariz", "outwards": "outward",
            "digitis": "digitiz", "travelled": "traveled"}


def parse(path: Path) -> list[Node]:
    """Without the marked parts, which tell of programs that a LAMMPS tree lacks."""
    text = re.sub(r"<!-- repository -->.*?<!-- end -->", "", path.read_text(), flags=re.DOTALL)
    return list(Node(MarkdownIt("commonmark").enable("table").parse(text)).children)


def american(text: str) -> str:
    for british, word in AMERICAN.items():
        text = text.replace(british, word).replace(british.title(), word.title())
    return text


def plain(node: Node) -> str:
    if node.children:
        return "".join(map(plain, node.children))
    return " " if node.type == "softbreak" else str(node.content)


def heading(title: str, rule: str) -> str:
    return f"{title}\n{rule * len(title)}"


def wrap(text: str, first: str = "", further: str = "") -> str:
    return textwrap.fill(text, WIDTH, initial_indent=first, subsequent_indent=further,
                         break_long_words=False, break_on_hyphens=False).replace(GLUE, " ")


class Converter:
    """For one page. `names` gives LAMMPS's name for each page that goes there."""

    def __init__(self, path: Path, names: dict[Path, str]) -> None:
        self.path, self.names = path, names
        self.images: list[Path] = []

    def link(self, node: Node) -> str:
        page, _, anchor = str(node.attrs["href"]).partition("#")
        name = self.names.get((self.path.parent / page).resolve() if page else self.path)
        if not name:
            raise ValueError(f"{self.path} links to {page}, which LAMMPS's manual will lack")
        words = american(plain(node))
        return (f":ref:`{words} <{name}-{anchor}>`" if anchor
                else f":doc:`{words} <{name}>`").replace(" ", GLUE)

    def inline(self, parent: Node) -> str:
        text = ""
        for node in parent.children:
            if node.type in ("text", "softbreak"):
                part = re.sub(r"[*|\\`]|_\b", r"\\\g<0>", american(plain(node)))
            elif node.type == "link":
                part = self.link(node)
            else:
                mark = {"code_inline": "``", "strong": "**", "em": "*"}[node.type]
                words = node.content if node.type == "code_inline" else american(plain(node))
                part = mark + words.replace(" ", GLUE) + mark
            opens = text[-1:].isalnum() and re.match(r"[`*]|:\w+:`", part)
            closes = text[-1:] in ("`", "*") and part[:1].isalnum()
            text += ("\\" + GLUE if opens or closes else "") + part    # markup may touch no letter
        return text

    def table(self, node: Node) -> str:
        rows = [[self.inline(cell.children[0]) for cell in row.children]
                for part in node.children for row in part.children]
        cells = [wrap(cell, "     - " if k else "   * - ", " " * 7) or ("     -" if k else "   * -")
                 for row in rows for k, cell in enumerate(row)]
        return ".. list-table::\n   :header-rows: 1\n   :widths: auto\n\n" + "\n".join(cells)

    def figure(self, image: Node) -> str:
        self.images.append(self.path.parent / str(image.attrs["src"]))
        return (f".. only:: html\n\n   .. image:: JPG/peridem_{self.images[-1].name}\n"
                f"      :alt: {american(plain(image))}")

    def block(self, node: Node, rules: str) -> str:
        if node.type == "heading":
            anchor = re.sub(r"[^\w -]", "", plain(node)).lower().replace(" ", "-")
            return (f".. _{self.names[self.path]}-{anchor}:\n\n"
                    + heading(american(plain(node)), rules[int(node.tag[1]) - 1]))
        if node.type == "paragraph":
            first = node.children[0].children[0]
            return self.figure(first) if first.type == "image" else wrap(
                self.inline(node.children[0]))
        if node.type in ("fence", "code_block"):
            return (f".. code-block:: {'LAMMPS' if node.type == 'fence' else 'text'}\n\n"
                    + textwrap.indent(node.content.rstrip(), "   "))
        if node.type == "bullet_list":
            return "\n".join(map(self.item, node.children))
        if node.type == "table":
            return self.table(node)
        raise ValueError(f"{self.path}: a {node.type} has no reStructuredText here")

    def item(self, node: Node) -> str:
        if [child.type for child in node.children] != ["paragraph"]:
            raise ValueError(f"{self.path}: a list's item has to be one paragraph")
        return wrap(self.inline(node.children[0].children[0]), "* ", "  ")

    def blocks(self, nodes: Iterable[Node], rules: str = '="^') -> list[str]:
        return [self.block(node, rules) for node in nodes]
