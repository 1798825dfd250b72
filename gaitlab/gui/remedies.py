"""The bar above a visit that shows each doubt about its recordings, with the button that puts it right."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from itertools import chain

from PySide6.QtWidgets import QWidget

from gaitlab.gui.session import Session
from gaitlab.gui.style import MARGIN_PX
from gaitlab.gui.widgets import button, column, literal, notice, row
from gaitlab.model import GaitLabError, Remedy, Setup, Task
from gaitlab.project.records import TrialRecord
from gaitlab.project.workbench import Workbench


@dataclass(frozen=True)
class _Offer:
    record: TrialRecord
    remedy: Remedy


class RemedyBar(QWidget):
    """Trials with the same remedy share one button. A remedy can be undone until its trials change again."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._checked: list[tuple[int, Setup]] = []
        self._applied: Sequence[_Offer] = ()
        self._lines: list[QWidget] = []
        self._layout = column(parent=self)
        self._layout.setContentsMargins(0, 0, 0, 0)
        self.hide()
        session.updated.connect(self._follow_visit)

    def _follow_visit(self) -> None:
        for line in self._lines:
            line.setEnabled(not self._session.read_only)
        snapshot = self._session.snapshot
        walks = [record for record in snapshot.trials if record.details.task is Task.WALK] if snapshot else []
        setups = [(record.id, record.setup) for record in walks]
        if setups == self._checked:
            return
        self._checked = setups
        if not all((offer.record.id, offer.remedy.setup) in setups for offer in self._applied):
            self._applied = ()
        self._show({})
        workbench = self._session.workbench
        self._session.jobs.submit(
            "Checking", lambda _: _offers(workbench, walks), self._show, owner=self, key=self, quiet=True
        )

    def _show(self, offers: Mapping[str, Sequence[_Offer]]) -> None:
        for line in self._lines:
            line.hide()
            line.deleteLater()  # later, because its own button may have led here
        self._lines = []
        if self._applied:
            done = f"Done for {_names(self._applied)}: {self._applied[0].remedy.action.lower()}."
            self._add_line(done, button("Undo this", self._undo))
        for action, alike in offers.items():
            warning = alike[0].remedy.warning
            text = f"⚠ {_names(alike[:1])}: {warning}"
            if len(alike) > 1:
                text += f" Likewise {_names(alike[1:])}."
            self._add_line(text, button(literal(action), partial(self._apply, alike)))
        self.setVisible(bool(self._lines))
        offered = frozenset(offer.remedy.warning for offer in chain(*offers.values()))
        if offered != self._session.offered:
            self._session.offered = offered
            self._session.updated.emit()

    def _add_line(self, text: str, control: QWidget) -> None:
        line, layout = QWidget(), row(notice(text), control)
        line.setEnabled(not self._session.read_only)
        layout.setStretch(0, 1)
        layout.setContentsMargins(MARGIN_PX, 0, MARGIN_PX, 0)
        line.setLayout(layout)
        self._layout.addWidget(line)
        self._lines.append(line)

    def _apply(self, offers: Sequence[_Offer]) -> None:
        self._applied = offers
        self._store(
            {offer.record.id: (offer.record.setup, offer.remedy.setup) for offer in offers},
            offers[0].remedy.action.lower(),
        )

    def _undo(self) -> None:
        offers, self._applied = self._applied, ()
        if offers:
            what = f"undid: {offers[0].remedy.action.lower()}"
            self._store({offer.record.id: (offer.remedy.setup, offer.record.setup) for offer in offers}, what)

    def _store(self, setups: Mapping[int, tuple[Setup, Setup]], what: str) -> None:
        """Each trial's setup before and after, by its id."""
        project = self._session.project

        def store() -> None:
            with project.database.transaction():
                for trial_id, (seen, setup) in setups.items():
                    project.update_setup(trial_id, setup, what, seen=seen)

        self._session.change(store)


def _offers(workbench: Workbench, records: Sequence[TrialRecord]) -> dict[str, list[_Offer]]:
    """By their action. A recording that cannot be read is reported where it is shown."""
    offers: dict[str, list[_Offer]] = {}
    for record in records:
        with suppress(GaitLabError):
            for remedy in workbench.trial(record.id).remedies:
                offers.setdefault(remedy.action, []).append(_Offer(record, remedy))
    return offers


def _names(offers: Sequence[_Offer]) -> str:
    return ", ".join(offer.record.details.name for offer in offers)
