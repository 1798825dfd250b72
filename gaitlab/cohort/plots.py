"""A study's box, scatter, ROC and decision-boundary plots. Groups differ in colour and in marker."""

import math
import textwrap
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from gaitlab.cohort.classification import Answer, Boundary
from gaitlab.cohort.dataset import Dataset
from gaitlab.cohort.learning.crossvalidation import BOUNDARY
from gaitlab.cohort.retest import by_session
from gaitlab.cohort.statistics.association import correlate
from gaitlab.cohort.statistics.samples import complete
from gaitlab.cohort.study import Study
from gaitlab.cohort.tables import EVERYONE, Cells, cell_text, condition_name, strata
from gaitlab.engine.figures import new_figure
from gaitlab.model import Array
from gaitlab.model.rounding import number_text
from gaitlab.plotting import ACCENTS, say

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MARKERS = "o^sDvP*X"
_LINES = ("-", "--", "-.", ":")
_GREY = "#555555"
_LIGHT_GREY = "#BBBBBB"
_FEWEST_FOR_BOX = 3  # our choice: the quartiles of two people say nothing


def _style(dataset: Dataset, group: str) -> dict[str, Any]:
    if group not in dataset.groups:
        return {"color": _GREY, "marker": "+"}
    place = dataset.groups.index(group)
    return {"color": ACCENTS[place % len(ACCENTS)], "marker": _MARKERS[place % len(_MARKERS)]}


def _dots(axes: "Axes", dataset: Dataset, group: str, points: Array) -> Any:
    return axes.scatter(points[:, 0], points[:, 1], s=18, alpha=0.85, zorder=3, **_style(dataset, group))


def _wrapped(text: str, width: int = 36) -> str:
    return textwrap.fill(text, width, max_lines=3, placeholder="…")


def _groups(dataset: Dataset) -> list[tuple[str, Dataset]]:
    """With those who are in no group, if there are any."""
    parts = {group: dataset.of_groups(group) for group in (*dataset.groups, "")}
    return [(group, part) for group, part in parts.items() if part.rows]


def _legend(axes: "Axes", handles: Sequence[Any], names: Sequence[str], **options: Any) -> None:
    """Named here, because matplotlib hides a label that starts with an underscore."""
    axes.legend(handles, [" " + _wrapped(name, 44) for name in names], frameon=True, **options)


def box_plot(axes: "Axes", dataset: Dataset, variable_id: str, condition: str | None = None) -> None:
    """Every person as a point on their group's box, in one condition or with all side by side and joined."""
    first = dataset.first_sessions()
    conditions = first.conditions if condition is None else (condition,)
    ticks: list[str] = []
    for group, part in _groups(first):
        tracks: dict[str, list[tuple[float, float]]] = {}
        for name in conditions:
            rows = [row for row in part.in_condition(name).rows if variable_id in row.values]
            if not rows and condition is None:
                continue
            values = [row.values[variable_id] for row in rows]
            places = len(ticks) + np.random.default_rng(0).uniform(-0.16, 0.16, len(rows))
            if len(values) >= _FEWEST_FOR_BOX:
                lines = {"color": "black", "linewidth": 1.6}
                axes.boxplot(values, positions=[len(ticks)], widths=0.55, showfliers=False, medianprops=lines)
            _dots(axes, dataset, group, np.column_stack([places, values]))
            for row, place, value in zip(rows, places, values, strict=True):
                tracks.setdefault(row.observation.person, []).append((place, value))
            group_name = group or ("no group" if dataset.groups else "")
            ticks.append(_tick(group_name, condition_name(name) if len(conditions) > 1 else "", len(rows)))
        if len(conditions) > 1:
            for track in tracks.values():
                axes.plot(*np.transpose(track), color=_LIGHT_GREY, linewidth=0.5, zorder=1)
    axes.set_xticks(range(len(ticks)), ticks)
    axes.set_xlim(-0.6, len(ticks) - 0.4)
    axes.set_ylabel(_wrapped(dataset.titles[variable_id]))


def _tick(group: str, condition: str, people: int) -> str:
    lines = [_wrapped(name, 14) for name in (group, condition) if name]
    return "\n".join([*lines, f"n = {people}"])


def score_plot(axes: "Axes", dataset: Dataset, variable_id: str, score: str, condition: str, group: str) -> None:
    """``group`` may be EVERYONE."""
    shown = dataset.in_condition(condition).first_sessions()
    shown = shown if group == EVERYONE else shown.of_groups(group)
    points = {name: complete(part.score(score), part.column(variable_id)) for name, part in _groups(shown)}
    points = {name: pairs for name, pairs in points.items() if len(pairs)}
    handles = [_dots(axes, dataset, name, pairs) for name, pairs in points.items()]
    if dataset.groups and points:
        _legend(axes, handles, [name or "no group" for name in points])
    found = correlate(shown.score(score), shown.column(variable_id), ranked=True)
    figures = "" if found.r is None else f"Spearman rho {number_text(found.r, 2)}, p {cell_text(found.p)}, "
    axes.set(title=f"{figures}{found.count} people", xlabel=_wrapped(score, 60))
    axes.set_ylabel(_wrapped(dataset.titles[variable_id]))


