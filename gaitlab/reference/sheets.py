"""A reference set or test-retest figures from a sheet: details in two columns, then a table of measures."""

import re
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

from gaitlab.contract import Plugin, describe
from gaitlab.engine.catalog import installed
from gaitlab.model import CONDITION_CHOICES, Conditions, Device, ParameterError, Quantity, ReadError, Scalar
from gaitlab.reference import _sheet_cells as cells
from gaitlab.reference._sheet_cells import Row, plain
from gaitlab.reference._sheet_figures import check_row, figures
from gaitlab.reference._sheet_scale import check_scale
from gaitlab.reference._sheet_totals import summary_names
from gaitlab.reference.grid import read_grids, write_grid
from gaitlab.reference.model import Group, ReferenceSet
from gaitlab.reference.protocol import is_method

_DEVICES = {device.value.replace("_", " "): device for device in Device}
_DETAILS = {
    "Name": "Required. Shown in the report",
    "Source": "Required. Who recorded or published the figures",
    "People": "Who they were",
    "Number of people": "Required, unless the table has a row for each person",
    "Youngest (years)": "Optional. Patients well outside the range get no band",
    "Oldest (years)": "Optional",
    "Device": f"Required. One of: {', '.join(name for name in _DEVICES if name != 'unknown')}",
    "Make of device": "Optional",
    "Protocol": "What the people did",
    "Shortest recording (s)": "Required. Shorter recordings get no band",
    "Longest recording (s)": "Required",
    "Eyes": "open or closed; for standing",
    "Surface": "firm or foam; for standing",
    "Retest on the same day": "yes or no. Required with MDC, SEM or Retest",
    "Settings": "Those that differ from GaitLab's defaults, such as: lowpass_hz=10; seed=1",
}
_COLUMNS = (
    "Analysis", "Measure", "Label", "Unit", "Side", "5th percentile", "Median", "95th percentile", "Mean", "SD",
    "MDC", "SEM", "Person", "Value", "Retest",
)  # fmt: skip
_HOW = (
    "Fill in the measures that you have: the three percentiles, or Mean and SD; and MDC or SEM if known.",
    "Or copy a measure's row for each person, and fill in Person, Value and perhaps Retest.",
    "Side is 'each' (the figures are for one foot or leg), 'left', 'right' or 'both'. Empty serves for all of these.",
)
# Whether a row is for one foot, for both together, or for each of those.
_SIDES = {"": (True, False), "both": (False,), "each": (True,), "left": (True,), "right": (True,)}

# The rows of each quantity, for one foot (True) or for both together.
Measures = dict[tuple[Quantity, bool], list[Row]]


def write_template(path: str | Path, analyses: Sequence[str] = ()) -> None:
    """An empty sheet (.xlsx or .csv) with a row for each measure of the analyses, by default the clinical ones."""
    catalog = installed()
    plugins = [catalog.get(name) for name in analyses] or [plugin for plugin in catalog.plugins if not plugin.research]
    details = [(caption, "", hint) for caption, hint in _DETAILS.items()]
    advice = [("", "", line) for line in _HOW]
    top = [*details, (), *advice, ()]
    measures = []
    for plugin in plugins:
        measures += [(plugin.id, one.key, one.label, one.unit) for one in plugin.quantities]
    write_grid(Path(path), [*top, _COLUMNS, *measures], heading=len(top))


def read_sheet(path: Path, known: Sequence[ReferenceSet] = ()) -> ReferenceSet:
    """Raises ReadError, naming the row where there is one. Figures far from the ``known`` sets' are refused."""
    for grid in read_grids(path):
        for index, line in enumerate(grid):
            columns = [plain(cell) for cell in line]
            if {"analysis", "measure"} <= set(columns):
                details = {plain(row[0]): row[1] for row in grid[:index] if len(row) > 1}
                try:
                    return _reference(details, _rows(columns, grid[index + 1 :], first=index + 2), known)
                except (ValueError, ParameterError) as error:
                    raise ReadError(path, str(error), "Correct the sheet and import it again.") from error
    raise ReadError(path, "it has no table with the columns Analysis and Measure", "Start from GaitLab's template.")


def _rows(columns: Sequence[str], lines: Sequence[Sequence[str]], first: int) -> list[Row]:
    for name in map(plain, _COLUMNS):
        if columns.count(name) > 1:
            raise ValueError(f"the column '{name}' is there twice")
    rows: list[Row] = []
    for number, line in enumerate(lines, first):
        if len(line) > len(columns) and any(line):  # even empty ones: a decimal comma has moved the figures along
            raise ValueError(f"row {number} has more cells than the table has columns")
        row = defaultdict(str, zip(columns, line, strict=False), line=str(number))
        if any(row[name] for name in cells.FIGURES):
            rows.append(row)
    # Beside each person's values, a total or a mean is not one more person.
    summaries = summary_names(row["person"] or row["analysis"] for row in rows)
    rows = [row for row in rows if not (row["value"] and (row["person"] or row["analysis"]) in summaries)]
    if not rows:
        raise ValueError("no measure has any figures")
    cells.check_decimal_marks(rows)
    return rows


