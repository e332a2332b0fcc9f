"""Compression curves and triaxial tests."""

import re
from pathlib import Path

from .cells import BadSheet, Line
from .table import Chooser, Sheet, Table, best, listed
from .words import PER_CENT, PLAIN, STRESSES, units_in

# For each quantity: what its column's name must have, and what it must not.
ACROSS = r"horiz|lateral|radial|confin|pore|cell|back|shear|ratio|strain|(σ|sig(ma)?)'?_?[hr3]"
QUANTITIES = {
    "stress": (r"stress|pressure|sig|σ", ACROSS + r"|modul|incre|change|precons|mean|dev|^[uq]\b"),
    "void ratio": (r"void|^e\b", r"change|initial|delta|δ|height|volume|modul|pa\b"),
    "axial strain": (r"(axial|vertical).strain|^(eps(ilon)?|ε)_?[1a]\b", "rate"),
    "q": (r"^q(\b|_)|deviator", r"strain|ratio|/ ?p\b"),
    "p": (r"^p(\b|_)|mean.*stress", r"pore|w\.?p|ratio|/ ?q"),
    "volumetric strain": (r"volumetric|vol\w*\.? strain|^(eps(ilon)?|ε)_?v(ol)?\b", "rate")}
FROM_STRAIN = ". From a strain, the void ratio is e0 - (1 + e0) strain"


def chooser(needed: tuple[str, ...], optional: tuple[str, ...] = ()) -> Chooser:
    def merit(quantity: str, name: str) -> int:
        """An effective stress comes before a total one, and a name before a mere unit."""
        wanted, unwanted = QUANTITIES[quantity]
        if re.search(unwanted, name):
            return 0
        if re.search(wanted, name):
            return 2 + bool(re.search("effective|'", name))
        return quantity == "stress" and bool(units_in(name, STRESSES))

    def choose(names: list[str]) -> dict[str, int]:
        found = {each: best(names, lambda name: merit(each, name)) for each in needed + optional}
        for quantity in needed:
            if found[quantity] is None:
                raise BadSheet(f"it needs a column named '{quantity}', and has {listed(names)}"
                               + (FROM_STRAIN if quantity == "void ratio" else ""))
        return {quantity: column for quantity, column in found.items() if column is not None}

    return choose


def points(table: Table) -> list[Line]:
    """Remarks may follow the rows. Between them, they may begin another test."""
    rows = list(table.rows)
    while rows and table.is_remark(rows[-1]):
        rows.pop()
    if len(rows) < 2:
        raise BadSheet("it needs at least two rows of numbers")
    return rows


def read_compression(path: Path) -> Sheet:
    names = ("stress", "void ratio")
    table = Table(path, chooser(names), names)
    rows = points(table)
    stress = table.column("stress", rows, STRESSES)
    voids = table.column("void ratio", rows, (PLAIN,), "void ratio" in table.name("void ratio"))
    if not stress.unit:
        if others := units_in(table.title, STRESSES[1:]):
            raise BadSheet(f"its title speaks of {others[0].name}: put the unit of the stresses in "
                           f"their column's name, as in 'stress ({others[0].name})'")
        stress.assume(STRESSES[0])
    for row, *pair in zip(rows, stress.values, voids.values):
        if min(pair) < 0:
            row.fail("a stress or a void ratio is negative")
    pairs = sorted(zip(stress.values, voids.values))
    if pairs[-1][1] > max(void for load, void in pairs if load == pairs[0][0]):
        raise BadSheet(f"{voids.name} rises with the stress, so it holds no void ratios")
    return {"stress": stress, "void ratio": voids}


def read_triaxial(path: Path) -> Sheet:
    """The volumetric strain may be missing."""
    table = Table(path, chooser(("axial strain", "q", "p"), ("volumetric strain",)))
    rows = points(table)
    found = {}
    for quantity in table.columns:
        units = (PER_CENT, PLAIN) if "strain" in quantity else STRESSES
        found[quantity] = table.column(quantity, rows, units, True)
        if not found[quantity].unit:
            raise BadSheet(f"the column {table.label(quantity)} needs its unit: one of "
                           f"{', '.join(unit.name for unit in units)}")
    return found
