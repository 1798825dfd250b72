"""How the parts of a row of measures read."""

from collections.abc import Mapping, Sequence

from gaitlab.messages import Message
from gaitlab.model import FEET, Side
from gaitlab.model.rounding import number_text
from gaitlab.reference.model import Band
from gaitlab.visit.change import Change
from gaitlab.visit.reference import ABOVE, BELOW, Reference
from gaitlab.visit.rows import MeasureRow

NOT_AVAILABLE = "n/a"
FLAGS = f"{ABOVE} above, {BELOW} below the band. About one in ten of the reference people is outside it too."
_MINUS = "−"  # as wide as a plus, so that changes line up
_MOST_NAMED = 4  # more would fill a line
_WHOLE_FROM = 10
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


def judged_text(row: MeasureRow) -> str:
    """A row in one cell, such as "L 1.10 ▼, R 1.20"."""
    return by_side({side: value_text(row, side) for side in row.judged}) or NOT_AVAILABLE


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


def band_texts(row: MeasureRow, band: Band) -> list[str]:
    """The median, the 5th and the 95th percentile."""
    values = [band.median, band.low, band.high]
    if round(band.median, row.first.decimals) != 0:  # then a bound near zero needs no extra digits
        values = [round(value, row.first.decimals) for value in values]
    return [row.first.format(value) for value in values]


def reference_text(row: MeasureRow) -> str:
    """Such as "1.08 (0.98–1.21)": the median and the 5th to 95th percentile. Empty without a band."""
    if row.reference is None:
        return ""
    median, low, high = band_texts(row, row.reference.band)
    to = " to " if low.startswith("-") else "–"  # a dash beside a minus is misread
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


def figure_text(row: MeasureRow, size: float) -> str:
    """An MDC or MCID. On a scale of whole points, 3.5 must not read as 4, which a change of 4 would not exceed."""
    if row.first.decimals == 0 and size < _WHOLE_FROM and size != round(size):
        return number_text(size, 1)
    return row.first.format(size)


def side_verdict(row: MeasureRow, change: Change) -> str:
    """Such as "better (MDC 0.18, MCID 0.08)". Empty where there is no minimal detectable change."""
    if change.needed is None:
        return ""
    figures = [f"{'same-day ' if change.same_day else ''}MDC {figure_text(row, change.needed)}"]
    if change.important is not None:
        figures.append(f"MCID {figure_text(row, change.important.value)}")
    return f"{change.outcome} ({', '.join(figures)})"


def verdict_text(row: MeasureRow) -> str:
    return by_side({change.side: side_verdict(row, change) for change in row.changes if change.verdict})


def short_verdict(row: MeasureRow) -> str:
    """Such as "better (0.18)", with the MDC. It takes two lines only where the legs differ."""
    texts = {}
    for change in row.changes:
        if change.needed is not None:
            texts[change.side] = f"{change.outcome} ({figure_text(row, change.needed)})"
    alike = set(texts.values())
    return alike.pop() if len(alike) == 1 and len(texts) == len(row.changes) else by_side(texts, "\n")


def change_notes(rows: Sequence[MeasureRow]) -> list[str]:
    """Where the figures behind the rows' verdicts come from, and why other changes have none."""
    errors: dict[str, list[str]] = {}
    important: dict[str, list[str]] = {}
    for row in rows:
        for change in row.changes:
            if change.figure is not None:
                errors.setdefault(_error_source(change), []).append(row.label)
            if change.important is not None:
                size = f"{figure_text(row, change.important.value)} {row.unit}".rstrip()
                important.setdefault(change.important.source, []).append(f"{row.label} {size}")
    notes = []
    if errors:
        notes.append(f"MDC, the least change beyond measurement error: {_by_source(errors)}.")
    if any(change.same_day for row in rows for change in row.changes):
        notes.append("A same-day figure understates the error between days.")
    if important:
        notes.append(f"MCID, the least change that matters: {_by_source(important)}.")
    reasons = dict.fromkeys(row.no_verdict for row in rows if row.no_verdict)
    if reasons:
        notes.append(Message("footnotes.no_verdict", reasons=list(reasons)))
    return notes


def _error_source(change: Change) -> str:
    """The figure's source, and whether it stands in for one of the patient's own group."""
    assert change.figure is not None
    is_the_labs = change.set is not None and not change.set.bundled
    if is_the_labs or change.group in change.figure.groups:
        return change.figure.source
    if change.group is None:
        return f"{change.figure.source}; a general figure, as no patient group is chosen"
    return f"{change.figure.source}; a general figure, as none fits for {change.group.label}"


def _by_source(labels: Mapping[str, list[str]]) -> str:
    return "; ".join(f"{some(list(dict.fromkeys(own)))} ({source})" for source, own in labels.items())


def some(labels: Sequence[str]) -> str:
    """Measures' names in a note: the first few, where there are many."""
    between = "; " if any("," in label for label in labels) else ", "
    if len(labels) <= _MOST_NAMED:
        return between.join(labels)
    named = labels[: _MOST_NAMED - 1]
    return f"{between.join(named)} and {len(labels) - len(named)} more"
