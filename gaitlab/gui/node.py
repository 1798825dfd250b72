"""A place in the project."""

from dataclasses import dataclass, replace

from gaitlab.project.records import Kind, ReportRecord, Slot


@dataclass(frozen=True)
class Node:
    """A patient, or the deepest of the other things that is given."""

    patient_id: int
    visit_id: int | None = None
    trial_id: int | None = None
    slot: Slot | None = None
    report: ReportRecord | None = None

    @staticmethod
    def of_slot(patient_id: int, slot: Slot) -> "Node":
        return Node(patient_id, slot.visit_id, slot.trial_id, slot)

    @property
    def listed(self) -> "Node":
        """What the tree marks for it: a result has no line of its own."""
        return replace(self, slot=None)

    @property
    def parent(self) -> "Node | None":
        if self.slot is not None or self.report is not None:
            return Node(self.patient_id, self.visit_id, self.trial_id)
        if self.trial_id is not None:
            return Node(self.patient_id, self.visit_id)
        return None if self.visit_id is None else Node(self.patient_id)

    @property
    def record(self) -> tuple[Kind, int] | None:
        """What deleting this node would delete. Results follow their trials, and an issued report stays."""
        if self.slot is not None or self.report is not None:
            return None
        if self.trial_id is not None:
            return "trial", self.trial_id
        return ("patient", self.patient_id) if self.visit_id is None else ("visit", self.visit_id)
