"""Times the paper's largest crush, hollow spheres to half their height, with an adapting step.

"late" is the time of a step in the last tenth of the stroke over that in the first, "stress" the
lid's mean over the last fifth in MPa, "ns" the core time for each node and step, and "MB"
the peak of all ranks together.
"""

import argparse
import statistics
import tempfile
from pathlib import Path

from runs import (BUILD, CONSTANT_STEP, Run, late_over_early, on_ranks, positive, shells, show,
                  show_gain)

COLUMNS = ("seconds", "steps", "late", "strain", "stress", "broken%", "ns", "MB")


def measures(run: Run, ranks: int) -> list[float]:
    rows = run.tables()[-2]
    stroke = [rows[0][3] - row[3] for row in rows]
    steps, seconds, nodes, _, _, intact, broken, _ = rows[-1]
    stress = statistics.mean(row[4] for row, at in zip(rows, stroke) if at >= 0.8 * stroke[-1])
    return [seconds, steps, late_over_early(rows, stroke), stroke[-1] / rows[0][3], stress / 1e6,
            100 * broken / (intact + broken), 1e9 * seconds * ranks / (steps * nodes),
            run.ranks_usage()[1] / 1e6]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--grains", type=positive, default=1000, help="(1000)")
    parser.add_argument("--ranks", type=positive, default=2, help="(2)")
    parser.add_argument("--stick", nargs="+", choices=("spring", "viscous"), default=["spring"],
                        help="the friction laws (spring)")
    parser.add_argument("--mixed", action="store_true", help="take precision mixed")
    parser.add_argument("--repeats", type=positive, default=1, help="of each run (1)")
    parser.add_argument("--against", type=Path,
                        help="the folder of a build that runs first, with a constant step")
    options = parser.parse_args()

    cases = [("constant", options.against.resolve(), CONSTANT_STEP)] if options.against else []
    precision = "precision mixed" if options.mixed else "precision double"
    cases += [(stick, BUILD, {"safety": 1, "adapt": 100, "more": f"stick {stick}",
                              "options": precision}) for stick in options.stick]
    times: dict[str, list[float]] = {name: [] for name, _, _ in cases}
    with tempfile.TemporaryDirectory() as folder:
        sample = shells(folder, options.grains)
        print(f"{sample.nodes} nodes; progress is in {sample.folder}/log.lammps")
        print("".join(f"{name:>9}" for name in COLUMNS), flush=True)
        for name, build, values in cases * options.repeats:
            found = measures(sample.run(0, on_ranks(options.ranks), 0, build, stroke=0.5, lines=50,
                                        **values), options.ranks)
            times[name].append(found[0])
            show(name, found)
    for name in list(times)[1:]:
        show_gain(name, times[name], cases[0][0], times[cases[0][0]])


if __name__ == "__main__":
    main()
