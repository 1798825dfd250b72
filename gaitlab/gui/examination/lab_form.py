"""The dialogs in which a lab hides items of the examination, and adds its own."""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QListWidget, QListWidgetItem, QWidget

from gaitlab._examination import DEGREES, JOINTS, LabForm, is_labs_own, own_key
from gaitlab.gui.forms.form import Form, plain
from gaitlab.gui.session import Session
from gaitlab.gui.widgets import button, column, confirm, dialog_buttons, label, named, notice, present, row
from gaitlab.messages import Message
from gaitlab.model import ExamItem, GaitLabError, ParameterError
from gaitlab.project._lab_lists import EXAMINATION_FORM, lab_list, save_lab_list

_ANGLE, _GRADES, _NUMBER = "an angle", "a grade", "another whole number"
_LONGEST_NAME = 40  # characters; a longer one would push the form off a small screen
_LONGEST_GRADE = 5  # characters that a field shows


class LabFormDialog(QDialog):
    def __init__(self, session: Session, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("The examination's items")
        self._session = session
        self._seen: LabForm | None = None  # None if what is stored cannot be read
        with suppress(GaitLabError):
            self._seen = lab_list(session.project, EXAMINATION_FORM, LabForm)
        self._items: list[ExamItem] = []
        self.list = named(QListWidget(), "Items")
        self.problem = notice()
        self._remove = button("&Remove", self._remove_item, "Visits that have a value of it keep that.")
        add = button("&Add an item…", lambda: present(OwnItemDialog(self._items, self._add_item, self)))
        foot = row(add, self._remove, None, dialog_buttons(self, "Save"))
        column(label(Message("examination.about_items")), self.list, self.problem, foot, parent=self)
        self.problem.hide()
        self.list.currentRowChanged.connect(self._enable)
        self._show(self._seen or LabForm())
        self.resize(520, 460)

    def accept(self) -> None:
        form = self._form()
        try:
            if form != self._seen:
                what = _changes(self._seen or LabForm(), form)
                save_lab_list(self._session.project, EXAMINATION_FORM, form, what, self._seen)
        except GaitLabError as error:
            self.problem.setText(str(error))
            self.problem.show()
            return
        self._session.records_changed.emit()
        super().accept()

    def reject(self) -> None:
        if self._form().own != (self._seen or LabForm()).own:
            confirm(self, "Close without saving your changes to the items?", "Discard", super().reject)
        else:
            super().reject()

    def _form(self) -> LabForm:
        ticks = [self.list.item(down).checkState() is Qt.CheckState.Checked for down in range(self.list.count())]
        hidden = [item.key for item, is_ticked in zip(self._items, ticks, strict=True) if not is_ticked]
        return LabForm(tuple(hidden), tuple(filter(is_labs_own, self._items)))

    def _show(self, form: LabForm) -> None:
        self.list.clear()
        self._items = form.all_items
        for item in self._items:
            line = QListWidgetItem(_title(item), self.list)
            line.setCheckState(Qt.CheckState.Unchecked if item.key in form.hidden else Qt.CheckState.Checked)
        self._enable()

    def _enable(self) -> None:
        down = self.list.currentRow()
        self._remove.setEnabled(down >= 0 and is_labs_own(self._items[down]))

    def _add_item(self, item: ExamItem) -> None:
        form = self._form()
        self._show(replace(form, own=(*form.own, item)))
        self.list.setCurrentRow(self._items.index(item))

    def _remove_item(self) -> None:
        form, chosen = self._form(), self._items[self.list.currentRow()]
        self._show(replace(form, own=tuple(item for item in form.own if item != chosen)))


class OwnItemDialog(QDialog):
    """``add`` takes the new item, which is none of the ``others``."""

    def __init__(self, others: Sequence[ExamItem], add: Callable[[ExamItem], None], parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("An item of your own")
        self._others = others
        self._add = add
        form = self._form = Form(narrow=False)
        self._name = form.add_line("Name", "", hint="Knee flexion")
        self._name.setMaxLength(_LONGEST_NAME)
        groups = dict.fromkeys(item.group for item in others)
        self._group = form.add_choice("Under the heading", plain(*groups), "", "Choose one, or type a new one.")
        self._group.setEditable(True)
        self._scale = form.add_choice("Its value is", plain(_ANGLE, _GRADES, _NUMBER), _ANGLE)
        self._grades = form.add_line("Grades", "", hint="0 1 2 3- 3 3+ 4 5")
        self._lowest = form.add_line("Lowest", "")
        self._highest = form.add_line("Highest", "")
        self._unit = form.add_line("Unit", "", hint="mm")
        self._note = form.add_line("How it is counted", "", "It is printed beside the value.", "0 is a straight knee")
        joints = [("", "no joint"), *plain(*JOINTS)]
        self._joint = form.add_choice("Beside findings of", joints, "", "Foot stands for in-toeing and out-toeing.")
        self._sided = form.add_check("Left and right", True)
        self.problem = notice()
        column(form, self.problem, None, dialog_buttons(self, "Add"), parent=self)
        self.problem.hide()
        self._scale.currentIndexChanged.connect(self._follow_scale)
        self._follow_scale()
        self.setMinimumWidth(440)
        self._name.setFocus()

    def accept(self) -> None:
        try:
            self._add(self._item())
        except ParameterError as error:
            self.problem.setText(str(error))
            self.problem.show()
        else:
            super().accept()

    def _follow_scale(self) -> None:
        scale = self._scale.currentData()
        self._form.rows.setRowVisible(self._grades, scale == _GRADES)
        self._form.rows.setRowVisible(self._unit, scale == _NUMBER)
        for limit in (self._lowest, self._highest):
            self._form.rows.setRowVisible(limit, scale != _GRADES)

    def _item(self) -> ExamItem:
        """Raises ParameterError."""
        name, group = (" ".join(text.split()) for text in (self._name.text(), self._group.currentText()))
        joint = self._joint.currentData()
        item = ExamItem(
            own_key(name, group, self._others),
            name,
            group,
            note=self._note.text().strip(),
            joints=(joint,) if joint else (),
            sided=self._sided.isChecked(),
        )
        scale = self._scale.currentData()
        if scale == _GRADES:
            return replace(item, grades=self._typed_grades())
        return replace(
            item, limits=self._typed_limits(), unit=DEGREES if scale == _ANGLE else self._unit.text().strip()
        )

    def _typed_grades(self) -> tuple[str, ...]:
        grades = tuple(grade.rstrip(",;") for grade in self._grades.text().split())
        are_distinct = len({grade.casefold() for grade in grades}) == len(grades) >= 2
        if not are_distinct or not all(0 < len(grade) <= _LONGEST_GRADE for grade in grades):
            raise ParameterError(Message("examination.needs_grades", longest=_LONGEST_GRADE))
        return grades

    def _typed_limits(self) -> tuple[int, int]:
        lowest, highest = (field.text().strip() for field in (self._lowest, self._highest))
        if not all(re.fullmatch(r"[+-]?[0-9]{1,5}", text) for text in (lowest, highest)) or int(lowest) >= int(highest):
            raise ParameterError(Message("examination.needs_limits"))
        return int(lowest), int(highest)


def _title(item: ExamItem) -> str:
    return Message("examination.item", group=item.group, name=item.name)


def _changes(old: LabForm, new: LabForm) -> str:
    """For the audit trail."""
    changes = [f"added {_title(item)}" for item in new.own if item not in old.own]
    changes += [f"removed {_title(item)}" for item in old.own if item not in new.own]
    for item in new.all_items:
        if (item.key in new.hidden) != (item.key in old.hidden):
            changes.append(f"{'hid' if item.key in new.hidden else 'showed'} {_title(item)}")
    return "; ".join(changes)
