"""Times a whole slow crush of quartz sand, from its first step to its last, and splits that time.

Each seed is another packing with other flaws. For each, the cases run in turn: a constant step
with fix nve, and then an adapting step with fix nve/peridem at each safety factor. With
--triangles, the cases are flat walls and meshes. With --sweeps, they are kept hinges, and hinges
that break at each interval. With --mixed, they are precision double and precision mixed. With
--speeds, they are speeds of the lid, in precision mixed. With --pair, they are two separate runs
side by side and one run on two ranks, in precision mixed; a gain of 2 would be perfect.
The stresses are the lid's means over each fifth of the stroke, in MPa. "late" is the time of a step
in the last tenth over that in the first, and "ledger%" what the energy ledger lacks at the end.
"""

import argparse
import re
import tempfile
from functools import partial
from pathlib import Path

from cell import write_cell
from runs import (BUILD, CONSTANT_STEP, HERE, Run, execute, late_over_early, on_ranks, pack,
                  positive, show, show_gain, show_scatter, side_by_side, slope, variables)

COLUMNS = ("seconds", "steps", "late", "stress1", "stress2", "stress3", "stress4", "stress5",
           "breakage", "single%", "ledger%")
SEPARATE, TWO_RANKS = "a separate run", "a run on two ranks"


def measures(run: Run) -> list[float]:
    rows = run.tables()[-1]
    step, seconds, void, work, gap, breakage, single = zip(*rows)
    closed = [void[0] - ratio for ratio in void]
    late = late_over_early(rows, closed)
    stresses = [slope(k / 5, (k + 1) / 5, closed, work) / 1e6 for k in range(5)]
    return [seconds[-1], step[-1], late, *stresses, breakage[-1], 100 * single[-1], 100 * gap[-1]]


def shares(run: Run) -> dict[str, float]:
    """Of the last run's time. Empty for a build that does not time its parts."""
    found = re.findall(r"PERIDEM: seconds in (.*)", run.log)
    if not found:
        return {}
    parts = {name: float(value) for name, value in re.findall(r"(\w+) ([-+.e\d]+)", found[-1])}
    parts["lists"] += float(run.field(r"\nNeigh +\|[^|]+\| *(\S+)"))
    parts["communication"] = float(run.field(r"\nComm +\|[^|]+\| *(\S+)"))
    whole = float(run.field(r"Loop time of (\S+)"))
    parts["integration"] = whole - sum(parts.values())
    return {name: value / whole for name, value in parts.items()}


def workload_parser(description: str) -> argparse.ArgumentParser:
    """With the options that every benchmark of this workload has."""
    parser = argparse.ArgumentParser(description=description,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--grains", type=positive, default=64, help="(64)")
    parser.add_argument("--nodes", type=positive, default=1000, help="in a grain (1000)")
    parser.add_argument("--ranks", type=positive, default=1, help="(1)")
    return parser


def make_sample(folder: str, options: argparse.Namespace, seed: int, build: Path = BUILD) -> int:
    """With options.triangles, it also writes the walls' meshes. Returns the number of nodes."""
    _, summary = pack(folder, "sand:1e-3", "--count", options.grains, "--nodes", options.nodes,
                      "--walls", "solid", "--seed", seed, build=build)
    if options.triangles:
        write_cell(Path(folder), options.triangles)
    return int(summary["nodes"])


def main() -> None:
    parser = workload_parser(__doc__)
    parser.add_argument("--seeds", type=positive, default=1, help="how many (1)")
    parser.add_argument("--safety", type=float, nargs="+", default=[0.8, 1.0], help="(0.8 1)")
    parser.add_argument("--against", type=Path, default=BUILD,
                        help="the folder of the build that takes the constant step, or "
                        "with --mixed double precision (this one)")
    parser.add_argument("--triangles", type=positive,
                        help="compare flat walls with meshes of so many, at the last safety")
    parser.add_argument("--sweeps", type=positive, nargs="+", metavar="STEPS",
                        help="compare kept hinges with sweeps for them, at the last safety")
    parser.add_argument("--mixed", action="store_true",
                        help="compare the two precisions, at the last safety")
    parser.add_argument("--speeds", type=positive, nargs="+", metavar="M/S",
                        help="compare these speeds of the lid, at the last safety")
    parser.add_argument("--pair", action="store_true",
                        help="compare two ranks with two separate runs, at the last safety")
    options = parser.parse_args()

    cases = [("constant", options.against.resolve(), CONSTANT_STEP),
             *((f"adapt {safety}", BUILD, {"safety": safety}) for safety in options.safety)]
    if options.triangles:
        cases = [(name, BUILD, {"safety": options.safety[-1], "meshes": meshes})
                 for meshes, name in enumerate(("planes", "meshes"))]
    if options.sweeps:
        cases = [(words, BUILD, {"safety": options.safety[-1], "bonds": words})
                 for words in ("hinges keep", *(f"sweep {steps}" for steps in options.sweeps))]
    if options.mixed:
        cases = [("double", options.against.resolve(), {"safety": options.safety[-1]}),
                 ("mixed", BUILD, {"safety": options.safety[-1], "bonds": "precision mixed"})]
    if options.speeds:
        cases = [(f"{speed} m/s", BUILD, {"safety": options.safety[-1], "speed": speed,
                                          "bonds": "precision mixed"}) for speed in options.speeds]
    if options.pair:
        cases = [(name, BUILD, {"safety": options.safety[-1], "bonds": "precision mixed"})
                 for name in (SEPARATE, TWO_RANKS)]
    first = cases[0][0]
    runs: dict[str, list[Run]] = {name: [] for name, _, _ in cases}
    print("".join(f"{name:>9}" for name in COLUMNS))
    with tempfile.TemporaryDirectory() as folder:
        for seed in range(1, options.seeds + 1):
            make_sample(folder, options, seed)
            for name, build, values in cases:
                ranks = 2 if name == TWO_RANKS else options.ranks
                crush = partial(execute, folder, "lmp", "-in", HERE / "in.sand",
                                *variables(seed=seed, **values), build=build,
                                launcher=on_ranks(ranks) if ranks > 1 else ())
                runs[name].append(side_by_side(crush)[0] if name == SEPARATE else crush())
                show(f"{name}, seed {seed}", measures(runs[name][-1]))

    for name, own in runs.items():
        show_scatter(name, [measures(run) for run in own])
        if name != first:
            show_gain(name, [measures(run)[0] for run in own],
                      first, [measures(run)[0] for run in runs[first]])
        if parts := shares(own[0]):
            print(f"{name}, % of the time:",
                  ", ".join(f"{part} {100 * share:.1f}" for part, share in parts.items()))


if __name__ == "__main__":
    main()
