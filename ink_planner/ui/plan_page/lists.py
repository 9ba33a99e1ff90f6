"""The lists under the chart: next actions, late and held batches, changes, and the log."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtGui import QAction, QResizeEvent
from PySide6.QtWidgets import QTabWidget, QWidget

from ink_planner.core.changes import compare
from ink_planner.core.chart import Bar
from ink_planner.core.clock import span_label
from ink_planner.core.plan import Plan
from ink_planner.core.plant import Plant
from ink_planner.core.report import Action, Sheet
from ink_planner.ui.plan_page.desk import Desk
from ink_planner.ui.plan_page.list_view import ListView
from ink_planner.ui.plan_page.log_view import LogView
from ink_planner.ui.plan_page.reporting import Reporting
from ink_planner.ui.plan_page.results import Results
from ink_planner.ui.plan_page.shown import Shown
from ink_planner.ui.plan_page.to_do_view import ToDoView
from ink_planner.ui.widgets import row, tool_button
from ink_planner.ui.worker import Job, Worker

AFTER_PAINTING = 40  # milliseconds; the chart is what the user waits for
NARROW = 600  # pixels; below this the tabs close up, so that all stay in view
WORDED = 780  # pixels; from here on the log's buttons have room for their words
_SHORT_TITLES = {"Next actions": "Next", "Late and held": "Late, held"}
_NOT_RELEASED = "Once a plan is released, this lists what has changed since."


@dataclass(frozen=True, slots=True)
class _Listed:
    shown: Shown
    actions: Sequence[Action]
    changes: Sheet
    ghosts: Sequence[Bar]
    before: Shown | None  # what the changes are changes from


class Lists(QTabWidget):
    batch_picked = Signal(str)
    action_picked = Signal(object)
    ghosts_changed = Signal(object)  # the earlier plan's bars, while changes are being looked at

    def __init__(self, desk: Desk, reporting: Reporting, export_log: QAction) -> None:
        super().__init__()
        self._desk, self._narrow = desk, False
        self.next = ToDoView(desk, reporting.mark)
        self.trouble = ListView("No batch is late or held.")
        self.changes = ListView(_NOT_RELEASED)
        self.log = LogView(desk, reporting)
        self._titles = {
            self.next: "Next actions",
            self.trouble: "Late and held",
            self.changes: "Changes",
            self.log: "Log",
        }
        for view, title in self._titles.items():
            self.addTab(view, title)
        self.results = Results(desk)
        self.addTab(self.results, "Tables")
        self.export_log = tool_button(export_log)
        self.correct = tool_button(self.log.correct, with_text=True)
        self.withdraw = tool_button(self.log.withdraw, with_text=True)
        self.tick_overdue = tool_button(self.next.tick_overdue, with_text=True)
        corner = QWidget()
        corner.setLayout(
            row(self.tick_overdue, self.correct, self.withdraw, self.export_log, gap=0)
        )
        self.setCornerWidget(corner)
        self.currentChanged.connect(lambda _: self._fit_corner())
        self._fit_corner()
        self._listed: _Listed | None = None
        self._sources: tuple[object, ...] = (None, None, None)
        self._before: Shown | None = None  # kept, as the released plan seldom changes
        # Listing would hold up the chart and the disk, so it starts once the window has time.
        self._listing = QTimer(self, singleShot=True, interval=0)
        self._listing.timeout.connect(self._start_listing)
        self._worker = Worker(self)
        self._worker.done.connect(self._take)
        self._worker.failed.connect(desk.tell_fault)
        self.next.action_picked.connect(self.action_picked)
        self.next.relisted.connect(self._name_tabs)
        for view in (self.trouble, self.changes):
            view.picked.connect(partial(self._pick_batch, view))
        self.currentChanged.connect(lambda _: self._tell_ghosts())
        desk.changed.connect(self._refresh)
        desk.document.closing.connect(self._worker.cancel)
        desk.document.closing.connect(self._listing.stop)
        self._refresh()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if (narrow := self.width() < NARROW) != self._narrow:
            self._narrow = narrow
            self.tabBar().setStyleSheet("QTabBar::tab { padding: 3px 5px; }" if narrow else "")
            self._name_tabs()
        self._fit_corner()

    def _fit_corner(self) -> None:
        worded = self.width() >= WORDED
        style = Qt.ToolButtonStyle
        self.tick_overdue.setVisible(self.currentWidget() is self.next)
        for tool in (self.correct, self.withdraw, self.export_log):
            tool.setVisible(self.currentWidget() is self.log)
        for tool in (self.tick_overdue, self.correct, self.withdraw):
            tool.setToolButtonStyle(
                style.ToolButtonTextBesideIcon if worded else style.ToolButtonIconOnly
            )

    def _refresh(self) -> None:
        desk, document = self._desk, self._desk.document
        self.log.refresh()
        released = document.released if desk.released else None
        sources = desk.shown, desk.baseline, released
        if all(new is old for new, old in zip(sources, self._sources, strict=True)):
            return
        if bool(desk.baseline) != bool(self._sources[1]) and self.currentWidget() is not self.log:
            self.setCurrentWidget(self.changes if desk.baseline else self.next)
        self._sources, self._listed = sources, None
        self._worker.cancel()
        if (shown := desk.shown) is None or (desk.preview and not desk.baseline):
            self._listing.stop()  # a search's plans come too fast to list
            self.next.when_empty = "The actions follow once the plan is finished."
            self.next.show_actions(None)
            self._fill(self.changes, _batch_sheet(()))
            self._tell_ghosts()
        else:
            self._listing.start()
        if (trouble := _trouble(shown)) != self.trouble.sheet:
            self._fill(self.trouble, trouble)

    def _start_listing(self) -> None:
        desk, document = self._desk, self._desk.document
        earlier: Shown | tuple[Plant, Plan] | None = desk.before_repair
        if desk.released and (released := document.released):
            known = self._before and self._before.plan is released
            earlier = self._before if known else (document.released_plant, released)
        if desk.shown:
            self._worker.start(partial(_list, desk.shown, desk.baseline or earlier))

    def _take(self, listed: _Listed) -> None:
        self._before = listed.before
        self._listed, self.next.when_empty = listed, "Nothing is left to do."
        self._tell_ghosts()
        self.next.show_actions(listed.shown, listed.actions)
        self._fill(self.changes, listed.changes)
        compared = self._desk.baseline or self._desk.released
        self.changes.when_empty = "Nothing has changed." if compared else _NOT_RELEASED

    def _tell_ghosts(self) -> None:
        wanted = self._desk.baseline or self.currentWidget() is self.changes
        self.ghosts_changed.emit(self._listed.ghosts if self._listed and wanted else ())

    def _fill(self, view: ListView, sheet: Sheet) -> None:
        if sheet != view.sheet:
            view.show_sheet(sheet)
        self._name_tabs()

    def _name_tabs(self) -> None:
        for view, title in self._titles.items():
            count = self.log.count if view is self.log else len(view.sheet.rows)
            name = _SHORT_TITLES.get(title, title) if self._narrow else title
            tally = f"{count:,}" if count else ""
            if view is self.next:
                tally = f"{self.next.overdue:,} overdue" if self.next.overdue else ""
            text = f"{name} ({tally})" if tally else name
            if text != self.tabText(self.indexOf(view)):
                self.setTabText(self.indexOf(view), text)

    def _pick_batch(self, view: ListView, number: int) -> None:
        self.batch_picked.emit(view.sheet.rows[number][0])


def _batch_sheet(rows: Sequence[tuple[str, str]]) -> Sheet:
    return Sheet("", (("Batch", "text"), ("Remark", "text")), tuple(rows))


def _trouble(shown: Shown | None) -> Sheet:
    if shown is None:
        return _batch_sheet(())
    label, word = shown.chart.clock.label, shown.chart.legend.get("late", "Late")
    held = [(entry.batch, f"Held: {entry.reason}") for entry in shown.plan.held]
    late = sorted((bar for bar in shown.index.batches.values() if bar.late), key=lambda b: b.end)

    def remark(bar: Bar) -> str:
        if bar.late_by:
            return f"{word} by {span_label(bar.late_by)}, on {bar.unit} from {label(bar.start)}"
        return f"{word}: ends {label(bar.end)} on {bar.unit}"

    return _batch_sheet(held + [(bar.batch, remark(bar)) for bar in late])


def _list(shown: Shown, earlier: Shown | tuple[Plant, Plan] | None, job: Job) -> _Listed | None:
    if job.stop.wait(AFTER_PAINTING / 1000):
        return None
    actions = shown.plant.planner.actions(shown.plan)
    if earlier is None:
        return _Listed(shown, actions, _batch_sheet(()), (), None)
    before = earlier if isinstance(earlier, Shown) else Shown.of(*earlier)
    changes = sorted(compare(before.chart, shown.chart), key=lambda change: not change.moved)
    rows = [(change.batch, change.text[0].upper() + change.text[1:]) for change in changes]
    return _Listed(shown, actions, _batch_sheet(rows), shown.left_behind(before), before)
