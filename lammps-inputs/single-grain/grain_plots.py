"""The statistics of the grains' strengths, and their plots."""

from typing import Any, Callable, Sequence

import numpy as np
from scipy.stats import weibull_min

from experiment import Experiment
from grain_series import Series
from peridem_report.curves import panels
from peridem_report.render import halve
from peridem_report.scene import Nodes, Scene
from peridem_report.tables import Array

STRENGTH = "Strength F / d² (MPa)"


def weibull_modulus(strengths: Array) -> float:
    """By maximum likelihood."""
    return float(weibull_min.fit(strengths / strengths.mean(), 3, floc=0)[0])


def size_exponent(sized: Sequence[Series], middle: Callable[[Array], Any] = np.mean) -> float:
    """Through the series' middles."""
    logs = np.log([(middle(series.sizes), middle(series.strengths)) for series in sized])
    return float(np.polyfit(logs[:, 0], logs[:, 1], 1)[0])


def plot_survival(experiment: Experiment, found: Sequence[Series]) -> None:
    plain, straight = experiment.plot(
        "survival", "Survival", "On the right, Weibull's law is a straight line, whose slope is "
        "the modulus m.", (STRENGTH, "Grains that survive, P"), (STRENGTH, "ln(1 / P)"))
    for series in found:
        strengths, modulus = np.sort(series.strengths) / 1e6, weibull_modulus(series.strengths)
        surviving = 1 - np.arange(1, len(strengths) + 1) / (len(strengths) + 1)
        dots, = plain.plot(strengths, surviving, "o", markersize=4,
                           label=f"{series.label}, m = {modulus:.1f}")
        risk = strengths**modulus / np.mean(strengths**modulus)
        straight.loglog(strengths, -np.log(surviving), "o", strengths, risk, "-", markersize=4,
                        linewidth=1, color=dots.get_color())
    straight.set_ylim(0.01, 10)


def plot_sizes(experiment: Experiment, sized: Sequence[Series]) -> None:
    sizes, pieces = experiment.plot(
        "sizes", "Strength against size, and the pieces", "The pieces are those at the moment at "
        "which each grain had split.", ("d (mm)", STRENGTH),
        ("Piece, from the largest down", "Share of the grain (%)"))
    for series in sized:
        dots, = sizes.loglog(1e3 * series.sizes, series.strengths / 1e6, "o", markersize=4,
                             label=series.label)
        for test in series.tests:
            pieces.semilogy(range(1, 1 + len(test.pieces[:8])), 100 * test.pieces[:8], ".-",
                            color=dots.get_color(), linewidth=0.5, alpha=0.6)
    if len(sized) > 1:
        sizes.plot([1e3 * each.sizes.mean() for each in sized],
                   [each.strengths.mean() / 1e6 for each in sized], "k_-", markersize=20,
                   label=f"Means: exponent {size_exponent(sized):.2f}")


def plot_gallery(experiment: Experiment, series: Series) -> None:
    tests = series.tests[:12]
    figure, frames = panels(-(-len(tests) // 4), 4, 2.6)
    for axes in frames:
        axes.set_axis_off()
    for axes, test, strength in zip(frames, tests, series.strengths):
        first, last = (Nodes(test.run, test.run.frames[k]) for k in (0, -1))
        image = Scene(test.run, first, last, None).sample(last, 600)["fragment"]
        axes.imshow(np.clip(halve(image), 0, 1))
        axes.set_title(f"Grain {test.grain}: {strength / 1e6:.3g} MPa", fontsize=10)
    experiment.exhibit(figure, "pieces", "The broken grains", "Each piece has its own colour.")
