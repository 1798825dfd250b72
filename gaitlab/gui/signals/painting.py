"""Drawing a scene. Plots are on white, as in the report, whatever the screen's theme."""

import math
from itertools import pairwise

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from gaitlab.gui.signals.lanes import Lane
from gaitlab.gui.signals.scene import AXIS_PX, LEFT_PX, Handle, Scene
from gaitlab.gui.signals.wording import tag_of
from gaitlab.model import Array, Event, EventKind, Origin, Side, SpanKind
from gaitlab.plotting import ACCENTS, COLOURS

_INK = QColor("#222222")
_FAINT = QColor("#C8C8C8")
_DETECTED = QColor("#555555")
_CHOSEN = QColor("#000000")
_EDITED = QColor("#8E2F8F")
_CURSOR = QColor("#009E73")
_LEFT_OUT = QColor(120, 120, 120, 50)
_WRONG_ORDER = QColor(220, 30, 30, 55)
_FREEZE = QColor(142, 47, 143, 45)
_MARKED = QColor(255, 200, 0, 70)
_TITLE_PX = 24
_MOST_TITLE_SHARE = 0.45  # of a lane's height
_BOTTOM_MARGIN = 0.06  # of the signal's range
_TOUCHING_S = 1e-6  # stretches this close are shaded as one
_LEAST_NAMED_PX = 40  # a narrower stretch has no room for its reason
_TAG_GAP_PX = 6  # between an event's line and its tag, and after the tag
_MOST_NAMED_ONSETS = 12  # with more, their names would cover the signal
_ROUNDING = 0.999  # lets a round step through that is just too small by a rounding error
_Align = Qt.AlignmentFlag


def paint_scene(painter: QPainter, scene: Scene, focused: bool) -> None:
    painter.fillRect(QRectF(0, 0, *scene.size), QColor("white"))
    for index, lane in enumerate(scene.lanes):
        box = scene.box_of(index)
        low, high = _scale(painter, lane, box)
        painter.save()
        painter.setClipRect(box)
        _left_out(painter, scene, lane, box)
        _freezes(painter, scene, box, named=index == 0)
        _curves(painter, scene, lane, box, low, high)
        _file_events(painter, scene, box, named=index == 0)
        if not (scene.crowded and lane.side):
            handles = scene.handles(index, scene.start_s, scene.end_s)
            for place, handle in enumerate(handles):
                _handle(painter, scene, handle, box, place if index == 0 or lane.channel else None)
            _sources(painter, scene, [handle for handle in handles if isinstance(handle, Event)], box)
        _cursor(painter, scene, box, index == scene.lane)
        hint = " – zoom in to see the events" if scene.crowded and lane.side else ""
        _title(painter, lane, box, hint)
        painter.restore()
        painter.setPen(QPen(_INK, 1.5) if focused and index == scene.lane else QPen(_FAINT))
        painter.drawRect(box)
    _time_axis(painter, scene)


def ticks(low: float, high: float, most: float) -> list[float]:
    """Round numbers from ``low`` to ``high``."""
    least = (high - low) / max(most, 1)
    power = 10 ** math.floor(math.log10(least))
    step = next(power * factor for factor in (1, 2, 5, 10) if power * factor >= least * _ROUNDING)
    return [step * count for count in range(math.ceil(low / step), math.floor(high / step) + 1)]


def draw_curve(painter: QPainter, xs: Array, ys: Array) -> None:
    """A line through the points, with a gap wherever y is NaN."""
    known = np.isfinite(ys)
    gap_edges = np.flatnonzero(np.diff(known)) + 1
    for first, last in pairwise([0, *gap_edges, len(ys)]):
        if last > first and known[first]:
            points = map(QPointF, xs[first:last].tolist(), ys[first:last].tolist())
            painter.drawPolyline(list(points))


def _scale(painter: QPainter, lane: Lane, box: QRectF) -> tuple[float, float]:
    """Label the value axis. Gives the values at the lane's bottom and top, which leave room for its title."""
    least, most = lane.limits
    title_share = min(_MOST_TITLE_SHARE, _TITLE_PX / max(box.height(), 1))
    low = least - _BOTTOM_MARGIN * (most - least)
    high = most + title_share / (1 - title_share) * (most - least)
    painter.setPen(_INK)
    values = ticks(least, most, max(2.5, box.height() / 45)) if lane.traces else []
    for value in values:
        y = box.bottom() - (value - low) / (high - low) * box.height()
        painter.drawLine(QLineF(LEFT_PX - 3, y, LEFT_PX, y))
        painter.drawText(QRectF(0, y - 9, LEFT_PX - 5, 18), _Align.AlignRight | _Align.AlignVCenter, f"{value:.5g}")
    return low, high


