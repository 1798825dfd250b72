"""One measure's band and test-retest error from its rows of a reference sheet. Raises ValueError for the user."""

import math
from collections import defaultdict
from collections.abc import Sequence

from gaitlab.model import Quantity
from gaitlab.reference._sheet_cells import FIGURES, PERCENTILES, Row, amount, choice, required
from gaitlab.reference.grid import number
from gaitlab.reference.model import Band, Detectable
from gaitlab.reference.statistics import LEAST_PEOPLE, MDC_PER_SEM, band_of, detectable_change, normal_band, rounded

_SAME_SUM_SHARE = 0.005  # our choice: allows for rounding

Figures = tuple[Band | None, Detectable | None]


def check_row(row: Row, quantity: Quantity) -> None:
    if bool(row["mean"]) != bool(row["sd"]):
        raise ValueError("a mean needs its SD, and an SD its mean; check for a decimal comma in the row")
    for column in FIGURES:
        # An MDC may be a percentage of any value.
        if row[column].endswith("%") and column != "mdc" and "%" not in quantity.unit:
            raise ValueError(f"'{row[column]}' is a percentage, and {quantity.key} is not")
        number(row[column] or "0")


def figures(details: Row, quantity: Quantity, per_side: bool, rows: Sequence[Row]) -> Figures:
    try:
        if any(row["value"] or row["retest"] for row in rows):
            return _from_people(details, quantity, per_side, rows)
        if len(rows) > 1:
            raise ValueError(f"it is also in row {rows[1]['line']}; give one row, with Side 'each' for either foot")
        return _from_summary(details, quantity, per_side, rows[0])
    except ValueError as error:
        raise ValueError(f"row {rows[0]['line']}, {quantity.key}: {error}") from error


def _same_day(details: Row) -> bool:
    caption = "Retest on the same day"
    return choice(required(details, caption), caption, ("yes", "no", "true", "false")) in ("yes", "true")


def _from_people(details: Row, quantity: Quantity, per_side: bool, rows: Sequence[Row]) -> Figures:
    values: dict[str, list[float]] = defaultdict(list)
    retested = set()
    pairs = []
    for row in rows:
        if not row["value"]:
            raise ValueError(f"other rows give each person's Value, and row {row['line']} has none")
        person = row["person"] or f"row {row['line']}"
        values[person].append(number(row["value"]))
        if row["retest"]:
            retested.add(person)
            pairs.append((number(row["value"]), number(row["retest"])))
    _refuse_total(rows)
    band = band_of(quantity.key, quantity.unit, per_side, list(values.values()))
    if band is None:
        raise ValueError(f"it needs differing values of at least {LEAST_PEOPLE} people, and has {len(values)}")
    if not pairs:
        return band, None
    change = detectable_change(pairs)
    if len(retested) < LEAST_PEOPLE or not change:
        raise ValueError(f"it needs differing retests of at least {LEAST_PEOPLE} people, and has {len(retested)}")
    return band, Detectable(quantity.key, quantity.unit, per_side, len(retested), change, _same_day(details))


def _refuse_total(rows: Sequence[Row]) -> None:
    """For a last row that holds the sum of the others, under any name or none."""
    *others, last = [number(row["value"]) for row in rows]
    if len(others) >= LEAST_PEOPLE and min(others) > 0 and math.isclose(last, sum(others), rel_tol=_SAME_SUM_SHARE):
        raise ValueError(f"row {rows[-1]['line']} holds the total of the rows above it; delete that row")


def _from_summary(details: Row, quantity: Quantity, per_side: bool, row: Row) -> Figures:
    people = round(amount(details, "Number of people"))
    if people < LEAST_PEOPLE:
        raise ValueError(f"it needs at least {LEAST_PEOPLE} people, and 'Number of people' is {people}")
    band = _summary_band(quantity, per_side, people, row)
    if not row["mdc"] and not row["sem"]:
        return band, None
    change = number(row["mdc"]) if row["mdc"] else rounded(MDC_PER_SEM * number(row["sem"]))
    relative = row["mdc"].endswith("%") and "%" not in quantity.unit
    return band, Detectable(quantity.key, quantity.unit, per_side, people, change, _same_day(details), relative)


def _summary_band(quantity: Quantity, per_side: bool, people: int, row: Row) -> Band | None:
    percentiles = [row[name] for name in PERCENTILES]
    if all(percentiles):
        return Band(quantity.key, quantity.unit, per_side, people, (5, 50, 95), tuple(map(number, percentiles)))
    if row["sd"] and number(row["sd"]) > 0:
        return normal_band(quantity.key, quantity.unit, per_side, people, number(row["mean"]), number(row["sd"]))
    if any(percentiles) or row["sd"]:
        raise ValueError("a band needs all three percentiles, or a Mean and an SD above zero")
    return None
