"""Each muscle's latency, for the Summary tab. A finding names only the first few muscles."""

import math
from typing import TYPE_CHECKING

from gaitlab.gui.style import Type
from gaitlab.gui.views.measure_table import BRIEF, MeasureTable, footnotes
from gaitlab.gui.views.visit_view import Items, heading
from gaitlab.gui.widgets import label
from gaitlab.messages import Message
from gaitlab.present.titles import result_title

if TYPE_CHECKING:  # the report brings matplotlib, which would slow the start
    from gaitlab.report.reading import Reading


def latency_tables(reading: "Reading") -> Items:
    """One for each test and condition that has latencies, with the muscle that switches on first at the top."""
    from gaitlab.emg._latency import latencies_in

    items: Items = []
    for result in reading.headlines:
        keys = {measure.key for measure in latencies_in(result).values()}
        rows = [row for row in reading.own_rows(result) if row.key in keys] if keys else []
        if not any(row.values for row in rows):
            continue
        rows.sort(key=lambda row: min(row.values.values(), default=math.inf))
        items += [heading(Message("muscles.latencies", title=result_title(result))), MeasureTable(rows, BRIEF)]
        if notes := footnotes(rows, BRIEF):
            items.append(label("\n".join(notes), Type.NOTE))
    return items
