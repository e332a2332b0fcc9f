"""One HTML page that holds its pictures and tables, and needs no other file."""

import base64
from dataclasses import dataclass, field
from html import escape
from pathlib import Path
from typing import Sequence

from peridem_sheet import VERSION

STYLE = """
body { font: 16px/1.45 system-ui, sans-serif; color: #222; max-width: 1180px; margin: 2em auto;
       padding: 0 1em; }
header { border-bottom: 3px solid #1f3b57; }
header p { color: #555; margin: 0.2em 0 0.8em; }
h1, h2, caption { color: #1f3b57; }
h1 { margin: 0; }
h2 { border-bottom: 1px solid #ccc; margin-top: 1.8em; }
.summary { display: flex; flex-wrap: wrap; gap: 0 2.5em; align-items: flex-start; }
.summary .wide { margin-top: 1.4em; }
caption { text-align: left; font-weight: bold; border-bottom: 1px solid #1f3b57; }
figure { margin: 1.6em 0; break-inside: avoid; }
img { max-width: 100%; }
figcaption { color: #555; }
figcaption b { color: #222; }
.wide { overflow-x: auto; }
table { border-collapse: collapse; font-variant-numeric: tabular-nums; }
td, th { padding: 0.2em 1.6em 0.2em 0; text-align: left; border-bottom: 1px solid #e4e4e4; }
.note { background: #fff6dd; padding: 0.4em 0.8em; }
"""
TYPES = {".png": "image/png", ".gif": "image/gif", ".csv": "text/csv"}
Summary = dict[str, dict[str, str]]    # of a run: by caption, the names and values in a table


@dataclass
class Exhibit:
    path: Path
    title: str
    caption: str


@dataclass
class Section:
    title: str
    exhibits: list[Exhibit]
    notes: list[str] = field(default_factory=list)
    rows: Sequence[Sequence[str]] = ()    # of a table, from its header on


def embedded(path: Path) -> str:
    return f"data:{TYPES[path.suffix]};base64,{base64.b64encode(path.read_bytes()).decode()}"


def html_table(rows: Sequence[Sequence[str]], caption: str = "", has_header: bool = True) -> str:
    lines = ["<tr>" + "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in row) + "</tr>\n"
             for tag, row in zip(["th"] * has_header + ["td"] * len(rows), rows)]
    title = f"<caption>{escape(caption)}</caption>" if caption else ""
    return f"<div class='wide'><table>{title}{''.join(lines)}</table></div>" if rows else ""


def summary_table(caption: str, values: dict[str, dict[str, str]]) -> str:
    """A column for each run. One run needs no header."""
    names = dict.fromkeys(name for found in sorted(values.values(), key=len, reverse=True)
                          for name in found)
    rows = [[name, *(found.get(name, "") for found in values.values())] for name in names]
    several = len(values) > 1
    if several and rows:
        rows.insert(0, ["", *values])
    return html_table(rows, caption, several)


def write_page(path: Path, title: str, summaries: dict[str, Summary],
               sections: Sequence[Section], tables: Sequence[Path]) -> None:
    links = ", ".join(f"<a download='{table.name}' href='{embedded(table)}'>{table.name}</a>"
                      for table in tables)
    overview = [summary_table(caption, {label: each[caption] for label, each in summaries.items()})
                for caption in next(iter(summaries.values()))]
    lines = ["<!DOCTYPE html>", "<html lang='en'><head><meta charset='utf-8'>",
             "<meta name='viewport' content='width=device-width, initial-scale=1'>",
             f"<title>{escape(title)}</title><style>{STYLE}</style></head><body>",
             f"<header><h1>{escape(title)}</h1><p>Report of a simulated test, by {VERSION}</p>"
             "</header>", "<div class='summary'>", *overview, "</div>",
             f"<p>The numbers behind the plots: {links}.</p>"]
    for section in sections:
        if section.exhibits or section.notes or section.rows:
            lines.append(f"<h2>{escape(section.title)}</h2>")
        lines += [f"<p class='note'>{escape(note)}</p>" for note in section.notes]
        lines.append(html_table(section.rows))
        lines += [f"<figure><figcaption><b>{escape(each.title)}.</b> {escape(each.caption)}"
                  f"</figcaption><img alt='{escape(each.title)}' src='{embedded(each.path)}'>"
                  "</figure>" for each in section.exhibits]
    path.write_text("\n".join([*lines, "</body></html>\n"]), encoding="utf-8")
