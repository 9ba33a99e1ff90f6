"""Next actions, each with a box to tick."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import QModelIndex, Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent, QMouseEvent, QPalette
from PySide6.QtWidgets import QStyledItemDelegate, QStyleOptionViewItem

from ink_planner.core.events import STARTED
from ink_planner.core.report import Action, Measure, Sheet, counted
from ink_planner.core.shift.to_do import ToDo, tick_of, to_do
from ink_planner.core.shift.units import GRACE_MINUTES, DueMark
from ink_planner.ui import theme
from ink_planner.ui.plan_page.desk import Desk
from ink_planner.ui.plan_page.list_view import ListView
from ink_planner.ui.plan_page.shown import Shown
from ink_planner.ui.tables.sheet_view import Index
from ink_planner.ui.widgets import action

BOX_WIDTH = 26  # pixels at the left of a row in which a click ticks it
PAST_IN_VIEW = 2  # rows; older overdue ones are a scroll away, so that they hide nothing to come
_COLUMNS: tuple[tuple[str, Measure], ...] = (
    ("When", "moment"),
    ("Where", "text"),
    ("What", "text"),
)


class _Delegate(QStyledItemDelegate):
    items: Sequence[ToDo] = ()

    def initStyleOption(self, option: QStyleOptionViewItem, index: Index) -> None:
        super().initStyleOption(option, index)
        item, shades = self.items[index.row()], theme.colours()
        if index.column() == 0:
            option.features |= QStyleOptionViewItem.ViewItemFeature.HasCheckIndicator
            option.checkState = Qt.CheckState.Checked if item.done else Qt.CheckState.Unchecked
        if item.done or item.overdue:
            for role in (QPalette.ColorRole.Text, QPalette.ColorRole.HighlightedText):
                option.palette.setColor(role, QColor(shades.muted if item.done else shades.danger))
            option.font.setStrikeOut(item.done)


class ToDoView(ListView):
    """Without `mark` nothing can be ticked."""

    action_picked = Signal(object)
    relisted = Signal()

    def __init__(self, desk: Desk, mark: Callable[[DueMark], None] | None) -> None:
        super().__init__("")
        self._desk = desk
        self._mark = mark
        self._shown: Shown | None = None
        self._actions: Sequence[Action] = ()
        self._anchor = 0  # the row that it scrolled to by itself
        self._delegate = _Delegate(self)
        self.setItemDelegate(self._delegate)
        self.setSelectionMode(ListView.SelectionMode.SingleSelection)
        self.tick_overdue = action(
            self, "Tick off the overdue", self._tick_overdue, icon="check-all"
        )
        self.picked.connect(lambda number: self.action_picked.emit(self.items[number].action))
        desk.ticked.connect(self._relist)
        desk.document.changed.connect(self._follow_ticks)
        self._ticks = desk.document.notebook.ticks

    @property
    def items(self) -> Sequence[ToDo]:
        return self._delegate.items

    @property
    def overdue(self) -> int:
        return sum(item.overdue for item in self.items)

    def show_actions(self, shown: Shown | None, actions: Sequence[Action] = ()) -> None:
        self._shown = shown
        self._actions = actions
        self._relist()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        index = self.indexAt(event.position().toPoint())
        if event.button() == Qt.MouseButton.LeftButton and event.position().x() < BOX_WIDTH:
            self._toggle(index)
        else:
            super().mousePressEvent(event)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if event.position().x() >= BOX_WIDTH:
            super().mouseDoubleClickEvent(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Space:
            self._toggle(self.currentIndex())
        else:
            super().keyPressEvent(event)

    def _follow_ticks(self) -> None:
        if self._desk.document.notebook.ticks is not self._ticks:
            self._relist()

    def _relist(self) -> None:
        desk, shown = self._desk, self._shown
        if shown and shown is not desk.shown:
            return  # the new plan's actions are on their way
        self._ticks = desk.document.notebook.ticks
        now = desk.moment()
        items = to_do(shown.progress, self._actions, self._ticks, now) if shown else []
        scroller = self.verticalScrollBar()
        scrolled, current = scroller.value(), self.currentIndex().row()
        left_alone = scrolled == min(self._anchor, scroller.maximum())
        if items != self.items:
            self._delegate.items = items
            rows = tuple(
                (a.at, a.unit, f"Overdue: {a.text}" if overdue else a.text)
                for a, _, overdue, *_ in items
            )
            self.show_sheet(Sheet("", _COLUMNS, rows), shown.chart.clock if shown else None)
            self.setColumnWidth(0, self.columnWidth(0) + BOX_WIDTH - 6)
            self.updateGeometries()
            if self.hasFocus() and current >= 0:
                self.selectRow(current)
            past = sum(item.action.at < now - GRACE_MINUTES for item in items)
            self._anchor = max(past - PAST_IN_VIEW, 0)
            scroller.setValue(self._anchor if left_alone else scrolled)
        self.tick_overdue.setEnabled(any(item.overdue and not item.starts for item in items))
        self.relisted.emit()

    def _toggle(self, index: QModelIndex) -> None:
        if not (index.isValid() and self._mark):
            return
        item, document = self.items[index.row()], self._desk.document
        if item.tick:
            notebook = document.notebook.without_tick(item.tick)
            document.commit(f"Untick {item.action.text}", notebook=notebook)
        elif item.done:
            document.notify(f"{item.action.batch} is marked. Withdraw that mark in the Log.")
        elif item.starts:
            self._mark(DueMark(item.action.at, STARTED, item.action.batch))
        else:
            self._tick(f"Tick off {item.action.text}", [item])

    def _tick_overdue(self) -> None:
        """Starts are left out: a mark needs its real time."""
        if items := [item for item in self.items if item.overdue and not item.starts]:
            self._tick(f"Tick off {counted(len(items), 'action')}", items)

    def _tick(self, title: str, items: Sequence[ToDo]) -> None:
        desk = self._desk
        if self._shown:
            ticks = (tick_of(self._shown.progress, item.action, desk.moment()) for item in items)
            desk.document.commit(title, notebook=desk.document.notebook.with_ticks(*ticks))
