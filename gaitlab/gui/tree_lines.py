"""A line of the project tree: an icon, a name, and in grey what tells it from its neighbours."""

from dataclasses import dataclass

from PySide6.QtCore import QModelIndex, QPersistentModelIndex, QRect, QSize, Qt
from PySide6.QtGui import QIcon, QPainter
from PySide6.QtWidgets import QStyle, QStyledItemDelegate, QStyleOptionViewItem

from gaitlab.gui.icons import SIZE_PX, icon
from gaitlab.gui.style import GAP_PX

LINE = Qt.ItemDataRole.UserRole
_LEAST_DETAIL_PX = 56  # a shorter stump of it would say nothing
_Index = QModelIndex | QPersistentModelIndex


@dataclass(frozen=True)
class Line:
    """``text`` says it all, for the tooltip and a screen reader."""

    icon: str
    name: str
    detail: str
    text: str
    struck_out: bool = False


class LinePainter(QStyledItemDelegate):
    def sizeHint(self, option: QStyleOptionViewItem, index: _Index) -> QSize:
        return QSize(0, max(option.fontMetrics.height(), SIZE_PX) + GAP_PX + 2)

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: _Index) -> None:
        line: Line = index.data(LINE)
        palette, metrics = option.palette, option.fontMetrics
        painter.save()
        if option.state & QStyle.StateFlag.State_Selected:
            painter.fillRect(option.rect, palette.highlight())
        if option.state & QStyle.StateFlag.State_HasFocus:
            painter.setPen(palette.accent().color())
            painter.drawRect(option.rect.adjusted(0, 0, -1, -1))
        room = option.rect.adjusted(2, 0, -2, 0)
        mode = QIcon.Mode.Disabled if line.struck_out else QIcon.Mode.Normal
        icon(line.icon).paint(painter, QRect(room.left(), room.top(), SIZE_PX, room.height()), mode=mode)
        room.setLeft(room.left() + SIZE_PX + GAP_PX)

        # Trials of one visit differ at the end of their names.
        name = metrics.elidedText(line.name, Qt.TextElideMode.ElideMiddle, room.width())
        font = painter.font()
        font.setStrikeOut(line.struck_out)
        painter.setFont(font)
        painter.setPen(palette.text().color())
        one_line = Qt.AlignmentFlag.AlignVCenter | Qt.TextFlag.TextSingleLine
        painter.drawText(room, one_line, name)
        room.setLeft(room.left() + metrics.horizontalAdvance(name) + GAP_PX)
        if room.width() >= min(_LEAST_DETAIL_PX, metrics.horizontalAdvance(line.detail)):
            painter.setFont(option.font)
            painter.setPen(palette.placeholderText().color())
            painter.drawText(room, one_line, metrics.elidedText(line.detail, Qt.TextElideMode.ElideRight, room.width()))
        painter.restore()
