"""The page of a gait report: a row for each joint, a column for each plane, each curve over its grey band."""

import textwrap
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

from gaitlab import plotting
from gaitlab.model import FEET, Result, Role, Series, Side
from gaitlab.toolkit import joints
from gaitlab.toolkit.cycles import CYCLE_LABEL

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

__all__ = ["directions", "draw", "foot_offs", "row_count", "stride_counts"]

_COLUMNS = 3
_TITLE_LETTERS = 38  # that fit above a panel
_BOTH_DIRECTIONS_IN = 1.6  # in a lower row, the words for both directions would run into the next row's
# Stretched over a whole panel, a wobble of two degrees would look like a finding.
_LEAST_SPAN = {
    joints.UNITS[Role.JOINT_ANGLE]: 25.0,
    joints.UNITS[Role.JOINT_MOMENT]: 1.0,
    joints.UNITS[Role.JOINT_POWER]: 2.0,
}


def row_count(curves: Sequence[Series]) -> int:
    """How many rows of panels ``draw`` makes for these ``curves``."""
    return 1 + max(row for row, _ in _places(curves).values())


def draw(
    figure: "Figure", curves: Sequence[Series], foot_off: Mapping[Side, float], legend: Mapping[Side, str]
) -> None:
    """Draw a panel on the ``figure`` for each key of the ``curves``.

    ``foot_off`` has each leg's foot-off in percent of the cycle, and ``legend`` names each leg.
    """
    places = _places(curves)
    grid = figure.add_gridspec(row_count(curves), _COLUMNS)
    names_both = figure.get_figheight() / row_count(curves) >= _BOTH_DIRECTIONS_IN
    lines = {}
    for key, (row, column) in places.items():
        axes = figure.add_subplot(grid[row, column], gid=key)
        own = [curve for curve in curves if curve.key == key]
        for curve in own:
            plotting.plot_series(axes, curve)
            lines[curve.side] = axes.lines[-1]
            if curve.side in foot_off and curve.x_label == CYCLE_LABEL:
                axes.axvline(foot_off[curve.side], **{**plotting.side_style(curve.side), "linewidth": 0.6})
        is_lowest = not any(other > row and same == column for other, same in places.values())
        _frame(axes, own[0], is_lowest)
        axes.set_ylabel(directions(own[0], names_both), fontsize=7)
    sides = [side for side in FEET if side in lines]
    names = [legend.get(side, side.title()) for side in sides]
    figure.legend([lines[side] for side in sides], names, loc="outside upper center", ncols=2, borderaxespad=0.1)
    caption = f"{CYCLE_LABEL}: mean and SD" + (", with an upright line at foot-off" if foot_off else "")
    figure.supxlabel(caption, fontsize=9)


def foot_offs(result: Result) -> dict[Side, float]:
    """Each leg's foot-off in percent of the cycle, from a ``result`` of the joint analysis."""
    percents = {side: result.value(joints.FOOT_OFF_KEY, side) for side in FEET}
    return {side: percent for side, percent in percents.items() if percent is not None}


def stride_counts(result: Result, with_moments: bool = True) -> dict[Side, str]:
    """A legend for a ``result`` of the joint analysis, such as "Left: 4 strides, 2 with moments".

    Without ``with_moments``, the second count is left out.
    """
    legend = {}
    for side in FEET:
        count = result.value(joints.STRIDES_KEY, side) or 0
        loaded = result.value(joints.LOADED_KEY, side)
        legend[side] = f"{side.title()}: {count:.0f} {'stride' if count == 1 else 'strides'}"
        if with_moments and loaded is not None:
            legend[side] += f", {loaded:.0f} with moments"
    return legend


def directions(curve: Series, both: bool = True) -> str:
    """Which way is which on the upright axis of a ``curve``, in words. A small panel has no room for ``both``."""
    variable = joints.BY_KEY.get(curve.key)
    if variable is not None:
        # "This side" need not be said twice.
        negative = variable.negative.removeprefix("this side ")
        return f"← {negative}   {variable.positive} →" if both else f"{variable.positive} →"
    return "sign not known" if curve.unit in joints.UNITS.values() else ""


def _places(curves: Sequence[Series]) -> dict[str, tuple[int, int]]:
    """The row and column of each panel. Other curves follow the known joint curves, three to a row."""
    keys = list(dict.fromkeys(curve.key for curve in curves))
    rows: dict[tuple[bool, str], int] = {}
    places = {}
    for variable in joints.PLUG_IN_GAIT:
        if variable.key in keys:
            joint = "ankle" if variable.joint == "foot" else variable.joint  # the two share a row
            row = rows.setdefault((variable.role is Role.JOINT_ANGLE, joint), len(rows))
            places[variable.key] = (row, _COLUMNS - 1 if variable.component is None else variable.component)
    others = [key for key in keys if key not in places]
    for index, key in enumerate(others):
        places[key] = (len(rows) + index // _COLUMNS, index % _COLUMNS)
    return places


def _frame(axes: "Axes", curve: Series, is_lowest: bool) -> None:
    axes.axhline(0, color="#999999", linewidth=0.6, zorder=0)
    low, high = axes.get_ylim()
    spare = max(0.0, _LEAST_SPAN.get(curve.unit, 0.0) - (high - low)) / 2
    axes.set(xlim=(0, 100), ylim=(low - spare, high + spare), xlabel="", xticks=(0, 25, 50, 75, 100))
    axes.locator_params(axis="y", nbins=4, steps=[1, 2, 5, 10])
    title = plotting.with_unit(curve.label, curve.unit)
    if curve.x_label != CYCLE_LABEL:
        title += f", over {curve.x_label.lower()}"
    # A stated height spares matplotlib measuring every tick label to find one.
    axes.set_title(textwrap.fill(title, _TITLE_LETTERS, max_lines=2, placeholder="…"), fontsize=9, pad=3, y=1)
    axes.tick_params(labelsize=8, labelbottom=is_lowest)