def _colours(lane: Lane) -> list[QColor]:
    if len(lane.traces) > 1:
        return [QColor(colour) for colour in (ACCENTS[0], ACCENTS[1], COLOURS[Side.BOTH])]
    return [QColor(COLOURS[lane.side or Side.BOTH])]


def _curves(painter: QPainter, scene: Scene, lane: Lane, box: QRectF, low: float, high: float) -> None:
    for trace, colour in zip(lane.traces, _colours(lane), strict=False):
        times, values = trace.outline(scene.start_s, scene.end_s, scene.plot_px)
        xs = LEFT_PX + (times - scene.start_s) / scene.width_s * scene.plot_px
        ys = box.bottom() - (values - low) / (high - low) * box.height()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, len(xs) < 2 * scene.plot_px)
        painter.setPen(QPen(colour, 0))
        draw_curve(painter, xs, ys)
    painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)


def _stretch(scene: Scene, box: QRectF, start_s: float, end_s: float) -> QRectF:
    left, right = scene.x_of(max(start_s, scene.start_s)), scene.x_of(min(end_s, scene.end_s))
    return QRectF(left, box.top(), max(right - left, 1), box.height())


def _unused_stretches(scene: Scene, lane: Lane) -> list[tuple[float, float, SpanKind]]:
    """The start, end and reason of those in view, with neighbours of one reason joined."""
    own = [(one.start_s, one.end_s, one.left_out) for one in scene.strides if one.left_out and one.side is lane.side]
    for span in scene.spans:
        if span.kind in (SpanKind.EXCLUDED, SpanKind.ORDER) and span.side in (lane.side, Side.BOTH):
            own.append((span.start_s, span.end_s, span.kind))
    in_view = [
        (start_s, end_s, kind) for start_s, end_s, kind in own if end_s > scene.start_s and start_s < scene.end_s
    ]
    merged: list[tuple[float, float, SpanKind]] = []
    for start_s, end_s, kind in sorted(in_view):
        if merged:
            last_start_s, last_end_s, last_kind = merged[-1]
            if last_kind is kind and start_s <= last_end_s + _TOUCHING_S:
                merged[-1] = last_start_s, max(end_s, last_end_s), kind
                continue
        merged.append((start_s, end_s, kind))
    return merged


def _left_out(painter: QPainter, scene: Scene, lane: Lane, box: QRectF) -> None:
    painter.setPen(_INK)
    for start_s, end_s, kind in _unused_stretches(scene, lane):
        area = _stretch(scene, box, start_s, end_s)
        painter.fillRect(area, _WRONG_ORDER if kind is SpanKind.ORDER else _LEFT_OUT)
        if area.width() > _LEAST_NAMED_PX:
            flags = _Align.AlignHCenter | _Align.AlignTop | Qt.TextFlag.TextWordWrap
            painter.drawText(area.adjusted(0, 22, 0, 0), flags, kind.label)


def _freezes(painter: QPainter, scene: Scene, box: QRectF, named: bool) -> None:
    """A confirmed episode is tinted, and a proposed one is outlined."""
    confirmed = [span for span in scene.spans if span.kind is SpanKind.FREEZE]
    painter.setPen(QPen(_EDITED, 2, Qt.PenStyle.DashLine))
    for span in (*confirmed, *scene.proposed):
        if span.end_s <= scene.start_s or span.start_s >= scene.end_s:
            continue
        area = _stretch(scene, box, span.start_s, span.end_s)
        if span in confirmed:
            painter.fillRect(area, _FREEZE)
            continue
        painter.drawRect(area.adjusted(0, 1, 0, -1))
        if named and area.width() > _LEAST_NAMED_PX:
            painter.drawText(area.adjusted(0, 0, 0, -4), _Align.AlignHCenter | _Align.AlignBottom, "Freeze?")