def retest_plot(axes: "Axes", dataset: Dataset, variable_id: str, condition: str, group: str) -> None:
    """The second session against the first, with the line on which they would agree."""
    shown = dataset.in_condition(condition)
    shown = shown if group == EVERYONE else shown.of_groups(group)
    tables = {name: by_session(part, variable_id) for name, part in _groups(shown)}
    tables = {name: table for name, table in tables.items() if len(table)}
    if not tables:
        say(axes, "Nobody has this measure in two sessions.")
        return
    handles = [_dots(axes, dataset, name, table) for name, table in tables.items()]
    start = float(next(iter(tables.values()))[0, 0])
    handles.append(axes.axline((start, start), slope=1, color=_GREY, linewidth=0.8))
    _legend(axes, handles, [*(name or "People" for name in tables), "No change"])
    axes.set(title=_wrapped(dataset.titles[variable_id], 50), xlabel="First session", ylabel="Second session")


def roc_plot(axes: "Axes", answers: Sequence[Answer], names: Sequence[str] = ()) -> None:
    """The curves are named after their classifiers unless ``names`` are given."""
    names = names or [item.method.title for item in answers]
    handles = []
    labels = []
    for number, (item, name) in enumerate(zip(answers, names, strict=True)):
        if item.outcome is not None:
            colour = ACCENTS[number % len(ACCENTS)]
            line = _LINES[number % len(_LINES)]
            handles += axes.plot(*item.outcome.roc(), linewidth=1.6, color=colour, linestyle=line)
            labels.append(f"{name}: AUC {item.outcome.auc.value:.2f}")
    if not handles:
        say(axes, _wrapped(f"Not available: {answers[0].reason}.", 50))
        return
    axes.plot([0, 1], [0, 1], color=_LIGHT_GREY, linewidth=0.8, zorder=0)
    _legend(axes, handles, labels, loc="lower right")
    title = _wrapped(f"{answers[0].question.sought} against {answers[0].question.other}, cross-validated", 50)
    axes.set(title=title, xlabel="1 − specificity", ylabel="Sensitivity", xlim=(-0.01, 1), ylim=(0, 1.01))


def boundary_plot(axes: "Axes", dataset: Dataset, item: Answer, drawn: Boundary | None) -> None:
    if drawn is None:
        say(axes, "" if item.outcome is None else "A decision boundary needs two measures.")
        return
    groups = item.question.other, item.question.sought
    sought = (drawn.scores > BOUNDARY).astype(float)
    colours = [_style(dataset, group)["color"] for group in groups]
    axes.contourf(drawn.x, drawn.y, sought, [-0.5, 0.5, 1.5], colors=colours, alpha=0.13)
    if sought.any() and not sought.all():
        # Just above the boundary, because a vote can lie exactly on it over a whole region.
        axes.contour(drawn.x, drawn.y, drawn.scores, [BOUNDARY + 1e-9], colors="black", linewidths=1)
    handles = [
        _dots(axes, dataset, item.question.other, drawn.points[~drawn.labels]),
        _dots(axes, dataset, item.question.sought, drawn.points[drawn.labels]),
    ]
    _legend(axes, handles, groups)
    count = len(item.question.variable_ids)
    which = f"on the 2 of its {count} measures that part the groups best" if count > 2 else ""
    axes.set_title(f"{item.method.title}, trained on everyone\n{which}".strip())
    axes.set_xlabel(_wrapped(dataset.titles[drawn.variable_ids[0]], 60))
    axes.set_ylabel(_wrapped(dataset.titles[drawn.variable_ids[1]]))


def draw_row(axes: "Axes", dataset: Dataset, key: str, row: Cells) -> None:
    """The plot for one row of the table of groups, summary, conditions, correlations or reliability."""
    variable_id = next(name for name, title in dataset.titles.items() if title == row["Measure"])
    conditions = {name: part.conditions[0] for name, part in strata(dataset)}
    shown_condition = str(row.get("Condition", ""))
    condition = conditions.get(shown_condition, "")
    group = str(row.get("Group", EVERYONE))
    if key == "correlations":
        score_plot(axes, dataset, variable_id, str(row["Score"]), condition, group)
    elif key == "reliability":
        retest_plot(axes, dataset, variable_id, condition, group)
    elif key == "conditions":
        box_plot(axes, dataset, variable_id)
    else:
        box_plot(axes, dataset, variable_id, condition)
        axes.set_title(_wrapped(shown_condition))


def rows_figure(dataset: Dataset, key: str, rows: Sequence[Cells], width_in: float, across: int = 1) -> "Figure":
    down = math.ceil(len(rows) / across)
    figure = new_figure(width_in, 2.9 * down)
    for number, row in enumerate(rows, 1):
        draw_row(figure.add_subplot(down, across, number), dataset, key, row)
    return figure


def answer_figure(study: Study, number: int, width_in: float) -> "Figure":
    """One classifier's ROC curve and decision boundary."""
    figure = new_figure(width_in, 3.1)
    left, right = figure.subplots(1, 2, width_ratios=(4, 5))
    roc_plot(left, [study.answers[number]])
    boundary_plot(right, study.dataset, study.answers[number], study.boundaries[number])
    return figure


def roc_figure(curves: Sequence[dict[str, Answer]], width_in: float) -> "Figure":
    """Up to two plots, each of classifiers by name."""
    figure = new_figure(width_in, 4.0)
    for number, named in enumerate(curves, 1):
        roc_plot(figure.add_subplot(1, 2, number), list(named.values()), list(named))
    return figure
