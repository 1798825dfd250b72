"""The Movement Analysis Profile: a pair of bars for each angle, and for the Gait Profile Score."""

from typing import TYPE_CHECKING

from gaitlab.api import FEET, Result, Side, plotting, scores

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_BAR_WIDTH, _BAND_WIDTH = 0.34, 0.88
_LEAST_HEIGHT_DEG = 15.0  # on a shorter axis, healthy scores would fill the chart


def draw(result: Result, figure: "Figure") -> None:
    axes = figure.add_subplot()
    shown = {score: angle.label.replace(" ", "\n") for angle, score in scores.GVS.items()}
    shown[scores.GPS] = "Gait Profile\nScore"
    for side, offset in zip(FEET, (-_BAR_WIDTH / 2, _BAR_WIDTH / 2), strict=True):
        places = [place + offset for place in range(len(shown))]
        values = [result.value(quantity.key, side) for quantity in shown]
        heights = [value or 0.0 for value in values]
        texts = ["n/a" if value is None else f"{value:.1f}" for value in values]
        # The right side's bars are hollow, so that the sides also part in black and white.
        colour = plotting.COLOURS[side]
        fill = colour if side is Side.LEFT else "white"
        bars = axes.bar(places, heights, _BAR_WIDTH, color=fill, edgecolor=colour, label=_side_label(result, side))
        axes.bar_label(bars, texts, fontsize=7, padding=1)
    highest = {measure.key: measure.normal[1] for measure in result.measures if measure.normal}
    if highest:
        heights = [highest.get(quantity.key, 0.0) for quantity in shown]
        axes.bar(
            range(len(shown)), heights, _BAND_WIDTH, color=plotting.BAND_COLOUR, zorder=0, label="Reference, to 95th"
        )
    axes.set_xticks(range(len(shown)), list(shown.values()), fontsize=8)
    axes.set_ylim(0, max(_LEAST_HEIGHT_DEG, 1.05 * axes.get_ylim()[1]))
    axes.set_ylabel("Distance from the controls (°)")
    axes.set_title(f"Controls: {result.provenance.parameters.get(scores.CONTROLS_SETTING, '')}", loc="left")
    axes.legend(loc="lower right", bbox_to_anchor=(1, 1), ncols=3, borderaxespad=0.1)


def _side_label(result: Result, side: Side) -> str:
    index = result.value(scores.GDI.key, side)
    return side.title() if index is None else f"{side.title()}: GDI {index:.1f}"
