"""The bar that follows an import whose EMG channels want names, and offers the montages that fit."""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QWidget

from gaitlab.contract import Context
from gaitlab.gui.session import Session
from gaitlab.gui.widgets import button, column, notice, row, tooltip
from gaitlab.messages import Message
from gaitlab.model import GaitLabError, Muscle

if TYPE_CHECKING:  # it brings the numerical libraries, which would slow the start
    from gaitlab.project._muscles import VisitChannel

_MOST_MONTAGES = 2  # the table offers all that fit
_MOST_SAID = 4  # channels in the bar. Its tooltip has them all


class MuscleOffer(QWidget):
    """Nothing is named until the user says so: the same inputs may be on other muscles today."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._asked: set[int] = set()  # the visits that were imported into, until the user answers
        self._checked: object = None
        self._lines: list[QWidget] = []
        self._layout = column(parent=self)
        self._layout.setContentsMargins(9, 0, 9, 0)
        self.hide()
        session.updated.connect(self._follow_visit)

    def offer_for(self, visit_ids: Iterable[int]) -> None:
        self._asked.update(visit_ids)
        self._follow_visit()

    def _follow_visit(self) -> None:
        session = self._session
        self.setEnabled(not session.read_only)
        shown = session.snapshot if session.visit_id in self._asked else None
        state = shown and [(trial.id, trial.setup.muscles) for trial in shown.trials]
        if state == self._checked:
            return
        self._checked = state
        self._show(())
        session.jobs.cancel(self)
        if shown is None:
            return

        def work(context: Context) -> "list[VisitChannel]":
            from gaitlab.project._muscles import visit_channels

            return visit_channels(session.workbench, shown.visit_id, context)

        session.jobs.submit("Reading the channels", work, self._show, owner=self, key=self, quiet=True)

    def _show(self, channels: "Sequence[VisitChannel]") -> None:
        for line in self._lines:
            line.hide()
            line.deleteLater()  # later, because its own button may have led here
        self._lines = []
        lines = self._proposals(channels) if channels else []
        unnamed = sum(channel.lacks_name for channel in channels)
        if unnamed and not lines:
            lines = [[notice(Message("muscles.unnamed", count=unnamed))]]
        if lines:
            lines[-1] += [button("Name the channels…", self._name), button("Not now", self._put_off)]
        for widgets in lines:
            line, layout = QWidget(), row(*widgets)
            layout.setStretch(0, 1)
            layout.setContentsMargins(0, 0, 0, 0)
            line.setLayout(layout)
            self._layout.addWidget(line)
            self._lines.append(line)
        self.setVisible(bool(lines))

    def _proposals(self, channels: "Sequence[VisitChannel]") -> list[list[QWidget]]:
        """A sentence and a button for the names of the visit's other trials if they have any, or else each montage."""
        from gaitlab.project._muscles import naming_text, saved_montages

        lines = []
        if any(channel.namings for channel in channels):
            partly = [one for one in channels if len(one.namings) == 1 and None in one.stated.values()]
            if said := naming_text({channel.name: channel.namings[0] for channel in partly}):
                use = partial(self._use, channels, {}, Message("muscles.named", channels=said))
                text = Message("muscles.named_elsewhere", channels=_first_few(said))
                lines.append([_with_all(notice(text), said), button("Use these names", use)])
            return lines
        with suppress(GaitLabError):  # the table says that they are damaged
            fitting = [montage for montage in saved_montages(self._session.project) if montage.fits(channels)]
            for montage in fitting[:_MOST_MONTAGES]:
                said = naming_text(montage.muscles)
                what = Message("muscles.named_by_montage", name=montage.name, channels=said)
                text = Message("muscles.fitting", name=montage.name, channels=_first_few(said))
                use = partial(self._use, channels, montage.muscles, what)
                lines.append([_with_all(notice(text), said), button("Use this montage", use)])
        return lines

    def _use(self, channels: "Sequence[VisitChannel]", muscles: Mapping[str, Muscle], what: str) -> None:
        from gaitlab.project._muscles import named_setups

        self._session.edit_trials(what, named_setups(self._session.project, channels, muscles))

    def _name(self) -> None:
        from gaitlab.gui.muscles.dialog import name_channels

        if self._session.visit_id is not None:
            name_channels(self._session, self._session.visit_id, self.window())

    def _put_off(self) -> None:
        self._asked.discard(self._session.visit_id)
        self._follow_visit()


def _first_few(said: Sequence[Message]) -> Sequence[Message]:
    more = len(said) - _MOST_SAID
    return [*said[:_MOST_SAID], Message("muscles.and_more", count=more)] if more > 1 else said


def _with_all(widget: QWidget, said: Sequence[Message]) -> QWidget:
    widget.setToolTip(tooltip("\n".join(said)))
    return widget
