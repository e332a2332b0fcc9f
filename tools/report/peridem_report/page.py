"""One HTML page that holds its pictures and tables, and needs no other file."""

import base64
from dataclasses import dataclass, field
from html import escape
from pathlib import Path
from typing import Sequence

STYLE = """
body { font: 16px/1.45 system-ui, sans-serif; color: #222; max-width: 1180px; margin: 2em auto;
       padding: 0 1em; }
h2 { border-bottom: 1px solid #ccc; margin-top: 1.8em; }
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


def html_table(rows: Sequence[Sequence[str]]) -> str:
    lines = ["<tr>" + "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in row) + "</tr>\n"
             for tag, row in zip(["th"] + ["td"] * len(rows), rows)]
    return f"<div class='wide'><table>{''.join(lines)}</table></div>" if rows else ""


def results_table(results: dict[str, dict[str, str]]) -> str:
    """A column for each run."""
    names = dict.fromkeys(name for found in sorted(results.values(), key=len, reverse=True)
                          for name in found)
    rows = [[name, *(found.get(name, "") for found in results.values())] for name in names]
    return html_table([["", *results], *rows])


def write_page(path: Path, title: str, results: dict[str, dict[str, str]],
               sections: Sequence[Section], tables: Sequence[Path]) -> None:
    links = ", ".join(f"<a download='{table.name}' href='{embedded(table)}'>{table.name}</a>"
                      for table in tables)
    lines = ["<!DOCTYPE html>", "<html lang='en'><head><meta charset='utf-8'>",
             "<meta name='viewport' content='width=device-width, initial-scale=1'>",
             f"<title>{escape(title)}</title><style>{STYLE}</style></head><body>",
             f"<h1>{escape(title)}</h1>", results_table(results),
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
