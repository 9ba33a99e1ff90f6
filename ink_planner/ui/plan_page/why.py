"""Says what the selected bar is and why it lies there. Without one, it is the chart's key."""

from collections.abc import Sequence

from PySide6.QtCore import QRect, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QGridLayout, QScrollArea, QWidget

from ink_planner.core.chart import Style
from ink_planner.ui import theme
from ink_planner.ui.gantt.backdrop import faded
from ink_planner.ui.gantt.bars import paint_swatch
from ink_planner.ui.gantt.index import BarIndex
from ink_planner.ui.widgets import column, label, row

_KEY: dict[str, Style | tuple[str, str] | None] = {
    "Clean or set up": Style.CLEANING,
    "Cleaning that delays": Style.HARD_CLEANING,
    "Contents": Style.CONTENT,
    "Time window": Style.WINDOW,
    "Waiting": Style.WAIT,
    "Down": Style.DOWN,
    "Closed": None,
    "Pinned": ("pin", "text"),
    "Late": ("exclamation-thick", "danger"),
    "Started": ("play", "accent"),
    "Done": ("check-bold", "success"),
}
MOST_COLUMNS = 4
MARGIN = 8


class Swatch(QWidget):
    def __init__(self, look: Style | tuple[str, str] | None) -> None:
        super().__init__()
        self._look = look
        self.setFixedSize(22, 14)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            if isinstance(self._look, Style):
                strip = self._look in (Style.WAIT, Style.WINDOW)
                area = (0, 5, 21, 4) if strip else (0, 0, 21, 13)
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
        self._grid = grid = QGridLayout()
        grid.setVerticalSpacing(3)
        grid.setHorizontalSpacing(theme.GAP)
        self._key, body = QWidget(), QWidget()
        self._entries = {name: QWidget(self._key) for name in _KEY}
        self._names = {name: label(name, "caption") for name in _KEY}
        for name, entry in self._entries.items():
            entry.setLayout(row(Swatch(_KEY[name]), self._names[name], None, gap=5))
        self._listed: list[str] = []
        self._laid_out: tuple[list[str], int] | None = None
        self._key.setLayout(column(grid))
        self._key.setMinimumWidth(1)
        body.setLayout(column(self.heading, self.reasons, self._key, None, gap=3, margin=MARGIN))
        self.setWidget(body)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.tell(())

    def show_key(self, index: BarIndex) -> None:
        """List only the kinds of bar that the chart has."""
        absent = [*({*Style} - index.styles), *(() if index.chart.closed else (None,))]
        self._listed = [name for name, look in _KEY.items() if look not in absent]
        for name, look in _KEY.items():
            key = look.value if isinstance(look, Style) else name.lower()
            self._names[name].setText(index.chart.legend.get(key, name))
        self._lay_out_key()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._lay_out_key()

    def _lay_out_key(self) -> None:
        """In as many columns as have room for their whole names."""
        listed, gap = self._listed, self._grid.horizontalSpacing()
        widths = [self._entries[name].sizeHint().width() + gap for name in listed]
        room = self.width() - self.verticalScrollBar().sizeHint().width() - 2 * MARGIN + gap
        counts = range(min(len(listed), MOST_COLUMNS), 1, -1)
        columns = next((n for n in counts if sum(max(widths[c::n]) for c in range(n)) <= room), 1)
        if (listed, columns) != self._laid_out:
            self._laid_out = listed, columns
            for name, entry in self._entries.items():
                self._grid.removeWidget(entry)
                entry.setVisible(name in listed)
                if name in listed:
                    self._grid.addWidget(entry, *divmod(listed.index(name), columns))

    def tell(self, lines: Sequence[str]) -> None:
        self.heading.setText(lines[0] if lines else "")
        self.reasons.setText("\n".join(lines[1:]))
        self.heading.setVisible(bool(lines))
        self.reasons.setVisible(len(lines) > 1)
        self._key.setVisible(not lines)
