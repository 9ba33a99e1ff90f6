"""Says what the selected bar is and why it lies there. Without one, it is the chart's key."""

from collections.abc import Sequence

from PySide6.QtCore import QRect, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QGridLayout, QScrollArea, QWidget

from ink_planner.core.chart import Style
from ink_planner.ui import theme
from ink_planner.ui.gantt.backdrop import faded
from ink_planner.ui.gantt.bars import paint_swatch
from ink_planner.ui.widgets import ElidedLabel, column, label, row

HINT = "Click a bar to see why it lies there. Drag to move it. Right-click to report."
_KEY: dict[str, Style | tuple[str, str] | None] = {
    "Cleaning": Style.CLEANING,
    "Holds up": Style.HARD_CLEANING,
    "Waiting": Style.WAIT,
    "Down": Style.DOWN,
    "Closed": None,
    "Pinned": ("pin", "text"),
    "Late": ("exclamation-thick", "danger"),
    "Started": ("play", "accent"),
    "Done": ("check-bold", "success"),
}
_KEY_COLUMNS = 3


class Swatch(QWidget):
    def __init__(self, look: Style | tuple[str, str] | None) -> None:
        super().__init__()
        self._look = look
        self.setFixedSize(22, 14)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            if isinstance(self._look, Style):
                area = QRectF(0, 8, 21, 4) if self._look is Style.WAIT else QRectF(0, 0, 21, 13)
                paint_swatch(painter, self._look, "", [area])
            elif self._look:
                theme.icon(*self._look).paint(painter, QRect(4, 0, 14, 14))
            else:
                painter.fillRect(self.rect(), QColor(faded(theme.colours().muted, 0.22)))


class Why(QScrollArea):
    def __init__(self) -> None:
        super().__init__(widgetResizable=True)
        self.heading, self.reasons = label(role="heading", wrap=True), label(wrap=True)
        for text in (self.heading, self.reasons):
            text.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        grid = QGridLayout()
        grid.setVerticalSpacing(3)
        for number, (name, look) in enumerate(_KEY.items()):
            entry = row(Swatch(look), ElidedLabel(name, "caption"), gap=5)
            grid.addLayout(entry, *divmod(number, _KEY_COLUMNS))
        self._key, body = QWidget(), QWidget()
        self._key.setLayout(column(label(HINT, "caption", wrap=True), grid, gap=6))
        body.setLayout(column(self.heading, self.reasons, self._key, None, gap=3, margin=10))
        self.setWidget(body)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.tell(())

    def tell(self, lines: Sequence[str]) -> None:
        self.heading.setText(lines[0] if lines else "")
        self.reasons.setText("\n".join(lines[1:]))
        self.heading.setVisible(bool(lines))
        self.reasons.setVisible(len(lines) > 1)
        self._key.setVisible(not lines)
