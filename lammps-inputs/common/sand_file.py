"""Reads and writes the small file that describes a sand."""

import configparser
import math
import os
import re
import shlex
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Mapping, Optional, Sequence

from mineral import Mineral
from peridem_report.tables import BadInput

TOP = "before the first mineral"    # the section of the lines that serve all minerals
OF_THE_WHOLE = ("scale", "sieve", "options")
# The least and the largest value, and what a message says of them
NUMBERS = {"share": (1e-9, math.inf, "above 0"), "density": (20, 3e4, "in kg/m^3, such as 2650"),
           "youngs": (1e4, 1e13, "in Pa, such as 90e9"), "poisson": (0, 0.45, "from 0 to 0.45"),
           "stretch": (1e-7, 1, "such as 2.3e-3, or the word unbreakable"),
           "flaws": (1e-9, 10, "in metres, such as 9.5e-4"), "friction": (0, 5, "such as 0.19"),
           "scale": (1e-12, 1e3, "from the shapes' unit to metres, such as 1e-3")}


@dataclass(frozen=True)
class SandFile:
    minerals: tuple[Mineral, ...] = (Mineral(),)
    scale: Optional[float] = None
    sieve: Optional[Path] = None
    options: tuple[str, ...] = ()    # further words for peridem-mesh
    has_strength: bool = False


def number(key: str, text: str) -> float:
    text = text.strip("\"'")
    if key == "stretch" and text.lower() == "unbreakable":
        return math.inf
    least, most, hint = NUMBERS[key]
    try:
        if least <= float(text) <= most:
            return float(text)
    except ValueError:
        pass
    raise ValueError(f"{key} needs a plain number, {hint}, and not '{text}'")


def source(word: str, folder: Path) -> str:
    """A built-in shape, or a path from the sand file's folder."""
    word = word.strip().strip("\"'")
    return word if re.fullmatch(r"[a-z-]+:[-+.,\deE]+", word) else str(folder / word)


def mineral_of(name: str, lines: Mapping[str, str], folder: Path, is_mixed: bool) -> Mineral:
    if unknown := set(lines) - {*NUMBERS, *OF_THE_WHOLE, "shapes"}:
        raise ValueError(f"'{min(unknown)}' is not a key: use shapes, sieve, options, "
                         + ", ".join(NUMBERS))
    if empty := [key for key, text in lines.items() if not text]:
        raise ValueError(f"{empty[0]} has no value")
    if is_mixed and "share" not in lines:
        raise ValueError(f"[{name}] needs its share of the mass")
    values: dict[str, Any] = {key: number(key, text) for key, text in lines.items()
                              if key in NUMBERS and key not in OF_THE_WHOLE}
    shapes = lines["shapes"].split("|") if "shapes" in lines else []
    return Mineral(name, tuple(source(each, folder) for each in shapes), **values)


def read_sand_file(path: Path) -> SandFile:
    parser = configparser.ConfigParser(default_section=TOP, interpolation=None, delimiters="=",
                                       inline_comment_prefixes=("#", ";"))
    try:
        lines = [line.strip() for line in path.read_text("utf-8-sig").splitlines()]
        parser.read_file([f"[{TOP}]", *lines], "it")
        sections = {name: dict(parser[name]) for name in parser.sections()}
        sections = sections or {"quartz": dict(parser[TOP])}
        if not any(sections.values()):
            raise ValueError("it describes no sand: it needs lines such as 'friction = 0.19'")
        minerals = tuple(mineral_of(name, own, path.parent, len(sections) > 1)
                         for name, own in sections.items())
        whole = next(iter(sections.values()))
        for key in OF_THE_WHOLE:
            if any(own.get(key) != whole.get(key) for own in sections.values()):
                raise ValueError(f"{key} applies to all minerals, so give it once, {TOP}")
        return SandFile(minerals, number("scale", whole["scale"]) if "scale" in whole else None,
                        path.parent / whole["sieve"].strip("\"'") if "sieve" in whole else None,
                        tuple(shlex.split(whole.get("options", ""))), "stretch" in whole)
    except UnicodeError:
        raise BadInput(f"{path} is not UTF-8 text: save it as that") from None
    except (ValueError, configparser.Error) as error:
        text = re.sub(r"\[line +(\d+)\]", lambda found: f"[line {int(found[1]) - 1}]", str(error))
        raise BadInput(f"{path}: {text}") from None


def write_sand_file(path: Path, remark: str, shapes: Sequence[str], options: Sequence[str],
                    values: Mapping[str, float]) -> None:
    sources = [os.path.relpath(each, path.parent) if os.path.exists(each) else each
               for each in shapes]
    lines = {"shapes": " | ".join(sources), "options": shlex.join(options),
             **{key: f"{value:.6g}" for key, value in values.items()}}
    path.write_text(f"# {remark}\n" + "".join(f"{key} = {text}\n" for key, text in lines.items()
                                              if text), "utf-8")
