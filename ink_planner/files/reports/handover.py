"""The handover on paper: one page, unless the shift had very much to tell."""

from collections.abc import Mapping
from html import escape
from pathlib import Path

from PySide6.QtCore import QBuffer, QMarginsF, QSizeF
from PySide6.QtGui import (
    QFont,
    QPagedPaintDevice,
    QPageLayout,
    QPageSize,
    QPdfWriter,
    QTextDocument,
)

from ink_planner.core.report import Sheet
from ink_planner.core.shift.handover import Handover
from ink_planner.files.reports.offscreen import ensure_application

POINTS = (10, 9, 8, 7)  # the first size of type at which it fits one page is taken


def print_handover(
    device: QPagedPaintDevice, title: str, page: Handover, notes: Mapping[str, str]
) -> None:
    """`notes` are free text, by heading."""
    parts = [f"<h2>{escape(title)}</h2><p><b>{escape(page.summary)}</b></p>"]
    parts += map(_table, page.sheets)
    for heading, text in notes.items():
        body = escape(text) or "None."
        parts.append(f'<h3>{escape(heading)}</h3><p style="white-space: pre-wrap">{body}</p>')
    document = QTextDocument()
    document.documentLayout().setPaintDevice(device)
    document.setHtml("".join(parts))
    document.setPageSize(QSizeF(device.width(), device.height()))
    font = QFont(document.defaultFont())
    for points in POINTS:
        font.setPointSize(points)
        document.setDefaultFont(font)
        if document.pageCount() == 1:
            break
    document.print_(device)


def write_handover(title: str, page: Handover, notes: Mapping[str, str], path: Path) -> None:
    """As a PDF. It goes through memory, because Qt does not report a full disk."""
    ensure_application()
    buffer = QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    pdf = QPdfWriter(buffer)
    pdf.setPageSize(QPageSize(QPageSize.PageSizeId.A4))
    pdf.setPageMargins(QMarginsF(15, 15, 15, 15), QPageLayout.Unit.Millimeter)
    pdf.setTitle(title)
    print_handover(pdf, title, page, notes)
    path.write_bytes(buffer.data().data())


def _table(sheet: Sheet) -> str:
    heading = f"<h3>{escape(sheet.title)}</h3>"
    if not sheet.rows:
        return f"{heading}<p>{escape(sheet.note)}</p>"
    head = "".join(f'<th align="left">{escape(name)}</th>' for name, _ in sheet.columns)
    rows = ("".join(f"<td>{escape(cell)}</td>" for cell in cells) for cells in sheet.rows)
    body = "".join(f"<tr>{cells}</tr>" for cells in rows)
    table = '<table width="100%" cellspacing="0" cellpadding="2">'
    return f'{heading}{table}<thead><tr bgcolor="#e7eaf0">{head}</tr></thead>{body}</table>'
