"""Paints bars in bulk: one call for all rectangles of one look."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import lru_cache

from PySide6.QtCore import QPointF, QRect, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QPainter, QPen

from ink_planner.core.chart import Bar, Period, Style, text_colour_on
from ink_planner.ui import theme
from ink_planner.ui.gantt.backdrop import CENTRE, LEFT, faded
from ink_planner.ui.gantt.geometry import GHOST_SHARE, Geometry
from ink_planner.ui.gantt.gradual import Steps, at_once
from ink_planner.ui.gantt.index import BarIndex

Box = tuple[int, int, int, int]  # left, top, width and height
BOTTOM_FIRST = (
    Style.CONTENT,
    Style.DOWN,
    Style.BATCH,
    Style.WORK,
    Style.CLEANING,
    Style.HARD_CLEANING,
    Style.WINDOW,
    Style.WAIT,
)
OUTLINED_FROM = 6  # pixels; an outline would hide the colour of a thinner bar
LABELLED_FROM = 14
RUN_GAP = 3  # pixels; a label does not bridge a wider gap
BADGE = 13
# Per style: the theme's colour where a bar has none, the opacity of its fill, and its hatching.
_LOOKS = {
    Style.CONTENT: ("accent", 0.11, None),
    Style.DOWN: ("danger", 0.14, Qt.BrushStyle.FDiagPattern),
    Style.BATCH: ("accent", 1.0, None),
    Style.WORK: ("accent", 1.0, None),
    Style.CLEANING: ("muted", 0.22, Qt.BrushStyle.BDiagPattern),
    Style.HARD_CLEANING: ("warning", 0.3, Qt.BrushStyle.DiagCrossPattern),
    Style.WINDOW: ("text", 0.6, None),
    Style.WAIT: ("danger", 1.0, None),
}
_MARKS = {
    "started": ("play", "accent"),
    "done": ("check-bold", "success"),
    "scrapped": ("close-thick", "danger"),
}
_ink_on = lru_cache(maxsize=1024)(text_colour_on)


def paint_swatch(painter: QPainter, style: Style, colour: str, boxes: Sequence[Box]) -> None:
    """Fill rectangles as bars of this style and colour are filled."""
    fill, edge, hatching = _shades_of(style, colour, theme.colours())
    if style is Style.CONTENT:
        for x, y, width, height in boxes:
            painter.fillRect(x, y, width, height, fill)
            painter.fillRect(x, y + height - 1, width, 1, edge)
        return
    # Opaque fills of whole pixels are many times quicker than pens, so an edge is a fill too.
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(fill)
    painter.drawRects([QRect(x, y, w, h) for x, y, w, h in boxes if w < OUTLINED_FROM])
    wide = [box for box in boxes if box[2] >= OUTLINED_FROM]
    inner = [QRect(x + 1, y + 1, w - 1, h - 2) for x, y, w, h in wide]
    painter.setBrush(edge)
    painter.drawRects([QRect(x, y, w + 1, h) for x, y, w, h in wide])
    painter.setBrush(fill)
    painter.drawRects(inner)
    if hatching:
        painter.setBrush(hatching)
        painter.drawRects(inner)


@lru_cache(maxsize=4096)
def _shades_of(
    style: Style, colour: str, shades: theme.Colours
) -> tuple[QColor, QColor, QBrush | None]:
    """A bar's fill, edge and hatching."""
    role, opacity, pattern = _LOOKS[style]
    own = QColor(colour or getattr(shades, role))
    fill = _mixed(QColor(shades.surface), own, opacity)
    if pattern:
        return fill, own, QBrush(_mixed(fill, own, 0.5 if style is Style.DOWN else 0.9), pattern)
    if style is Style.CONTENT:  # closed hours and the grid show through it
        return faded(own.name(), opacity), faded(own.darker(130).name(), 2.5 * opacity), None
    # The dark theme's light text colour would not part two light bars.
    towards = _ink_on(fill.name()) if shades.dark else shades.text
    return fill, _mixed(fill, QColor(towards), 0.1 if style is Style.WAIT else 0.4), None


def _mixed(one: QColor, other: QColor, share: float) -> QColor:
    pairs = zip(bytes.fromhex(one.name()[1:]), bytes.fromhex(other.name()[1:]), strict=True)
    red, green, blue = (round(first + (second - first) * share) for first, second in pairs)
    return QColor(red, green, blue)


def _runs(bars: Iterable[Bar], gap: float) -> list[list[Bar]]:
    runs: list[list[Bar]] = []
    for bar in bars:
        if runs and (last := runs[-1][-1]).recipe == bar.recipe and bar.start - last.end <= gap:
            runs[-1].append(bar)
        else:
            runs.append([bar])
    return runs


