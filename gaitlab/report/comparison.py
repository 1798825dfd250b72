"""Visits and conditions compared: curves overlaid, and a trend for each measure. The window shows the same figures."""

import math
import textwrap
from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import date

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from gaitlab._examination import treatments_within
from gaitlab.engine.figures import DRAWING, new_figure
from gaitlab.model import Result, Series, Side, Treatment, Visit
from gaitlab.plotting import BAND_COLOUR, COLOURS, MARKERS, plot_series, side_style, with_unit
from gaitlab.present.text import day_text, one_line
from gaitlab.report._treatment_marks import add_treatments_key, mark_treatments
from gaitlab.report.overview import is_path, one_trial_note, unit_label
from gaitlab.toolkit.curve_grid import directions
from gaitlab.toolkit.cycles import CYCLE_LABEL
from gaitlab.visit.results import VisitResults, conditions_text, differences, history
from gaitlab.visit.rows import MeasureRow

DayLabel = Callable[[date], str]

MOST_PANELS = 12
_MOST_DATES = 6  # under a trend; between them the visits go unnamed
_DASHES = ((0, (4, 2)), (0, (1, 1.2)), (0, (6, 1.5, 1, 1.5)))
MOST_OVERLAID = len(_DASHES)
_LEAST_SPAN_SHARE = 0.1  # of a trend's values


def curves_figure(
    result: Result, visit: Visit, earlier: Sequence[VisitResults], width_in: float = 9.0, label: DayLabel = day_text
) -> Figure | None:
    """Each comparable curve over those of the last three visits, a panel for each side. None if there are none."""
    past = history(result, earlier)[::-1][:MOST_OVERLAID]
    olds = [(label(then.day), old.series) for then, old in past]
    curves = [replace(one, label=one.label + one_trial_note(result, one)) for one in result.series if one.comparable]
    return overlay_figure([(f"This visit ({label(visit.day)})", curves), *olds], width_in, MOST_PANELS)


def overlay_figure(
    named: Sequence[tuple[str, Sequence[Series]]], width_in: float = 9.0, most_panels: int | None = None
) -> Figure | None:
    """The first curves in their sides' colours, with the others over them in black. None if they share no curve."""
    (first_name, first), *others = named
    curves = [curve for curve in first if any(_like(curve, own) for _, own in others)]
    keys = list(dict.fromkeys(curve.key for curve in curves))
    curves = sorted(curves, key=lambda curve: keys.index(curve.key))[:most_panels]
    if not curves:
        return None
    columns = 4
    if len(curves) < 6:
        columns = 3 if len(curves) == 3 else 2
    with DRAWING:
        figure, panels = _grid(len(curves), columns, width_in, 1.65 if columns == 4 else 2.2)
        shared: dict[str, Axes] = {}
        for axes, curve in zip(panels, curves, strict=True):
            if shared.setdefault(curve.key, axes) is not axes:
                axes.sharey(shared[curve.key])
            # Beside the band and the other curves, an SD would be one line too many.
            plain = curve if curve.normal is None else replace(curve, spread=None)
            plot_series(axes, plain, label=first_name, linestyle="-", linewidth=1.9)
            for (name, own), dashes in zip(others, _DASHES, strict=False):
                if other := _like(curve, own):
                    axes.plot(other.x, other.y, color="#222222", linestyle=dashes, linewidth=1.2, label=name)
            _label_overlay(axes, curve, letters=round(112 / columns), is_lowest=axes in panels[-columns:])
        _legend(figure, panels)
        for handle in figure.legends[0].legend_handles[:1]:
            handle.set_color("#777777")  # type: ignore[union-attr]
    return figure


def _label_overlay(axes: Axes, curve: Series, letters: int, is_lowest: bool) -> None:
    title = curve.label if curve.side is Side.BOTH else f"{curve.label}, {curve.side}"
    if directions(curve):
        title = with_unit(title, curve.unit)
        axes.set_ylabel(directions(curve, both=False), fontsize=8)
    else:
        axes.set_ylabel(unit_label(curve))
    axes.set_title(textwrap.fill(title, letters), fontsize=9)
    if curve.x_label == CYCLE_LABEL:
        axes.set(xlim=(0, 100), xlabel=CYCLE_LABEL if is_lowest else "")
    if is_path(curve):
        axes.set_aspect("equal", adjustable="datalim")


def trend_figure(
    result: Result,
    visit: Visit,
    earlier: Sequence[VisitResults],
    rows: Sequence[MeasureRow],
    width_in: float = 9.0,
    label: DayLabel = day_text,
    treatments: Sequence[Treatment] = (),
) -> Figure | None:
    """A panel for each row: its values at all the visits, over today's reference band. None at a first visit.

    A hollow marker is a visit whose conditions, device or settings differ from today's. The patient's
    ``treatments`` are marked between the visits.
    """
    return trends_figure([(result, row) for row in rows], visit, earlier, width_in, label, treatments)


