"""Confined crush of loose grains.

Other arguments go to peridem-mesh pack. A SOURCE among them is a scan, a folder of scans or a
built-in shape; the default is generated sand. Lengths are in metres: for scans in millimetres, add
--scale 1e-3. The defaults are --count 27 --nodes 1000 --density 1200 --fraction 0.36.
"""

from experiment import Experiment
from peridem_report.run import Run
from peridem_report.tables import BadInput


def conduct(experiment: Experiment) -> list[Run]:
    words = list(experiment.words)
    takes_value = [word.startswith("--") and word != "--preview" for word in ["", *words]]
    if all(word.startswith("--") or valued for word, valued in zip(words, takes_value)):
        words.insert(0, "sand:1e-3")
    for names, value in ((["--count"], "27"), (["--nodes", "--spacing"], "1000"),
                         (["--density"], "1200")):
        if not set(names) & set(words):
            words += [names[0], value]

    # The stroke doubles the solid fraction, so the pile starts loose. A few flaky grains may not
    # even reach that, and then start as dense as they get.
    loose = [] if {"--fraction", "--packing"} & set(words) else ["--fraction", "0.36"]
    case = experiment.case()
    try:
        case.mesh("pack", *words, *loose)
    except BadInput as error:
        if not loose or "cannot be reached" not in str(error):
            raise
        case.mesh("pack", *words)
    return [case.solve()]


if __name__ == "__main__":
    Experiment(__file__, __doc__, sizes=False).main(conduct, free=True)
