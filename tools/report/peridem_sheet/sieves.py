"""Sieve analyses."""

import itertools
import re
from pathlib import Path
from typing import Optional

from .cells import NUMBER, PAN, BadSheet, Line, is_blank, is_value
from .openings import merit_as_openings, read_openings
from .table import Column, Sheet, Table, best, listed
from .words import LENGTHS, MASSES, PER_CENT, PLAIN, units_in

PASSING, RETAINED = r"pass|finer|undersize", r"retain|coarser|oversize|residue"
CUMULATIVE, MASS = r"cum|coarser|oversize|total", r"mass|weight|\bwt\b"
FULL = r"\+|\bfull|gross|(and|with|plus|&) (soil|sand|sample|retained|material)"
EMPTY = r"empty|tare|sieve (mass|weight|wt)|of (the )?sieve"
ROUNDING = 0.02    # of the whole: what the rounding of all entries together can explain


def merit_as_amounts(name: str) -> int:
    """The per cent passing is the laboratory's result, and masses have the most digits."""
    is_per_cent = bool(units_in(name, (PER_CENT,)))
    if re.search(rf"spec|limit|\bmin|\bmax|lower|upper|{FULL}|{EMPTY}", name):
        return 0
    if re.search(PASSING, name):
        return 1 if (re.search(MASS, name) or units_in(name, MASSES)) and not is_per_cent else 7
    if re.search(RETAINED, name):
        return (3 if re.search(CUMULATIVE, name) else 5) + (not is_per_cent)
    return 2 * bool(re.search(MASS, name) and "sieve" not in name)


def choose(names: list[str]) -> dict[str, int]:
    amount, empty = best(names, merit_as_amounts), None
    if amount is None or merit_as_amounts(names[amount]) <= 2:
        full = best(names, lambda name: bool(re.search(FULL, name)))
        empty = best(names, lambda name: bool(re.search(EMPTY, name) and not re.search(FULL, name)))
        if full is not None or empty is not None:
            amount = None if empty is None else full
    opening = best([name * (k not in (amount, empty)) for k, name in enumerate(names)],
                   merit_as_openings)
    if amount is None or opening is None:
        raise BadSheet(f"cannot tell which columns to use among {listed(names)}: name one "
                       "'opening' or 'sieve no.', and one 'passing' or 'retained', or two 'empty "
                       "sieve' and 'sieve + soil'")
    return {"opening": opening, "amount": amount, **({} if empty is None else {"empty": empty})}


def sort_rows(table: Table, is_passing: bool) -> tuple[list[Line], dict[str, Line]]:
    """The sieves' rows, and those of the "pan" and the "total"."""
    sieves: list[Line] = []
    sums: dict[str, Line] = {}
    ended = False
    for row in table.rows:
        opening, amount = (row[table.columns[role]] for role in ("opening", "amount"))
        labels = row.cells[:table.columns["opening"]] if is_value(opening) else row.cells
        # Whatever its language, nothing passes the pan.
        is_pan = (any(map(PAN.match, labels)) and ("pan" in labels or not is_value(opening))
                  or is_zero(opening)
                  or is_passing and is_zero(amount) and re.fullmatch(r"[^\W\d]{3,}", opening))
        is_total = any(re.match(r"(total|sum)\b", cell) for cell in labels)
        kind = "total" if is_total else "pan" if is_pan else ""
        if kind and kind not in sums:
            sums[kind], ended = row, bool(sieves)
        elif kind == "pan" and not table.is_remark(row):
            row.fail("this is a second pan")
        elif ended and is_value(opening) and is_value(amount):
            row.fail("a sieve follows the pan or the total; the sheet must hold one analysis")
        elif not ended and not table.is_remark(row):
            sieves.append(row)
    if len(sieves) < 2:
        table.rows[0].fail("a grading needs at least two rows of sieves")
    return sieves, sums


def is_zero(cell: str) -> bool:
    found = NUMBER.fullmatch(cell)
    return bool(found and not found["figures"].strip("0.,"))


