"""The joint angles, and under them the moments and powers."""

from typing import TYPE_CHECKING

from gaitlab.api import Result, curve_grid

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_ROW_HEIGHT_IN, _CAPTIONS_HEIGHT_IN = 1.9, 0.6


def draw(result: Result, figure: "Figure") -> None:
    height_in = _CAPTIONS_HEIGHT_IN + _ROW_HEIGHT_IN * curve_grid.row_count(result.series)
    figure.set_figheight(min(figure.get_figheight(), height_in))
    curve_grid.draw(figure, result.series, curve_grid.foot_offs(result), curve_grid.stride_counts(result))
