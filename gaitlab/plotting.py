"""One look for all plots. The sides differ in colour and in line style, so they also part in black and white."""

from typing import TYPE_CHECKING, Any

from gaitlab.model import NormalCurve, Series, Side

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# From the Okabe-Ito palette, which people with the common colour-vision deficiencies can tell apart.
COLOURS = {Side.LEFT: "#D55E00", Side.RIGHT: "#0072B2", Side.BOTH: "#333333"}
LINES = {Side.LEFT: "-", Side.RIGHT: "--", Side.BOTH: "-"}
MARKERS = {Side.LEFT: "o", Side.RIGHT: "s", Side.BOTH: "D"}
ACCENTS = ("#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#777777")
# Opaque, since an archived PDF may hold no transparency. The paler one is for a band that is a guide only.
BAND_COLOUR, GUIDE_COLOUR = "#D4D4D4", "#EBEBEB"


def side_style(side: Side | None) -> dict[str, Any]:
    """The colour, line style and width of a ``side``, as keyword arguments for ``axes.plot``."""
    return {"color": COLOURS[side or Side.BOTH], "linestyle": LINES[side or Side.BOTH], "linewidth": 1.3}


def with_unit(label: str, unit: str) -> str:
    """The ``label`` with its ``unit`` in brackets, such as "Speed (m/s)"; without a unit, the label alone."""
    return f"{label} ({unit})" if unit else label


def plot_normal(axes: "Axes", normal: NormalCurve) -> None:
    """Draw the grey band of healthy people, ``normal``, on ``axes`` and underneath all else."""
    colour = GUIDE_COLOUR if normal.guide_only else BAND_COLOUR
    axes.fill_between(normal.x, normal.low, normal.high, color=colour, linewidth=0, zorder=-1)


def plot_series(axes: "Axes", series: Series, **style: Any) -> None:
    """Draw a ``series`` on ``axes`` in its side's style, with its SD and its band if it has them.

    The axes are labelled. ``style`` holds keyword arguments for ``axes.plot`` that replace the side's own.
    """
    name = series.label if series.side is Side.BOTH else series.side.value.capitalize()
    style = {**side_style(series.side), "label": name, **style}
    if series.normal is not None:
        plot_normal(axes, series.normal)
    if series.spread is not None:
        low, high = series.y - series.spread, series.y + series.spread
        if series.normal is None:
            axes.fill_between(series.x, low, high, color=style["color"], alpha=0.15, linewidth=0)
        else:  # a second shading would be taken for the band
            axes.plot(series.x, low, series.x, high, color=style["color"], linestyle=":", linewidth=0.5)
    axes.plot(series.x, series.y, **style)
    axes.set_xlabel(series.x_label)
    axes.set_ylabel(with_unit(series.label, series.unit))


def say(axes: "Axes", text: str) -> None:
    """Put a ``text`` on ``axes``, where a plot would have been."""
    axes.set_axis_off()
    axes.text(0.5, 0.5, text, ha="center", va="center", wrap=True, color="#555555", transform=axes.transAxes)
