"""Which visit a table's changes count from. Clinical tests may each have their own."""

from collections.abc import Callable, Sequence
from datetime import date

from gaitlab.visit.rows import MeasureRow


def last_visit_days(rows: Sequence[MeasureRow], day_text: Callable[[date], str]) -> str:
    """Such as "1 Mar 2025", or "1 Mar 2025, but 10 Jan 2025 for Mini-BESTest". Empty if nothing is compared."""
    labels: dict[date, list[str]] = {}
    for row in rows:
        if row.changes and row.last_visit is not None:
            labels.setdefault(row.last_visit.day, []).append(row.label)
    if not labels:
        return ""
    latest, *older = sorted(labels, reverse=True)
    exceptions = [f"{day_text(day)} for {', '.join(labels[day])}" for day in older]
    return f"{day_text(latest)}, but {'; '.join(exceptions)}" if older else day_text(latest)
