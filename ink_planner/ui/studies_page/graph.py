"""A study's chart. Import it late: pyqtgraph loads slowly."""

import html
import math
import textwrap

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QHelpEvent, QResizeEvent
from PySide6.QtWidgets import QLabel, QToolTip, QWidget

from ink_planner.core.study import Graph
from ink_planner.ui import theme
from ink_planner.ui.widgets import column, tip

LIGHT = ("#1f62d0", "#e08a1e", "#1a9378", "#b3407f", "#7a8494", "#7b57c9", "#9a9a1f", "#35b6d9")
DARK = ("#6aa5ff", "#f0b055", "#4cc9a8", "#e57fb5", "#9ba6b6", "#b099f0", "#cfcf5a", "#6fd6f0")
DASHES = (Qt.PenStyle.SolidLine, Qt.PenStyle.DashLine, Qt.PenStyle.DotLine)
GROUP_WIDTH = 0.72  # of the room between two labels
MOST_DOTS = 24
AXIS_WIDTH = 76
SHORTEST_LABEL = 7  # characters; with less room than this, labels are skipped


class GraphView(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.graph = Graph("", "", (), ())
        self.legend = QLabel(textFormat=Qt.TextFormat.RichText, wordWrap=True)
        self.legend.setAlignment(Qt.AlignmentFlag.AlignRight)
        self.plot = pg.PlotWidget(enableMenu=False)
        self.plot.setAntialiasing(True)
        self.plot.setMouseEnabled(False, False)
        self.plot.hideButtons()
        self.plot.viewport().installEventFilter(self)
        left = self.plot.getAxis("left")
        left.enableAutoSIPrefix(False)
        left.setWidth(AXIS_WIDTH)
        left.setStyle(maxTickLevel=0)
        left.setTickDensity(1.5)
        left.tickStrings = lambda values, *_: [f"{value + 0.0:,.10g}" for value in values]
        self.setLayout(column(self.legend, self.plot, gap=0))
        self.setMinimumHeight(130)
        theme.notifier().changed.connect(self._draw)

    def show_graph(self, graph: Graph) -> None:
        self.graph = graph
        self._draw()

    def describe(self, place: int) -> str:
        """The values at one label."""
        if not 0 <= place < len(self.graph.labels):
            return ""
        values = ((series.name, series.values[place]) for series in self.graph.series)
        lines = (f"{name}: {round(v, 2):,.10g}" for name, v in values if not math.isnan(v))
        return "\n".join((self.graph.labels[place], *lines))

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if not isinstance(event, QHelpEvent):
            return False
        point = self.plot.getViewBox().mapSceneToView(self.plot.mapToScene(event.pos()))
        QToolTip.showText(event.globalPos(), tip(self.describe(round(point.x()))), self)
        return True

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._label_places()

    def _draw(self) -> None:
        graph, colours = self.graph, theme.colours()
        palette = DARK if colours.dark else LIGHT
        shades = [palette[number % len(palette)] for number in range(len(graph.series))]
        self.plot.clear()
        self.plot.setBackground(colours.surface)
        for side, title in (("bottom", graph.x_title), ("left", graph.y_title)):
            axis = self.plot.getAxis(side)
            axis.setPen(colours.border)
            axis.setTextPen(colours.muted)
            axis.setLabel(html.escape(title), color=colours.muted)
        self.plot.showGrid(y=True, alpha=0.5)
        self.plot.getAxis("left").setZValue(-1000)
        self._draw_bars(shades)
        self._draw_lines(shades)
        self.plot.setXRange(-0.6, len(graph.labels) - 0.4, padding=0)
        self.plot.enableAutoRange(axis="y")
        self._label_places()
        keys = (
            f'<span style="color: {shade}">{"■" if series.style == "bar" else "●"}</span>&nbsp;'
            + html.escape(series.name).replace(" ", "&nbsp;")
            for series, shade in zip(graph.series, shades, strict=True)
        )
        self.legend.setText(" &nbsp; ".join(keys))
        self.legend.setVisible(len(graph.series) > 1)

    def _draw_bars(self, shades: list[str]) -> None:
        graph = self.graph
        bars = [pair for pair in zip(graph.series, shades, strict=True) if pair[0].style == "bar"]
        places = np.arange(len(graph.labels))
        above, below = np.zeros(len(places)), np.zeros(len(places))
        group = min(GROUP_WIDTH, len(places) * len(bars) / 8)  # a lone bar is no wall
        for number, (series, shade) in enumerate(bars):
            heights = np.nan_to_num(np.array(series.values, float), posinf=0, neginf=0)
            width = group if graph.stacked else group / len(bars)
            middles = places + (0 if graph.stacked else (number + 0.5) * width - group / 2)
            base = np.where(heights < 0, below, above)
            self.plot.addItem(
                pg.BarGraphItem(
                    x=middles, width=width, y0=base, height=heights, brush=shade, pen=pg.mkPen(None)
                )
            )
            if graph.stacked:
                above, below = above + heights.clip(min=0), below + heights.clip(max=0)

    def _draw_lines(self, shades: list[str]) -> None:
        graph = self.graph
        lines = [pair for pair in zip(graph.series, shades, strict=True) if pair[0].style == "line"]
        for number, (series, shade) in enumerate(lines):
            self.plot.plot(
                np.array(series.values, float),
                connect="finite",
                antialias=True,
                pen=pg.mkPen(shade, width=2, style=DASHES[number % len(DASHES)]),
                symbol="o" if len(graph.labels) <= MOST_DOTS else None,
                symbolSize=7,
                symbolBrush=shade,
                symbolPen=None,
            )

    def _label_places(self) -> None:
        """Long labels wrap, and crowded ones are thinned out."""
        labels, metrics = self.graph.labels, self.fontMetrics()
        if not labels:
            return
        room = max(1, self.width() - AXIS_WIDTH) / len(labels) / metrics.horizontalAdvance("0")
        needed = min(max(map(len, labels)), SHORTEST_LABEL) + 1
        every = math.ceil(needed / room)
        width = max(2, int(room * every) - 1)
        texts = [textwrap.fill(text, width, max_lines=3, placeholder="…") for text in labels]
        axis = self.plot.getAxis("bottom")
        axis.setTicks([list(enumerate(texts))[::every]])
        lines = 1 + max(text.count("\n") for text in texts[::every]) + bool(self.graph.x_title)
        axis.setHeight(lines * metrics.height() + 12)
