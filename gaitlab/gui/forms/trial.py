"""What the user says about a trial: its task, its conditions, and where its events come from."""

from collections.abc import Sequence
from typing import Any

from PySide6.QtWidgets import QComboBox, QLineEdit

from gaitlab.gui.forms.form import NOT_STATED, Form, number_in, plain
from gaitlab.model import (
    CONDITION_CHOICES,
    BodyModel,
    Conditions,
    Device,
    EventSource,
    Polarity,
    Task,
)
from gaitlab.project.records import TrialRecord
from gaitlab.reference.protocol import device_label

_MOST_LOAD_KG = 200
_SOURCES = {
    EventSource.AUTO: "the best there is",
    EventSource.FILE: "the file's own",
    EventSource.FORCE: "force or foot switches",
    EventSource.MARKERS: "markers",
}
_TYPED_CONDITIONS = {
    "footwear": ("Footwear", "barefoot, own shoes…"),
    "aid": ("Aid", "cane, rollator, orthosis…"),
    "dual_task": ("Second task", "counting backwards…"),
}
_USUAL_CONDITIONS = {
    Task.WALK: ("footwear", "aid", "pace", "dual_task"),
    Task.STATIC: ("footwear", "aid"),
    Task.STANDING: ("eyes", "surface", "support"),
    Task.INITIATION: ("footwear", "aid", "pace"),
    Task.PERTURBATION: ("eyes", "surface", "support"),
}
_BODY_MODELS = {
    BodyModel.CONVENTIONAL: "Plug-in Gait or its kin",
    BodyModel.OTHER: "another, with the same axes and signs",
}


class TrialForm(Form):
    def __init__(self, record: TrialRecord, visit: Sequence[TrialRecord] = ()) -> None:
        """``visit`` holds the trials of the record's visit, whose statics it can choose from."""
        super().__init__()
        setup = record.setup
        self._setup = setup
        recognised = "as recognised" if setup.task else f"{record.details.task.label} (recognised)"
        tasks = [("", recognised), *((task.value, task.label) for task in Task)]
        self.task = self.add_choice("Task", tasks, setup.task or "", "The task decides which analyses run.")
        self._add_conditions(setup.conditions, _USUAL_CONDITIONS.get(record.details.task, ()))
        is_corrected = setup.device or setup.polarity or setup.body_model or setup.static
        self.begin_fold("Recording", bool(is_corrected) or setup.event_source is not EventSource.AUTO)
        recognised = "as recognised" if setup.device else device_label(record.details.device)
        devices = [("", recognised), *((one.value, device_label(one)) for one in Device if one is not Device.UNKNOWN)]
        tip = "Reference values hold for one kind of device. Say which it was, if the file does not."
        self.device = self.add_choice("Recorded with", devices, setup.device or "", tip)
        tip = "Where a walk's contacts and foot-offs come from. Your edits are kept whichever you choose."
        self.source = self.add_choice("Events from", list(_SOURCES.items()), setup.event_source, tip)
        polarities = [("", "higher (not confirmed)"), *((one.value, one.label) for one in Polarity)]
        tip = "For foot switches and insoles. Some are wired so that the signal falls when the foot is down."
        self.polarity: QComboBox | None = None
        senses_load = record.details.device is not Device.INERTIAL
        if setup.polarity or (senses_load and record.details.task in (Task.WALK, Task.OTHER)):
            self.polarity = self.add_choice("Under load, sensors read", polarities, setup.polarity or "", tip)
        self.body_model: QComboBox | None = None
        if setup.body_model or record.details.device in (Device.MARKERS, Device.FORCE_PLATE):
            tip = "What gave the joint angles. The bundled curves and the gait scores hold for Plug-in Gait only."
            models = [("", "as recognised"), *_BODY_MODELS.items()]
            self.body_model = self.add_choice("Body model", models, setup.body_model or "", tip)
        self.static: QComboBox | None = None
        statics = _statics(visit)
        if record.details.task is not Task.STATIC and (len(statics) > 1 or setup.static in statics):
            tip = "The static trial that calibrates this one. Left alone, it is the one with the same footwear and aid."
            choices = [("", "the one of its conditions"), *statics.items()]
            self.static = self.add_choice("Static", choices, setup.static if setup.static in statics else "", tip)

    def _add_conditions(self, now: Conditions, usual: Sequence[str]) -> None:
        """Those that are stated, or ``usual`` for the task, are in view. The others are folded away."""
        self.choices: dict[str, QComboBox] = {}
        self.lines: dict[str, QLineEdit] = {}
        names = [*_TYPED_CONDITIONS, *CONDITION_CHOICES, "added_load_kg", "maximal_contraction"]
        in_view = [name for name in names if name in usual or getattr(now, name)]
        for name in in_view:
            self._add_condition(name, now)
        self.begin_fold("More conditions")
        for name in names:
            if name not in in_view:
                self._add_condition(name, now)

    def _add_condition(self, name: str, now: Conditions) -> None:
        if name in CONDITION_CHOICES:
            options = [NOT_STATED, *plain(*CONDITION_CHOICES[name])]
            self.choices[name] = self.add_choice(name.capitalize(), options, getattr(now, name))
        elif name in _TYPED_CONDITIONS:
            caption, hint = _TYPED_CONDITIONS[name]
            self.lines[name] = self.add_line(caption, getattr(now, name), hint=hint)
        elif name == "added_load_kg":
            self.load = self.add_number("Added load (kg)", now.added_load_kg or None)
        else:
            tip = "A static maximal trial. The visit's other EMG trials are normalised to it."
            self.maximal = self.add_check("Maximal contraction", now.maximal_contraction, tip)

    def value(self) -> dict[str, Any]:
        """The fields of a ``Setup`` that this form holds. Raises ParameterError."""
        stated: dict[str, Any] = {name: field.currentData() for name, field in self.choices.items()}
        stated |= {name: field.text().strip() for name, field in self.lines.items()}
        conditions = Conditions(
            **stated,
            added_load_kg=number_in(self.load, 0, _MOST_LOAD_KG) or 0.0,
            maximal_contraction=self.maximal.isChecked(),
        )
        polarity = self.polarity.currentData() if self.polarity else ""
        body_model = self.body_model.currentData() if self.body_model else ""
        return {
            "task": Task(self.task.currentData()) if self.task.currentData() else None,
            "device": Device(self.device.currentData()) if self.device.currentData() else None,
            "event_source": EventSource(self.source.currentData()),
            "polarity": Polarity(polarity) if polarity else None,
            "body_model": BodyModel(body_model) if body_model else None,
            "static": self.static.currentData() if self.static else self._setup.static,
            "conditions": conditions,
        }


def describe_change(fields: dict[str, Any], visit: Sequence[TrialRecord] = ()) -> str:
    """The form's value in words, for the audit trail."""
    static = _statics(visit).get(fields["static"])
    parts = (
        f"task {fields['task'] or 'as recognised'}",
        fields["device"] and f"recorded with {device_label(fields['device'])}",
        f"events from {_SOURCES[fields['event_source']]}",
        fields["polarity"] and f"under load, sensors read {fields['polarity'].label}",
        fields["body_model"] and f"body model: {_BODY_MODELS[fields['body_model']]}",
        static and f"static {static}",
        fields["conditions"].describe(),
    )
    return "; ".join(filter(None, parts))


def _statics(visit: Sequence[TrialRecord]) -> dict[str, str]:
    """The names of the statics in use, by their checksums."""
    used = [trial for trial in visit if trial.setup.used and not trial.details.copy_of]
    return {trial.checksum: trial.details.name for trial in used if trial.details.task is Task.STATIC}
