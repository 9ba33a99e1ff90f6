"""Now: a card for each main unit, with the one button that is wanted on it next."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QFrame, QGridLayout, QPushButton, QScrollArea, QSizePolicy, QWidget

from ink_planner.core.events import STARTED
from ink_planner.core.shift.progress import HELD, RUNNING
from ink_planner.core.shift.units import DOWN, DueMark, UnitNow, units_now, until_label
from ink_planner.ui import theme
from ink_planner.ui.plan_page.desk import Desk
from ink_planner.ui.plan_page.following import Follower
from ink_planner.ui.widgets import ElidedLabel, column, label, literal, row, set_role, tip

ROOMY_LINES = 12  # of text for each card; with less, the button stands beside the words
_ROLES = {RUNNING: "success", DOWN: "danger", HELD: "danger"}


class _MarkButton(QPushButton):
    """It turns from Started to Done under the cursor, so a double click counts once."""

    mark: DueMark | None = None

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        event.accept()

    def offer(self, mark: DueMark | None, room: int = 0, *, stacked: bool = False) -> None:
        """With `room`, in pixels, it names the batch: before the word, or `stacked` above it."""
        self.mark = mark
        self.setVisible(mark is not None)
        if mark:
            name = self.fontMetrics().elidedText(mark.batch, Qt.TextElideMode.ElideMiddle, room)
            named = literal(name) + ("\n" if stacked else " ") + mark.kind
            self.setText(named if room else mark.kind.capitalize())
            self.setToolTip(tip(f"Mark {mark.batch} {mark.kind}, as of now"))


class _Meter(QWidget):
    """How much of the batch's time has passed, in the batch's colour."""

    def __init__(self) -> None:
        super().__init__()
        self.setFixedHeight(6)
        self.unit = UnitNow("", "")

    def paintEvent(self, event: QPaintEvent) -> None:
        shades = theme.colours()
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(QColor(shades.hover))
            painter.drawRoundedRect(self.rect(), 3, 3)
            if self.unit.share:
                colour = QColor(self.unit.colour or shades.accent)
                faint = abs(colour.lightness() - QColor(shades.hover).lightness()) < 40
                painter.setBrush(QColor(shades.muted) if faint else colour)
                filled = QRectF(0, 0, max(self.width() * self.unit.share, 6), self.height())
                painter.drawRoundedRect(filled, 3, 3)


class UnitCard(QFrame):
    def __init__(self, mark: Callable[[DueMark], None] | None) -> None:
        super().__init__()
        self.setProperty("role", "unit")
        self._marks = mark is not None
        self._shown: tuple[UnitNow, bool] | None = None
        self._width = 0
        self.name = ElidedLabel(role="heading")
        self.state = label()
        self.batch = ElidedLabel(role="title")
        self.order = ElidedLabel(role="muted")
        self.order.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.step = ElidedLabel()
        self.step.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.timing = label()
        self.following = ElidedLabel(role="muted")
        self.following.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self._meter = _Meter()
        self.button = _MarkButton()
        self.other = _MarkButton()
        self.button.setProperty("role", "mark")
        self.other.setProperty("role", "link")
        for each in (self.button, self.other):
            each.hide()
            if mark:
                each.clicked.connect(partial(self._press, each, mark))
        self._grid = grid = QGridLayout(self)
        grid.setContentsMargins(10, 6, 10, 6)
        grid.setVerticalSpacing(2)
        grid.setColumnStretch(0, 1)
        grid.addLayout(row(self.name, self.state, None), 0, 0)
        for number, parts, stretched in (
            (1, (self.batch, self.order), 1),
            (2, (self.step, self.timing), 0),
            (4, (self.following, self.other), 0),
        ):
            line = row(*parts)
            line.setStretch(stretched, 1)
            grid.addLayout(line, number, 0, 1, 1 if number == 1 else 2)
        grid.addWidget(self._meter, 3, 0, 1, 2)

    @staticmethod
    def _press(pressed: _MarkButton, mark: Callable[[DueMark], None], *_: object) -> None:
        if pressed.mark:
            mark(pressed.mark)

    def show_unit(self, unit: UnitNow, width: int, *, roomy: bool) -> None:
        if (unit, roomy) == self._shown and width == self._width:
            return
        self._width = width
        if self._shown is None or roomy != self._shown[1]:
            self._place_button(roomy)
        self._shown = unit, roomy
        self.name.setText(unit.unit)
        self.state.setText("▲ Overdue" if unit.overdue else unit.state.capitalize())
        set_role(self.state, "danger" if unit.overdue else _ROLES.get(unit.state, "muted"))
        self.batch.setText(unit.batch or "No batch")
        set_role(self.batch, "title" if unit.batch else "vacant")
        self.order.setText(unit.order)
        self.step.setText(unit.step or unit.timing[:1].upper() + unit.timing[1:])
        self.timing.setText(unit.timing if unit.step else "")
        for late in (self.timing, self.step):
            set_role(late, "danger" if unit.overdue else "")
        self.following.setText(unit.following)
        self.following.setVisible(bool(unit.following) or len(unit.marks) > 1)
        lines = (f"{unit.batch} {unit.order}".strip(), unit.step, unit.timing, unit.following)
        self.setToolTip(tip("\n".join(filter(None, lines))))
        self._meter.unit = unit
        self._meter.update()
        if self._marks:
            first, second, *_ = (*unit.marks, None, None)
            self._offer(unit, first, second, roomy)

    def _offer(
        self, unit: UnitNow, first: DueMark | None, second: DueMark | None, roomy: bool
    ) -> None:
        """A button names its batch unless that is the one on the card, or there is no doubt."""
        set_role(self.button, "start" if first and first.kind == STARTED else "mark")
        if roomy:
            self.button.offer(first, max(self._width - 110, 40))
        else:
            self.button.offer(first, 0 if first and first.batch == unit.batch else 76, stacked=True)
        self.other.offer(second, 0 if first and second and first.batch == second.batch else 64)

    def _place_button(self, roomy: bool) -> None:
        self.button.setProperty("roomy", roomy)
        set_role(self.button, "")  # so that its next role takes up that property
        self._grid.removeWidget(self.button)
        self._grid.setVerticalSpacing(5 if roomy else 2)
        self._grid.setContentsMargins(10, *((9, 10, 10) if roomy else (5, 8, 4)))
        self.button.setMinimumSize(88, 46 if roomy else 38)
        self._grid.addWidget(self.button, *((5, 0, 1, 2) if roomy else (0, 1, 2, 1)))


class NowPanel(QScrollArea):
    """Without `mark` it has no buttons."""

    def __init__(self, desk: Desk, mark: Callable[[DueMark], None] | None) -> None:
        super().__init__(widgetResizable=True)
        self._desk = desk
        self._mark = mark
        self.cards: dict[str, UnitCard] = {}
        self.remark = label(role="muted", wrap=True)
        self.down = label(role="danger", wrap=True)
        self._cards = column(gap=6)
        body = QWidget()
        body.setLayout(column(self._cards, self.down, self.remark, None))
        self.setWidget(body)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        Follower(self, desk, self._refresh)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if self.isVisible():
            self._refresh()

    def _refresh(self) -> None:
        desk, stored = self._desk, self._desk.stored
        now = desk.live().now if stored else 0
        units = units_now(stored.progress, now) if stored else []
        # A unit's further cards, where it has one for each batch, go by their places.
        names = [unit.unit for unit in units]
        keys = [f"{name} {n + 1}" if name in names[:n] else name for n, name in enumerate(names)]
        kept = min(len(keys), len(self.cards))
        if keys[:kept] != list(self.cards)[:kept]:
            kept = 0
        for key in list(self.cards)[kept:]:
            self.cards[key].hide()
            self.cards.pop(key).deleteLater()
        for key in keys[kept:]:
            self.cards[key] = UnitCard(self._mark)
            self._cards.addWidget(self.cards[key])
        roomy = len(units) * ROOMY_LINES * self.fontMetrics().height() <= self.height()
        roomy = roomy and self._mark is not None
        for key, unit in zip(keys, units, strict=True):
            self.cards[key].show_unit(unit, self.width(), roomy=roomy)
        down = [
            f"▲ {stop.unit} is {'missing' if stop.material else 'down'} "
            f"{until_label(stored.chart.clock, stop.end, now)}"
            for stop in (stored.progress.stops if stored else ())
            if stored and stop.start <= now < stop.end and stop.unit not in self.cards
        ]
        self.down.setText("\n".join(down))
        self.down.setVisible(bool(down))
        self.remark.setText(self._remark())
        self.remark.setVisible(bool(self.remark.text()))

    def _remark(self) -> str:
        desk = self._desk
        if desk.stored is None:
            return "Once there is a plan, this shows what each unit is doing."
        if self._mark is None:
            return "" if desk.released or desk.started else "This plan is not released yet."
        if desk.now() is None:
            return "This plan has no date, so a mark takes the planned time."
        if not (desk.released or desk.started):
            return "This follows the clock once the plan is released, or a batch is marked."
        return ""
