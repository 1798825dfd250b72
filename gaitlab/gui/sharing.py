"""A window among others on one project: who has which patient, what they have changed, and whether it can be reached.

The looking is done on a thread of its own, because a share that is going away can keep a call waiting for long.
"""

import threading
import time
from collections.abc import Collection, Mapping
from contextlib import suppress

from PySide6.QtCore import QObject, Qt, QTimer, Signal, SignalInstance
from PySide6.QtWidgets import QApplication, QLineEdit, QPlainTextEdit, QWidget

from gaitlab.gui.jobs import Jobs
from gaitlab.gui.unsaved import Unsaved
from gaitlab.messages import Message
from gaitlab.model import GaitLabError
from gaitlab.project import News, NotNow
from gaitlab.project.store import Project

LOOK_EVERY_MS = 1500  # our choice
_LOOK_AGAIN_MS = 250  # while the window is stopped by work that will soon be over
_RENEW_AFTER_S = 20  # our choice: typing renews a hold no more often than this
_OWN_WORK_S = 1.0  # this window's own check or backup stops it only if that locks the database for longer


class Sharing(QObject):
    """``state_changed`` fires when ``stopped`` or ``read_only`` has, and ``looked`` after every look.

    ``changed_elsewhere`` gives the ids of the patients whom others have changed.
    """

    state_changed = Signal()
    looked = Signal()
    changed_elsewhere = Signal(object)
    _found = Signal(object)

    def __init__(self, project: Project, jobs: Jobs, parent: QObject) -> None:
        super().__init__(parent)
        self.stopped = ""  # why the project can be neither read nor changed just now
        self.is_lost = False  # stopped by a fault, and not by work that ends by itself
        self.patient_id: int | None = None
        self.touched: set[int] = set()  # the patients that this window has had
        self.unsaved = Unsaved(project, lambda: self.stopped, self)
        self._project = project
        self._jobs = jobs
        self._holders: Mapping[int, str] = {}
        self._wanted: int | None = None
        self._insist = False
        self._own_work_since: float | None = None
        self._looking: threading.Thread | None = None
        self._is_closed = False
        self._is_paused = False
        self._held_back: list[News | GaitLabError | None] = []
        self._typed_in: SignalInstance | None = None
        self._areas: list[QWidget] = []
        self._timer = QTimer(self, singleShot=True)
        self._timer.timeout.connect(self._look)
        self._found.connect(self._follow, Qt.ConnectionType.QueuedConnection)
        project.holds.keeping = True
        if isinstance(application := QApplication.instance(), QApplication):
            application.focusChanged.connect(self._follow_focus)
        with suppress(GaitLabError):
            self._holders = project.others.news().holders
        self._timer.start(LOOK_EVERY_MS)

    @property
    def read_only(self) -> str:
        """Why the selected patient cannot be changed; empty if they can."""
        if self._project.read_only:
            return self._project.read_only
        if self.stopped:
            return Message("project.because_stopped")
        holder = self._holders.get(self.patient_id or 0)
        return Message("project.because_held", who=holder) if holder else ""

    def select(self, patient_id: int | None) -> None:
        """The patient before is given back. Looking at one keeps nobody out."""
        before, was_read_only = self.patient_id, self.read_only
        self.patient_id = patient_id
        if before is not None and before != patient_id and self._project.holds.age_s(before) is not None:
            self.touched.add(before)
            self._timer.start(0)
        if self.read_only != was_read_only:
            QTimer.singleShot(0, self, self.state_changed.emit)  # once the views have followed the selection

    def claim(self) -> None:
        """Take the selected patient before anything is saved, so that nobody else begins on them."""
        if self.patient_id is None or self.read_only:
            return
        age_s = self._project.holds.age_s(self.patient_id)
        if age_s is None or age_s > _RENEW_AFTER_S:
            self._wanted = self.patient_id
            self._timer.start(0)

    def take(self) -> bool:
        """Take the selected patient at once. False if a change to them has to wait, as when someone was quicker."""
        if self._project.read_only or self.patient_id is None:
            return True  # waiting would not help, and the change itself says what is wrong
        if self.stopped:
            return False
        try:
            self._project.holds.claim(self.patient_id)
        except GaitLabError as error:
            return not isinstance(error, NotNow)
        return True

    def claim_on_typing(self, area: QWidget) -> None:
        """Typing in any field of this widget claims the selected patient."""
        self._areas.append(area)
        area.destroyed.connect(lambda: self._areas.remove(area))

    def try_again(self) -> None:
        self._insist = True
        self._timer.start(0)

    def pause(self, is_paused: bool) -> None:
        """While this window erases, behind a dialog. What a look has found by then is told afterwards."""
        self._is_paused = is_paused
        if not is_paused and self._held_back:
            self._follow(self._held_back.pop())

    def close(self) -> None:
        self._is_closed = True
        self._timer.stop()
        if self._looking is not None:
            self._looking.join()

    def _follow_focus(self, _: QWidget | None, field: QWidget | None) -> None:
        if self._typed_in is not None:
            with suppress(RuntimeError):  # its field is gone
                self._typed_in.disconnect(self.claim)
        self._typed_in = None
        if isinstance(field, QLineEdit | QPlainTextEdit) and any(area.isAncestorOf(field) for area in self._areas):
            self._typed_in = field.textEdited if isinstance(field, QLineEdit) else field.textChanged
            self._typed_in.connect(self.claim)

    def _look(self) -> None:
        if self._is_closed or self._looking is not None:
            return
        is_working = any(not job.quiet for job in self._jobs.active)  # as on an import for someone not on show
        keep = None if is_working else {self.patient_id}
        self._looking = threading.Thread(target=self._find, args=(self._wanted, keep, self._insist), daemon=True)
        self._wanted = None
        self._insist = False
        self._looking.start()

    def _find(self, wanted: int | None, keep: Collection[int | None] | None, insist: bool) -> None:
        """On the thread."""
        project = self._project
        found: News | GaitLabError | None = None
        try:
            if insist:
                project.database.reach(insist=True)
            found = self._own_work() or project.others.news()
            if not (found.blocked or self._own_work_since or project.read_only):
                with suppress(GaitLabError):  # the next look shows who was quicker, and a save says what is wrong
                    if wanted is not None:
                        project.holds.claim(wanted)
                    project.holds.give_back(but=keep)
        except GaitLabError as error:
            found = error
        finally:
            self._found.emit(found)

    def _own_work(self) -> News | None:
        me = self._project.database.presence.me
        if not me.blocking:
            self._own_work_since = None
            return None
        self._own_work_since = self._own_work_since or time.monotonic()
        is_long = time.monotonic() - self._own_work_since > _OWN_WORK_S
        return News(holders=self._holders, blocked=me.doing if is_long else "")

    def _follow(self, found: News | GaitLabError | None) -> None:
        if self._is_paused:
            self._held_back.append(found)
            return
        self._looking = None
        if self._is_closed:
            return
        before = self.stopped, self.read_only
        if isinstance(found, News):
            self.stopped = found.blocked and Message("project.blocked", doing=found.blocked)
            self._holders = self._holders if found.blocked else found.holders
        elif isinstance(found, NotNow):  # any other fault is reported by whatever the user does next
            self.stopped = str(found)
        self.is_lost = isinstance(found, NotNow)
        is_soon = self._wanted or self._insist or self._own_work_since or (self.stopped and not self.is_lost)
        self._timer.start(_LOOK_AGAIN_MS if is_soon else LOOK_EVERY_MS)
        if self.patient_id is not None and self._project.holds.age_s(self.patient_id) is not None:
            self.touched.add(self.patient_id)
        if isinstance(found, News) and found.changed:
            self.changed_elsewhere.emit(found.changed)
        if (self.stopped, self.read_only) != before:
            self.state_changed.emit()
        if not self.stopped:
            self.unsaved.save_again(but=self._holders)
            self.looked.emit()
