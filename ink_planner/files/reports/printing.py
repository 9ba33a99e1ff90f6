"""A report on a printer, in a PDF or as a picture."""

from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from PySide6.QtCore import QBuffer, QMarginsF, QSizeF
from PySide6.QtGui import (
    QImage,
    QPagedPaintDevice,
    QPageLayout,
    QPageSize,
    QPaintDevice,
    QPainter,
    QPdfWriter,
)
from PySide6.QtPrintSupport import QPrinter

from ink_planner.core.chart import Period
from ink_planner.core.plan import Plan
from ink_planner.core.plant import Plant
from ink_planner.core.problems import InputError
from ink_planner.core.report import Card, counted
from ink_planner.files.reports.contents import Report
from ink_planner.files.reports.offscreen import ensure_application
from ink_planner.files.reports.paper.canvas import WHITE, Canvas
from ink_planner.files.reports.paper.pages import Pages
from ink_planner.files.reports.timeline import page_spans

A4, MARGIN = QSizeF(842, 595), 28  # points, landscape
PIXELS_PER_POINT = 2.5
WIDEST_PICTURE, LONGEST_PICTURE = 3, 8  # in pages


def paint_report(
    device: QPagedPaintDevice, plant: Plant, plan: Plan, period: Period | None = None
) -> None:
    """Print a checked plan. Larger paper gets the same pages, enlarged."""
    _paint(device, Report(plant, plan, period))


def paint_cards(
    device: QPagedPaintDevice, report: Report, batches: Collection[str] | None = None
) -> None:
    _paint(device, report, report.some_cards(batches))


def write_pdf(report: Report, path: Path, cards: Sequence[Card] = ()) -> None:
    """The report, or just these cards."""
    ensure_application()
    with _saved(path) as buffer:
        pdf = QPdfWriter(buffer)
        pdf.setPageSize(QPageSize(QPageSize.PageSizeId.A4))
        pdf.setPageOrientation(QPageLayout.Orientation.Landscape)
        pdf.setPageMargins(QMarginsF(0, 0, 0, 0))
        pdf.setTitle(f"{report.plant.name}: {report.scope}")
        pdf.setCreator("Ink Planner")
        _paint(pdf, report, cards)


def write_png(report: Report, path: Path) -> None:
    """The Gantt, wider for a long plan. A day or a shift has its shift sheets beneath."""
    ensure_application()
    across = 1 if report.period else len(page_spans(report.chart, report.span))
    size = QSizeF(A4.width() * min(WIDEST_PICTURE, (across + 1) / 2), A4.height())
    pages = Pages(report, size.shrunkBy(QMarginsF(*[MARGIN] * 4)))
    shown = pages.all() if report.period else []
    if not 0 < len(shown) <= LONGEST_PICTURE:
        shown = pages.overview()
    pixels = (QSizeF(size.width(), size.height() * len(shown)) * PIXELS_PER_POINT).toSize()
    picture = QImage(pixels, QImage.Format.Format_RGB32)
    picture.fill(WHITE)
    with _canvas(picture) as canvas:
        canvas.painter.scale(PIXELS_PER_POINT, PIXELS_PER_POINT)
        canvas.painter.translate(MARGIN, MARGIN)
        for number, page in enumerate(shown, 1):
            pages.draw(canvas, page, number, len(shown))
            canvas.painter.translate(0, size.height())
    with _saved(path) as buffer:
        picture.save(buffer, "PNG")  # type: ignore[call-overload]


def _paint(device: QPagedPaintDevice, report: Report, cards: Sequence[Card] = ()) -> None:
    scale = max(device.width(), device.height()) / A4.width()
    paper = QSizeF(device.width() / scale, device.height() / scale)
    # A printer keeps margins of its own, outside the device.
    margin = max(4, MARGIN - device.pageLayout().marginsPoints().left())
    pages = Pages(report, paper.shrunkBy(QMarginsF(*[margin] * 4)))
    every = pages.cards(cards) if cards else pages.all()
    chosen = _chosen_pages(device, len(every))  # first, or a refusal would print a blank sheet
    with _canvas(device) as canvas:
        for printed, number in enumerate(chosen):
            if printed:
                device.newPage()
            canvas.painter.resetTransform()
            canvas.painter.scale(scale, scale)
            canvas.painter.translate(margin, margin)
            pages.draw(canvas, every[number - 1], number, len(every))


def _chosen_pages(device: QPagedPaintDevice, count: int) -> list[int]:
    """Their numbers, as the print dialog asks. Raises InputError if it asks for none of them."""
    ranges = device.pageRanges()
    chosen = [n for n in range(1, count + 1) if ranges.isEmpty() or ranges.contains(n)]
    if not chosen:
        raise InputError(
            f"Nothing is printed: the report has {counted(count, 'page')}, and the chosen pages "
            f"begin at {ranges.firstPage()}. Choose other pages."
        )
    if isinstance(device, QPrinter) and device.pageOrder() == QPrinter.PageOrder.LastPageFirst:
        chosen.reverse()
    return chosen


@contextmanager
def _canvas(device: QPaintDevice) -> Iterator[Canvas]:
    painter = QPainter()
    if not painter.begin(device):
        raise InputError("The printer cannot be used. Check that it is on, or export a PDF.")
    try:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        yield Canvas(painter)
    finally:
        painter.end()


@contextmanager
def _saved(path: Path) -> Iterator[QBuffer]:
    """Through memory, because Qt does not report a full disk."""
    buffer = QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    yield buffer
    path.write_bytes(buffer.data().data())
