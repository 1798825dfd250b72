"""Pages, with their head and foot, on any paged device."""

import re
from collections.abc import Container

from PySide6.QtCore import QBuffer, QIODevice, QMarginsF, QRectF
from PySide6.QtGui import QImage, QPagedPaintDevice, QPageLayout, QPageSize, QPainter, QPdfWriter

from gaitlab.contract import Context
from gaitlab.model import GaitLabError
from gaitlab.present.text import one_line
from gaitlab.report.model import ACCENT, CAUTION, Report
from gaitlab.report.pdf.application import text_engine
from gaitlab.report.pdf.pages import lay_out
from gaitlab.report.pdf.typesetting import SMALL, STRONG, Strip, Style, Text, colour, draw_picture, paint_strips, rule

MARGIN, TOP, BOTTOM = 42.0, 30.0, 26.0
_TRAPPED = b'pdf:Trapped="False"'
_SIZES = {"A4": QPageSize.PageSizeId.A4, "Letter": QPageSize.PageSizeId.Letter}


def set_page(report: Report, device: QPagedPaintDevice) -> None:
    """Give a printer the report's paper, upright. The report has its own margins."""
    device.setPageSize(QPageSize(_SIZES[report.paper]))
    device.setPageOrientation(QPageLayout.Orientation.Portrait)
    device.setPageMargins(QMarginsF(0, 0, 0, 0))


class _Document:
    """The report laid out for its own paper, so that a preview, a print and a PDF break at the same lines."""

    def __init__(self, report: Report, context: Context) -> None:
        self.report = report
        self.paper = QPageSize(_SIZES[report.paper]).size(QPageSize.Unit.Point)
        self.width = self.paper.width() - 2 * MARGIN
        self.head = _head(report, self.width)
        height = self.paper.height() - TOP - BOTTOM - self.head.height - _foot(report, self.width, "").height
        self.pages = lay_out(report.printed, self.width, height, context)

    def paint(self, painter: QPainter, number: int) -> None:
        """Page ``number`` (from 1), as large as the painter's device allows."""
        device = painter.device()
        painter.setRenderHints(
            QPainter.RenderHint.Antialiasing
            | QPainter.RenderHint.SmoothPixmapTransform
            | QPainter.RenderHint.LosslessImageRendering
        )
        painter.resetTransform()
        scale = min(device.width() / self.paper.width(), device.height() / self.paper.height())
        painter.translate((device.width() - scale * self.paper.width()) / 2, 0)
        painter.scale(scale, scale)
        painter.translate(MARGIN, 0)
        paint_strips([self.head, *self.pages[number - 1]], painter, TOP)
        foot = _foot(self.report, self.width, f"Page {number} of {len(self.pages)}")
        paint_strips([foot], painter, self.paper.height() - BOTTOM - foot.height)


def paint_report(
    report: Report, device: QPagedPaintDevice, context: Context | None = None, pages: Container[int] | None = None
) -> int:
    """Paint the report, or only the ``pages`` (from 1), and return how many pages the whole has.

    It needs a QGuiApplication, and may run on any thread. Raises GaitLabError or Cancelled.
    """
    context = context or Context()
    document = _Document(report, context)
    count = len(document.pages)
    wanted = [number for number in range(1, count + 1) if pages is None or number in pages]
    painter = QPainter()
    if not painter.begin(device):
        raise GaitLabError("The printer did not accept the report. Check that it is on, or save a PDF instead.")
    try:
        for number in wanted:
            context.progress(number / count, f"Page {number}")
            if number != wanted[0]:
                device.newPage()
            document.paint(painter, number)
    finally:
        painter.end()
    return count


def page_images(report: Report, width_px: int, context: Context | None = None) -> list[QImage]:
    """Each page as a picture, for a preview. It may run on any thread. Raises Cancelled."""
    context = context or Context()
    images = []
    with text_engine():
        document = _Document(report, context)
        height_px = round(width_px * document.paper.height() / document.paper.width())
        for number in range(1, len(document.pages) + 1):
            context.progress(number / len(document.pages), f"Page {number}")
            image = QImage(width_px, height_px, QImage.Format.Format_RGB32)
            image.fill(colour("FFFFFF"))
            with QPainter(image) as painter:
                document.paint(painter, number)
            images.append(image)
        del document
    return images


def pdf_bytes(report: Report, context: Context) -> bytes:
    with text_engine():
        buffer = QBuffer()
        buffer.open(QIODevice.OpenModeFlag.WriteOnly)
        writer = QPdfWriter(buffer)
        writer.setPdfVersion(QPagedPaintDevice.PdfVersion.PdfVersion_A1b)
        writer.setResolution(720)
        writer.setCreator("GaitLab")
        writer.setTitle(report.title if report.anonymous else f"{report.title}: {report.subject}")
        set_page(report, writer)
        paint_report(report, writer, context)
        content = bytes(buffer.data().data())
        del writer
    # Qt writes this property, which PDF/A-1 does not know. Lengths must stay, because a PDF indexes by offset.
    content = content.replace(_TRAPPED, b" " * len(_TRAPPED), 1)
    return _undated(content) if report.anonymous else content


def _undated(content: bytes) -> bytes:
    """The day of the export is usually the day of the visit."""
    content = re.sub(rb"(/(?:Creation|Mod)Date \(D:)\d{14}", rb"\g<1>20000101000000", content)
    return re.sub(rb'(xmp:\w+Date(?:="|>))\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d', rb"\g<1>2000-01-01T00:00:00", content)


def _head(report: Report, width: float) -> Strip:
    title = Text(report.title, style=Style(16, bold=True, colour=ACCENT))
    logo = report.logo
    scale = min(30 / logo.height, 110 / logo.width) if logo else 0.0
    logo_width, logo_height = (logo.width * scale, logo.height * scale) if logo else (0.0, 0.0)
    right = width - (logo_width + 8 if logo else 0)
    state = Text(report.state, style=STRONG)
    left = title.natural_width + 16 + (state.natural_width + 10 if report.state else 0)
    clinic = Text(one_line(report.clinic, 200), right - left, STRONG, "right")
    line = max(title.height, clinic.height, logo_height) + 4
    banner = Text(report.banner, width, Style(8, bold=True), "centre")

    def paint(painter: QPainter) -> None:
        title.paint(painter, 0, line - 3 - title.height)
        state.paint(painter, title.natural_width + 10, line - 4.5 - state.height)
        clinic.paint(painter, left, line - 5 - clinic.height)
        if logo:
            draw_picture(painter, logo, QRectF(width - logo_width, line - 4 - logo_height, logo_width, logo_height))
        rule(painter, 0, width, line, ACCENT, 1.2)
        if report.banner:
            painter.fillRect(QRectF(0, line + 0.6, width, banner.height + 4), colour(CAUTION))
            banner.paint(painter, 0, line + 2.6)

    return Strip(line + 7 + (banner.height + 4 if report.banner else 0), paint)


def _foot(report: Report, width: float, page: str) -> Strip:
    subject = Text(report.subject, width - 70, Style(7.5, bold=True))
    number = Text(page, 70, Style(7.5, bold=True), "right")
    footer = Text(report.footer, width, SMALL)

    def paint(painter: QPainter) -> None:
        rule(painter, 0, width, 5)
        subject.paint(painter, 0, 8)
        number.paint(painter, width - 70, 8)
        footer.paint(painter, 0, 8 + subject.height)

    return Strip(8 + subject.height + footer.height, paint)
