"""The key figures above the chart."""

from dataclasses import replace

from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QFrame, QSizePolicy, QWidget

from ink_planner.core.report import Figure
from ink_planner.ui.plan_page.shown import Shown
from ink_planner.ui.widgets import ElidedLabel, column, row, tip

MOST_FIGURES = 6
SPACING = 14


def _pending(figure: Figure) -> Figure:
    return replace(figure, value="Searching…", note="known when it ends")


class Tile(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.title, self.note = ElidedLabel(role="caption"), ElidedLabel(role="caption")
        self.value, self.alarm = ElidedLabel(role="title"), ElidedLabel(role="danger")
        self.alarm.setText("▲")
        heading = row(self.alarm, self.value, None, gap=4)
        self.setLayout(column(self.title, heading, self.note, gap=0))

    def needed_width(self) -> int:
        alarm = 0 if self.alarm.isHidden() else self.alarm.sizeHint().width() + 4
        return max(self.title.sizeHint().width(), self.value.sizeHint().width() + alarm) + 2


class FiguresBar(QFrame):
    """Where there is no room for all, the last ones go; the tooltip always has them."""

    def __init__(self) -> None:
        super().__init__()
        self.setProperty("role", "card")
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.tiles = [Tile() for _ in range(MOST_FIGURES)]
        self._used = 0
        layout = row(*self.tiles, gap=SPACING)
        layout.setContentsMargins(SPACING, 5, SPACING, 5)
        self.setLayout(layout)

    def show_figures(self, shown: Shown, *, searching: bool = False) -> None:
        """While `searching`, plan and bound are both rough, so their gap says nothing yet."""
        figures = [_pending(f) if searching and f.key == "gap" else f for f in shown.figures]
        headlines = [figure for figure in figures if figure.headline][:MOST_FIGURES]
        for tile, figure in zip(self.tiles, headlines, strict=False):
            tile.title.setText(figure.title)
            tile.value.setText(shown.text(figure))
            tile.note.setText(figure.note)
            if figure.alarm == tile.alarm.isHidden():
                tile.alarm.setVisible(figure.alarm)
        lines = (f"{f.title}: {shown.text(f)}{f.note and f' ({f.note})'}" for f in figures)
        self.setToolTip(tip("\n".join(lines)))
        self._used = len(headlines)
        self._fit()

    def set_compact(self, compact: bool) -> None:
        for tile in self.tiles:
            tile.note.setVisible(not compact)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit()

    def _fit(self) -> None:
        room = self.width() - SPACING - 2
        for number, tile in enumerate(self.tiles):
            tile.setMinimumWidth(tile.needed_width())
            room -= tile.minimumWidth() + SPACING
            tile.setVisible(number < self._used and (room >= 0 or not number))
