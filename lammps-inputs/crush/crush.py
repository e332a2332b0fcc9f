"""Confined crush.

Other arguments go to peridem-mesh pack. A SOURCE among them is a scan, a folder of scans or a
built-in shape; the default is generated sand. Lengths are in metres: for scans in millimetres, add
--scale 1e-3. The defaults are --count 27, and
  for m2:      --nodes 1000 --density 1200 --fraction 0.36
  for quartz:  --nodes 500 --density 2650 --container slab --walls solid --radius 1.2
"""

from typing import Sequence

import quartz
from case import Case, TooDense
from experiment import Experiment, with_defaults
from nodes import read_grains, void_ratio
from peridem_report.run import Run
from peridem_report.tables import BadInput

QUARTZ_SPEED = 9    # m/s


def crush_m2(case: Case, given: Sequence[str]) -> Run:
    words = with_defaults(given, "sand:1e-3",
                          {"--count": 27, "--nodes --spacing": 1000, "--density": 1200})

    # The stroke doubles the solid fraction, so the pile starts loose. A few flaky grains may not
    # even reach that, and then start as dense as they get.
    loose = with_defaults(words, "", {"--fraction --void-ratio --packing": 0.36})
    try:
        case.mesh("pack", *loose)
    except TooDense:
        if loose == words:
            raise
        case.mesh("pack", *words)
    return case.solve()


def crush_quartz(case: Case, given: Sequence[str]) -> Run:
    words = with_defaults(given, f"sand:{quartz.RADIUS}", {
        "--count": 27, "--nodes --spacing": 500, "--density": quartz.DENSITY, "--container": "slab",
        "--walls": "solid", "--radius": quartz.CONTACT_RADIUS})
    case.mesh("pack", *words)
    start = void_ratio(case.folder)
    if start <= quartz.CLOSED:
        raise BadInput(f"the sample starts at a void ratio of {start:.2f}, and the crush ends at "
                       f"{quartz.CLOSED}: give a larger --void-ratio")
    slab = words[words.index("--container") + 1] == "slab"
    largest = max(map(len, read_grains(case.folder / "sample.data")))
    return case.solve(material="quartz", law="mirror", speed=QUARTZ_SPEED, adapt=100,
                      strain=round((start - quartz.CLOSED) / (1 + start), 4),
                      flaws=quartz.flaws_in_spacings(largest), sides="none" if slab else "walls",
                      boundary="p p f" if slab else "f f f")


def conduct(experiment: Experiment) -> list[Run]:
    if experiment.options.material == "m2":
        return [crush_m2(experiment.case(), experiment.words)]
    experiment.page.compressions = [quartz.measured_sand("2qr")]
    return [crush_quartz(experiment.case(), experiment.words)]


if __name__ == "__main__":
    study = Experiment(__file__, __doc__, sizes=False)
    study.parser.add_argument("--material", choices=("m2", "quartz"), default="m2",
                              help="m2 is an impact on the paper's material, and quartz is a slow "
                              "crush of sand")
    study.main(conduct, free=True)
