"""A patient's treatments on a trend: a numbered line between the visits, and a key under the panels."""

import textwrap
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from datetime import date

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from gaitlab._examination import last_day, treatment_text, treatments_within
from gaitlab.messages import Message
from gaitlab.model import Treatment
from gaitlab.present.text import one_line

_COLOUR = "#56616B"
_KEY_POINTS = 8
_KEY_LETTERS_PER_IN = 15
_LONGEST_DETAIL = 80  # characters; the sentence on the visits compared has all of it


def mark_treatments(axes: Axes, days: Sequence[date], treatments: Sequence[Treatment]) -> None:
    """The visits of those ``days`` stand at 0, 1, 2 and so on. A treatment's number is its place in ``treatments``."""
    numbers = defaultdict(list)
    for treatment in treatments_within(treatments, days[0], days[-1]):
        numbers[_place(treatment, days)].append(str(treatments.index(treatment) + 1))
    for place, own in numbers.items():
        axes.axvline(place, color=_COLOUR, linestyle=":", linewidth=1.1, zorder=1.5)
        where = {"xy": (place, 1), "xycoords": ("data", "axes fraction"), "xytext": (2, -2)}
        axes.annotate(",".join(own), textcoords="offset points", va="top", fontsize=7, color=_COLOUR, **where)  # type: ignore[arg-type]


def add_treatments_key(figure: Figure, treatments: Sequence[Treatment]) -> None:
    """Above the panels. The figure grows by its height."""
    if not treatments:
        return
    said = []
    for number, treatment in enumerate(treatments, start=1):
        brief = replace(treatment, detail=one_line(treatment.detail, _LONGEST_DETAIL))
        said.append(Message("examined.numbered", number=number, treatment=treatment_text(brief)))
    width_in, height_in = figure.get_size_inches()
    lines = textwrap.wrap(Message("examined.marks", treatments=said), round(width_in * _KEY_LETTERS_PER_IN))
    figure.set_size_inches(width_in, height_in + 1.3 * _KEY_POINTS / 72 * len(lines))
    figure.suptitle("\n".join(lines), x=0.01, ha="left", fontsize=_KEY_POINTS, fontweight="normal", parse_math=False)


def _place(treatment: Treatment, days: Sequence[date]) -> float:
    """Midway between two visits, or at a visit if the date leaves open which came first."""
    for place, day in enumerate(days):
        if treatment.day <= day:
            return place if day <= last_day(treatment) else place - 0.5
    return len(days) - 1