def read_amounts(table: Table, sieves: list[Line], sums: dict[str, Line],
                 is_passing: bool) -> tuple[Column, dict[str, float]]:
    """Those of the sieves, and of the pan and the total if the sheet has them."""
    column, units = table.columns["amount"], (*MASSES, PER_CENT, PLAIN)
    for kind, row in list(sums.items()):
        if is_passing or kind == "total" and "empty" in table.columns:
            del sums[kind]
        elif is_blank(row[column]):
            if kind == "pan" and any(is_value(cell) and not is_zero(cell) for cell in row.cells):
                row.fail(f"the pan's amount must stand in column {column + 1}")
            del sums[kind]
    for row in sieves:    # An empty sieve is often marked with a dash, or left blank at the top.
        if not is_passing and is_blank(row[column]) and (row[column] or row is sieves[0]):
            row.cells = [*(row[k] for k in range(column)), "0", *row.cells[column + 1:]]
    rows = [*sieves, *sums.values()]
    found = table.column("amount", rows, units, True)
    if "empty" in table.columns:
        empty = table.column("empty", rows, MASSES, True)
        if empty.unit != found.unit:
            raise BadSheet(f"{found.name} and {empty.name} must have the same unit")
        found.values = [full - tare for full, tare in zip(found.values, empty.values)]
        found.name += f" less {empty.name}"
    for row, value in zip(rows, found.values):
        if value < 0:
            row.fail("the amount is negative")
    others = dict(zip(sums, found.values[len(sieves):]))
    del found.values[len(sieves):]
    return found, others


def passing_from(retained: list[float], pan: Optional[float], total: Optional[float],
                 is_cumulative: bool, is_per_cent: bool) -> list[float]:
    """The coarsest sieve comes first. What a total has in excess was washed through the finest."""
    # A column may be a running sum without saying so, which shows if it runs up to 100.
    is_cumulative |= retained == sorted(retained) and retained[-1] <= 100 and (
        is_per_cent and sum(retained) > 100 * (1 + ROUNDING) if pan is None
        else abs(pan - 100) < 0.2 and (is_per_cent or total in (None, 100)))
    above = retained if is_cumulative else list(itertools.accumulate(retained))
    whole = max(above[-1], pan or 0) if is_cumulative else above[-1] + (pan or 0)
    if is_per_cent and whole > 100 * (1 + ROUNDING):
        raise BadSheet("the per cents retained add up to more than 100")
    if total is not None and whole > total * (1 + ROUNDING):
        raise BadSheet("the amounts retained add up to more than their total")
    whole = max(whole, total or 100 * (is_per_cent and whole > 1 + ROUNDING))
    if whole == 0:
        raise BadSheet("nothing is retained")
    return [100 * (1 - each / whole) for each in above]


def read_sieves(path: Path) -> Sheet:
    """The openings, finest first and in the sheet's unit, and the per cent passing."""
    table = Table(path, choose, ("opening", "amount"), has_sieves=True)
    name = table.name("amount")
    is_passing = not name or bool(re.search(PASSING, name))
    rows, sums = sort_rows(table, is_passing)
    ends_in_pan = any(row.number > rows[-1].number for row in sums.values())
    amounts, others = read_amounts(table, rows, sums, is_passing)
    # A bare "mass" that falls from 100 is the mass passing.
    is_passing |= merit_as_amounts(name) == 2 and amounts.values in (
        sorted(amounts.values), sorted(amounts.values)[::-1]) and max(amounts.values) in (1, 100)

    ends = [NUMBER.fullmatch(row[table.columns["opening"]]) for row in (rows[0], rows[-1])]
    falls = all(ends) and (table.number(rows[0], table.columns["opening"])
                           > table.number(rows[-1], table.columns["opening"]))
    openings = read_openings(table, rows, falls == (amounts.values[0] > amounts.values[-1])
                             if is_passing else falls and ends_in_pan)
    order = sorted(range(len(rows)), key=lambda k: -openings.values[k])
    if not is_passing and order not in (sorted(order), sorted(order)[::-1]):
        raise BadSheet("the openings are out of order")
    values = [amounts.values[k] for k in order]
    if not is_passing:
        passing = passing_from(values, others.get("pan"), others.get("total"),
                               bool(re.search(CUMULATIVE, name)), amounts.unit == PER_CENT)
    else:
        whole = max(values) if amounts.unit in MASSES else 100 if max(values) > 1.002 else 1
        passing = [100 * value / (whole or 1) for value in values]

    for n, k in enumerate(order):
        if openings.values[k] <= 0:
            rows[k].fail("a sieve opening must be positive")
        if n > 0 and openings.values[k] == openings.values[order[n - 1]]:
            rows[k].fail("this opening is repeated; the sheet must hold one analysis")
        if passing[n] > (passing[n - 1] if n > 0 else 100.2):
            rows[k].fail("the amount passing must rise with the opening, up to 100 per cent. If "
                         "the amounts are retained, or the sieves have numbers, say so in a header")
    openings.values = [openings.values[k] for k in reversed(order)]
    source = amounts.name if is_passing else f"what is retained in {amounts.name}"
    return {"opening": openings, "passing": Column(source, passing[::-1], PER_CENT)}


def read_sieves_in_si(path: Path) -> Sheet:
    """Openings without a unit are in millimetres."""
    sheet = read_sieves(path)
    sheet["opening"].assume(LENGTHS[0])
    return sheet
