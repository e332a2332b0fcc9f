"""Turns a file into lines of cells, and cells into numbers."""

import csv
import io
import itertools
import json
import re
import unicodedata
from collections import Counter
from dataclasses import dataclass
from pathlib import Path
from typing import Iterable, NoReturn, Optional

from .words import ALL_UNITS

LONGEST_SHEET = 1 << 25    # bytes
UNIT = "|".join(unit.pattern() for unit in ALL_UNITS if unit.name != "-")
FIGURES = r"[-+]?(?:\d{1,3}(?:[ ',.]\d{3})+(?:[.,]\d*)?|\d+(?:\.\d*|,\d+)?|\.\d+)"
NUMBER = re.compile(rf"'?(?P<figures>{FIGURES})(?P<power>[ed][-+]?0?\d\d?)? ?(?P<unit>{UNIT})?")
DESIGNATION = re.compile(r'(?:#|no\.?) ?(\d+(?:\.5)?)|((?:\d[ -])?\d/\d+) ?(?:in\.?|inch|")?')
PAN = re.compile(r"(pan|receiver|bottom|base|tray|fines)\b|(<|passing) ?(no\.|#)? ?\d")
ERROR = r"n/a|nv\b|[a-z/0]+[!?]"    # what follows the # where a spreadsheet's formula has failed

# Blanks part cells where there are several together, or else wherever they are.
PHRASES = r"\S+(?: \S+)*"
WORDS = (rf'"[^"]*"|(?:{DESIGNATION.pattern})(?!\S)'
         rf"|\S+(?: (?:{UNIT}|in|[(\[][^)\]]*[)\]])(?!\S))?")
SEPARATORS = (";", "\t", "|", PHRASES, WORDS, ",")


class BadSheet(Exception):
    """Its message names the cause and the cure. The caller adds the file."""


@dataclass
class Line:
    number: int
    text: str
    cells: list[str]
    is_comment: bool = False

    def __getitem__(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""

    def is_row(self) -> bool:
        return not self.is_comment and any(is_value(cell) or PAN.match(cell) for cell in self.cells)

    def fail(self, cause: str) -> NoReturn:
        raise BadSheet(f"line {self.number}: {cause}")


def is_value(cell: str) -> bool:
    return bool(NUMBER.fullmatch(cell) or DESIGNATION.fullmatch(cell))


def is_blank(cell: str) -> bool:
    return not cell.strip("-–—?:=")


def quoted(text: str) -> str:
    return repr(text[:60])


def split(text: str, separator: str) -> list[Line]:
    """Without the empty lines, and the empty cells at a line's end."""
    if separator in (PHRASES, WORDS):
        found = [(number, line, [cell[0] for cell in re.finditer(separator, line)])
                 for number, line in enumerate(text.split("\n"), start=1)]
    else:
        reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
        found = [(reader.line_num, separator.join(cells), cells) for cells in reader]
    lines = []
    for number, line, cells in found:
        cells = [re.sub(r"""^=?(["'])(.*)\1$""", r"\2", " ".join(cell.split())) for cell in cells]
        while cells and not cells[-1]:
            cells.pop()
        if not all(map(is_blank, cells)) or "-" in cells:
            lines.append(Line(number, line, cells))
    return lines


def blocks(lines: list[Line]) -> list[range]:
    """The places of each series of rows. Comments may lie among them."""
    places = [k for k, line in enumerate(lines) if not line.is_comment]
    groups = itertools.groupby(places, lambda k: lines[k].is_row())
    series = (list(group) for is_row, group in groups if is_row)
    return [range(each[0], each[-1] + 1) for each in series]


def filled(rows: Iterable[Line]) -> Counter[int]:
    """The number of values in each column."""
    return Counter(k for row in rows if not row.is_comment
                   for k, cell in enumerate(row.cells) if is_value(cell))


def read_lines(path: Path, has_sieves: bool) -> tuple[list[Line], str]:
    """In lower case, and with the separator that fills two columns best. That is returned too."""
    with path.open("rb") as file:
        raw = file.read(LONGEST_SHEET + 1)
    text = raw.decode(json.detect_encoding(raw), "replace")
    if "\0" in text or len(raw) > LONGEST_SHEET:
        raise BadSheet("it is not a sheet in plain text: save the sheet as CSV")
    text = unicodedata.normalize("NFKC", text).lower().translate(
        str.maketrans("\ufffd−⁄’′”", "?-/''\"", "\ufeff\u200b\x1a"))
    text = re.sub(rf"(?<=[\d%])[ \t]+#(?!\d|{ERROR}).*", "", re.sub(r"\r\n?", "\n", text))
    sieve = r"|\d+\b(?!\.\d)" if has_sieves else ""
    comment = re.compile(rf"#(?!{ERROR}{sieve})|[%!`]|//")

    def lines_with(separator: str, part: str) -> list[Line]:
        lines = split(part, separator)
        for line in lines:
            line.is_comment = bool(comment.match(line[0]))
        return lines

    def merit(separator: str) -> int:
        lines = lines_with(separator, text[:20000])
        return max((sorted([0, 0, *filled(lines[k] for k in block).values()])[-2]
                    for block in blocks(lines)), default=0)

    try:
        separator = max(SEPARATORS, key=merit)
        return lines_with(separator, text), separator
    except csv.Error as error:
        raise BadSheet(f"its cells cannot be told apart: {error}") from None


def decimal_mark(figures: str) -> Optional[str]:
    """The one that this number proves, which 1,400 and 1.400 do not."""
    marks = re.findall("[.,]", figures)
    if not marks or re.fullmatch(r"[-+]?[1-9]\d{0,2}[.,]\d{3}", figures):
        return None
    return marks[-1] if marks.count(marks[-1]) == 1 else ".,".replace(marks[-1], "")


class Numbers:
    """Reads cells by the decimal mark that the other numbers of the sheet have."""

    def __init__(self, rows: Iterable[Line], separator: str) -> None:
        found = (NUMBER.fullmatch(cell) for row in rows for cell in row.cells)
        self.marks = {decimal_mark(each["figures"]) for each in found if each} - {None}
        self.points_are_decimal = separator != ";" and not self.marks

    def __call__(self, row: Line, column: int) -> tuple[float, str]:
        """The number, and the unit that follows it in the cell."""
        cell = row[column]
        found = NUMBER.fullmatch(cell)
        if not found:
            row.fail(f"expected a number in column {column + 1}, found "
                     f"{quoted(cell) if cell else 'an empty cell'}")
        figures = found["figures"]
        mark = decimal_mark(figures)
        if not mark and len(self.marks) == 1:
            mark = next(iter(self.marks))
        elif not mark and ("," in figures or "." in figures and not self.points_are_decimal
                           and not found["power"]):
            row.fail(f"the mark in {quoted(cell)} may part thousands or decimals: save the numbers "
                     "with decimal points, and with no thousands separator")
        whole, _, decimals = figures.partition(mark or ".")
        power = (found["power"] or "").replace("d", "e")
        if not re.fullmatch(r"\d*", decimals):
            row.fail(f"{quoted(cell)} is no number")
        return float(f"{re.sub('[^-0-9]', '', whole)}.{decimals}{power}"), found["unit"] or ""
