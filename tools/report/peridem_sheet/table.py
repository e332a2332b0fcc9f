"""Finds a sheet's header and rows, and reads a column in its unit."""

import re
import statistics
from dataclasses import dataclass
from pathlib import Path
from typing import Callable, Optional, Sequence

from .cells import (PAN, PHRASES, WORDS, BadSheet, Line, Numbers, blocks, filled, is_value, quoted,
                    read_lines, split)
from .words import ALL_UNITS, Unit, Units, unit_named, units_in, unknown_words

# From the names of the columns that hold numbers, those that are wanted. It raises BadSheet.
Chooser = Callable[[list[str]], dict[str, int]]
RESULT = re.compile(r"(d_?\d\d|c_?[cuzrs]|total|sum|mean|average|max|min|sand|silt|clay)\b"
                    r"|loss|error|fineness|coef|uniform|gravel")


def best(names: Sequence[str], merit: Callable[[str], int]) -> Optional[int]:
    """The column with the highest merit above 0. Two such are refused."""
    merits = [merit(name) if name else 0 for name in names]
    found = [k for k, each in enumerate(merits) if each == max(merits) > 0]
    if len(found) > 1:
        raise BadSheet(f"cannot tell which of the columns {listed([names[k] for k in found])} to "
                       "use: delete or rename the others")
    return found[0] if found else None


def listed(names: Sequence[str]) -> str:
    return ", ".join(quoted(name) for name in names if name)


def placed(line: Line, rows: Sequence[Line], separator: str, width: int) -> Optional[list[str]]:
    """Among blanks, an empty cell leaves no trace. Each cell then goes by the column above it."""
    def spans(each: Line) -> list[tuple[int, int]]:
        return [cell.span() for cell in re.finditer(separator, each.text.expandtabs())]

    columns = list(zip(*(spans(row) for row in rows[:100] if len(row.cells) == width)))
    places = [[k for k, column in enumerate(columns)
               if any(start < last and first < end for first, last in column)]
              for start, end in spans(line)]
    if any(len(each) != 1 for each in places) or len({each[0] for each in places}) < len(places):
        return None
    cells = {each[0]: cell for each, cell in zip(places, line.cells)}
    return [cells.get(k, "") for k in range(width)]


def names_on(line: Line, rows: Sequence[Line], separator: str, width: int) -> list[str]:
    """A header may be a comment, and need not be parted as the rows are. Empty if it is a title."""
    text = re.sub(r"^ *[#!/]+", lambda marks: " " * len(marks[0]), line.text)
    if separator not in (PHRASES, WORDS) and (len(line.cells) > 1 or is_heading(line.cells)):
        return [line[0].lstrip("#!/ "), *line.cells[1:]]
    for each, mark in ((text, PHRASES), (text, ","), (re.sub(r"([)\]]) ", r"\1  ", text), PHRASES),
                       (text, WORDS), (text.lstrip("% "), WORDS)):
        for header in split(each, mark):
            if len(header.cells) == width:
                return header.cells
    aligned = split(text, PHRASES) if separator in (PHRASES, WORDS) else []
    return (placed(aligned[0], rows, PHRASES, width) if aligned else None) or []


def is_heading(cells: Sequence[str]) -> bool:
    """Whether the words alone show that a line is part of the header."""
    names = [cell for cell in cells if cell]
    return all(not unknown_words(name) or len(names) > 1 and units_in(name, ALL_UNITS)
               for name in names)


@dataclass
class Column:
    """The values are in the unit, which is None if the sheet gives none."""
    name: str
    values: list[float]
    unit: Optional[Unit]

    def in_si(self) -> list[float]:
        return [value * (self.unit.size if self.unit else 1) for value in self.values]

    def assume(self, unit: Unit) -> None:
        if not self.unit:
            self.name += f", which has no unit and is taken as {unit.name}"
            self.unit = unit


Sheet = dict[str, Column]


def described(sheet: Sheet) -> str:
    parts = [f"{quantity} from {column.name}, {min(column.values):.4g} to {max(column.values):g}"
             + (f" {column.unit.name}" if column.unit and column.unit.name != "-" else "")
             for quantity, column in sheet.items()]
    return f"read {len(next(iter(sheet.values())).values)} rows: {'; '.join(parts)}"


