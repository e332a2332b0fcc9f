"""add_package.py TREE: makes PERIDEM one of a LAMMPS tree's own packages."""

import re
import sys
from pathlib import Path

from pages import HOWTOS, ROOT, Style, manual, styles

HERE = Path(__file__).resolve().parent
SPDX = "// SPDX-License-Identifier: GPL-2.0-only\n"
AUTHORS = f"/* {'-' * 70}\n   Contributing authors: the PERIDEM developers\n{'-' * 73} */\n\n"
LISTS = {"pair_style": ("Commands_pair", "pair_style"), "fix": ("Commands_fix", "fix"),
         "compute": ("Commands_compute", "compute"), "dump": ("Commands_dump", ""),
         "": ("Commands_all", "")}


class Change:
    """Collects the files' new contents, so that a tree that does not fit stays as it is."""

    def __init__(self, tree: Path) -> None:
        self.tree = tree
        self.files: dict[str, bytes] = {}

    def read(self, name: str) -> str:
        return (self.files.get(name) or (self.tree / name).read_bytes()).decode()

    def add(self, name: str, content: bytes) -> None:
        if (self.tree / name).exists():
            raise ValueError(f"{self.tree / name} exists already: take a tree without PERIDEM")
        self.files[name] = content

    def insert(self, name: str, place: int, addition: str) -> None:
        text = self.read(name)
        self.files[name] = (text[:place] + addition + text[place:]).encode()

    def follow(self, name: str, pattern: str, addition: str) -> None:
        found = re.search(pattern, self.read(name), re.MULTILINE)
        if not found:
            raise ValueError(f"{self.tree / name} has nothing like '{pattern}' to add PERIDEM to")
        self.insert(name, found.end(), addition)

    def sort_in(self, name: str, pattern: str, key: str, line: str) -> None:
        """Into the last list of such lines, whose keys are the pattern's group."""
        lists = list(re.finditer(f"(?:^{pattern}\n){{5,}}", self.read(name), re.MULTILINE))
        if not lists:
            raise ValueError(f"{self.tree / name} has no list to add {key} to")
        entries = re.finditer(f"^{pattern}\n", lists[-1][0], re.MULTILINE)
        _, place = max(((found[1].lower(), found.end()) for found in entries
                        if found[1].lower() < key.lower()), default=("", 0))
        self.insert(name, lists[-1].start() + place, line + "\n")

    def write(self) -> None:
        for name, content in self.files.items():
            (self.tree / name).parent.mkdir(parents=True, exist_ok=True)
            (self.tree / name).write_bytes(content)


def add_sources(change: Change) -> None:
    """The banner is LAMMPS's text, so it comes from LAMMPS's files."""
    for path in sorted([*ROOT.glob("src/PERIDEM/*"), *ROOT.glob("src/KOKKOS/*")]):
        name, text = str(path.relative_to(ROOT)), path.read_text()
        if path.suffix in (".h", ".cpp"):
            model = change.read("src/fix_nve" + path.suffix)
            banner = model[model.index("/*"):model.index("*/") + 2] + "\n\n"
            text = banner + AUTHORS * (path.suffix == ".cpp") + text.removeprefix(SPDX + "\n")
        elif path.name == "README":
            text = re.sub(r"To build it into LAMMPS.*?\n\n.*?\n\n", "", text, flags=re.DOTALL)
        if path.name != "peridem.cmake":
            change.add(name, text.encode())
    for path in sorted(HERE.glob("examples/*")):
        change.add(f"examples/PACKAGES/peridem/{path.name}", path.read_bytes())


def add_to_build(change: Change) -> None:
    change.add("cmake/Modules/Packages/PERIDEM.cmake", (HERE / "PERIDEM.cmake").read_bytes())
    presets = [f"presets/{name}.cmake" for name in ("all_on", "all_off", "most")]
    for name in "CMakeLists.txt", *presets:
        change.follow(f"cmake/{name}", r"^  PERI\n", "  PERIDEM\n")
    change.follow("cmake/CMakeLists.txt", r"^foreach\(PKG_WITH_INCL CORESHELL[^)]*", " PERIDEM")


def list_style(change: Change, style: Style) -> None:
    table, overview = LISTS[style.kind]
    entry = r"\* :doc:`([^ ]+) .*"
    change.sort_in(f"doc/src/{table}.rst", "   " + entry, style.name,
                   f"   * :doc:`{style.name}{' (k)' * style.accelerated} <{style.page}>`")
    if overview:
        change.sort_in(f"doc/src/{overview}.rst", entry, style.name,
                       f"* :doc:`{style.name} <{style.page}>` - {style.purpose()}")
    if not style.kind:
        change.sort_in("doc/src/commands_list.rst", r"   (\w+)", style.page, "   " + style.page)


def add_manual(change: Change) -> None:
    for name, content in manual().items():
        change.add(f"doc/src/{name}", content)
    for style in styles():
        list_style(change, style)
    change.follow("doc/src/Howto.rst", r"^   Howto_peri\n",
                  "".join(f"   {name}\n" for name, _ in HOWTOS.values()))

    row, details = (HERE / "package.rst").read_text().split("\n\n", 1)
    commands = "".join(f"* :doc:`{style.title} <{style.page}>`\n" for style in styles())
    older = "doc/src/Packages_list.rst"
    change.follow(older if (change.tree / older).exists() else "doc/src/Packages.rst",
                  r"^   \* - :ref:`PERI <.*\n(?:     - .*\n)+", row + "\n")
    page = "doc/src/Packages_details.rst"
    change.follow(page, r"^   \* :ref:`PERI <PKG-PERI>`\n", "   * :ref:`PERIDEM <PKG-PERIDEM>`\n")
    change.follow(page, r"^\.\. _PKG-PERI:\n(?:.*\n)+?-{10}\n\n",
                  f"{details}{commands}\n{'-' * 10}\n\n")

    known = "doc/utils/sphinx-config/false_positives.txt"
    words = set((HERE / "words.txt").read_text().split())
    for word in sorted(words - set(change.read(known).split())):
        change.sort_in(known, r"(.+)", word, word)


def plan(tree: Path) -> Change:
    if not (tree / "src/lammps.h").is_file():
        raise ValueError(f"{tree} is not the top of a LAMMPS tree: it has no src/lammps.h")
    change = Change(tree)
    add_sources(change)
    add_to_build(change)
    add_manual(change)
    return change


if __name__ == "__main__":
    try:
        planned = plan(Path(sys.argv[1]))
    except (ValueError, OSError) as error:
        sys.exit(f"add-to-lammps: {error}. Nothing was changed.")
    planned.write()
    print(f"{len(planned.files)} files are new or changed. -D PKG_PERIDEM=on builds the package.")
