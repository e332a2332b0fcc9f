"""The sand of a laboratory test, from the command line and a sand file."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Optional

import quartz
from case import Case
from experiment import Experiment, positive, sources_and_options, with_defaults
from mineral import Mineral, coefficients
from nodes import Grains, measure_grains
from peridem_report.minerals import NAMES
from peridem_report.tables import BadInput, write_table
from sand_file import SandFile, number, read_sand_file

HELP = """
Other arguments go to peridem-mesh pack. A SOURCE among them is a scan, a folder of scans or a
built-in shape; the default is generated quartz sand. Lengths are in metres: for scans or a sieve
sheet in millimetres, add --scale 1e-3.
"""
COARSEST = 0.05    # m; a larger d50 without --scale is taken for a mistake in the unit


def add_sand_options(experiment: Experiment,
                     sand_help: str = "a file that describes the sand") -> None:
    add = experiment.parser.add_argument_group("the sand").add_argument
    add("--sand", metavar="FILE", help=sand_help)
    add("--sieve", metavar="FILE", type=Path, help="a sieve analysis, which sets the grains' sizes")
    add("--scale", metavar="S",
        help="the factor that turns the lengths of the scans and of the sheet into metres")
    add("--friction", metavar="MU", help="the friction coefficient between nodes (default: 0.19)")
    add("--stretch", metavar="S",
        help="the stretch at which bonds break, as single-grain fits it; or unbreakable")
    add("--count", metavar="N", type=positive, help="the number of grains (default: set by --size)")
    add("--nodes", metavar="N", type=positive,
        help="the number of nodes in a grain (default: set by --size)")
    add("--seed", metavar="K", type=positive, default=1,
        help="the random seed of the shapes, the packing and the flaws (default: 1)")
    add("--seeds", metavar="N", type=positive, default=1,
        help="repeat the test with this many packings, to show the scatter (default: 1)")


@dataclass(frozen=True)
class Sand:
    experiment: Experiment
    minerals: tuple[Mineral, ...]
    words: tuple[str, ...]    # for peridem-mesh
    has_scale: bool
    has_own_grains: bool
    has_strength: bool
    is_stock: bool    # whether common/quartz.lmp describes it

    @property
    def stiffest(self) -> float:
        return max(each.youngs for each in self.minerals)

    def softened(self, modulus: float) -> "Sand":
        return replace(self, minerals=tuple(each.softened(modulus) for each in self.minerals),
                       is_stock=False)

    def with_stretch(self, stretch: float) -> "Sand":
        return replace(self, minerals=(replace(self.minerals[0], stretch=stretch),
                                       *self.minerals[1:]))

    def seeds(self) -> dict[str, int]:
        """By what they add to a case's name."""
        first, count = self.experiment.options.seed, self.experiment.options.seeds
        return {f"-seed-{seed}" * (seed > first): seed for seed in range(first, first + count)}

    def pack(self, case: Case, count: int, nodes: int, defaults: dict[str, object]) -> Grains:
        """The user's options take the place of the count, the nodes and those defaults."""
        options = self.experiment.options
        case.mesh("pack", *with_defaults(self.words, "", {
            "--count": options.count or count, "--nodes --spacing": options.nodes or nodes,
            **defaults}))
        grains = measure_grains(case.folder)
        if grains.is_flat:
            raise BadInput("the laboratory tests need grains in 3D")
        if grains.d50 > COARSEST and not self.has_scale:
            raise BadInput(f"the grains are {grains.d50:.3g} m across. For lengths in millimetres "
                           "give --scale 1e-3, and for grains that large --scale 1")
        return grains

    def furnish(self, case: Case, grains: Grains, seed: int) -> dict[str, object]:
        """Writes the sand's coefficients into the case, and returns its variables for the deck."""
        value = self.experiment.value
        variables = {"flaws": round(quartz.FLAWS * grains.largest / grains.spacing, 4),
                     "seed": seed}
        if self.is_stock:
            return {**variables, "stretch": f"{self.minerals[0].stretch:.4g}"}
        if value("gc", 0):
            raise BadInput("--var gc is only for the default sand between walls: give --stretch")
        if case.is_new():
            (case.folder / "minerals.lmp").write_text(
                coefficients(self.minerals, value("flaws", 1) > 0, value("weibull", 0) > 0))
            write_table(case.folder / NAMES, ["name"], ([each.name] for each in self.minerals))
        is_state_based = any(each.poisson != -1 for each in self.minerals)
        return {**variables, "minerals": "minerals.lmp", "poisson": 0.25 if is_state_based else -1}


def given_numbers(experiment: Experiment) -> dict[str, Any]:
    """Those of the command line, which take the place of the sand file's."""
    options, variables = experiment.options, dict(experiment.options.var)
    flags = {key: getattr(options, key) for key in ("friction", "stretch", "scale")}
    try:
        found = {key: number(key, text) for key, text in flags.items() if text is not None}
    except ValueError as error:
        raise BadInput(f"--{error}") from None
    if twice := set(found) & set(variables):
        raise BadInput(f"give --{min(twice)} or --var {min(twice)}, and not both")
    return {**found, **{key: experiment.value(key, 0) for key in variables
                        if key in ("friction", "stretch", "youngs", "poisson")}}


def describe(experiment: Experiment, path: Optional[str], shape: str = "sand",
             radius: float = quartz.RADIUS, density: float = quartz.DENSITY) -> Sand:
    """Without sources, the grains have that built-in shape, radius and density."""
    options, given = experiment.options, given_numbers(experiment)
    file = read_sand_file(Path(path)) if path else SandFile((Mineral(density=density),))
    sources, words = sources_and_options(experiment.words)
    scale, sieve = given.pop("scale", file.scale), options.sieve or file.sieve
    if len(file.minerals) > 1 and (given or sources):
        raise BadInput(f"{path} describes a mixture, so give each mineral's "
                       f"{min(given, default='shapes')} there")
    minerals = tuple(replace(each, **given) for each in file.minerals)
    shapes = [sources or each.shapes or [f"{shape}:{radius / (scale or 1)}"] for each in minerals]

    def for_each_source(values: list[float]) -> str:
        return ",".join(f"{value:g}" for value, own in zip(values, shapes) for _ in own)

    defaults: dict[str, object] = {"--density": for_each_source([m.density for m in minerals])}
    if len(minerals) > 1:
        defaults["--types"] = for_each_source(list(range(1, len(minerals) + 1)))
        defaults["--shares"] = for_each_source([each.share / len(own)
                                                for each, own in zip(minerals, shapes)])
    defaults.update({key: each for key, each in (("--scale", scale), ("--sieve", sieve)) if each})
    has_own_grains = bool(path or sources or sieve)
    return Sand(experiment, minerals,
                tuple(with_defaults([*(word for own in shapes for word in own), *file.options,
                                     *words], "", defaults)),
                scale is not None, has_own_grains, file.has_strength or "stretch" in given,
                not (has_own_grains or options.friction or options.stretch))
