"""Reads the tables of fix peridem/history, and writes the report's own."""

import csv
from pathlib import Path
from typing import Any, Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
Table = dict[str, Array]


class BadInput(Exception):
    """Its message names the file or the option, and the cause."""


def read_table(path: Path, columns: Sequence[str], notes: list[str],
               words: Sequence[str] = (), optional: Sequence[str] = ()) -> Table:
    """The columns of numbers and of words. They are empty if there is no such file.

    An optional column that is missing is NaN.
    """
    try:
        text = path.read_text(encoding="utf-8-sig") if path.exists() else ""
    except UnicodeError:
        raise BadInput(f"{path} is not UTF-8 text") from None
    *lines, unfinished = text.split("\n")
    if unfinished.strip():
        notes.append(f"The last line of {path.name} is unfinished, and is left out.")

    reader = csv.reader(lines)
    rows = ([cell.strip() for cell in row] for row in reader if "".join(row).strip())
    cells: dict[str, list[object]] = {name: [] for name in (*columns, *words)}
    try:
        header = next(rows, list(cells))
        for name in cells:
            if header.count(name) != 1 and (name in header or name not in optional):
                raise BadInput(f"{path} needs one column '{name}' in its first line, with commas "
                               "between the columns, as fix peridem/history writes it")
        for row in rows:
            if len(row) != len(header):
                raise ValueError(f"it has {len(row)} columns and not {len(header)}")
            for name, cell in zip(header, row):
                if name in cells:
                    cells[name].append(cell if name in words else number(cell, name))
    except (ValueError, csv.Error) as error:
        raise BadInput(f"{path}, line {reader.line_num}: {error}") from None

    table = {name: np.array(values, dtype=str if name in words else float)
             for name, values in cells.items()}
    for name in set(cells) - set(header):
        table[name] = table["time"] * np.nan
    if np.any(np.diff(table["time"]) < 0):
        raise BadInput(f"{path}: the time runs backwards. Was reset_timestep used, or were the "
                       "rows sorted?")
    return table


def number(cell: str, name: str) -> float:
    try:
        return float(cell)
    except ValueError:
        raise ValueError(f"'{cell}' is not a number for {name}") from None


def select(table: Table, rows: Array) -> Table:
    return {name: column[rows] for name, column in table.items()}


def write_table(path: Path, header: Sequence[str], rows: Iterable[Iterable[object]]) -> None:
    """A value that is not known is left empty. Text that a spreadsheet would take for a formula
    gets an apostrophe before it."""
    def cell(value: object) -> object:
        if isinstance(value, float):
            return "" if np.isnan(value) else f"{value:.10g}"
        if isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@")):
            return "'" + value
        return value

    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(header)
        writer.writerows(map(cell, row) for row in rows)
