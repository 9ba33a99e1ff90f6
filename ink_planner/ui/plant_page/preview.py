"""Shows what a kind derives from a table: a sentence, a small chart, sheets."""

from PySide6.QtCore import QEvent, QLineF, QRectF, QSize, Qt
from PySide6.QtGui import QBrush, QColor, QHelpEvent, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QBoxLayout, QTabBar, QToolTip, QWidget

from ink_planner.core.chart import Bar, Chart, Style, text_colour_on
from ink_planner.core.clock import Clock, span_label
from ink_planner.core.kind import Preview
from ink_planner.core.report import Sheet
from ink_planner.ui import theme
from ink_planner.ui.tables.sheet_view import LEFT, RIGHT, SheetView
from ink_planner.ui.widgets import column, label, literal, tip

_LANE = 24
_LOWEST_LANE = 8
_TALLEST = 240
_INSETS = {Style.WAIT: (0.8, 0), Style.WINDOW: (0, 0.8)}  # shares of a lane left free above, below


class Sketch(QWidget):
    """A whole chart, fitted to the width."""

    def __init__(self) -> None:
        super().__init__()
        self.chart = Chart(Clock(), (), ())
        self._axis = 0

    def show_chart(self, chart: Chart, axis: int = 0) -> None:
        """For `axis`, see `Preview`."""
        self.chart = chart
        self._axis = axis
        self.updateGeometry()
        self.update()

    def sizeHint(self) -> QSize:
        return QSize(200, min(_TALLEST, len(self.chart.lanes) * _LANE) + _LANE)

    def minimumSizeHint(self) -> QSize:
        return QSize(120, min(_TALLEST // 2, len(self.chart.lanes) * _LOWEST_LANE) + _LANE)

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent):
            under = [bar for bar, area in self._bars() if area.contains(event.pos())]
            lines = [f"{bar.label} {span_label(bar.end - bar.start)}".strip() for bar in under]
            QToolTip.showText(event.globalPos(), tip("\n".join(lines)), self)
            return True
        return super().event(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        shades, metrics = theme.colours(), self.fontMetrics()
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            lanes = self._lanes()
            for unit, area in lanes.items():
                painter.fillRect(area.adjusted(0, 1, 0, -1), QColor(shades.stripe))
                if area.height() >= metrics.ascent():
                    painter.setPen(QColor(shades.muted))
                    name = QRectF(0, area.top() - 4, area.left() - 6, area.height() + 8)
                    text = metrics.elidedText(unit, Qt.TextElideMode.ElideRight, int(name.width()))
                    painter.drawText(name, LEFT, text)
            for bar, area in self._bars():
                self._paint_bar(painter, bar, area)
            if lanes:
                axis = list(lanes.values())[-1]
                axis = QRectF(axis.left(), axis.bottom(), axis.width(), _LANE)
                painter.setPen(QColor(shades.muted))
                if self._axis:
                    self._paint_hours(painter, axis)
                else:
                    painter.drawText(axis, LEFT, "0")
                    painter.drawText(axis, RIGHT, span_label(self.chart.end))

    def _paint_hours(self, painter: QPainter, axis: QRectF) -> None:
        hours = self._axis // 60
        room = 1.6 * self.fontMetrics().horizontalAdvance("00:00")
        step = next((n for n in (2, 3, 6) if axis.width() * n / hours >= room * 1.2), 12)
        painter.drawText(axis, LEFT, "00:00")
        painter.drawText(axis, RIGHT, f"{hours:02}:00")
        for hour in range(step, hours, step):
            x = axis.left() + axis.width() * hour / hours
            painter.drawLine(QLineF(x, axis.top(), x, axis.top() + 3))
            area = QRectF(x - room / 2, axis.top(), room, axis.height())
            painter.drawText(area, Qt.AlignmentFlag.AlignCenter, f"{hour:02}:00")

    def _paint_bar(self, painter: QPainter, bar: Bar, area: QRectF) -> None:
        shades = theme.colours()
        colour = bar.colour or shades.disabled
        hatched = bar.style in (Style.CLEANING, Style.HARD_CLEANING)
        pattern = Qt.BrushStyle.BDiagPattern if hatched else Qt.BrushStyle.SolidPattern
        fill = QColor(colour).darker(160 if bar.style in _INSETS else 100)
        fill.setAlphaF(0.3 if bar.style is Style.CONTENT else 1)
        painter.setPen(Qt.PenStyle.NoPen if bar.style in _INSETS else QPen(QColor(shades.surface)))
        painter.setBrush(QBrush(fill, pattern))
        painter.drawRoundedRect(area, 3, 3)
        size = self.fontMetrics().size(0, bar.label)
        fits = size.width() + 4 <= area.width() and size.height() - 3 <= area.height()
        if fits and bar.style is not Style.CONTENT:
            painter.setPen(QColor(shades.text if hatched else text_colour_on(colour)))
            painter.drawText(area, Qt.AlignmentFlag.AlignCenter, bar.label)

    def _lanes(self) -> dict[str, QRectF]:
        units = [lane.unit for lane in self.chart.lanes]
        if not units:
            return {}
        widest = max(map(self.fontMetrics().horizontalAdvance, units))
        left = min(widest + 10, self.width() / 3)
        height = min(_LANE, (self.height() - _LANE) / len(units))
        return {
            unit: QRectF(left, number * height, self.width() - left - 1, height)
            for number, unit in enumerate(units)
        }

    def _bars(self) -> list[tuple[Bar, QRectF]]:
        lanes, end, placed = self._lanes(), self._axis or self.chart.end or 1, []
        for bar in self.chart.bars:
            if lane := lanes.get(bar.unit):
                scale = lane.width() / end
                width = max(2, (bar.end - bar.start) * scale)
                area = QRectF(lane.left() + bar.start * scale, lane.top(), width, lane.height())
                above, below = (share * lane.height() for share in _INSETS.get(bar.style, (0, 0)))
                placed.append((bar, area.adjusted(0, above + 1, 0, -below - 1)))
        return placed


class PreviewPanel(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.text = label(wrap=True)
        self.sketch = Sketch()
        self.tabs = QTabBar(expanding=False)
        self.sheet = SheetView()
        self._note = label(role="muted", wrap=True)
        self._sheets: tuple[Sheet, ...] = ()
        self._currency = ""
        self._picture, self._tables = QWidget(), QWidget()
        self._picture.setLayout(column(self.sketch, None))
        self._tables.setLayout(column(self.tabs, self.sheet, self._note, gap=4))
        self._both = column(self._picture, self._tables)
        layout = column(self.text, self._both, gap=6)
        layout.setStretch(1, 1)
        layout.setContentsMargins(0, 4, 0, 0)
        self.setLayout(layout)
        self.tabs.currentChanged.connect(self._show_sheet)

    @property
    def has_picture(self) -> bool:
        """Whether it shows more than a sentence."""
        return not (self._picture.isHidden() and self._tables.isHidden())

    def lie_flat(self, flat: bool) -> None:
        """Put the chart beside the sheets, not above them."""
        ways = QBoxLayout.Direction
        self._both.setDirection(ways.LeftToRight if flat else ways.TopToBottom)
        self._both.setStretch(0, int(flat))
        self._both.setStretch(1, 1)

    def show_preview(self, preview: Preview | None, currency: str) -> None:
        preview = preview or Preview()
        self.text.setText(preview.text)
        self.text.setVisible(bool(preview.text))
        self._picture.setVisible(preview.chart is not None)
        if preview.chart:
            self.sketch.show_chart(preview.chart, preview.axis)
        before, self._sheets, self._currency = self._sheets, preview.sheets, currency
        if [sheet.title for sheet in before] != [sheet.title for sheet in preview.sheets]:
            self.tabs.blockSignals(True)
            while self.tabs.count():
                self.tabs.removeTab(0)
            for sheet in preview.sheets:
                self.tabs.addTab(literal(sheet.title))
            self.tabs.blockSignals(False)
        self._tables.setVisible(bool(preview.sheets))
        self._show_sheet()

    def _show_sheet(self) -> None:
        if self._sheets:
            sheet = self._sheets[self.tabs.currentIndex()]
            if sheet != self.sheet.sheet:
                self.sheet.show_sheet(sheet, currency=self._currency)
            self._note.setText(sheet.note)
            self._note.setVisible(bool(sheet.note))