def trends_figure(
    rows: Sequence[tuple[Result, MeasureRow]],
    visit: Visit,
    earlier: Sequence[VisitResults],
    width_in: float = 9.0,
    label: DayLabel = day_text,
    treatments: Sequence[Treatment] = (),
) -> Figure | None:
    """The same, for rows of several results. A panel names its conditions where they differ from the first's."""
    pasts = {result: history(result, earlier) for result in dict.fromkeys(result for result, _ in rows)}
    rows = [(result, row) for result, row in rows if _was_measured(row, pasts[result])]
    if not rows:
        return None
    unlike = {result: [bool(differences(result, one)) for _, one in past] for result, past in pasts.items()}
    several = len({conditions_text(result) for result, _ in rows}) > 1
    first_day = min(pasts[result][0][0].day for result, _ in rows)
    marked = treatments_within(treatments, first_day, visit.day)
    with DRAWING:
        figure, panels = _grid(len(rows), 3 if len(rows) in (3, 5, 6, 9) else 4, width_in, 1.75)
        for axes, (result, row) in zip(panels, rows, strict=True):
            visits = [*pasts[result], (visit, result)]
            _trend(axes, row, [one for _, one in visits], unlike[result])
            if several and conditions_text(result):
                axes.set_title(f"{axes.get_title()}\n{one_line(conditions_text(result), 34)}", fontsize=8)
            _name_visits(axes, [label(one.day) for one, _ in visits])
            mark_treatments(axes, [one.day for one, _ in visits], marked)
        _legend(figure, panels)
        add_treatments_key(figure, marked)
    return figure


def _was_measured(row: MeasureRow, past: Sequence[tuple[Visit, Result]]) -> bool:
    return any(_value(row, side, old) is not None for side in row.judged for _, old in past)


def _name_visits(axes: Axes, names: Sequence[str]) -> None:
    places = range(len(names) - 1, -1, -math.ceil(len(names) / _MOST_DATES))  # this visit is always named
    tilt = {"rotation": 25, "ha": "right", "rotation_mode": "anchor"} if len(names) > 2 else {}
    axes.set_xticks(places, [names[place] for place in places], fontsize=7.5, **tilt)  # type: ignore[arg-type]


def _trend(axes: Axes, row: MeasureRow, results: Sequence[Result], unlike: Sequence[bool]) -> None:
    if row.reference is not None:
        band = row.reference.band
        axes.axhspan(band.low, band.high, color=BAND_COLOUR, linewidth=0, label="Reference, 5th–95th percentile")
        axes.axhline(band.median, color="white", linewidth=1.5)
    for side in row.judged:
        values = [math.nan if (value := _value(row, side, one)) is None else value for one in results]
        name = "Patient" if side is Side.BOTH else side.capitalize()
        axes.plot(values, marker=MARKERS[side], markersize=5, label=name, **side_style(side))
        if hollow := [index for index, differs in enumerate(unlike) if differs]:
            style = {"marker": MARKERS[side], "markersize": 5, "linestyle": "", "color": COLOURS[side]}
            axes.plot(hollow, [values[index] for index in hollow], markerfacecolor="white", **style)  # type: ignore[arg-type]
    if any(unlike):
        axes.plot([], [], "o", color="#333333", markerfacecolor="white", label="Recorded differently from this visit")
    axes.set_title(textwrap.fill(with_unit(row.label, row.unit), 28), fontsize=9)
    axes.set_xlim(-0.4, len(results) - 0.6)
    axes.margins(y=0.15)
    # Without a least range, the axis would blow up a change of a thousandth to the panel's whole height.
    low, high = axes.get_ylim()
    middle = (low + high) / 2
    if high - low < _LEAST_SPAN_SHARE * abs(middle):
        half = _LEAST_SPAN_SHARE * abs(middle) / 2
        axes.set_ylim(middle - half, middle + half)
    axes.locator_params(axis="y", nbins=4)


def _value(row: MeasureRow, side: Side, result: Result) -> float | None:
    measure = result.measure(row.key, side)
    return measure.value if measure is not None and measure.unit == row.unit else None


def _like(curve: Series, others: Sequence[Series]) -> Series | None:
    wanted = (curve.key, curve.side, curve.unit, curve.x_label)
    return next((other for other in others if (other.key, other.side, other.unit, other.x_label) == wanted), None)


def _grid(count: int, columns: int, width_in: float, row_in: float) -> tuple[Figure, list[Axes]]:
    columns = min(columns, max(count, 2))
    rows = math.ceil(count / columns)
    figure = new_figure(width_in, rows * row_in + 0.4)
    return figure, [figure.add_subplot(rows, columns, index + 1) for index in range(count)]


def _legend(figure: Figure, panels: Sequence[Axes]) -> None:
    entries = {name: handle for axes in panels for handle, name in zip(*axes.get_legend_handles_labels(), strict=True)}
    figure.legend(list(entries.values()), list(entries), loc="outside lower center", ncols=len(entries))
