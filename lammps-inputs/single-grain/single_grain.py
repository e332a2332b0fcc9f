"""Single grains between two platens.

Other arguments go to peridem-mesh pack. A SOURCE among them is a scan, a folder of scans or a
built-in shape; the default is generated sand. Lengths are in metres: for scans in millimetres, add
--scale 1e-3.
"""

import numpy as np

import quartz
from experiment import Experiment, positive, sources_and_options
from grain_plots import plot_gallery, plot_sizes, plot_survival, size_exponent, weibull_modulus
from grain_series import Grains, Series
from peridem_report.run import Run
from peridem_report.tables import BadInput, write_table
from sand_file import write_sand_file

SIZES = (2.5**-0.5, 1, 2.5**0.5)


def coefficients(experiment: Experiment, grains: Grains, stretch: float, strength: float) -> str:
    def value(name: str) -> str:
        return f"{experiment.value(name, quartz.default(name)):g}"

    size = experiment.value("flaws", grains.flaws / grains.spacing) * grains.spacing
    limit = f"stretch {stretch:.4g}"
    if size > 0:
        limit += f" flaws {size:.6g} {value('exponent')} {value('seed')}"
    if float(value("weibull")) > 0:
        limit += f" weibull {value('weibull')} {value('seed')}"
    style, elastic, remark = "peridem/pmb", f"youngs {value('youngs')}", ""
    if float(value("poisson")) != -1:
        style, elastic = "peridem/lps", f"{elastic} poisson {value('poisson')}"
        remark = "# Give peridem/lps the keyword correction surface, as the fit did.\n"
    return (f"# A mean strength of {strength / 1e6:.4g} MPa. Pack with --spacing "
            f"{grains.spacing:.6g} --radius {grains.radius:g}, or with the same --nodes.\n{remark}"
            f"pair_coeff * * {style} horizon $({value('horizon')}*v_spacing) {elastic} {limit}\n"
            f"pair_coeff * * peridem/contact factor {value('factor')} friction {value('friction')} "
            f"damping {value('damping')} radius $({grains.radius:g}*v_spacing)\n")


def describe_sand(experiment: Experiment, grains: Grains, words: list[str], stretch: float) -> None:
    """For --sand of the laboratory tests."""
    options = experiment.options
    values = {"scale": options.scale, "density": options.density, "stretch": stretch,
              "flaws": experiment.value("flaws", grains.flaws / grains.spacing) * grains.spacing,
              **{name: experiment.value(name, quartz.default(name))
                 for name in ("youngs", "poisson", "friction")}}
    for name in ("flaws", "poisson"):
        if values[name] < 0 or (name == "flaws" and values[name] == 0):
            del values[name]
    write_sand_file(experiment.output / "sand.ini",
                    f"Its grains have a mean strength of {options.strength / 1e6:.4g} MPa.",
                    *sources_and_options(words), values)


def summarise(experiment: Experiment, series: Series, expected: str = "") -> None:
    result, label, strengths = experiment.result, series.label, series.strengths
    result("Mean strength", label, strengths.mean() / 1e6, "MPa", expected)
    result("Its standard error", label, strengths.std(ddof=1) / len(strengths)**0.5 / 1e6, "MPa")
    result("Weibull modulus", label, weibull_modulus(strengths), "", "2 to 5 for sand")
    result("Grains that split", label, 100 * np.mean([test.split for test in series.tests]), "%")
    result("Single nodes, median", label,
           100 * np.median([test.single_nodes for test in series.tests]), "%")