class Table:
    """`columns` has the chosen ones. Without a header, the two columns of numbers are `unnamed`."""
    names: list[str]
    columns: dict[str, int]

    def __init__(self, path: Path, choose: Chooser, unnamed: Sequence[str] = (),
                 has_sieves: bool = False) -> None:
        lines, self.separator = read_lines(path, has_sieves)
        series = blocks(lines)
        if not series:
            raise BadSheet("it needs at least two rows of numbers")
        faults = {}
        for start, block in zip([0, *(each.stop for each in series)], series):
            faults[block] = self.read_header(lines[start:block.start],
                                             lines[block.start:block.stop], choose)
            if self.columns:
                self.take_rows(lines, block.start)
                return

        block = max(series, key=len)
        rows = lines[block.start:block.stop]
        self.read_header([], rows, choose)
        if faults[block] or len(self.numeric) != 2 or not unnamed:
            rows[0].fail(faults[block] or "cannot tell which columns to use: name them in a header")
        self.columns = dict(zip(unnamed, self.numeric))
        # A spoilt first row must be reported, and not passed over as a title.
        self.take_rows(lines, next(k for k, line in enumerate(lines) if line.is_row() and (
            is_value(line[self.numeric[0]]) or PAN.match(line[0])
            or len(line.cells) == self.width and self.separator not in (PHRASES, WORDS))))

    def read_header(self, above: list[Line], rows: list[Line], choose: Chooser) -> str:
        """A header may have several lines. Returns why its columns cannot be chosen."""
        rows = [row for row in rows if not row.is_comment]
        self.width = max(statistics.multimode(len(row.cells) for row in rows))
        counts = filled(rows)
        self.numeric = sorted(k for k in counts if 2 * counts[k] >= max(counts.values()))
        self.names, self.columns, fault = [], {}, ""
        for line in reversed(above):
            more = names_on(line, rows, self.separator, self.width)
            is_needed = not self.columns and not line.is_comment and sum(map(bool, more)) > 1
            if not more or not (is_needed or is_heading(more)):
                continue
            self.names = [f"{''.join(more[k:k + 1])} {''.join(self.names[k:k + 1])}".strip()
                          for k in range(max(len(more), len(self.names)))]
            try:
                self.columns = choose([name * (k in self.numeric)
                                       for k, name in enumerate(self.names)])
            except BadSheet as error:
                self.columns, fault = {}, str(error)
        return fault

    def take_rows(self, lines: list[Line], first: int) -> None:
        self.title = " ".join(line.text for line in lines[:first])
        self.rows = [line for line in lines[first:] if not line.is_comment]
        if self.rows[0].cells == [str(len(self.rows) - 1)]:    # the count of the rows
            del self.rows[0]
        width = len(self.names) or self.width
        for row in filter(Line.is_row, self.rows):
            if re.search(r"\n\W*\d.*[,;|\t]", row.text):
                row.fail("a cell in quotation marks has taken in the rows above: delete the marks")
            if self.separator in (PHRASES, WORDS) and len(row.cells) < width:
                cells = placed(row, self.rows, self.separator, width)
                if not cells and is_value(row[0]):
                    row.fail(f"it has {len(row.cells)} cells, and the other rows have {width}")
                row.cells = cells or [row[0], *[""] * (width - len(row.cells)), *row.cells[1:]]
            if is_value(row[width]) and is_value(row[min(self.columns.values())]):
                row.fail(f"it has more than {width} cells. Name every column, and save the "
                         "numbers with decimal points and with no thousands separator")
        self.number = Numbers(self.rows, self.separator)

    def is_remark(self, row: Line) -> bool:
        """Such as a signature, or a result that was worked out from the rows."""
        values = [is_value(row[k]) for k in self.columns.values()]
        return not any(values) or not all(values) and any(map(RESULT.match, row.cells))

    def name(self, role: str) -> str:
        return "".join(self.names[self.columns[role]:][:1])

    def label(self, role: str) -> str:
        return quoted(self.name(role)) if self.names else f"column {self.columns[role] + 1}"

    def unit(self, role: str, units: Units, has_any_words: bool = False) -> Optional[Unit]:
        """The header's. If there is none, a word that is not known may be one, and is refused."""
        name = self.name(role)
        found = units_in(name, units)
        if len(found) > 1 or re.search(r"\b(log|ln|x?10+)", name):
            raise BadSheet(f"the column {quoted(name)} must hold plain values in one unit")
        strange = re.findall(r"[(\[] *(.+?) *[)\]]", name) or (not has_any_words and (
            unknown_words(name) or [unit.name for unit in units_in(name, ALL_UNITS)]))
        if strange and not found:
            raise BadSheet(f"the column {quoted(name)} has the unknown unit {quoted(strange[-1])}: "
                           f"give it one of {', '.join(unit.name for unit in units)}")
        return found[0] if found else None

    def column(self, role: str, rows: Sequence[Line], units: Units,
               has_any_words: bool = False) -> Column:
        """If the cells have different units of their own, they are put in the first of `units`."""
        cells = [self.number(row, self.columns[role]) for row in rows]
        usual = None if all(word for _, word in cells) else self.unit(role, units, has_any_words)
        own = [next(iter(unit_named(word, units)), None) if word else usual for _, word in cells]
        for row, (_, word), unit in zip(rows, cells, own):
            if word and not unit:
                row.fail(f"the unit {quoted(word)} does not suit {self.label(role)}")
        if len(set(own)) == 1 or set(own) == {None, *unit_named("%")}:
            return Column(self.label(role), [value for value, _ in cells],
                          next(filter(None, own), None))
        if None in own:
            rows[own.index(None)].fail(f"this {role} needs its unit, as others have one")
        return Column(self.label(role), [value * unit.size / units[0].size
                                         for (value, _), unit in zip(cells, own) if unit], units[0])
