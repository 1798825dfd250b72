"""Saying where each marker of an unknown set sits, beside a figure that points it out."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
from PySide6.QtCore import QEvent, QObject, Signal
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QCheckBox, QComboBox, QDialog, QFormLayout, QScrollArea, QWidget

from gaitlab.body._markers import ON_SEGMENT, key_of, place_of, side_and_place
from gaitlab.gui.session import Session
from gaitlab.gui.signals.figure import FRONT, VIEWS, FigureCanvas
from gaitlab.gui.signals.skeleton import Skeleton, skeleton_of
from gaitlab.gui.widgets import choice, column, dialog_buttons, label, named, notice, row
from gaitlab.model import FEET, Trial
from gaitlab.readers._lab_body import save_marker_set

_PAIRED = {
    "asis": "front of the pelvis (ASIS)",
    "psis": "back of the pelvis (PSIS)",
    "pelvis": "anywhere on the pelvis",
    "thigh_wand": "thigh wand, in line with the knee's axis",
    "thigh": "anywhere on the thigh",
    "knee": "knee, outside",
    "medial_knee": "knee, inside",
    "shank_wand": "shank wand, in line with the ankle's axis",
    "shank": "anywhere on the shank",
    "ankle": "ankle, outside",
    "medial_ankle": "ankle, inside",
    "heel": "heel",
    "toe": "second metatarsal",
    "first_metatarsal": "first metatarsal",
    "fifth_metatarsal": "fifth metatarsal",
    "toe_tip": "tip of the toes",
    "foot": "anywhere on the foot",
    "kad_axis": "knee alignment device, on the axis",
    "kad_1": "knee alignment device, second marker",
    "kad_2": "knee alignment device, third marker",
}
_PLACES = {
    "": "not used",
    "sacrum": "Sacrum",
    **{key_of(place, side): f"{side.capitalize()} {words}" for side in FEET for place, words in _PAIRED.items()},
}
_INTRO = (
    "Say where each marker sits, or click it in the figure to find its row. From the front, the person's left is on "
    "your right. The joints need the pelvis, the heel, the forefoot, the outside of the knee and ankle, and either "
    "both wands or the inside markers of a static."
)
_RING_PX = 9


def figures_of(trials: Sequence[Trial]) -> list[Skeleton]:
    """The figure that goes furthest comes first, because only that shows which way is the front."""
    figures = [figure for figure in map(skeleton_of, trials) if figure is not None]
    return sorted(figures, key=lambda figure: -float(np.ptp(figure.centre, axis=0).max()))


class _PointingCanvas(FigureCanvas):
    """It rings one marker, and tells which one is clicked."""

    picked = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self.ringed = ""

    def point_out(self, skeleton: Skeleton, name: str) -> None:
        """Shown at the moment, near the middle of the recording, at which it and most others are seen."""
        seen = np.array([np.isfinite(marker.data[:, 0]) for marker in skeleton.markers])
        own = seen[[marker.name for marker in skeleton.markers].index(name)]
        best = np.flatnonzero(own * seen.sum(axis=0) == (own * seen.sum(axis=0)).max())
        self.skeleton, self.ringed = replace(skeleton, segments=()), name
        self.time_s = skeleton.time_of(int(best[len(best) // 2]))
        self.update()

    def places_px(self) -> dict[str, tuple[float, float]]:
        """Where each marker that is seen lies on the screen."""
        if self.skeleton is None:
            return {}
        points = self.pixels(self.skeleton, self.skeleton.positions(self.skeleton.frame_at(self.time_s))).tolist()
        pairs = zip(self.skeleton.markers, points, strict=True)
        return {marker.name: (x, y) for marker, (x, y) in pairs if np.isfinite(x + y)}

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if place := self.places_px().get(self.ringed):
            x, y = map(round, place)
            with QPainter(self) as painter:
                painter.setRenderHint(QPainter.RenderHint.Antialiasing)
                painter.setPen(QPen(QColor("black"), 2))
                painter.drawEllipse(x - _RING_PX, y - _RING_PX, 2 * _RING_PX, 2 * _RING_PX)
                painter.drawText(x + _RING_PX + 4, y + 4, self.ringed)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        at = event.position()
        distances_px = {name: np.hypot(x - at.x(), y - at.y()) for name, (x, y) in self.places_px().items()}
        nearest = min(distances_px, key=distances_px.__getitem__, default="")
        if nearest and distances_px[nearest] < 2 * _RING_PX:
            self.picked.emit(nearest)


class MarkerDialog(QDialog):
    """``places`` has a drop-down for each marker's label."""

    def __init__(self, session: Session, visit_id: int, figures: Sequence[Skeleton], parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Map markers")
        self._session, self._visit_id = session, visit_id
        self._figures: dict[str, Skeleton] = {}
        for figure in figures:
            self._figures |= {marker.name: figure for marker in figure.markers if marker.name not in self._figures}
        mapped = session.project.visit(visit_id).visit.body.markers
        self.places: dict[str, QComboBox] = {}
        rows = QFormLayout(listed := QWidget())
        for name in self._figures:
            self.places[name] = named(choice(_PLACES.items(), _key(name, mapped)), name)
            self.places[name].setMaxVisibleItems(len(_PAIRED) + 2)
            self.places[name].installEventFilter(self)
            rows.addRow(label(name, wrap=False), self.places[name])
        self._list = QScrollArea(widgetResizable=True)
        self._list.setWidget(listed)
        self.figure = _PointingCanvas()
        self.figure.picked.connect(self._go_to)
        self.views = named(choice(((view, view) for view in VIEWS), FRONT), "Seen from")
        self.views.currentIndexChanged.connect(self._turn)
        self.for_the_lab = QCheckBox("Use this for the lab's later recordings too")
        self.for_the_lab.setChecked(True)
        self.problem = notice()
        self.problem.hide()
        side_by_side = row(self._list, column(self.figure, self.views))
        side_by_side.setStretch(0, 1)
        side_by_side.setStretch(1, 1)
        buttons = dialog_buttons(self, "Save")
        column(label(_INTRO), side_by_side, self.problem, self.for_the_lab, buttons, parent=self).setStretch(1, 1)
        self.resize(880, 620)
        self._turn()
        self._go_to(next(iter(self.places)))

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() is QEvent.Type.FocusIn and isinstance(watched, QComboBox):
            self.figure.point_out(self._figures[watched.accessibleName()], watched.accessibleName())
        return False

    def accept(self) -> None:
        chosen = {name: field.currentData() for name, field in self.places.items()}
        changed = {name: key for name, key in chosen.items() if key != _key(name, {})}
        if problem := self._doubled(chosen, changed):
            self.problem.setText(problem)
            self.problem.show()
            return
        project = self._session.project

        def store() -> None:
            visit = project.visit(self._visit_id).visit
            body = replace(visit.body, markers=changed)
            project.update_visit(self._visit_id, replace(visit, body=body), "markers mapped", seen=visit)
            if changed and self.for_the_lab.isChecked():
                save_marker_set(changed)

        if self._session.change(store):
            super().accept()

    def _doubled(self, chosen: Mapping[str, str], changed: Mapping[str, str]) -> str:
        """A landmark has one marker. A segment may have any number that follow it."""
        counts = Counter(chosen.values())
        for key in changed.values():
            if key and counts[key] > 1 and side_and_place(key)[1] not in ON_SEGMENT:
                names = " and ".join(name for name in chosen if chosen[name] == key)
                return f"{names} are given the same place ({_PLACES[key]}). Only one marker can sit there."
        return ""

    def _go_to(self, name: str) -> None:
        self.figure.point_out(self._figures[name], name)
        self._list.ensureWidgetVisible(self.places[name])
        self.places[name].setFocus()

    def _turn(self) -> None:
        self.figure.view = self.views.currentData()
        self.figure.update()


def _key(name: str, mapped: Mapping[str, str]) -> str:
    found = place_of(name, mapped)
    return "" if found is None else key_of(found.place, found.side)
