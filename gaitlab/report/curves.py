"""The curves of a walk as pages: joint angles, loads and muscles. Give them results that carry their bands."""

from collections.abc import Mapping, Sequence

from matplotlib.figure import Figure

from gaitlab.engine.figures import DRAWING
from gaitlab.model import Result, Role, Series, Side
from gaitlab.toolkit import curve_grid, joints

WIDTH_IN = 9.0
# The layout is fixed, which halves the time that drawing takes. All are in inches.
_PANEL_HEIGHT, _BETWEEN_ROWS, _BETWEEN_COLUMNS = 1.5, 0.36, 0.62
_TO_AXIS_LABEL = 0.4
_LEFT, _RIGHT, _ABOVE, _BELOW = 0.58, 0.14, 0.52, 0.5


def angles(result: Result) -> list[Series]:
    return [curve for curve in result.series if curve.unit == joints.UNITS[Role.JOINT_ANGLE]]


def moments_and_powers(result: Result) -> list[Series]:
    return [curve for curve in result.series if curve.unit != joints.UNITS[Role.JOINT_ANGLE]]


def over_the_cycle(result: Result) -> list[Series]:
    return [curve for curve in result.series if curve.comparable]


def grid_figure(curves: Sequence[Series], foot_off: Mapping[Side, float], legend: Mapping[Side, str]) -> Figure:
    """The curves on the usual grid, three to a row."""
    rows = curve_grid.row_count(curves)
    height = _ABOVE + rows * _PANEL_HEIGHT + (rows - 1) * _BETWEEN_ROWS + _BELOW
    panel_width = (WIDTH_IN - _LEFT - _RIGHT - 2 * _BETWEEN_COLUMNS) / 3
    with DRAWING:
        figure = Figure(figsize=(WIDTH_IN, height), facecolor="white")
        figure.subplots_adjust(
            left=_LEFT / WIDTH_IN,
            right=1 - _RIGHT / WIDTH_IN,
            bottom=_BELOW / height,
            top=1 - _ABOVE / height,
            wspace=_BETWEEN_COLUMNS / panel_width,
            hspace=_BETWEEN_ROWS / _PANEL_HEIGHT,
        )
        curve_grid.draw(figure, curves, foot_off, legend)
        for axes in figure.axes:  # matplotlib would measure every tick's label to place these
            axes.yaxis.set_label_coords(-_TO_AXIS_LABEL / panel_width, 0.5)
            axes.xaxis.set_label_coords(0.5, 0)
    return figure
