"""Puts the parts of the Plan page together, and keeps the chart in step with the plan."""

from collections.abc import Mapping, Sequence

from PySide6.QtCore import QPoint, Qt, QTimer
from PySide6.QtGui import QAction, QKeyEvent, QResizeEvent, QShowEvent
from PySide6.QtWidgets import QSplitter, QWidget

from ink_planner.core.chart import Bar
from ink_planner.core.report import Action
from ink_planner.ui import theme
from ink_planner.ui.document import Document
from ink_planner.ui.gantt.editable import EditableGantt, Spot
from ink_planner.ui.plan_page.card_window import CardWindow
from ink_planner.ui.plan_page.chart_card import ChartCard
from ink_planner.ui.plan_page.choices import Choices
from ink_planner.ui.plan_page.commands import Commands
from ink_planner.ui.plan_page.context_menu import ContextMenu
from ink_planner.ui.plan_page.desk import Desk
from ink_planner.ui.plan_page.figures import FiguresBar
from ink_planner.ui.plan_page.lists import AFTER_PAINTING, Lists
from ink_planner.ui.plan_page.moving import Moving
from ink_planner.ui.plan_page.orders_panel import OrdersPanel
from ink_planner.ui.plan_page.reporting import Reporting
from ink_planner.ui.plan_page.returns import ReturnQuestion
from ink_planner.ui.plan_page.searching import Searching
from ink_planner.ui.plan_page.shown import Shown
from ink_planner.ui.plan_page.why import Why
from ink_planner.ui.widgets import action, card, column, row

CLOCK_MILLISECONDS = 10_000
FORM, WIDE_FORM = 330, 410  # pixels for an event's form, and for one with tables
LOW = 560  # pixels; on a lower page the figures go without their notes


