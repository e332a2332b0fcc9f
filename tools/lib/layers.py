"""layers.py [ROOT]: holds the package's sources to the map in docs/architecture.md.

A unit is a header and its source. The map lists the layers from the top, and must name each unit
once. A unit includes only from its own layer and those below, and never in a circle. Only the top
layer names a style's class, and the bottom one includes nothing of LAMMPS's or Kokkos's.
Below the top layer, a unit's name begins with that of its room.
"""

import re
import sys
from fnmatch import fnmatch
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

STYLE_CLASS = re.compile(r"\b(?:(?:Pair|Fix|Compute|Dump)\w*Peridem\w*|PeridemCut)\b")
ROOMS = ("bond", "contact", "wall", "sample", "step", "measure", "io", "util")


def unit_of(name: str) -> str:
    return Path(name).stem.removeprefix("peridem_")


def read_map(page: str) -> list[list[str]]:
    """The patterns of each layer's units."""
    table = page.split("\n## The package\n")[1].split("\n## ")[0]
    layers: list[list[str]] = []
    for layer, units in re.findall(r"^\|([^|]*)\| (`[^|]*)\|", table, re.MULTILINE):
        if layer.strip():
            layers.append([])
        layers[-1] += re.findall("`(.*?)`", units)
    return layers


def faults(root: Path) -> list[str]:
    layers = read_map((root / "docs/architecture.md").read_text())
    texts: dict[str, str] = {}
    for folder in "PERIDEM", "KOKKOS":
        for path in sorted((root / "src" / folder).glob("*")):
            if path.suffix in (".h", ".cpp"):
                texts[unit_of(path.name)] = texts.get(unit_of(path.name), "") + path.read_text()

    found = [f"the map has {pattern}, which is no unit" for layer in layers for pattern in layer
             if not any(fnmatch(unit, pattern) for unit in texts)]
    depth: dict[str, int] = {}
    for unit in texts:
        places = [k for k, layer in enumerate(layers) if any(fnmatch(unit, p) for p in layer)]
        if len(places) == 1:
            depth[unit] = places[0]
        else:
            found.append(f"{unit} is in {len(places)} layers of the map")
        if places != [0] and unit.split("_")[0] not in ROOMS:
            found.append(f"{unit} is in none of the rooms {', '.join(ROOMS)}")

    needs: dict[str, set[str]] = {}
    for unit, own in depth.items():
        included = {unit_of(name) for name in re.findall(r'#\s*include "(.*?)"', texts[unit])}
        needs[unit] = (included & set(depth)) - {unit}
        found += [f"{unit} includes {other}, which is in a higher layer"
                  for other in sorted(needs[unit]) if depth[other] < own]
        if own > 0:
            found += [f"{unit} names the style {name}"
                      for name in sorted(set(STYLE_CLASS.findall(texts[unit])))]
        if own == len(layers) - 1:
            found += [f"{unit} is a law, and includes {other}"
                      for other in sorted(included - set(texts))]
    try:
        TopologicalSorter(needs).prepare()
    except CycleError as cycle:
        found.append("includes form a circle: " + " -> ".join(reversed(cycle.args[1])))
    return found


if __name__ == "__main__":
    sys.exit("\n".join(faults(Path(*sys.argv[1:]))) or None)
