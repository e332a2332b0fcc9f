"""The openings of a sieve analysis, which may be lengths or the names of US sieves."""

import re

from .cells import DESIGNATION, BadSheet, Line, quoted
from .table import Column, Table
from .words import LENGTHS, MASSES, PER_CENT, units_in

# ASTM E11, in millimetres.
NUMBERS = {3.5: 5.6, 4: 4.75, 5: 4, 6: 3.35, 7: 2.8, 8: 2.36, 10: 2, 12: 1.7, 14: 1.4, 16: 1.18,
           18: 1, 20: 0.85, 25: 0.71, 30: 0.6, 35: 0.5, 40: 0.425, 45: 0.355, 50: 0.3, 60: 0.25,
           70: 0.212, 80: 0.18, 100: 0.15, 120: 0.125, 140: 0.106, 170: 0.09, 200: 0.075,
           230: 0.063, 270: 0.053, 325: 0.045, 400: 0.038, 450: 0.032, 500: 0.025, 635: 0.02}
INCHES = {"1/4": 6.3, "5/16": 8, "3/8": 9.5, "7/16": 11.2, "1/2": 12.5, "5/8": 16, "3/4": 19,
          "7/8": 22.4, "1": 25, "1 1/4": 31.5, "1 1/2": 37.5, "1.5": 37.5, "1 3/4": 45, "2": 50,
          "2 1/2": 63, "2.5": 63, "3": 75, "3 1/2": 90, "4": 100}
NUMBERED = r"\b(no|nr|number|us)\b|#"
LENGTH = r"opening|aperture|diam"


def merit_as_openings(name: str) -> int:
    units = units_in(name, LENGTHS)
    if re.search(r"mass|weight|tare|mean|mid|radi", name) or units_in(name, (*MASSES, PER_CENT)):
        return 0
    if re.search(NUMBERED, name) and not units:
        return 1
    return (2 * bool(re.search("sieve|screen|mesh", name)) + 4 * (LENGTHS[0] in units)
            + 4 * bool(re.search(LENGTH + "|size|^d$", name)) + 8 * bool(units))


def us_opening(table: Table, row: Line, has_bare_numbers: bool) -> float:
    cell = row[table.columns["opening"]]
    if named := DESIGNATION.fullmatch(cell):
        found = NUMBERS.get(float(named[1])) if named[1] else INCHES.get(named[2].replace("-", " "))
    else:
        value, word = table.number(row, table.columns["opening"])
        units = units_in(word, LENGTHS)
        if units and units[0].name != "inch":
            return value * units[0].size / 1e-3
        if not units and not has_bare_numbers:
            row.fail(f"{quoted(cell)} may be a length or a sieve's number: give its unit, or a #")
        found = INCHES.get(f"{value:g}") if units else NUMBERS.get(value)
    if not found:
        row.fail(f"{quoted(cell)} is no US sieve: give the openings in a column 'opening (mm)'")
    return found


def read_openings(table: Table, rows: list[Line], rise_with_size: bool) -> Column:
    """`rise_with_size` says whether the rest of the sheet shows that larger values are coarser."""
    name = table.name("opening")
    is_numbered = merit_as_openings(name) == 1
    if is_numbered or any(DESIGNATION.fullmatch(row[table.columns["opening"]]) for row in rows):
        if re.search(r"tyler|\bb\.?s\b|\bis\b|british", name):
            raise BadSheet(f"the column {quoted(name)} numbers other sieves than the US ones: give "
                           "the openings in a column 'opening (mm)'")
        return Column(f"the US sieves in {table.label('opening')}",
                      [us_opening(table, row, is_numbered) for row in rows], LENGTHS[0])
    found = table.column("opening", rows, LENGTHS)
    if not (found.unit or rise_with_size or re.search(LENGTH, name)) and all(
            value in NUMBERS for value in found.values):
        raise BadSheet(f"{found.name} may hold openings or the numbers of US sieves: name it "
                       "'opening (mm)' or 'sieve no.'")
    return found