class PlanPage(QWidget):
    hint = "Click a bar to see why it lies there, drag to move it, right-click to report."

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.desk = desk = Desk(document, self)
        self.gantt = gantt = EditableGantt()
        self.searching, self.reporting = Searching(desk), Reporting(desk)
        self.moving = Moving(desk, gantt)
        self.commands = Commands(self, desk, gantt, self.moving, self.reporting)
        self.orders = OrdersPanel(desk, self.searching, self.reporting)
        self.figures, self.choices = FiguresBar(), Choices(desk, self.reporting)
        self.returns = ReturnQuestion(desk, self.reporting)
        self.chart = ChartCard(desk, gantt, self.commands, self.returns)
        self.lists, self.why = Lists(desk, self.reporting, self.commands.export_log), Why()
        self._drawn: Shown | None = None
        self._searched = False
        self._moved: set[QSplitter] = set()
        self._arranged: tuple[object, ...] = ()
        self._generate = action(self, "&Generate or stop", self._start, "F5", "play")
        self._from_now = action(self, "Generate from no&w", self.searching.generate_from_now)
        self._start_over = action(self, "Start &over", self.searching.start_over)
        self._improve = action(self, "&Improve", self.searching.improve, "F6", "auto-fix")
        self._wide = action(self, "Chart only", self._arrange, "F11")
        self._wide.setCheckable(True)
        self._lay_out()

        gantt.describe = self._explain
        gantt.selection_changed.connect(self._tell_why)
        gantt.menu_wanted.connect(self._show_menu)
        self.lists.batch_picked.connect(gantt.select_batch)
        self.orders.book.batches_picked.connect(self._light)
        self.lists.ghosts_changed.connect(gantt.set_ghosts)
        self.lists.action_picked.connect(self._show_action)
        self.reporting.changed.connect(self._arrange)
        self.searching.changes_wanted.connect(lambda: self.reporting.offer_changes(again=True))
        self._offering = QTimer(self, singleShot=True, interval=0)
        self._offering.timeout.connect(self._offer_changes)
        document.changed.connect(self._offering.start)
        desk.changed.connect(self._refresh)
        document.opened.connect(self._start_afresh)
        document.saving.connect(gantt.paint_change)
        clock = QTimer(self, interval=CLOCK_MILLISECONDS)
        clock.timeout.connect(self.follow_clock)
        clock.start()
        self._refresh()

    def menu_actions(self) -> Mapping[str, Sequence[QAction | None]]:
        commands = self.commands
        return {
            "File": [
                commands.export.menuAction(),
                commands.export_log,
                commands.export_history,
                commands.print,
            ],
            "Plan": [
                *(
                    self._generate,
                    self._from_now,
                    self._start_over,
                    self._improve,
                    commands.free_all,
                    None,
                ),
                *(commands.release, commands.report.menuAction(), commands.next_period),
            ],
            "View": [*commands.view_actions(), None, commands.materials, self._wide],
        }

    def follow_clock(self) -> None:
        desk = self.desk
        if desk.shown:
            self.gantt.set_now(desk.now(), desk.moment())
        desk.ticked.emit()
        self.returns.follow_clock()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self.reporting.discard()
            self.searching.stop()
        else:
            super().keyPressEvent(event)

    def showEvent(self, event: QShowEvent) -> None:
        self._offering.start()

    def _offer_changes(self) -> None:
        """Not while the tables are being edited on another page."""
        if self.isVisible() and self.desk.document.is_open and not self.moving.pending:
            self.reporting.offer_changes()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.figures.set_compact(self.height() < LOW)
        self._share_room()

    def _share_room(self) -> None:
        """The chart gets most of it, unless the user has moved a divider."""
        if self._across not in self._moved:
            side = min(max(round(self.width() * 0.23), 215), 330)
            if not self.orders.isVisibleTo(self):
                wide = self.reporting.form and self.reporting.form.editors
                side = min(WIDE_FORM if wide else FORM, round(self.width() * 0.31))
            self._across.setSizes([side, self.width() - side])
        if self._down not in self._moved:
            foot = min(max(round(self.height() * 0.3) - 76, 84), 240)
            self._down.setSizes([self.height() - foot - self.figures.sizeHint().height(), foot])

    def _lay_out(self) -> None:
        self._side = card(column(self.orders, margin=1))
        self._foot = _splitter(
            Qt.Orientation.Horizontal, *(card(row(p, margin=2)) for p in (self.lists, self.why))
        )
        self._foot.setMinimumHeight(70)
        self._down = _splitter(Qt.Orientation.Vertical, self.chart, self._foot)
        self._down.setStretchFactor(0, 1)
        main, layout = QWidget(), column(self.figures, self.choices, self._down)
        layout.setStretch(2, 1)
        main.setLayout(layout)
        self._across = _splitter(Qt.Orientation.Horizontal, self._side, main)
        self._across.setStretchFactor(1, 1)
        page = row(self._across)
        page.setContentsMargins(theme.GAP, theme.GAP, theme.GAP, 2)
        self.setLayout(page)
        self._foot.setSizes([3300, 1700])
        self._across.splitterMoved.connect(lambda *_: self._moved.add(self._across))
        self._down.splitterMoved.connect(lambda *_: self._moved.add(self._down))

    def _arrange(self) -> None:
        """An event's form takes the place of the orders, and its repairs that of the figures."""
        matter = None if self.reporting.silent else self.reporting.matter
        panel = matter.panel if matter else None
        planned, wide = self.desk.shown is not None, self._wide.isChecked()
        wanted = matter, planned, wide
        if wanted == self._arranged:
            return
        self._arranged = wanted
        if (
            matter is None
            and self.choices.isVisible()
            and not self.orders.isAncestorOf(self.focusWidget())
        ):
            self.gantt.setFocus()
        self.orders.setVisible(panel is None)
        self.figures.setVisible(planned and matter is None)
        self.choices.setVisible(matter is not None)
        self._side.setVisible(not (wide and planned) or panel is not None)
        self._foot.setVisible(planned and not wide)
        if panel and panel.parent() is None and (layout := self._side.layout()):
            layout.addWidget(panel)
            panel.show()
        # Changed tables leave the cursor in the orders, where more may be typed.
        if matter and not matter.of_tables and not (matter.form and matter.form.focus_first_gap()):
            self.choices.accept.setFocus()
        self._share_room()

    def _refresh(self) -> None:
        desk, gantt, shown = self.desk, self.gantt, self.desk.shown
        self._improve.setEnabled(desk.stored is not None and not desk.busy)
        self._start_over.setEnabled(desk.started and not desk.busy)
        if shown and shown is not self._drawn:
            # A fitted view follows a search, a repair or a report. An edit moves no view.
            reported = self._drawn is not None and self._drawn.plan.events != shown.plan.events
            outgrown = shown.index.start < gantt.period[0] or shown.index.end > gantt.period[1]
            found = self.searching.running or self._searched
            follows = gantt.fitted and (found or (outgrown and bool(desk.baseline or reported)))
            afresh = self._drawn is None or self._drawn.chart.clock != shown.chart.clock
            gantt.set_chart(shown.index, keep_view=not (afresh or follows), gradually=found)
            self.figures.show_figures(shown, searching=desk.preview is shown and found)
            self.why.show_key(shown.index)
        changed = shown is not self._drawn
        self._drawn, self._searched = shown, self.searching.running
        if changed:
            QTimer.singleShot(AFTER_PAINTING, self, self._tell_why)
        self._arrange()
        self.follow_clock()

    def _start(self) -> None:
        self.desk.document.show_page("plan")
        self.orders.generate_or_stop()

    def _start_afresh(self) -> None:
        self.gantt.select(None)
        self.gantt.fit()

    def _explain(self, bar: Bar) -> Sequence[str]:
        shown = self._drawn
        return shown.plant.planner.explain(shown.plan, bar) if shown else ()

    def _tell_why(self) -> None:
        bar = self.gantt.current
        self.why.tell(self._explain(bar) if bar else ())

    def _light(self, batches: Sequence[str]) -> None:
        """An order's batches, with the first that is not over in view."""
        gantt = self.gantt
        bars = [gantt.index.batches[name] for name in gantt.index.in_order(batches)]
        coming = [bar for bar in bars if bar.end > self.desk.moment()] or bars
        gantt.select(coming[0] if coming else None, batches)
        if coming:
            gantt.reveal(coming[0])

    def _show_action(self, todo: Action) -> None:
        """Select the bar that begins where and when the action is due."""
        gantt = self.gantt
        near = gantt.index.stops(todo.unit)
        bar = min(near, key=lambda bar: abs(bar.start - todo.at), default=None)
        if bar and (abs(bar.start - todo.at) < 1 or not todo.batch):
            gantt.select(bar)
            gantt.reveal(bar)
        else:
            gantt.select_batch(todo.batch)

    def _show_menu(self, spot: Spot, place: QPoint) -> None:
        if self.desk.available():
            menu = ContextMenu(self.desk, self.gantt, self.moving, self.reporting, spot)
            menu.card_wanted.connect(self._show_card)
            menu.popup(place)

    def _show_card(self, batch: str) -> None:
        CardWindow(self.desk, self.commands.exporting, batch, self).show()


def _splitter(direction: Qt.Orientation, *parts: QWidget) -> QSplitter:
    made = QSplitter(direction, childrenCollapsible=False)
    for part in parts:
        made.addWidget(part)
    return made
