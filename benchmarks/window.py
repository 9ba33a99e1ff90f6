"""How quickly the Plan page answers: `python -m benchmarks.window [PART ...]`.

It works the real window, solver and store with mouse events. Without a display, put `xvfb-run -a`
before the command.
"""

import argparse
import os
import random
import tempfile
import time
from collections.abc import Callable, Sequence
from itertools import pairwise
from statistics import median, quantiles

from PySide6.QtCore import QEventLoop, QPoint, QPointF, Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from ink_planner.api.plants import load
from ink_planner.core.chart import Style
from ink_planner.core.events import STRATEGIES
from ink_planner.ui.app import start
from ink_planner.ui.gantt.editable import Spot
from ink_planner.ui.plan_page import PlanPage

LEFT, PLAIN = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
SIZE = (1920, 1080)
SEARCHES = 3
PATIENCE_SECONDS = 120


class Bench:
    def __init__(self, repeats: int) -> None:
        self.repeats, self.random = repeats, random.Random(0)
        self.window = start(None)
        self.window.showNormal()
        self.window.resize(*SIZE)
        self.document = self.window.document
        self._waker = QTimer(interval=20)
        self._waker.start()

    def wait(self, condition: Callable[[], object]) -> None:
        deadline = time.perf_counter() + PATIENCE_SECONDS
        while not condition():
            if time.perf_counter() > deadline:
                raise TimeoutError(f"No answer. The window says: {self.window.messages.text}")
            QApplication.processEvents(QEventLoop.ProcessEventsFlag.WaitForMoreEvents)

    def rest(self) -> None:
        """An operator takes a moment between two deeds."""
        until = time.perf_counter() + 0.3
        self.wait(lambda: time.perf_counter() > until)

    def open(self, sample: str) -> PlanPage:
        self.document.create(load(f"sample:{sample}").tables)
        page = self.window.page("plan")
        assert isinstance(page, PlanPage)
        self.wait(lambda: self.document.ready)
        self.generate(page, 1)
        self.rest()
        return page

    def generate(self, page: PlanPage, seconds: float) -> None:
        page.searching.seconds = seconds
        QTest.mouseClick(page.orders.generate, LEFT)
        self.wait(lambda: not page.searching.running)

    def first(self) -> None:
        for sample in ("master-week", "grown-quarter"):
            page, times = self.open(sample), []
            for _ in range(self.repeats):
                began = time.perf_counter()
                QTest.mouseClick(page.orders.generate, LEFT)
                self.wait(lambda page=page: page.desk.preview and not page.gantt.gradual.running)
                page.gantt.paint_change()
                times.append(time.perf_counter() - began)
                page.searching.stop()
                self.wait(lambda page=page: not page.searching.running)
                self.rest()
            report(f"Generate to the first plan on screen, {sample}", times, "1,000 ms")

    def drop(self) -> None:
        for sample, target in (("master-week", 50), ("grown-quarter", 200)):
            page = self.open(sample)
            for name, pausing in (("on its ghost", True), ("in mid-flight", False)):
                times: list[tuple[float, float]] = []
                while len(times) < self.repeats:
                    before = self.document.plan
                    taken = self._drop_one(page, pausing)
                    if self.document.plan is not before:
                        times.append(taken)
                        self.rest()
                        self.document.undo()
                drawn, stored = zip(*times, strict=True)
                report(f"Drop {name}, drawn, {sample}", drawn, f"{target} ms")
                report("The same, and on disk", stored, "")

    def _drop_one(self, page: PlanPage, pausing: bool) -> tuple[float, float]:
        """The seconds until it is drawn, and until it is stored too.

        Without pausing, the mouse lets go as it arrives, so no forecast has done the work.
        """
        gantt, view = page.gantt, page.gantt.viewport()
        bar = self.random.choice(list(gantt.index.batches.values()))
        gantt.show_period(bar.start - 1440, bar.start + 1440)
        grip = gantt.places.rect(bar).center().toPoint()
        QTest.mousePress(view, LEFT, PLAIN, grip)
        QTest.mouseMove(view, grip + QPoint(20, 0))
        self.wait(lambda: gantt.drag and gantt.drag.forecast)
        self.rest()
        lane = gantt.places.lane_rect(self.random.choice(gantt.allowed_units()))
        at = max(bar.start + self.random.uniform(-1000, 1000), 0)
        point = QPointF(gantt.places.x(at), lane.center().y()).toPoint()
        began = time.perf_counter()
        QTest.mouseMove(view, point)
        if pausing:
            self.rest()
            began = time.perf_counter()
        drawn = [began]
        watch = self.document.saving.connect(lambda: drawn.append(time.perf_counter()))
        QTest.mouseRelease(view, LEFT, PLAIN, point)
        self.wait(lambda: not page.moving.pending)
        self.document.disconnect(watch)
        return drawn[-1] - began, time.perf_counter() - began

    def pan(self) -> None:
        page = self.open("grown-quarter")
        gantt, view = page.gantt, page.gantt.viewport()
        for name, length in (("all of it", gantt.index.end), ("a week", 10080), ("a day", 1440)):
            gantt.show_period(0, length)
            grip, times = QPoint(view.width() // 2, 10), []
            QTest.mousePress(view, LEFT, PLAIN, grip)
            for step in range(1, 61):
                began = time.perf_counter()
                QTest.mouseMove(view, grip - QPoint(6 * min(step, 61 - step) + 6, 0))
                view.repaint()
                times.append(time.perf_counter() - began)
            QTest.mouseRelease(view, LEFT, PLAIN, grip)
            title = f"Frame while panning grown-quarter ({len(gantt.chart.bars):,} bars), {name}"
            report(title, times, "33 ms")

    def search(self) -> None:
        for sample in ("master-week", "grown-quarter"):
            page = self.open(sample)
            beats = [time.perf_counter()]
            heart = QTimer(interval=5, timerType=Qt.TimerType.PreciseTimer)
            heart.timeout.connect(lambda beats=beats: beats.append(time.perf_counter()))
            heart.start()
            for _ in range(SEARCHES):
                self.generate(page, 5)
                self.rest()
            heart.stop()
            gaps = [later - earlier for earlier, later in pairwise(beats)]
            report(f"Pause of the window during a search, {sample}", gaps, "100 ms at worst")

    def repair(self) -> None:
        page = self.open("master-week")
        down = next(each for each in self.document.plant.kind.event_types if each.name == "down")
        doses = [bar for bar in page.gantt.chart.bars if bar.style is Style.WORK]
        seen: dict[int, list[float]] = {count: [] for count in range(1, len(STRATEGIES) + 1)}
        for dose in self.random.sample(doses, max(self.repeats // 4, 2)):
            began = time.perf_counter()
            page.reporting.begin(down, Spot(dose.unit, at=(dose.start + dose.end) / 2))
            for count, times in seen.items():
                self.wait(lambda count=count: len(page.reporting.repairs) >= count)
                page.repaint()
                times.append(time.perf_counter() - began)
            page.reporting.discard()
        for title, times in zip(STRATEGIES.values(), seen.values(), strict=True):
            report(f'Breakdown to "{title}" on screen, master-week', times, "2,000 ms")


def report(title: str, seconds: Sequence[float], target: str) -> None:
    figures = median(seconds), quantiles(seconds, n=10, method="inclusive")[-1], max(seconds)
    print(
        f"| {title} |", *(f"{1000 * each:,.0f} ms |" for each in figures), f"{target} |", flush=True
    )


def main() -> None:
    parts = ("first", "drop", "pan", "search", "repair")
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", help=f"any of {', '.join(parts)}; default: all")
    parser.add_argument("--repeats", type=int, default=20)
    options = parser.parse_args()
    if unknown := set(options.parts) - set(parts):
        parser.error(f"there is no part {min(unknown)}")
    with tempfile.TemporaryDirectory() as folder:
        os.environ["INK_PLANNER_DATA"] = folder
        bench = Bench(options.repeats)
        print("| What | Median | 9 in 10 | Worst | Target |\n|---|---|---|---|---|")
        for part in options.parts or parts:
            getattr(bench, part)()
        bench.window.close()


if __name__ == "__main__":
    main()