class BarPainter:
    def __init__(self, painter: QPainter, geometry: Geometry) -> None:
        self.painter, self.geometry, self.shades = painter, geometry, theme.colours()
        self._width_of = lru_cache(maxsize=None)(painter.fontMetrics().horizontalAdvance)
        self._line = painter.fontMetrics().height()

    def paint_all(self, index: BarIndex, ghosts: Iterable[Bar], only: Period | None) -> Steps:
        start, end = only or (self.geometry.start, self.geometry.end)
        lanes = self.geometry.visible_lanes()
        layers = [
            [index.track(lane.unit, style).between(start, end) for lane in lanes]
            for style in BOTTOM_FIRST
        ]
        behind = BOTTOM_FIRST.index(Style.BATCH)
        yield from self._paint(layers[:behind])
        self._paint_ghosts(ghosts := list(ghosts))
        if ghosts:  # they would strike through the reason why a unit is down
            for row in filter(None, layers[BOTTOM_FIRST.index(Style.DOWN)]):
                for bar, box in self._place(row, defaultdict(list)):
                    self._label(bar, QRectF(*box), bar.label)
        yield from self._paint(layers[behind:])
        self._strike(index, (bar for row in layers[BOTTOM_FIRST.index(Style.DOWN)] for bar in row))
        if only is None:
            self._label_contents(index)

    def paint_some(self, bars: Iterable[Bar]) -> None:
        shown = self.visible(bars)
        layers = ([[bar] for bar in shown if bar.style is style] for style in BOTTOM_FIRST)
        at_once(self._paint(layers))

    def visible(self, bars: Iterable[Bar]) -> list[Bar]:
        start, end, lanes = self.geometry.start, self.geometry.end, self.geometry.rows.number
        return [bar for bar in bars if bar.end >= start and bar.start <= end and bar.unit in lanes]

    def outline(self, bars: Iterable[Bar], pen: QPen) -> None:
        pen.setJoinStyle(Qt.PenJoinStyle.MiterJoin)
        self.painter.setPen(pen)
        self.painter.setBrush(Qt.BrushStyle.NoBrush)
        self.painter.drawRects([self.geometry.rect(bar) for bar in self.visible(bars)])

    def _strike(self, index: BarIndex, stops: Iterable[Bar]) -> None:
        """Work that stands through a stop would hide it, so the stop is drawn over it again."""
        painter, danger = self.painter, self.shades.danger
        for stop in stops:
            for style in (Style.BATCH, Style.WORK):
                for bar in index.track(stop.unit, style).between(stop.start, stop.end):
                    start, end = max(bar.start, stop.start), min(bar.end, stop.end)
                    if start < end:
                        area = self.geometry.span(start, end, *self.geometry.band(bar.unit, style))
                        painter.fillRect(area, faded(self.shades.surface, 0.55))
                        painter.setPen(QColor(danger))
                        painter.setBrush(QBrush(QColor(danger), Qt.BrushStyle.FDiagPattern))
                        painter.drawRect(area)
                        painter.save()
                        painter.setClipRect(area, Qt.ClipOperation.IntersectClip)
                        self._label(bar, self.geometry.rect(bar), bar.label)
                        painter.restore()

    def _paint_ghosts(self, bars: Iterable[Bar]) -> None:
        """Where bars were: batches in a strip above the present ones, parts in their old place."""
        painter, geometry = self.painter, self.geometry
        dashed = QPen(QColor(self.shades.muted), 1, Qt.PenStyle.DashLine)
        for bar in self.visible(bars):
            area = geometry.rect(bar)
            if bar.style is Style.BATCH:
                lane = geometry.lane_rect(bar.unit)
                area.setTop(lane.top() + 2)
                area.setHeight(int(lane.height() * GHOST_SHARE) - 3)
            painter.setBrush(faded(bar.colour or self.shades.muted, 0.35))
            painter.setPen(dashed)
            painter.drawRect(area)
            if area.height() >= self._line - 3 and self._width_of(bar.label) + 3 <= area.width():
                painter.setPen(QColor(self.shades.muted))
                painter.drawText(area, CENTRE | Qt.TextFlag.TextDontClip, bar.label)

    def _paint(self, layers: Iterable[list[list[Bar]]]) -> Steps:
        """Each layer has one style, and each of its rows one lane."""
        flagged: list[Bar] = []
        for layer in layers:
            rows = [row for row in layer if row]
            by_colour: dict[str, list[Box]] = defaultdict(list)
            wide: list[tuple[Bar, Box]] = []
            for row in rows:
                wide += self._place(row, by_colour)
                yield
            for colour, rects in by_colour.items():
                paint_swatch(self.painter, rows[0][0].style, colour, rects)
                yield
            labelled = {id(bar) for bar, rect in wide if self._label(bar, QRectF(*rect), bar.label)}
            for row in rows:
                flagged += [bar for bar in row if bar.pins or bar.late or bar.mark]
                if row[0].style is Style.BATCH:
                    self._label_runs(row, labelled)
                yield
        self._paint_flags(flagged)

    def _place(self, row: list[Bar], into: dict[str, list[Box]]) -> list[tuple[Bar, Box]]:
        """Add each bar's rectangle to those of its colour; give the ones with room for a label."""
        geometry = self.geometry
        top, height = geometry.band(row[0].unit, row[0].style)
        scale = geometry.scale
        origin = geometry.rows.names_width - geometry.left * scale
        first, last = geometry.left - 2 / scale, geometry.left + geometry.length + 2 / scale
        place = geometry.axis.place if geometry.axis.folds else None
        wide, covered, roomy = [], -1, height >= self._line - 4
        for bar in row:
            start, end = (place(bar.start), place(bar.end)) if place else (bar.start, bar.end)
            left = int(origin + (start if start > first else first) * scale)
            width = int(origin + (end if end < last else last) * scale) - left or 1
            if width == 1 and left < covered:
                continue
            covered = left + width
            into[bar.colour].append(rect := (left, top, width, height))
            if roomy and width >= LABELLED_FROM and width >= self._width_of(bar.label) + 3:
                wide.append((bar, rect))
        return wide

    def _label(self, bar: Bar, rect: QRectF, text: str) -> bool:
        if not text or bar.style is Style.CONTENT or self._width_of(text) + 3 > rect.width():
            return False
        painter, shades = self.painter, self.shades
        if bar.style in (Style.BATCH, Style.WORK):
            painter.setPen(QColor(_ink_on(bar.colour or shades.accent)))
        else:
            spare = (rect.width() - self._width_of(text)) / 2 - 2, (rect.height() - self._line) / 2
            plate = rect.adjusted(spare[0], max(spare[1], 1), -spare[0], -max(spare[1], 0))
            painter.fillRect(plate, faded(shades.surface, 0.85))
            painter.setPen(QColor(shades.danger if bar.style is Style.DOWN else shades.text))
        painter.drawText(rect, CENTRE | Qt.TextFlag.TextDontClip, text)
        return True

    def _label_contents(self, index: BarIndex) -> None:
        """Name what each lane holds, in the first gap between its work that is wide enough."""
        geometry = self.geometry
        place = geometry.axis.place
        self.painter.setPen(QColor(self.shades.muted))
        for lane in geometry.visible_lanes():
            work = index.track(lane.unit, Style.BATCH if lane.main else Style.WORK)
            for bar in index.track(lane.unit, Style.CONTENT).between(geometry.start, geometry.end):
                needed = (self._width_of(bar.label) + 6) / geometry.scale
                at, end = max(bar.start, geometry.start), min(bar.end, geometry.end)
                if end - at < needed:
                    continue
                for busy in work.between(at, end):
                    if busy.start - at >= needed and place(busy.start) - place(at) >= needed:
                        break
                    at = busy.end if busy.end > at else at
                if place(end) - place(at) >= needed:
                    area = geometry.span(at, end, *geometry.band(lane.unit, bar.style))
                    flags = LEFT | Qt.TextFlag.TextDontClip
                    self.painter.drawText(area.adjusted(3, 0, 0, 0), flags, bar.label)

    def _label_runs(self, row: list[Bar], labelled: set[int]) -> None:
        """Batches too thin for their names get one label for each unbroken run of a recipe."""
        geometry = self.geometry
        band = geometry.band(row[0].unit, Style.BATCH)
        for run in _runs((bar for bar in row if id(bar) not in labelled), RUN_GAP / geometry.scale):
            first = run[0]
            area = geometry.span(first.start, run[-1].end, *band) & geometry.plot
            if area.width() >= LABELLED_FROM and not self._label(first, area, first.recipe):
                short = self.painter.fontMetrics().elidedText(
                    first.label, Qt.TextElideMode.ElideRight, int(area.width()) - 4
                )
                self._label(first, area, short if len(short) > 2 else "")

    def _paint_flags(self, bars: list[Bar]) -> None:
        painter, shades = self.painter, self.shades
        batches = [bar for bar in bars if bar.style is Style.BATCH]
        self.outline([bar for bar in batches if bar.late], QPen(QColor(shades.danger), 2))
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        taken: set[tuple[str, int, str]] = set()
        for bar in bars:
            area = self.geometry.rect(bar)
            badges = [("pin", "text")] if bar.pins else []
            if bar.style is Style.BATCH:
                badges += [("exclamation-thick", "danger")] * bar.late
                badges += [_MARKS[bar.mark]] if bar.mark in _MARKS else []
            if bar.mark == "scrapped":
                painter.setPen(QPen(QColor(shades.danger), 1.5))
                painter.drawLine(area.bottomLeft(), area.topRight())
            for place, (name, role) in enumerate(badges):
                x = area.right() - (place + 0.5) * BADGE + 2
                if (spot := (bar.unit, int(x // BADGE), name)) not in taken:
                    taken.add(spot)
                    self._badge(QPointF(x, area.top() + BADGE / 2 - 2), name, role)
        painter.restore()

    def _badge(self, centre: QPointF, name: str, role: str) -> None:
        self.painter.setPen(QColor(getattr(self.shades, role)))
        self.painter.setBrush(QColor(self.shades.surface))
        x, y = round(centre.x()), round(centre.y())
        self.painter.drawEllipse(QPointF(x, y), BADGE / 2 - 0.5, BADGE / 2 - 0.5)
        theme.icon(name, role).paint(self.painter, QRect(x - 5, y - 5, 10, 10))