def _reference(details: Row, rows: Sequence[Row], known: Sequence[ReferenceSet]) -> ReferenceSet:
    name = cells.required(details, "Name")
    source = cells.required(details, "Source")
    device = cells.choice(cells.required(details, "Device"), "Device", list(_DEVICES))
    conditions = Conditions(eyes=_condition(details, "eyes"), surface=_condition(details, "surface"))
    measures = _by_analysis(rows, known)
    plugins = [installed().get(analysis) for analysis in measures]
    settings = _settings(details.get("settings", ""), plugins)
    groups = []
    for analysis, own in measures.items():
        found = [figures(details, quantity, per_side, its_rows) for (quantity, per_side), its_rows in own.items()]
        group = Group(
            analysis,
            _DEVICES[device],
            cells.span(details, "Shortest recording (s)", "Longest recording (s)"),
            ages=_ages(details),
            conditions=conditions,
            parameters=settings[analysis],
            bands=tuple(band for band, _ in found if band),
            detectable=tuple(error for _, error in found if error),
        )
        groups.append(group)
    made_with = ", ".join(filter(None, (device.capitalize(), details.get("make of device"))))
    people, protocol = details.get("people", ""), details.get("protocol", "")
    return ReferenceSet(name, source, people, made_with, protocol, max(map(_most_people, groups)), tuple(groups))


def _condition(details: Row, name: str) -> str:
    return cells.choice(details.get(name, ""), name.capitalize(), ("", *CONDITION_CHOICES[name]))


def _ages(details: Row) -> tuple[float, float] | None:
    captions = ("Youngest (years)", "Oldest (years)")
    return cells.span(details, *captions) if any(details.get(plain(caption)) for caption in captions) else None


def _most_people(group: Group) -> int:
    return max([band.people for band in group.bands] + [error.people for error in group.detectable])


def _by_analysis(rows: Sequence[Row], known: Sequence[ReferenceSet]) -> dict[str, Measures]:
    measures: dict[str, Measures] = defaultdict(lambda: defaultdict(list))
    for row in rows:
        try:
            plugin, quantity = _measure(row)
            for per_side in _SIDES[cells.choice(row["side"], "Side", list(_SIDES))]:
                measures[plugin.id][quantity, per_side].append(row)
            check_row(row, quantity)
            check_scale(row, plugin.id, quantity, known)
        except ValueError as error:
            raise ValueError(f"row {row['line']}: {error}") from error
    return measures


def _measure(row: Row) -> tuple[Plugin, Quantity]:
    plugins = installed().plugins
    wanted = plain(row["analysis"])
    plugin = next((one for one in plugins if wanted in (plain(one.id), plain(one.title))), None)
    if plugin is None:
        known = ", ".join(one.id for one in plugins)
        raise ValueError(f"there is no analysis '{row['analysis']}' (there are: {known})")
    wanted = plain(row["measure"])
    quantity = next((one for one in plugin.quantities if wanted in (plain(one.key), plain(one.label))), None)
    if quantity is None:
        raise ValueError(f"the analysis {plugin.id} has no measure '{row['measure']}'")
    if row["unit"] and _plain_unit(row["unit"]) != _plain_unit(quantity.unit):
        raise ValueError(f"{quantity.key} is in {quantity.unit or 'no unit'}, not {row['unit']}; convert the figures")
    return plugin, quantity


def _plain_unit(unit: str) -> str:
    """People type cm² as cm2 or cm^2."""
    return unit.replace("^", "").replace("2", "²").casefold()


def _settings(text: str, plugins: Sequence[Plugin]) -> dict[str, dict[str, tuple[Scalar, ...]]]:
    """For each analysis, its defaults with those of the typed settings that are its own."""
    typed = {}
    for part in filter(str.strip, re.split(r"[;\n]", text)):
        name, _, value = part.partition("=")
        typed[name.strip()] = value
    unknown = set(typed)
    settings: dict[str, dict[str, tuple[Scalar, ...]]] = {}
    for plugin in plugins:
        infos = describe(plugin.parameters)
        unknown -= {info.name for info in infos}
        settings[plugin.id] = {}
        for info in filter(is_method, infos):
            value_in_use = info.parse(typed.get(info.name, info.default))
            if value_in_use == "" and plugin.settle is not None:
                raise ValueError(f"'Settings' must give {info.name}=..., as a report of {plugin.id} prints it")
            settings[plugin.id][info.name] = (value_in_use,)
    if unknown:
        raise ValueError(f"'Settings' names '{min(unknown)}', which none of these analyses has")
    return settings
