"""The page of a gait report: a row for each joint, a column for each plane; then the moments and powers."""

from typing import TYPE_CHECKING

from gaitlab.api import FEET, Result, Role, Series, Side, cycles, joints, plotting

from .quantities import FOOT_OFF, LOADED, STRIDES

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

# Stretched over a whole panel, a wobble of two degrees would look like a finding.
_LEAST_SPAN = {
    joints.UNITS[Role.JOINT_ANGLE]: 25.0,
    joints.UNITS[Role.JOINT_MOMENT]: 1.0,
    joints.UNITS[Role.JOINT_POWER]: 2.0,
}
_COLUMNS = 3
_ROW_HEIGHT_IN, _CAPTIONS_HEIGHT_IN = 1.9, 0.6


def draw(result: Result, figure: "Figure") -> None:
    present = list(dict.fromkeys(series.key for series in result.series))
    places = _places(present)
    rows = 1 + max(row for row, _ in places.values())
    figure.set_figheight(min(figure.get_figheight(), _CAPTIONS_HEIGHT_IN + _ROW_HEIGHT_IN * rows))
    grid = figure.add_gridspec(rows, _COLUMNS)
    handles = {}
    for key, (row, column) in places.items():
        axes = figure.add_subplot(grid[row, column])
        curves = [series for series in result.series if series.key == key]
        for series in curves:
            plotting.plot_series(axes, series)
            handles[series.side] = axes.lines[-1]
            off = result.value(FOOT_OFF.key, series.side)
            if off is not None:
                axes.axvline(off, **{**plotting.side_style(series.side), "linewidth": 0.6})
        lowest = not any(other > row and own == column for other, own in places.values())
        _frame(axes, curves[0], lowest=lowest)
    sides = [side for side in FEET if side in handles]
    labels = [_legend_text(result, side) for side in sides]
    figure.legend([handles[side] for side in sides], labels, loc="outside upper center", ncols=2)
    figure.supxlabel(f"{cycles.CYCLE_LABEL}: mean and SD, with an upright line at foot-off", fontsize=9)


def _legend_text(result: Result, side: Side) -> str:
    count = result.value(STRIDES.key, side) or 0
    loaded = result.value(LOADED.key, side)
    text = f"{side.title()}: {count:.0f} {'stride' if count == 1 else 'strides'}"
    return text if loaded is None else f"{text}, {loaded:.0f} with moments"


def _places(keys: list[str]) -> dict[str, tuple[int, int]]:
    """The row and column of each panel. Curves of unknown meaning follow the known ones, three to a row."""
    rows: dict[tuple[bool, str], int] = {}
    places = {}
    for variable in joints.PLUG_IN_GAIT:
        if variable.key in keys:
            joint = "ankle" if variable.joint == "foot" else variable.joint  # the two share a row
            row = rows.setdefault((variable.role is Role.JOINT_ANGLE, joint), len(rows))
            places[variable.key] = (row, _COLUMNS - 1 if variable.component is None else variable.component)
    unknown = [key for key in keys if key not in places]
    for index, key in enumerate(unknown):
        places[key] = (len(rows) + index // _COLUMNS, index % _COLUMNS)
    return places


def _frame(axes: "Axes", series: Series, *, lowest: bool) -> None:
    axes.axhline(0, color="#999999", linewidth=0.6, zorder=0)
    low, high = axes.get_ylim()
    spare = max(0.0, _LEAST_SPAN[series.unit] - (high - low)) / 2
    axes.set(xlim=(0, 100), ylim=(low - spare, high + spare), xlabel="")
    axes.locator_params(axis="y", nbins=4, steps=[1, 2, 5, 10])
    axes.set_title(plotting.with_unit(series.label, series.unit), fontsize=9, pad=3)
    variable = joints.BY_KEY.get(series.key)
    axes.set_ylabel(f"+ {variable.positive}" if variable else "sign not known", fontsize=7)
    axes.tick_params(labelsize=8, labelbottom=lowest)
