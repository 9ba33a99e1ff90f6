"""A page to draw on, measured in points whatever the device."""

import math
from typing import Literal

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter, QPen

INK, MUTED, RULE, WHITE = "#000000", "#4a4f58", "#c4c8cf", "#ffffff"
FAMILIES = ("Segoe UI", "Arial", "Liberation Sans", "Helvetica", "DejaVu Sans")
EM = 100  # fonts are made this large and scaled down, since pixel sizes are whole numbers
Align = Literal["left", "centre", "right"]


class Ruler:
    """Measures text, so that pages can be laid out and counted before any is drawn."""

    def __init__(self) -> None:
        self.fonts = {bold: _font(bold) for bold in (False, True)}
        self.metrics = {bold: QFontMetricsF(font) for bold, font in self.fonts.items()}

    def width(self, text: str, size: float, bold: bool = False) -> float:
        return self.metrics[bold].horizontalAdvance(text) * size / EM

    def shortened(self, text: str, room: float, size: float, bold: bool = False) -> str:
        elide = Qt.TextElideMode.ElideRight
        return self.metrics[bold].elidedText(" ".join(text.split()), elide, room * EM / size + 1)

    def wrapped(self, text: str, room: float, size: float, bold: bool = False) -> list[str]:
        lines: list[str] = []
        for word in text.split():
            if lines and self.width(f"{lines[-1]} {word}", size, bold) <= room:
                lines[-1] += f" {word}"
            else:
                lines.append(word)
        return lines or [""]


class Canvas(Ruler):
    def __init__(self, painter: QPainter) -> None:
        super().__init__()
        self.painter = painter

    def text(
        self,
        box: QRectF,
        text: str,
        size: float,
        *,
        bold: bool = False,
        colour: str = INK,
        align: Align = "left",
        turned: bool = False,
    ) -> None:
        """One line in the middle of the box's height, shortened if it must be."""
        room = box.height() if turned else box.width()
        text = self.shortened(text, room, size, bold)
        spare = room - self.width(text, size, bold)
        offset = {"left": 0, "centre": spare / 2, "right": spare}[align]
        painter = self.painter
        painter.save()
        painter.translate(box.center())
        painter.rotate(-90 if turned else 0)
        painter.translate(offset - room / 2, 0)
        painter.scale(size / EM, size / EM)
        painter.setFont(self.fonts[bold])
        painter.setPen(QColor(colour))
        painter.drawText(QPointF(0, self.metrics[bold].capHeight() / 2), text)
        painter.restore()

    def box(self, box: QRectF, fill: str = "", edge: str = "", thickness: float = 0.4) -> None:
        self.painter.setPen(_pen(edge, thickness) if edge else Qt.PenStyle.NoPen)
        self.painter.setBrush(QColor(fill) if fill else Qt.BrushStyle.NoBrush)
        self.painter.drawRect(box)

    def line(
        self, x1: float, y1: float, x2: float, y2: float, colour: str = RULE, thickness: float = 0.4
    ) -> None:
        self.painter.setPen(_pen(colour, thickness))
        self.painter.drawLine(QLineF(x1, y1, x2, y2))

    def hatch(self, box: QRectF, gap: float, crossed: bool = False, colour: str = INK) -> None:
        """As lines: Qt's own patterns are dots of the device, and vanish on a fine printer."""
        width, height, lines = box.width(), box.height(), []
        for step in range(1, math.ceil((width + height) / gap)):
            reach = step * gap
            x1, x2 = max(0, reach - height), min(width, reach)
            y1, y2 = box.top() + reach - x1, box.top() + reach - x2
            lines.append(QLineF(box.left() + x1, y1, box.left() + x2, y2))
            if crossed:
                lines.append(QLineF(box.right() - x1, y1, box.right() - x2, y2))
        if lines:
            self.painter.setPen(_pen(colour, 0.35))
            self.painter.drawLines(lines)


def _font(bold: bool) -> QFont:
    font = QFont(FAMILIES)
    font.setPixelSize(EM)
    font.setBold(bold)
    font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
    return font


def _pen(colour: str, thickness: float) -> QPen:
    pen = QPen(QColor(colour), thickness)
    pen.setCapStyle(Qt.PenCapStyle.FlatCap)
    pen.setJoinStyle(Qt.PenJoinStyle.MiterJoin)
    return pen
