"""What the signal view shows, and where on screen each time and lane lies."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable
from dataclasses import dataclass, field

from PySide6.QtCore import QRectF

from gaitlab.gui.signals.lanes import Lane
from gaitlab.model import Event, EventKind, Mark, Side, Span, Stride

Handle = Event | Mark

LEFT_PX, RIGHT_PX, AXIS_PX = 58, 8, 24
_SHORTEST_S = 0.05  # of the time in view
_EDGE_SHARE = 0.03  # a time this near the edge of the view is brought to its middle
_LEAST_EVENT_PX = 3  # events that have less room each cannot be told apart


@dataclass
class Scene:
    """``events`` are in time order. ``marked`` is the stretch that the user has marked, to exclude it.

    ``proposed`` has the possible freezes that are yet to be confirmed or rejected.
    """

    duration_s: float = 1.0
    lanes: tuple[Lane, ...] = ()
    events: list[Event] = field(default_factory=list)
    marks: list[Mark] = field(default_factory=list)
    strides: tuple[Stride, ...] = ()
    spans: tuple[Span, ...] = ()
    proposed: list[Span] = field(default_factory=list)
    start_s: float = 0.0
    width_s: float = 1.0
    muscles: frozenset[str] = frozenset()  # the channels whose onsets are not shown on the plates too
    lane: int = 0
    cursor_s: float | None = None
    selected: Handle | None = None
    marked: tuple[float, float] | None = None
    size: tuple[int, int] = (100, 100)

    @property
    def end_s(self) -> float:
        return self.start_s + self.width_s

    @property
    def visible_cursor_s(self) -> float | None:
        """None if there is no cursor, or it is out of view."""
        if self.cursor_s is not None and self.start_s <= self.cursor_s <= self.end_s:
            return self.cursor_s
        return None

    @property
    def side(self) -> Side | None:
        """The foot of the lane that the cursor is in."""
        return self.lanes[self.lane].side if self.lanes else None

    @property
    def plot_px(self) -> int:
        return max(1, self.size[0] - LEFT_PX - RIGHT_PX)

    def x_of(self, time_s: float) -> float:
        return LEFT_PX + (time_s - self.start_s) / self.width_s * self.plot_px

    def time_at(self, x: float) -> float:
        return self.within(self.start_s + (x - LEFT_PX) / self.plot_px * self.width_s)

    def within(self, time_s: float) -> float:
        return min(max(time_s, 0.0), self.duration_s)

    def box_of(self, lane: int) -> QRectF:
        height = (self.size[1] - AXIS_PX) / max(len(self.lanes), 1)
        return QRectF(LEFT_PX, lane * height + 2, self.plot_px, height - 6)

    def lane_at(self, y: float) -> int:
        lane = int(y / max(self.size[1] - AXIS_PX, 1) * len(self.lanes))
        return max(0, min(lane, len(self.lanes) - 1))

    def look_at(self, start_s: float, width_s: float) -> None:
        self.width_s = min(max(width_s, _SHORTEST_S), max(self.duration_s, _SHORTEST_S))
        self.start_s = max(min(start_s, self.duration_s - self.width_s), 0.0)

    def pan(self, share: float) -> None:
        """By a share of the time in view."""
        self.look_at(self.start_s + share * self.width_s, self.width_s)

    def zoom(self, factor: float, about_s: float) -> None:
        share = (about_s - self.start_s) / self.width_s
        self.look_at(self.start_s, self.width_s * factor)  # first, because the width may meet its limits
        self.look_at(about_s - share * self.width_s, self.width_s)

    def mark_at(self, time_s: float) -> None:
        """End the marked stretch that has been begun, or else begin one."""
        if self.marked is not None and self.marked[0] == self.marked[1]:
            self.marked = self.marked[0], time_s
        else:
            self.marked = time_s, time_s

    def reveal(self, time_s: float) -> None:
        margin_s = _EDGE_SHARE * self.width_s
        if not self.start_s + margin_s <= time_s <= self.end_s - margin_s:
            self.look_at(time_s - self.width_s / 2, self.width_s)

    def events_between(self, start_s: float, end_s: float) -> list[Event]:
        first = bisect_left(self.events, start_s, key=lambda event: event.time_s)
        return self.events[first : bisect_right(self.events, end_s, key=lambda event: event.time_s)]

    def handles(self, lane: int, start_s: float, end_s: float) -> list[Handle]:
        """What can be selected and moved in a lane, in time order."""
        shown = self.lanes[lane]
        events = [event for event in self.events_between(start_s, end_s) if event.kind is not EventKind.OTHER]
        found: list[Handle] = [event for event in events if shown.side is not None and event.side is shown.side]
        for mark in self.marks:
            own_lane = bool(mark.channel) and mark.channel == shown.channel
            on_plate = shown.plate and mark.channel not in self.muscles
            if start_s <= mark.time_s <= end_s and (own_lane or on_plate):
                found.append(mark)
        return sorted(found, key=lambda handle: handle.time_s)

    @property
    def crowded(self) -> bool:
        """Whether there are too many events in view to tell apart."""
        return len(self.events_between(self.start_s, self.end_s)) > self.plot_px / _LEAST_EVENT_PX

    def span_at_cursor(self, spans: Iterable[Span]) -> Span | None:
        if self.cursor_s is None:
            return None
        return next((span for span in spans if span.start_s <= self.cursor_s <= span.end_s), None)

    def stride_at_cursor(self) -> Stride | None:
        if self.cursor_s is None:
            return None
        for stride in self.strides:
            if stride.side is self.side and stride.start_s <= self.cursor_s < stride.end_s:
                return stride
        return None
