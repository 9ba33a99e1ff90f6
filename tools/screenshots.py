"""Makes the pictures of the README and the operator's guide: `python -m tools.screenshots`.

It needs no display. The plan is the real one for the sample `ink-today`, worked through a
fixed Tuesday as the guide tells it. Times are minutes from 06:00.
"""

import os
import tempfile
import time
from collections.abc import Callable
from datetime import date, timedelta
from pathlib import Path

from PySide6.QtCore import QPoint, QRect, Qt
from PySide6.QtGui import QImage
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QWidget

from ink_planner.api.planning import solve
from ink_planner.api.plants import load
from ink_planner.core.chart import Style
from ink_planner.core.events import STRATEGIES
from ink_planner.core.shift.notebook import origin
from ink_planner.core.shift.units import units_now
from ink_planner.core.tables import Table, Tables
from ink_planner.ui import theme
from ink_planner.ui.app import application
from ink_planner.ui.document import Document
from ink_planner.ui.gantt.editable import Spot
from ink_planner.ui.handover_page import HandoverPage
from ink_planner.ui.plan_page import PlanPage
from ink_planner.ui.watch import WatchWindow
from ink_planner.ui.window import Window

IMAGES = Path(__file__).parent.parent / "docs" / "images"
DAY = date(2025, 1, 14)
MARKED_AFTER = 3  # minutes past the planned time


def on_a_fixed_day(tables: Tables) -> Tables:
    days = {str(date.today() + timedelta(n)): str(DAY + timedelta(n)) for n in range(30)}

    def moved(table: Table) -> Table:
        rows = ([days.get(cell[:10], cell[:10]) + cell[10:] for cell in row] for row in table.rows)
        return Table.of(table.columns, rows)

    return Tables({name: moved(table) for name, table in tables.items()})


def wait(condition: Callable[[], object]) -> None:
    while not condition():
        QApplication.processEvents()
        time.sleep(0.01)


def pause() -> None:
    settled = time.monotonic() + 1
    wait(lambda: time.monotonic() > settled)


def save(widget: QWidget, name: str, area: QRect | None = None) -> None:
    pause()
    picture = widget.grab(area or widget.rect()).toImage()
    picture.convertToFormat(QImage.Format.Format_RGB888).save(
        str(IMAGES / f"{name}.png"), quality=0
    )


def set_clock(page: PlanPage, minutes: float) -> None:
    now = 60 * (origin(page.gantt.chart.clock) + minutes)
    page.desk.wall_clock = lambda: now
    page.follow_clock()


def work_until(page: PlanPage, minutes: float) -> None:
    """Make each mark that falls due, and tick off the other actions."""
    desk = page.desk
    while desk.stored:
        units = units_now(desk.stored.progress, desk.moment())
        due = min(unit.marks[0] for unit in units if unit.marks)
        at = max(int(due.time) + MARKED_AFTER, desk.moment())
        if at > minutes:
            break
        set_clock(page, at)
        page.reporting.mark(due)
        wait(lambda: not page.reporting.accepted)
        assert not page.reporting.obstacle, page.reporting.obstacle
    set_clock(page, minutes)
    pause()
    page.lists.next.tick_overdue.trigger()
    set_clock(page, minutes + MARKED_AFTER)


def show_plan(window: Window, page: PlanPage) -> None:
    page.desk.wall_clock = lambda: 0
    page.searching.seconds = 5
    page.searching.generate()
    wait(lambda: not page.searching.running)
    page.commands.release.trigger()
    work_until(page, 120)
    window.messages.dismiss()
    save(window, "plan")


