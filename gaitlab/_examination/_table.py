"""The examination as a report says it. It gives the values, and draws no conclusion from them."""

from collections.abc import Callable, Sequence
from datetime import date
from itertools import groupby

from gaitlab._examination._items import in_form_order, is_labs_own
from gaitlab._examination._values import number_of, value_of, value_text
from gaitlab.messages import Gravity, Message
from gaitlab.model import FEET, Cell, ExamItem, ExamValue, Side, Table, Visit


def examination_table(visit: Visit, last: Visit | None, day_text: Callable[[date], str]) -> Table | None:
    """A row for each item with a left or a right value at this ``visit``, and the ``last`` examination's beside it.

    ``day_text`` names a visit by its day. None if there is no such item.
    """
    items = [item for item in _filled_items(visit.examination) if item.sided]
    if not items:
        return None
    visits = [visit]
    titles = ["Left", "Right"]
    if last is not None and any(value_of(last.examination, item, side) for item in items for side in FEET):
        visits.append(last)
        names = Message("examination.this_visit"), day_text(last.day)
        titles = [Message("examination.column", visit=name, side=side) for name in names for side in FEET]
    rows = []
    for item in items:
        cells = [_cell(value_of(one.examination, item, side)) for one in visits for side in FEET]
        rows.append((_row_title(item), item.note, *cells))
    return Table("examination", "", ("Examined", "How it is counted", *titles), tuple(rows))


def of_the_person(visit: Visit, last: Visit | None, day_text: Callable[[date], str]) -> list[Message]:
    """A line for each item that has no side, such as the GMFCS level. The arguments are as in ``examination_table``."""
    lines = []
    for item in _filled_items(visit.examination):
        value = value_of(visit.examination, item, Side.BOTH)
        if value is None:
            continue
        line = Message("examination.of_person", name=item.name, value=value_text(value))
        if last is not None and (before := value_of(last.examination, item, Side.BOTH)):
            line = Message("examination.with_last", line=line, day=day_text(last.day), last=value_text(before))
        lines.append(line)
    return lines


def at_joint(values: Sequence[ExamValue], joint: str, side: Side) -> Message | None:
    """The values of one ``joint``, such as "knee", on one ``side``. None if none was filled in."""
    own = {value.item: value for value in values if joint in value.item.joints and value.side is side}
    groups = []
    for group, items in groupby(in_form_order(list(own)), lambda item: item.group):
        said = [Message("examination.value", name=_in_a_sentence(item), value=value_text(own[item])) for item in items]
        groups.append(Message("examination.group_sentence", group=group, values=said))
    return Message("examination.beside_finding", gravity=Gravity.REMARK, side=side, groups=groups) if groups else None


def _filled_items(values: Sequence[ExamValue]) -> list[ExamItem]:
    return in_form_order(list(dict.fromkeys(value.item for value in values)))


def _row_title(item: ExamItem) -> str:
    if item.unit:
        return Message("examination.item_in_unit", group=item.group, name=_in_a_sentence(item), unit=item.unit)
    return Message("examination.item", group=item.group, name=_in_a_sentence(item))


def _in_a_sentence(item: ExamItem) -> str:
    """A lab's name may begin with a person's, so only the usual ones lose their capital."""
    return item.name if is_labs_own(item) else item.name[:1].lower() + item.name[1:]


def _cell(value: ExamValue | None) -> Cell:
    """In a workbook an angle is a number. A grade is text, because some are like 1+."""
    if value is None:
        return None
    number = number_of(value)
    return value.text if number is None else number
