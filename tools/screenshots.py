"""Makes the pictures of the README and the operator's guide: `python -m tools.screenshots`.

It needs no display. The plan is the real one for the sample `ink-today`, on a fixed Tuesday.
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

from ink_planner.api.plants import load
from ink_planner.core.chart import Style
from ink_planner.core.events import STRATEGIES
from ink_planner.core.tables import Table, Tables
from ink_planner.ui import theme
from ink_planner.ui.app import application
from ink_planner.ui.document import Document
from ink_planner.ui.gantt.editable import Spot
from ink_planner.ui.plan_page import PlanPage
from ink_planner.ui.window import Window

IMAGES = Path(__file__).parent.parent / "docs" / "images"
DAY = date(2025, 1, 14)
NOW = 150  # minutes into the plan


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


def save(widget: QWidget, name: str, area: QRect | None = None) -> None:
    settled = time.monotonic() + 1
    wait(lambda: time.monotonic() > settled)
    picture = widget.grab(area or widget.rect()).toImage()
    picture.convertToFormat(QImage.Format.Format_RGB888).save(
        str(IMAGES / f"{name}.png"), quality=0
    )


def show_plan(window: Window, page: PlanPage) -> None:
    start = window.document.plant.planner.clock
    assert start.start
    now = start.start.replace(tzinfo=start.zone).timestamp() + 60 * NOW
    page.desk.wall_clock = lambda: now
    page.searching.seconds = 5
    page.searching.generate()
    wait(lambda: not page.searching.running)
    window.messages.dismiss("")
    page.gantt.show_period(-15, 1000)
    save(window, "plan")


def show_drag(page: PlanPage) -> None:
    gantt, view = page.gantt, page.gantt.viewport()
    first, second = [lane.unit for lane in gantt.chart.lanes if lane.main][:2]
    grip = gantt.places.rect(gantt.index.sequence(first)[2]).center().toPoint()
    drop = QPoint(grip.x() + 110, round(gantt.places.lane_rect(second).center().y()))
    QTest.mousePress(view, Qt.MouseButton.LeftButton, pos=grip)
    QTest.mouseMove(view, drop)
    wait(lambda: gantt.drag and gantt.drag.forecast)
    save(view, "drag", QRect(0, 0, view.width(), 190))
    QTest.keyClick(gantt, Qt.Key.Key_Escape)
    QTest.mouseRelease(view, Qt.MouseButton.LeftButton, pos=drop)
    gantt.select(None)


def show_breakdown(window: Window, page: PlanPage) -> None:
    gantt = page.gantt
    doses = [b for b in gantt.chart.bars if b.style is Style.WORK and b.start > NOW and b.part]
    line = min((b for b in doses if len(gantt.targets(b)) > 1), key=lambda bar: bar.start).unit
    down = next(each for each in window.document.plant.kind.event_types if each.name == "down")
    page.reporting.begin(down, Spot(line))
    form = page.reporting.form
    assert form
    form.form.set_values({"until": f"{DAY} 14:00"})
    form.edited.emit()
    wait(lambda: len(page.reporting.repairs) == len(STRATEGIES))
    save(window, "breakdown")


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
        show_drag(page)
        show_breakdown(window, page)
        window.close()


if __name__ == "__main__":
    main()