def show_drag(page: PlanPage) -> None:
    gantt, view = page.gantt, page.gantt.viewport()
    work_until(page, 357)
    gantt.show_period(240, 1000)
    first, second = [lane.unit for lane in gantt.chart.lanes if lane.main][:2]
    waiting = [bar for bar in gantt.index.sequence(first) if gantt.targets(bar)]
    grip = gantt.places.rect(waiting[0]).center().toPoint()
    drop = QPoint(grip.x() + 110, round(gantt.places.lane_rect(second).center().y()))
    QTest.mousePress(view, Qt.MouseButton.LeftButton, pos=grip)
    QTest.mouseMove(view, drop)
    wait(lambda: gantt.drag and gantt.drag.forecast)
    save(view, "drag", QRect(0, 0, view.width(), 250))
    QTest.keyClick(gantt, Qt.Key.Key_Escape)
    QTest.mouseRelease(view, Qt.MouseButton.LeftButton, pos=drop)
    gantt.select(None)


def show_breakdown(window: Window, page: PlanPage) -> None:
    gantt = page.gantt
    work_until(page, 147)
    window.messages.dismiss()
    doses = [b for b in gantt.chart.bars if b.style is Style.WORK and b.start > 150 and b.part]
    line = min((b for b in doses if len(gantt.targets(b)) > 1), key=lambda bar: bar.start).unit
    down = next(each for each in window.document.plant.kind.event_types if each.name == "down")
    page.reporting.begin(down, Spot(line))
    form = page.reporting.form
    assert form
    form.form.set_values({"until": f"{DAY} 16:00", "reason": "pump leaks"})
    form.edited.emit()
    wait(lambda: len(page.reporting.repairs) == len(STRATEGIES))
    save(window, "breakdown")
    page.reporting.accept()


def show_trial(window: Window, page: PlanPage) -> None:
    work_until(page, 237)
    window.messages.dismiss()
    page.orders.deliver.click()
    form = page.reporting.form
    assert form
    form.form.set_values({"recipe": "K7", "batches": 3, "order": "SO-1051"})
    form.edited.emit()
    wait(lambda: len(page.reporting.repairs) == len(STRATEGIES))
    save(window, "trial")
    page.reporting.discard()


def show_orders(window: Window, page: PlanPage) -> None:
    work_until(page, 297)
    window.messages.dismiss()
    book = page.orders.book
    page.orders.turn_to(book)
    pause()
    place = book.visualRect(book.model().index(3, 0)).center()
    QTest.mouseClick(book.viewport(), Qt.MouseButton.LeftButton, pos=place)
    save(window, "orders")


def show_handover(window: Window, page: PlanPage) -> None:
    work_until(page, 467)
    window.show_page("handover")
    handover = window.page("handover")
    assert isinstance(handover, HandoverPage)
    handover.notes.insertPlainText("The fitter has a new seal for the pump, and expects 16:00.")
    wait(lambda: handover.handover)
    save(window, "handover")


def show_watch(window: Window, page: PlanPage) -> None:
    assert window.document.path
    screen = WatchWindow(window.document.path)
    screen.desk.wall_clock = page.desk.wall_clock
    screen.resize(window.size())
    screen.show()
    wait(lambda: screen.desk.stored)
    save(screen, "watch")
    screen.close()


def show_materials(window: Window, page: PlanPage) -> None:
    window.document.create(on_a_fixed_day(load("sample:paint-works").tables))
    window.document.commit("Generate", plan=solve(window.document.plant, iterations=20_000))
    window.document.show_page("plan")
    wait(lambda: page.desk.stored)
    set_clock(page, 0)
    page.commands.materials.trigger()
    wait(lambda: page.chart.materials.stocks.sheet.rows)
    page.chart.materials.stocks.selectRow(1)
    save(page.chart, "materials")


def main() -> None:
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    with tempfile.TemporaryDirectory() as folder:
        os.environ["INK_PLANNER_DATA"] = folder
        application()
        theme.apply("light")
        window = Window(Document())
        window.document.create(on_a_fixed_day(load("sample:ink-today").tables))
        window.showNormal()
        window.resize(1366, 768)
        page = window.page("plan")
        assert isinstance(page, PlanPage)
        show_plan(window, page)
        show_breakdown(window, page)
        show_trial(window, page)
        show_orders(window, page)
        show_drag(page)
        show_handover(window, page)
        show_watch(window, page)
        show_materials(window, page)
        window.close()


if __name__ == "__main__":
    main()