def _file_events(painter: QPainter, scene: Scene, box: QRectF, named: bool) -> None:
    if scene.crowded:
        return
    painter.setPen(QPen(QColor("#777777"), 1, Qt.PenStyle.DotLine))
    for event in scene.events_between(scene.start_s, scene.end_s):
        if event.kind is EventKind.OTHER or event.side is None:
            x = scene.x_of(event.time_s)
            painter.drawLine(QLineF(x, box.top(), x, box.bottom()))
            if named:
                painter.drawText(QPointF(x + 3, box.bottom() - 4), event.label or event.kind.value)


def _handle(painter: QPainter, scene: Scene, handle: Handle, box: QRectF, place: int | None) -> None:
    """A contact is a solid line under a filled triangle that points down; a foot-off is dashed, with a hollow one."""
    edited = handle.origin is Origin.EDITED if isinstance(handle, Event) else handle.edited
    off = isinstance(handle, Event) and handle.kind is EventKind.OFF
    chosen = handle == scene.selected
    colour = _CHOSEN if chosen else _DETECTED
    if edited:
        colour = _EDITED
    x = round(scene.x_of(handle.time_s))
    top = box.top() + 20
    painter.setPen(QPen(colour, 3 if chosen else 1, Qt.PenStyle.DashLine if off else Qt.PenStyle.SolidLine))
    painter.drawLine(QLineF(x, top, x, box.bottom()))
    painter.setPen(colour)
    painter.setBrush(QColor("white") if off else colour)
    base, tip = (top + 8, top) if off else (top, top + 8)
    painter.drawPolygon([QPointF(x - 4, base), QPointF(x + 4, base), QPointF(x, tip)])
    painter.setBrush(Qt.BrushStyle.NoBrush)
    if place is None or isinstance(handle, Event):
        return
    if chosen or len(scene.marks) <= _MOST_NAMED_ONSETS or not handle.channel:
        name = f"{handle.label} (edited)" if edited else handle.label
        y = box.bottom() - 4 - 13 * (place % 3)  # on three lines in turn, so that neighbours do not overlap
        painter.drawText(QPointF(x + 7, y), name)


def _sources(painter: QPainter, scene: Scene, events: list[Event], box: QRectF) -> None:
    """A tag beside each event for where it came from, if there is room before the next one."""
    next_x = box.right()
    for event in sorted(events, key=lambda event: -event.time_s):
        x, tag = scene.x_of(event.time_s), tag_of(event)
        if x + painter.fontMetrics().horizontalAdvance(tag) + 2 * _TAG_GAP_PX <= next_x:
            painter.setPen(_EDITED if event.origin is Origin.EDITED else _DETECTED)
            painter.drawText(QPointF(x + _TAG_GAP_PX, box.top() + 30), tag)
        next_x = x


def _cursor(painter: QPainter, scene: Scene, box: QRectF, current: bool) -> None:
    if scene.marked is not None and max(scene.marked) >= scene.start_s and min(scene.marked) <= scene.end_s:
        painter.fillRect(_stretch(scene, box, *sorted(scene.marked)), _MARKED)
    if scene.cursor_s is not None and not (current and scene.selected):
        painter.setPen(QPen(_CURSOR, 2) if current else QPen(_CURSOR, 1, Qt.PenStyle.DotLine))
        x = scene.x_of(scene.cursor_s)
        painter.drawLine(QLineF(x, box.top(), x, box.bottom()))


def _title(painter: QPainter, lane: Lane, box: QRectF, hint: str) -> None:
    parts = [(lane.title + hint, _INK)]
    for trace, colour in zip(lane.traces, _colours(lane), strict=False):
        if trace.name:
            parts.append((f"— {trace.name}", colour))
    x = box.left() + 1
    for text, colour in parts:
        area = QRectF(x, box.top() + 1, painter.fontMetrics().horizontalAdvance(text) + 10, 18)
        painter.fillRect(area, QColor(255, 255, 255, 215))
        painter.setPen(colour)
        painter.drawText(area, _Align.AlignCenter, text)
        x = area.right()


def _time_axis(painter: QPainter, scene: Scene) -> None:
    top = scene.size[1] - AXIS_PX - 4
    painter.setPen(_INK)
    for time_s in ticks(scene.start_s, scene.end_s, scene.plot_px / 80):
        x = scene.x_of(time_s)
        painter.drawLine(QLineF(x, top, x, top + 4))
        if x < scene.size[0] - 22:
            painter.drawText(QRectF(x - 40, top + 4, 80, 20), _Align.AlignCenter, f"{time_s:.7g} s")
