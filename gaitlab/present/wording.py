"""How the parts of a row of measures read."""

from collections.abc import Mapping

from gaitlab.model import FEET, Side
from gaitlab.visit.change import Change
from gaitlab.visit.reference import Reference
from gaitlab.visit.rows import MeasureRow

NOT_AVAILABLE = "n/a"
_MINUS = "−"  # as wide as a plus, so that changes line up
_ORDINAL_ENDINGS = {1: "st", 2: "nd", 3: "rd"}


def by_side(texts: Mapping[Side, str], between: str = ", ") -> str:
    """Such as "L 1.10, R 1.20". A value of both sides needs no letter."""
    parts = []
    for side, text in texts.items():
        parts.append(text if side is Side.BOTH else f"{side.value[0].upper()} {text}")
    return between.join(parts)


def value_text(row: MeasureRow, side: Side) -> str:
    """The value with its flag; "n/a" if it is not available; empty if the measure has no such side."""
    measure = row.measure(side)
    if measure is None:
        return ""
    if measure.value is None:
        return NOT_AVAILABLE
    return f"{measure.text} {row.flag(side)}".rstrip()


def missing_text(row: MeasureRow) -> str:
    """Why values are not available."""
    reasons = {measure.side: measure.reason for measure in row.measures if measure.value is None}
    if not row.values and len(set(reasons.values())) == 1:
        return row.first.reason
    sides: dict[str, list[str]] = {}
    for side, reason in reasons.items():
        if side in FEET or reason not in sides:  # "both" goes without saying where a foot has the same reason
            sides.setdefault(reason, []).append(side.value)
    return "; ".join(f"{' and '.join(names)}: {reason}" for reason, names in sides.items())


def reference_text(row: MeasureRow) -> str:
    """Such as "1.08 (0.98–1.21)": the median and the 5th to 95th percentile. Empty without a band."""
    if row.reference is None:
        return ""
    band = row.reference.band
    median, low, high = (row.first.format(value) for value in (band.median, band.low, band.high))
    to = " to " if band.low < 0 else "–"  # a dash beside a minus is misread
    return f"{median} ({low}{to}{high})"


def ordinal_percentile(reference: Reference, value: float) -> str:
    """Such as "42nd" or "above 95th"."""
    percentile = reference.band.percentile(value)
    if percentile is None:
        return "above 95th" if value > reference.band.high else "below 5th"
    whole = round(percentile)
    ending = "th" if whole in (11, 12, 13) else _ORDINAL_ENDINGS.get(whole % 10, "th")
    return f"{whole}{ending}"


def short_percentile(reference: Reference, value: float) -> str:
    """Such as "42" or ">95", for a narrow column."""
    percentile = reference.band.percentile(value)
    if percentile is None:
        return ">95" if value > reference.band.high else "<5"
    return f"{percentile:.0f}"


def percentile_text(row: MeasureRow) -> str:
    """The patient's percentile, such as "L 42nd, R above 95th"."""
    if row.reference is None:
        return ""
    return by_side({side: ordinal_percentile(row.reference, value) for side, value in row.judged.items()})


def last_visit_text(row: MeasureRow) -> str:
    return by_side({change.side: row.first.format(change.before) for change in row.changes})


def difference_text(row: MeasureRow, difference: float) -> str:
    """A change with its sign, rounded like the values that it is the difference of."""
    decimals = row.first.decimals
    largest = max(abs(value) for value in row.values.values())
    if round(largest, decimals) != 0:  # otherwise the values show extra digits, and so must their difference
        difference = round(difference, decimals)
    size = row.first.format(abs(difference))
    if difference == 0:
        return size
    return f"+{size}" if difference > 0 else f"{_MINUS}{size}"


def change_text(row: MeasureRow) -> str:
    return by_side({change.side: difference_text(row, change.difference) for change in row.changes})


def side_verdict(row: MeasureRow, change: Change) -> str:
    """Such as "beyond same-day error (MDC 0.21)". Empty where there is no minimal detectable change."""
    if change.needed is None:
        return ""
    return f"{change.verdict} (MDC {row.first.format(change.needed)})"


def verdict_text(row: MeasureRow) -> str:
    return by_side({change.side: side_verdict(row, change) for change in row.changes if change.verdict})
