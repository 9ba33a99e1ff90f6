"""How quickly the window answers on day 1 and after a year: `python -m benchmarks.running`.

It works the real window, solver and store, by a clock of its own. The year is synthetic: a week's
orders of `master-week` come every week, and every batch is marked a few minutes off its plan.
Without a display, put `xvfb-run -a` before the command.
"""

import argparse
import os
import random
import tempfile
import time
from datetime import datetime
from pathlib import Path

from PySide6.QtWidgets import QApplication

from benchmarks.window import Bench, report
from ink_planner import Plan, Plant, event, load, next_period, replan, solve
from ink_planner.core.events import STRATEGIES
from ink_planner.files.store.contents import Contents, LogEntry, Planned
from ink_planner.ui.plan_page import PlanPage

START = datetime(2027, 1, 4, 6)
WEEK = 7 * 24 * 60


def with_orders_of_week(plant: Plant, week: int) -> Plant:
    orders = load("sample:master-week").tables["orders"]
    rows = ({**row, "order": f"W{week}-{n}"} for n, row in enumerate(orders.records(), 1))
    return plant.with_tables(plant.tables.with_table("orders", orders.with_records(rows)))


def lived_with(batches: int) -> Contents:
    """A released plan of a week's orders, after so many batches have gone to the history."""
    sample = load("sample:master-week")
    tables = sample.tables.with_settings(start=START, time_zone="UTC")
    plant = with_orders_of_week(sample.with_tables(tables), 0)
    plan, rng, log = solve(plant, iterations=2000), random.Random(0), []
    while len(plan.history.batches) < batches:
        marks = []
        for name, stay in plant.planner.floor.stays(plan.activities).items():
            start, end = stay.start + rng.randint(0, 4), stay.end - rng.randint(0, 4)
            marks.append(event(plant, "started", start, batch=name, time=start))
            marks.append(event(plant, "done", end, batch=name, time=end))
        log += [LogEntry(START, f"Mark {mark.kind}: {mark.values['batch']}.") for mark in marks]
        plant, plan = next_period(plant, replan(plant, plan, WEEK, marks, strategy="wait"), WEEK)
        plant = with_orders_of_week(plant, plan.history.periods)
        plan = replan(plant, plan, 0, strategy="cheapest", iterations=200)
    planned = Planned(plan, plant.tables)
    return Contents(plant.tables, planned, planned, tuple(log))


class RunningBench(Bench):
    def measure(self, title: str, contents: Contents) -> None:
        self.document.create(contents, title)
        page = self.window.page("plan")
        assert isinstance(page, PlanPage)
        self.wait(lambda: self.document.ready)
        self.document.plant.kind.prepare()
        self.rest()
        history = len(self.plan.history.batches)
        title = f"{title} ({history:,} batches in the history)"
        drawn, listed = zip(*self._marks(page), strict=True)
        report(f"A mark, drawn and stored, {title}", drawn, "100 ms")
        report("The same, and the lists under the chart", listed, "")
        report(f"A new order to all three choices, {title}", self._orders(page), "2,000 ms")
        assert self.document.path
        report(f"Opening the file, {title}", self._openings(self.document.path), "2,000 ms")

    @property
    def plan(self) -> Plan:
        assert self.document.plan
        return self.document.plan

    def _marks(self, page: PlanPage) -> list[tuple[float, float]]:
        """From a click on the Now button that is due next, until chart and card are painted.

        The second time is until the lists under the chart are, too.
        """
        origin = page.gantt.chart.clock.start.replace(tzinfo=page.gantt.chart.clock.zone)
        times, listings = [], []
        page.lists.next.relisted.connect(lambda: listings.append(page.desk.shown))
        for _ in range(self.repeats):
            buttons = [card.button for card in page.orders.now.cards.values() if card.button.mark]
            button = min(buttons, key=lambda button: button.mark)
            due = button.mark
            at = max(self.plan.now, due.time) + self.random.randint(1, 5)
            page.desk.wall_clock = lambda at=at: origin.timestamp() + 60 * at
            began = time.perf_counter()
            button.click()
            self.wait(lambda: not page.reporting.accepted)
            self.wait(lambda button=button, due=due: button.mark != due)
            QApplication.sendPostedEvents()
            drawn = time.perf_counter() - began
            self.wait(lambda: listings and listings[-1] is page.desk.shown)
            QApplication.sendPostedEvents()
            times.append((drawn, time.perf_counter() - began))
            self.rest()
        return times

    def _orders(self, page: PlanPage) -> list[float]:
        times = []
        for number in range(max(self.repeats // 5, 2)):
            tables = self.document.plant.tables
            row = {"recipe": "C4", "batches": 1, "order": f"NEW-{number}"}
            orders = tables["orders"].with_records([*tables["orders"].records(), row])
            began = time.perf_counter()
            self.document.commit("Order", tables=tables.with_table("orders", orders))
            self.wait(lambda: len(page.reporting.repairs) == len(STRATEGIES))
            page.repaint()
            times.append(time.perf_counter() - began)
            page.reporting.accept()
            self.rest()
        return times

    def _openings(self, path: Path) -> list[float]:
        times = []
        for _ in range(max(self.repeats // 5, 2)):
            self.document.close()
            began = time.perf_counter()
            self.document.open(path)
            self.window.repaint()
            times.append(time.perf_counter() - began)
            self.rest()
        return times


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=20)
    parser.add_argument("--batches", type=int, default=2000)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        os.environ["INK_PLANNER_DATA"] = folder
        first, later = lived_with(0), lived_with(options.batches)
        bench = RunningBench(options.repeats)
        print("| What | Median | 9 in 10 | Worst | Target |\n|---|---|---|---|---|")
        bench.measure("day 1", first)
        bench.measure("a year on", later)
        bench.window.close()


if __name__ == "__main__":
    main()
