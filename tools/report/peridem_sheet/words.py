"""The units and the words that the name of a column may have. Names come in lower case."""

import re
from typing import NamedTuple


class Unit(NamedTuple):
    name: str
    size: float    # in SI
    spellings: str = ""    # other than the name, as a regular expression

    def pattern(self) -> str:
        return "|".join(filter(None, (self.spellings, self.name.lower().replace("2", r"\^?[2?]"))))


Units = tuple[Unit, ...]

# A character that is not UTF-8, such as the µ or the ² of an old spreadsheet, has become a "?".
LENGTHS = (Unit("mm", 1e-3, "millimet(?:re|er)s?"),
           Unit("um", 1e-6, "[μ?]m|microns?|micromet(?:re|er)s?"),
           Unit("cm", 1e-2, "centimet(?:re|er)s?"), Unit("m", 1, "met(?:re|er)s?"),
           Unit("inch", 0.0254, r'inches|in\.?(?= *(?:[)\]]|$))|"'))
STRESSES = (Unit("MPa", 1e6, "megapascals?"), Unit("kPa", 1e3, "kilopascals?"),
            Unit("Pa", 1, "pascals?"), Unit("GPa", 1e9), Unit("N/m2", 1), Unit("kN/m2", 1e3),
            Unit("MN/m2", 1e6), Unit("N/mm2", 1e6), Unit("bar", 1e5),
            Unit("kg/cm2", 98066.5, r"kgf/cm\^?[2?]|ksc"), Unit("psi", 6894.757),
            Unit("ksi", 6894757), Unit("psf", 47.88026), Unit("ksf", 47880.26),
            Unit("tsf", 95760.52))    # of the short ton, as in ASTM D2435
MASSES = (Unit("g", 1e-3, "grams?|gms?|gr"), Unit("kg", 1), Unit("lb", 0.45359237, "lbs"))
PER_CENT, PLAIN = Unit("%", 0.01, "per ?cent(?:age)?|pct"), Unit("-", 1)
ALL_UNITS = (*STRESSES, *LENGTHS, *MASSES, PER_CENT, PLAIN)

KNOWN = re.compile(
    r"(sieve|screen|mesh|opening|aperture|size|diam(eter)?|grain|particle|nominal|standard|us|astm"
    r"|no|nr|number|designation|pass(ing|ed)?|finer|retained|cum(ulative)?|total|mass|weight|soil"
    r"|empty|full|stress|pressure|sig(ma)?|vertical|axial|normal|effective|applied|consolidation"
    r"|void|ratio|strain|volumetric|deviator|mean|of|in|the|than|σ?[a-z1]?)s?")


def units_in(name: str, units: Units) -> list[Unit]:
    spaced = name.replace("%", " % ")
    return [unit for unit in units
            if re.search(rf"(?<![^\W_])(?:{unit.pattern()})(?![^\W_]|/)", spaced)]


def unit_named(word: str, units: Units = ALL_UNITS) -> list[Unit]:
    return [unit for unit in units if re.fullmatch(unit.pattern(), word)]


def unknown_words(name: str) -> list[str]:
    """Those that are no unit either."""
    return [word for word in re.findall(r"[^\W_]+(?:/[\w^?]+)?", name)
            if not KNOWN.fullmatch(word) and not unit_named(word)]
