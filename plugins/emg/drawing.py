"""Envelopes over the gait cycle, envelopes over time with their onsets, and the two normalisations."""

import textwrap
from math import ceil
from typing import TYPE_CHECKING

from gaitlab.api import Message, Result, Series, Side, Table, muscles, plotting

from .quantities import FLAGGED

if TYPE_CHECKING:
    from matplotlib.figure import Figure, SubFigure

_ROWS_IN_A_COLUMN = 16
_TALLEST_IN = 11.0


def draw(result: Result, figure: "Figure") -> None:
    muscle_curves: dict[str, list[Series]] = {}
    for series in result.series:
        if series.comparable:
            muscle_curves.setdefault(series.key, []).append(series)
    normalisation = result.table("normalisation")
    rows = ceil(len(muscle_curves) / _columns(len(muscle_curves)))
    envelopes = list(muscles.by_muscle(result.series, "envelope").values())
    envelopes.sort(key=lambda series: list(Side).index(series.side))
    most_in_a_stack = _ROWS_IN_A_COLUMN // 2 if rows else _ROWS_IN_A_COLUMN
    stacks = 2 if len(envelopes) > most_in_a_stack else 1
    heights = []
    if rows:
        heights.append(0.8 + 1.25 * rows)
    heights.append(max(2.4, 0.8 + 0.26 * ceil(len(envelopes) / stacks)))
    if normalisation:
        heights.append(2.6)
    figure.set_figheight(min(sum(heights), _TALLEST_IN))
    parts = list(figure.subfigures(len(heights), 1, height_ratios=heights, squeeze=False).flat)
    if rows:
        _draw_cycles(parts.pop(0), list(muscle_curves.values()), result.table("strides"))
    _draw_over_time(parts.pop(0), result, envelopes, stacks)
    if normalisation:
        _draw_normalisation(parts.pop(0), normalisation)


def _columns(panels: int) -> int:
    """Up to four panels a row and, past twelve, three rows; the rows are filled evenly."""
    rows = min(3, ceil(panels / 4))
    return ceil(panels / rows) if rows else 1


def _draw_cycles(part: "SubFigure", groups: list[list[Series]], strides: Table | None) -> None:
    columns = _columns(len(groups))
    grid = part.subplots(ceil(len(groups) / columns), columns, sharey=True, squeeze=False)
    foot_offs = {side: percent for side, _, percent in strides.rows} if strides else {}
    small = columns > 4
    handles = {}
    for index, axes in enumerate(grid.flat):
        if index >= len(groups):
            axes.set_axis_off()
            continue
        for series in groups[index]:
            plotting.plot_series(axes, series)
            handles[series.side.title()] = axes.lines[-1]
            foot_off_percent = foot_offs.get(series.side)
            if isinstance(foot_off_percent, float):
                axes.axvline(foot_off_percent, **{**plotting.side_style(series.side), "linewidth": 0.6})
        title = textwrap.fill(groups[index][0].label, 130 // columns, max_lines=2, placeholder="…")
        axes.set_title(title, fontsize=7 if small else 9, pad=2)
        axes.set(xlabel="", ylabel="", xlim=(0, 100), xticks=(0, 50, 100))
        axes.tick_params(labelbottom=index + columns >= len(groups), labelsize=7 if small else 8)
    grid[0, 0].set_ylim(0, max(100.0, grid[0, 0].get_ylim()[1]))
    part.supxlabel("Gait cycle (%): mean and SD; upright line at foot-off", fontsize=9)
    part.supylabel(f"EMG ({groups[0][0].unit})", fontsize=9)
    part.legend([handles[side] for side in sorted(handles)], sorted(handles), loc="outside upper right", ncols=2)


def _draw_over_time(part: "SubFigure", result: Result, envelopes: list[Series], columns: int) -> None:
    onsets = muscles.by_muscle(result.series, "onsets")
    onsets_s = []
    for muscle in muscles.by_muscle(envelopes, "envelope"):
        onsets_s.append(onsets[muscle].x.tolist() if muscle in onsets else [])
    size = ceil(len(envelopes) / columns)
    for index, axes in enumerate(part.subplots(1, columns, squeeze=False).flat):
        shown = slice(index * size, (index + 1) * size)
        muscles.draw_stack(axes, envelopes[shown], onsets_s[shown])
    title = "Envelopes" if len(result.provenance.sources) < 2 else "Envelopes of the first trial"
    title += ", each on its own scale"
    if onsets:
        title += "; upright lines are onsets"
    flagged = result.value(FLAGGED.key)
    if flagged:
        title += f". {flagged:.0f} of the channels flagged: see the warnings"
    part.suptitle(title, fontsize=9)


def _draw_normalisation(part: "SubFigure", table: Table) -> None:
    axes = part.subplots()
    labels = [textwrap.fill(str(row[0]), 14 if len(table.rows) <= 10 else 40) for row in table.rows]
    sides = [Side(Message.of(str(row[0])).arguments.get("side", Side.BOTH)) for row in table.rows]
    shares = [float(row[-1] or 0) for row in table.rows]
    bars = axes.bar(range(len(labels)), shares, 0.6, color=[plotting.COLOURS[side] for side in sides])
    axes.bar_label(bars, fmt="%.0f", fontsize=7)
    axes.axhline(100, color="#555555", linewidth=0.8, linestyle=":")
    slant, anchor = (35, "right") if len(labels) > 10 else (0, "center")
    axes.set_xticks(range(len(labels)), labels, fontsize=7, rotation=slant, ha=anchor)
    axes.margins(x=0.02 if len(labels) > 3 else 1.0, y=0.15)
    axes.set_ylabel("% of maximal")
    axes.set_title("Peak during movement against the static maximal contraction", fontsize=9)
