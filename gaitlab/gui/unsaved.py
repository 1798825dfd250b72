"""Saving what was typed. What cannot be saved yet is kept, shown above the tabs, and saved as soon as it can be."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field, fields, is_dataclass, replace
from functools import partial
from typing import Any

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from gaitlab._examination import WORDED_FIELDS
from gaitlab.gui.finals import GO_AHEAD
from gaitlab.gui.node import Node
from gaitlab.gui.widgets import button, column, notice, row
from gaitlab.messages import Message
from gaitlab.model import ClinicalScore, Conditions, GaitLabError
from gaitlab.project import ChangedMeanwhile, NotNow, removal
from gaitlab.project._finals import ReportIsFinal
from gaitlab.project.store import Project

_LONGEST_SHOWN = 400  # characters of one value. The whole of it is saved


@dataclass(frozen=True)
class Edit:
    """New values for some fields of the patient, visit or trial's setup at ``node``, typed over the record ``seen``."""

    node: Node
    seen: Any
    values: Mapping[str, Any]
    what: str = ""
    whose: str = ""
    problem: str = ""
    theirs: Mapping[str, Any] = field(default_factory=dict)  # of the fields that someone else has changed too
    is_passing: bool = False  # the problem may end by itself
    allow: Callable[[], None] | None = field(default=None, compare=False)  # if it waits because a report is final


def differences(before: Any, after: Any) -> dict[str, Any]:
    """The fields of a dataclass, or the items of a dict, that ``after`` has changed."""
    old, new = _values(before), _values(after)
    return {name: value for name, value in new.items() if name not in old or value != old[name]}


def _values(record: Any) -> Mapping[str, Any]:
    return {one.name: getattr(record, one.name) for one in fields(record)} if is_dataclass(record) else record or {}


class Unsaved(QObject):
    """``changed`` fires when ``edits`` has, and ``settled`` when one that had waited is saved or given up."""

    changed = Signal()
    settled = Signal()

    def __init__(self, project: Project, stopped: Callable[[], str], parent: QObject) -> None:
        super().__init__(parent)
        self.edits: dict[Node, Edit] = {}
        self._project = project
        self._stopped = stopped

    def save(self, edit: Edit) -> bool:
        """False if it has to wait. It is not lost either way."""
        if earlier := self.edits.get(edit.node):
            first_seen = {name: getattr(earlier.seen, name) for name in earlier.values}
            values = {**earlier.values, **edit.values}
            edit = replace(edit, seen=replace(edit.seen, **first_seen), values=values, whose=earlier.whose)
        waiting = self._attempt(edit)
        if waiting is None:
            self.edits.pop(edit.node, None)
        else:
            self.edits[edit.node] = waiting
        if waiting != earlier:
            self.changed.emit()
        return waiting is None

    def save_again(self, but: Collection[int] = ()) -> None:
        """Those that only had to wait, but for the edits of these patients."""
        for edit in list(self.edits.values()):
            if edit.is_passing and edit.node.patient_id not in but:
                self.insist(edit)

    def insist(self, edit: Edit) -> None:
        """Save it, over the values of someone else's that the user has been shown."""
        self.edits.pop(edit.node, None)
        if edit.allow is not None:
            edit.allow()
        if self.save(replace(edit, seen=replace(edit.seen, **edit.theirs))):
            self.changed.emit()
            self.settled.emit()

    def give_up(self, edit: Edit) -> None:
        """Of a clash, only the fields that clash."""
        self.edits.pop(edit.node, None)
        if edit.theirs:
            self.save(replace(edit, values={name: one for name, one in edit.values.items() if name not in edit.theirs}))
        self.changed.emit()
        self.settled.emit()

    def _attempt(self, edit: Edit) -> Edit | None:
        """Gives the edit with its problem, if it has one."""
        edit = replace(edit, theirs={}, is_passing=False, allow=None)
        if self._stopped():  # the bar above says why
            return replace(edit, problem="", is_passing=True)
        try:
            if not edit.whose and edit.node.record is not None:
                edit = replace(edit, whose=removal.describe(self._project, *edit.node.record))
            self._store(edit)
        except ChangedMeanwhile as error:
            problem = Message("project.unsaved_theirs", values=_stated(error.theirs, edit.seen))
            return replace(edit, problem=problem, theirs=error.theirs)
        except ReportIsFinal as refusal:
            return replace(edit, problem=str(refusal), allow=refusal.allow)
        except NotNow as error:
            return replace(edit, problem=Message.of(error.cause).without_advice, is_passing=True)
        except GaitLabError as error:
            return replace(edit, problem=str(error))
        return None

    def _store(self, edit: Edit) -> None:
        node, typed = edit.node, replace(edit.seen, **edit.values)
        if not edit.values:
            return
        if node.trial_id is not None:
            self._project.update_setup(node.trial_id, typed, edit.what, seen=edit.seen)
        elif node.visit_id is not None:
            self._project.update_visit(node.visit_id, typed, edit.what, seen=edit.seen)
        else:
            self._project.update_patient(node.patient_id, typed, seen=edit.seen)


class UnsavedBar(QWidget):
    def __init__(self, unsaved: Unsaved) -> None:
        super().__init__()
        self._unsaved = unsaved
        self._lines: list[QWidget] = []
        self._layout = column(parent=self)
        self._layout.setContentsMargins(9, 0, 9, 0)
        self.hide()
        unsaved.changed.connect(self._list)

    def _list(self) -> None:
        for line in self._lines:
            line.hide()
            line.deleteLater()  # later, because its own button may have led here
        self._lines = [self._line(edit) for edit in self._unsaved.edits.values()]
        for line in self._lines:
            self._layout.addWidget(line)
        self.setVisible(bool(self._lines))

    def _line(self, edit: Edit) -> QWidget:
        whose = edit.whose or Message("project.unsaved_record")
        typed = _stated(edit.values, edit.seen)
        lines: list[str] = [Message("project.unsaved", whose=whose, values=typed), edit.problem]
        if edit.is_passing:
            lines.append(Message("project.unsaved_waits"))
        keep, drop = (
            ("Keep mine", "Keep theirs") if edit.theirs else (GO_AHEAD if edit.allow else "Save again", "Discard")
        )
        buttons = button(keep, partial(self._unsaved.insist, edit)), button(drop, partial(self._unsaved.give_up, edit))
        layout = row(notice("\n".join(filter(None, lines))), column(*buttons, None))
        layout.setStretch(0, 1)
        layout.setContentsMargins(0, 0, 0, 0)
        line = QWidget()
        line.setLayout(layout)
        return line


def _stated(values: Mapping[str, Any], seen: Any) -> list[Message]:
    stated = []
    for name, value in values.items():
        text = "; ".join(WORDED_FIELDS[name](getattr(seen, name), value)) if name in WORDED_FIELDS else _text(value)
        shown = text if len(text) <= _LONGEST_SHOWN else f"{text[:_LONGEST_SHOWN]}…"
        stated.append(Message("project.unsaved_value", field=name.replace("_", " "), value=shown))
    return stated


def _text(value: Any) -> str:
    from gaitlab.visit.clinical_tests import score_text

    if isinstance(value, ClinicalScore):
        return f"{value.test.name} {score_text(value)}"
    if isinstance(value, Conditions):
        return value.describe()
    if isinstance(value, tuple):
        return ", ".join(map(_text, value))
    if isinstance(value, Mapping):
        return ", ".join(f"{key}: {getattr(item, 'name', item)}" for key, item in value.items())
    return "" if value is None else str(value)
