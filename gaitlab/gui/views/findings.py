"""The findings at the top of Summary, in groups. The clinician unticks those to leave out, and adds their own."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QCheckBox, QLabel, QLineEdit, QStyle, QStyleOptionFocusRect, QToolButton, QWidget

from gaitlab.gui.icons import SIZE_PX, icon
from gaitlab.gui.keyboard import in_tab_order
from gaitlab.gui.node import Node
from gaitlab.gui.session import Session
from gaitlab.gui.style import GAP_PX, Type
from gaitlab.gui.unsaved import Edit
from gaitlab.gui.widgets import button, column, label, named, row, styled, tooltip
from gaitlab.messages import Gravity
from gaitlab.model import Task, Visit
from gaitlab.visit.findings import Finding, Kind
from gaitlab.visit.findings._changes import NO_CHANGE

_PRESSING_KEYS = (Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_Space)

# The groups in their order, each with its icon. A grave caution stands above them all.
GRAVE, UNUSUAL, CHANGED = "Check first", "Unusual", "Changed"
DESCRIBED, LIMITS, OWN = "Measured", "Limits", "Your own"
_ICONS = {
    GRAVE: "limits",
    UNUSUAL: "unusual",
    CHANGED: "changed",
    DESCRIBED: "signal",
    LIMITS: "limits",
    OWN: "patient",
}
_GROUPS = {
    Kind.OUTSIDE: UNUSUAL,
    Kind.WITHIN: DESCRIBED,
    Kind.CHANGE: CHANGED,
    Kind.CONDITION: CHANGED,
    Kind.DESCRIPTION: DESCRIBED,
    Kind.CAUTION: LIMITS,
    Kind.OWN: OWN,
}
_INDENT_PX = SIZE_PX + GAP_PX


def group_of(finding: Finding) -> str:
    is_grave = finding.message is not None and finding.message.gravity is Gravity.GRAVE
    if finding.kind is Kind.CAUTION and is_grave:
        return GRAVE
    if finding.code == NO_CHANGE:
        return DESCRIBED
    if finding.kind is Kind.CONDITION and not is_of_walks(finding):
        return DESCRIBED  # swaying more with the eyes closed is the test itself, and no change
    return _GROUPS[finding.kind]


def is_of_walks(finding: Finding) -> bool:
    return finding.result is not None and finding.result.provenance.sources[0].task is Task.WALK


class Sentence(QLabel):
    """A text that wraps, and that can be pressed like a button if it ``leads_somewhere``."""

    pressed = Signal()

    def __init__(self, text: str, leads_somewhere: bool) -> None:
        super().__init__(wordWrap=True)
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setText(text)
        if leads_somewhere:
            self.setCursor(Qt.CursorShape.PointingHandCursor)
            self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
            self.setToolTip("Click to see its curve or row.")

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if event.button() is Qt.MouseButton.LeftButton:
            self.pressed.emit()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in _PRESSING_KEYS:
            self.pressed.emit()
        else:
            super().keyPressEvent(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if self.hasFocus():
            frame = QStyleOptionFocusRect()
            frame.initFrom(self)
            with QPainter(self) as painter:
                self.style().drawPrimitive(QStyle.PrimitiveElement.PE_FrameFocusRect, frame, painter, self)


class FindingLine(QWidget):
    def __init__(self, finding: Finding, editable: bool) -> None:
        super().__init__()
        self.finding = finding
        self.tick = named(QCheckBox(), f"In the report: {finding.text}")
        self.tick.setFixedWidth(SIZE_PX)  # the sentences line up with the heading and the notes
        self.tick.setEnabled(editable)
        self.tick.setToolTip(tooltip("Untick it to leave it out of the report."))
        text = finding.message if finding.kind is Kind.CAUTION and finding.message else finding.text  # with its advice
        self.sentence = Sentence(text, leads_somewhere=finding.result is not None)
        if group_of(finding) == GRAVE:
            styled(self.sentence, "notice")
        self.remove = named(QToolButton(self), f"Remove: {finding.text}")
        self.remove.setText("Remove")
        self.remove.setVisible(editable and finding.kind is Kind.OWN)
        self.examined = label("", Type.NOTE)
        self.examined.hide()
        said = column(self.sentence, self.examined)
        said.setSpacing(0)
        layout = row(self.tick, said, self.remove)
        layout.setStretchFactor(said, 1)
        layout.setAlignment(self.tick, Qt.AlignmentFlag.AlignTop)
        layout.setContentsMargins(0, 0, 0, 0)
        self.setLayout(layout)

    def show_tick(self, ticked: bool) -> None:
        self.tick.setChecked(ticked)
        font = self.sentence.font()
        font.setStrikeOut(not ticked)
        self.sentence.setFont(font)


class _Group(QWidget):
    def __init__(self, title: str) -> None:
        super().__init__()
        self.lines = column()
        self.lines.setSpacing(GAP_PX // 2)
        picture = QLabel(pixmap=icon(_ICONS[title]).pixmap(SIZE_PX))
        layout = column(row(picture, label(title, Type.STRONG, wrap=False), None), self.lines, parent=self)
        layout.setContentsMargins(0, 0, 0, GAP_PX)

    def add_note(self, note: QLabel) -> None:
        note.setContentsMargins(_INDENT_PX, 0, 0, 0)
        self.lines.addWidget(note)


class FindingsList(QWidget):
    """``chosen`` gives the Finding whose curve or row is to be shown. Tab comes to the list from ``above``."""

    chosen = Signal(object)

    def __init__(self, session: Session, visit_id: int, above: QWidget, half_typed: str = "") -> None:
        super().__init__()
        self.groups = {title: _Group(title) for title in _ICONS}
        self._above = above
        self.lines: list[FindingLine] = []
        self._session = session
        self._visit_id = visit_id
        self._editable = not session.read_only
        self.own = named(QLineEdit(placeholderText="Add a finding of your own"), "Your own finding")
        self.own.returnPressed.connect(self._add)
        self._stored: tuple[str, ...] = ()  # the unticked ids as the visit has them
        self._unticked: tuple[str, ...] = ()  # and the same, with those of an earlier release carried over
        self.treatments = label()
        self.notes = label()
        self.advice = label(rank=Type.NOTE)
        self.groups[LIMITS].add_note(self.notes)
        self.groups[LIMITS].add_note(self.advice)
        layout = column(*self.groups.values(), self.treatments, parent=self)
        layout.setContentsMargins(0, 0, 0, 0)
        self.own.setText(half_typed)
        self.own.setReadOnly(not self._editable)
        if self._editable:
            layout.addLayout(row(self.own, button("Add", self._add)))
        elif half_typed:
            layout.addLayout(row(label("Not added yet:", wrap=False), self.own))

    def show_examination(self, examined: Mapping[str, Sequence[str]], treatments: str) -> None:
        """The ``examined`` values by the id of their finding, and the ``treatments`` since the visit compared with."""
        for line in self.lines:
            line.examined.setText("\n".join(examined.get(line.finding.id, ())))
            line.examined.setVisible(line.finding.id in examined)
        self.treatments.setText(treatments)
        self.treatments.setVisible(bool(treatments))

    def show_notes(self, notes: Sequence[str], advice: Sequence[str]) -> None:
        """The report has the ``notes`` too, and they cannot be unticked. The ``advice`` is not in the report."""
        self.notes.setText("\n".join(notes))
        self.notes.setVisible(bool(notes))
        self.advice.setText("\n".join(f"For you, not in the report: {text}" for text in advice))
        self.advice.setVisible(bool(advice))
        filled = {group_of(line.finding) for line in self.lines}
        for title, group in self.groups.items():
            group.setVisible(title in filled or (title == LIMITS and bool(notes or advice)))

    def show_findings(self, findings: Sequence[Finding], stored: tuple[str, ...], unticked: tuple[str, ...]) -> None:
        """Where only ticks have changed the lines stay, and with them the keyboard's place."""
        self._stored, self._unticked = stored, unticked
        if [(one.id, one.text) for one in findings] != [(line.finding.id, line.finding.text) for line in self.lines]:
            for line in self.lines:
                line.hide()
                line.deleteLater()
            self.lines = []
            for finding in findings:
                self.lines.append(self._new_line(finding))
            from_the_top = sorted(self.lines, key=lambda line: list(_ICONS).index(group_of(line.finding)))
            stops = [stop for line in from_the_top for stop in (line.tick, line.sentence, line.remove)]
            in_tab_order(self._above, *(stop for stop in stops if stop.focusPolicy() != Qt.FocusPolicy.NoFocus))
        for line, finding in zip(self.lines, findings, strict=True):
            line.show_tick(finding.ticked)

    def _new_line(self, finding: Finding) -> FindingLine:
        line = FindingLine(finding, self._editable)
        line.tick.clicked.connect(lambda ticked: self._tick(finding, ticked))
        line.sentence.pressed.connect(lambda: self.chosen.emit(finding))
        line.remove.clicked.connect(lambda: self._remove(finding))
        place = sum(group_of(other.finding) == group_of(finding) for other in self.lines)
        self.groups[group_of(finding)].lines.insertWidget(place, line)
        return line

    def _tick(self, finding: Finding, ticked: bool) -> None:
        def edit(visit: Visit) -> Visit:
            unticked = self._unticked if visit.unticked_findings == self._stored else visit.unticked_findings
            others = tuple(one for one in unticked if one != finding.id)
            return replace(visit, unticked_findings=others if ticked else (*others, finding.id))

        self._change("ticked a finding" if ticked else "unticked a finding", finding.text, edit)

    def _add(self) -> None:
        text = " ".join(self.own.text().split())
        self.own.setText("")  # this also empties the field's own undo, so that Ctrl+Z reaches the finding
        self.own.clearFocus()

        def edit(visit: Visit) -> Visit:
            return replace(visit, own_findings=tuple(dict.fromkeys([*visit.own_findings, text])))

        sharing, snapshot = self._session.sharing, self._session.snapshot
        if text and snapshot is not None and sharing.patient_id is not None and not sharing.take():
            added = {"own_findings": edit(snapshot.visit).own_findings}
            node = Node(sharing.patient_id, self._visit_id)
            sharing.unsaved.save(Edit(node, snapshot.visit, added, f"added a finding: {text}"))
        elif text:
            self._change("added a finding", text, edit)

    def _remove(self, finding: Finding) -> None:
        def edit(visit: Visit) -> Visit:
            own = tuple(text for text in visit.own_findings if text != finding.text)
            unticked = tuple(one for one in visit.unticked_findings if one != finding.id)
            return replace(visit, own_findings=own, unticked_findings=unticked)

        self.setFocus()  # or it would move on to another finding's tick
        self._change("removed a finding", finding.text, edit)

    def _change(self, what: str, text: str, edit: Callable[[Visit], Visit]) -> None:
        before = self._session.project.visit(self._visit_id).visit
        after = edit(before)
        if after != before:
            store = partial(_store, self._session, self._visit_id)
            line = f"{what}: {text}"
            self._session.undoable(what, partial(store, after, line), partial(store, before, f"undid: {line}"))


def _store(session: Session, visit_id: int, chosen: Visit, what: str) -> None:
    """Only the findings of ``chosen`` are stored, since an undo may come after other edits of the visit."""
    session.project.update_visit(visit_id, session.project.visit(visit_id).visit.with_findings_of(chosen), what)
    if visit_id != session.visit_id:
        session.visit_wanted.emit(visit_id)
