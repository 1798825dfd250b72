"""The three indices by band, each band's cross-correlation, and its energy by wavelet level."""

from typing import TYPE_CHECKING

from gaitlab.api import Quantity, Result, plotting

from .quantities import BANDS, LEVELS

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_LINES = ("-", "--", ":")


def draw(result: Result, figure: "Figure") -> None:
    top, bottom = figure.subfigures(2, 1, squeeze=False)[:, 0]
    causal, symmetry, likeness = top.subplots(1, 3)
    _bars(causal, result, [band.causal_index for band in BANDS], "Causal index\n(0: no help in predicting)")
    _bars(symmetry, result, [band.symmetry_index for band in BANDS], "Symmetry index, %\n(0: the feet are alike)")
    _bars(likeness, result, [band.cross_correlation for band in BANDS], "Cross-correlation\n(1: the feet are alike)")
    symmetry.set_ylim(0, 100)
    likeness.set_ylim(0, 1.1)

    shifted, energy = bottom.subplots(1, 2, width_ratios=(3, 2))
    for band, curve, colour, line in zip(BANDS, result.series, plotting.ACCENTS, _LINES, strict=False):
        plotting.plot_series(shifted, curve, color=colour, linestyle=line, label=band.label)
        energies = [result.value(band.wavelet_feature(level, "energy").key) or float("nan") for level in LEVELS]
        energy.plot([level.upper() for level in LEVELS], energies, color=colour, linestyle=line, marker="o")
    shifted.set(title="Likeness of the feet at each shift", ylabel="Correlation", ylim=(-1.05, 1.05))
    energy.set(title="Energy by wavelet level", xlabel="Level, from quick to slow", ylabel="Energy (SD²/s)")
    energy.set_yscale("log")
    # matplotlib's own labels for a log axis are formulas, which GaitLab's figures show as plain text.
    energy.yaxis.set_major_formatter("{x:g}")
    energy.tick_params(axis="y", which="minor", labelleft=False)
    bottom.legend(loc="outside lower center", ncols=len(BANDS))


def _bars(axes: "Axes", result: Result, quantities: list[Quantity], title: str) -> None:
    found = (result.measure(quantity.key) for quantity in quantities)
    measures = [measure for measure in found if measure]
    heights = [measure.value or 0.0 for measure in measures]
    bars = axes.bar([band.label for band in BANDS], heights, 0.6, color=plotting.ACCENTS[: len(BANDS)])
    axes.bar_label(bars, [measure.text for measure in measures], padding=2)
    axes.margins(y=0.15)
    axes.set_title(title)