def conduct(experiment: Experiment) -> list[Run]:
    options, words = experiment.options, list(experiment.words)
    fixed = {"gc", "grain", "turn", "sample", *["stretch", "correction"] * bool(options.strength)}
    if fixed := fixed & set(dict(options.var)):
        raise BadInput(f"the variable {min(fixed)} cannot be set here")
    if options.strength is not None and not 1e4 < options.strength < 1e10:
        raise BadInput("--strength is in Pa, such as 80e6")
    if not sources_and_options(words)[0]:
        words.insert(0, f"sand:{quartz.RADIUS / options.scale}")
    count, nodes = experiment.pick(check=(6, 500), small=(30, 1000), paper=(100, 4000))
    count, nodes = options.count or count, options.nodes or nodes
    if count < 3:
        raise BadInput("--count needs at least 3 grains")
    mesh = ["--spacing", options.spacing] if options.spacing else ["--nodes", nodes]

    # Every other grain is kept back, to confirm the fit.
    step = 2 if options.strength else 1
    grains = Grains(experiment, "grains", [*words, *mesh], step * count)
    stretch = (quartz.FIRST_GUESS if options.strength
               else experiment.value("stretch", quartz.default("stretch")))
    found = [first := grains.crush("trial" if options.strength else "usual", stretch,
                                   slice(0, None, step))]
    summarise(experiment, first)
    if options.strength:
        stretch *= options.strength / first.strengths.mean()
        experiment.result("Stretch, fitted to the mean strength", "confirmed", stretch, "")
        found.append(grains.crush("confirmed", stretch, slice(1, None, 2)))
        summarise(experiment, found[-1], f"{options.strength / 1e6:.4g} MPa")
    usual = found[-1]

    if options.refine:
        fine = Grains(experiment, "fine-grains", [*words, "--spacing", grains.spacing / 4**(1 / 3)],
                      step * count)
        found.append(fine.crush("refined", stretch, slice(step - 1, None, step)))
        summarise(experiment, found[-1], f"{usual.strengths.mean() / 1e6:.4g} MPa")

    sized = [usual]
    if options.sizes:
        # One material serves all, so its flaws are those of the largest grains.
        sized = [Grains(experiment, f"grains-{size:.2f}", [*words, "--spacing", grains.spacing],
                        count, size).crush(f"size-{size:.2f}", stretch,
                                           flaws=max(SIZES) * grains.flaws) for size in SIZES]
        for series in sized:
            summarise(experiment, series)
        experiment.result("Exponent of the strength against the size", "sizes",
                          size_exponent(sized), "", "about -1 for sand")
        experiment.result("The same through the medians", "sizes", size_exponent(sized, np.median),
                          "")
        found += sized

    plot_survival(experiment, found)
    plot_sizes(experiment, sized)
    plot_gallery(experiment, usual)
    shown = [test.run for test in usual.tests[:3]]
    if experiment.unfinished:    # nothing in these files would say so
        return shown
    write_table(experiment.output / "grains.csv",
                ["series", "grain", "diameter (m)", "height (m)", "force (N)", "strength (Pa)",
                 "largest piece", "second piece", "single nodes", "pieces"],
                ([series.label, test.grain, test.diameter, test.height, test.force, strength,
                  *map(float, [*test.pieces, 0][:2]), test.single_nodes, len(test.pieces)]
                 for series in found for test, strength in zip(series.tests, series.strengths)))
    if options.strength:
        text = coefficients(experiment, grains, stretch, options.strength)
        (experiment.output / "coefficients.lmp").write_text(text)
        describe_sand(experiment, grains, words, stretch)
        experiment.closing_words = (
            f"\nIn {experiment.output / 'coefficients.lmp'}:\n{text}"
            f"The laboratory's tests take --sand {experiment.output / 'sand.ini'}\n")
    return shown


if __name__ == "__main__":
    study = Experiment(__file__, __doc__)
    add = study.parser.add_argument
    add("--strength", metavar="PA", type=float,
        help="the measured mean of F / d^2, in Pa; the stretch is fitted to it, and checked on "
        "other grains")
    add("--by", choices=("diameter", "height"), default="diameter",
        help="whether d is the diameter of a sphere of the grain's volume (the default), or the "
        "platens' first gap")
    add("--count", metavar="N", type=positive,
        help="the number of grains in a series (default: set by --size)")
    add("--nodes", metavar="N", type=positive,
        help="the number of nodes in a grain (default: set by --size)")
    add("--spacing", metavar="H", type=float,
        help="the distance between nodes, in place of --nodes")
    add("--method", choices=("lattice", "tets"), default="lattice",
        help="how the nodes are placed, as in peridem-mesh")
    add("--scale", metavar="S", type=float, default=1,
        help="the factor that turns the scans' lengths into metres")
    add("--density", metavar="RHO", type=float, default=quartz.DENSITY,
        help="the grains' density, in kg/m^3 (default: %(default)s)")
    add("--refine", action="store_true", help="repeat the test with four times the nodes")
    add("--sizes", action="store_true",
        help="repeat the test at three grain sizes, which span a factor of 2.5")
    study.main(conduct, free=True)
