"""The second screen: the plan of a file that someone else works in, to look at only."""

import time
from datetime import datetime
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QCloseEvent, QKeyEvent, QResizeEvent
from PySide6.QtWidgets import QFrame, QMainWindow, QWidget

from ink_planner.core.problems import InputError
from ink_planner.files.store.snapshot import Stamp, is_being_saved, read_if_changed
from ink_planner.ui import theme
from ink_planner.ui.document import Document
from ink_planner.ui.gantt.view import GanttView
from ink_planner.ui.plan_page.book_view import BookView
from ink_planner.ui.plan_page.desk import Desk
from ink_planner.ui.plan_page.figures import FiguresBar
from ink_planner.ui.plan_page.now_panel import NowPanel
from ink_planner.ui.plan_page.shown import Shown
from ink_planner.ui.plan_page.to_do_view import ToDoView
from ink_planner.ui.state import State, state_of
from ink_planner.ui.widgets import ElidedLabel, card, column, label, row, set_role
from ink_planner.ui.worker import Job, Worker

LOOK_MILLISECONDS = 1000
STALE_SECONDS = 10  # without an answer from the file for this long, the screen says so
BEHIND, AHEAD = 2 * 60, 10 * 60  # minutes of open time in view, on either side of now
LEAST_BOOK = 110  # pixels, for two orders
LEFT_ALONE_SECONDS = 60  # after someone has scrolled or zoomed, until it follows the clock again


class WatchWindow(QMainWindow):
    def __init__(self, path: Path) -> None:
        super().__init__()
        self._path = path
        self._stamp: Stamp | None = None
        self._fault = ""
        self._answered = time.monotonic()
        self._touched = -float("inf")
        self._drawn: Shown | None = None
        self.document = Document(self)
        self.desk = desk = Desk(self.document, self)
        self.gantt = GanttView()
        self.gantt.set_folding(True)
        self.gantt.view_changed.connect(self._note_touch)
        self.now = NowPanel(desk, None)
        self.book = BookView(desk, editable=False)
        self.next = ToDoView(desk, None)
        self.next.when_empty = "Nothing is left to do."
        self.figures = FiguresBar()
        self.name = ElidedLabel(role="figure")
        self.status = ElidedLabel(role="muted")
        self.clock = label(role="figure")
        self._lay_out()
        self._reader = Worker(self)
        self._reader.done.connect(self._take)
        self._reader.failed.connect(self._fail)
        self._timer = QTimer(self, interval=LOOK_MILLISECONDS)
        self._timer.timeout.connect(self.look)
        self._timer.start()
        self.setWindowTitle(f"{path.name} (watching) - Ink Planner")
        self.look()

    def look(self) -> None:
        """Follow the clock, and see whether the file has changed."""
        if not self._reader.running:
            self._reader.start(partial(_read, self._path, self._stamp))
        self._follow_clock()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Esc leaves the full screen, and F11 goes both ways."""
        key = event.key()
        if key == Qt.Key.Key_F11 or (key == Qt.Key.Key_Escape and self.isFullScreen()):
            self.setWindowState(self.windowState() ^ Qt.WindowState.WindowFullScreen)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._side.setFixedWidth(min(max(round(self.width() * 0.23), 260), 380))
        self._foot.setFixedHeight(round(self.height() * 0.18))

    def closeEvent(self, event: QCloseEvent) -> None:
        self._timer.stop()
        self._reader.cancel()

    def _lay_out(self) -> None:
        header = QFrame()
        header.setProperty("role", "header")
        header.setLayout(line := row(self.name, self.status, self.clock, gap=20, margin=theme.GAP))
        line.setStretch(1, 1)
        self._side = card(side := column(self.now, self.book, margin=theme.GAP))
        side.setStretch(0, 100)
        side.setStretch(1, 1)
        self.book.setMinimumHeight(LEAST_BOOK - theme.GAP)
        self._foot = card(row(self.next, margin=4))
        main = column(self.figures, card(row(self.gantt, margin=4)), self._foot)
        main.setStretch(1, 1)
        whole = column(header, row(self._side, main, margin=theme.GAP), gap=0)
        whole.setStretch(1, 1)
        self.setCentralWidget(body := QWidget())
        body.setLayout(whole)
        self.resize(1280, 720)

    def _take(self, news: tuple[Stamp, State] | bool) -> None:
        """Without a new state, `news` says whether what is shown is known to be the latest."""
        if news:
            self._fault = ""
            self._answered = time.monotonic()
        if isinstance(news, tuple):
            self._stamp, state = news
            self.document.mirror(state)
            self.name.setText(state.plant.name)
            self._draw()
        self._follow_clock()

    def _draw(self) -> None:
        shown = self.desk.stored
        self._side.setVisible(shown is not None)
        for part in (self.gantt, self.figures, self._foot):
            part.setVisible(shown is not None)
        if shown and shown is not self._drawn:
            touched = self._touched
            self.gantt.set_chart(shown.index, keep_view=True)
            self._touched = touched
            self.figures.show_figures(shown)
            self.next.show_actions(shown, shown.plant.planner.actions(shown.plan))
        self._drawn = shown

    def _fail(self, fault: Exception) -> None:
        self._fault = fault.problems[0].cause if isinstance(fault, InputError) else str(fault)
        self._follow_clock()

    def _follow_clock(self) -> None:
        desk, gantt = self.desk, self.gantt
        now = desk.now()
        zone = desk.stored.chart.clock.zone if desk.stored else None
        wall = datetime.fromtimestamp(desk.wall_clock(), zone)
        self.clock.setText(f"{wall:%a} {wall.day} {wall:%b %H:%M}")
        self._show_status()
        if desk.stored is None:
            return
        gantt.set_now(now, desk.live().now)
        desk.ticked.emit()
        QTimer.singleShot(0, self, self._fit_units)
        if time.monotonic() - self._touched > LEFT_ALONE_SECONDS:
            # A plan that the clock has not reached, or has long left, is shown from its start.
            at = max(desk.present(), desk.stored.index.start + BEHIND - 15)
            period = gantt.axis.later(at, -BEHIND), gantt.axis.later(at, AHEAD)
            if period != gantt.period:
                gantt.show_period(*period)
                self._touched = -float("inf")

    def _fit_units(self) -> None:
        """The units come first, and the orders get what is left."""
        if cards := self.now.widget():
            room = self._side.height() - 2 * theme.GAP - 2
            needed = cards.sizeHint().height()
            self.book.setVisible(fits := room - needed >= LEAST_BOOK)
            self.now.setMaximumHeight(needed if fits else room)

    def _show_status(self) -> None:
        stale = time.monotonic() - self._answered > STALE_SECONDS
        fault = self._fault or (f"{self._path.name} does not answer." if stale else "")
        if fault:
            text = f"▲ {fault}" + " This may be out of date." * bool(self._stamp)
        elif self._stamp and self.desk.stored is None:
            text = "There is no plan yet. It shows here once there is."
        elif self.document.outdated:
            text = "The orders or the plant have changed, and the plan has yet to follow."
        else:
            text = "Read-only." + " Esc leaves the full screen." * self.isFullScreen()
        self.status.setText(text)
        set_role(self.status, "danger" if fault else "muted")

    def _note_touch(self) -> None:
        self._touched = time.monotonic()


def _read(path: Path, known: Stamp | None, _: Job) -> tuple[Stamp, State] | bool:
    if (found := read_if_changed(path, known)) is None:
        return not is_being_saved(path)
    return found[0], state_of(found[1])
