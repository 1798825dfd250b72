"""How a clinical test reads against its published average. It is never called abnormal, and never flagged."""

from collections.abc import Sequence

from gaitlab.model import Side
from gaitlab.visit.rows import MeasureRow


def average_text(row: MeasureRow) -> str:
    """Such as "slower than the average, 9.2". Empty without an average."""
    if row.average is None:
        return ""
    average = row.first.format(row.average.value)
    if row.first.text == average:
        return f"at the average, {average}"
    below, above = row.average.words
    word = below if row.values[Side.BOTH] < row.average.value else above
    return f"{word} than the average, {average}"


def average_notes(rows: Sequence[MeasureRow]) -> list[str]:
    """Whose the averages are, and how little they say."""
    sources = [f"{row.label} for {row.average.of} ({row.average.citation})" for row in rows if row.average]
    if not sources:
        return []
    caution = "An average is no normal range: many healthy people do less well."
    return [f"Averages of healthy people: {'; '.join(sources)}. {caution}"]
