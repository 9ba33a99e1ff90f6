"""What a simulated month is in every kind of plant: a clock, a ledger, and reports that lag."""

import heapq
import random
from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import partial
from itertools import count

from benchmarks.simulated_floor.desk import Desk, Report
from ink_planner import Plant, solve

DAY = 24 * 60
# Mondays, some days before a clock change.
STARTS = (datetime(2027, 3, 22, 6), datetime(2026, 10, 19, 6))
Chances = Iterable[tuple[float, Callable[[], None]]]


@dataclass
class Made:
    """A batch in the ledger: what really happened."""

    order: str
    unit: str
    start: float
    end: float
    spoilt: bool = False
    finished: bool = False


class Month(ABC):
    """Raises AssertionError where the product and the ledger part, and InputError on a refusal."""

    desk_type = Desk

    def __init__(self, plant: Plant, rng: random.Random, days: int) -> None:
        self.rng = rng
        self.desk = self.desk_type(plant, solve(plant, iterations=0), rng)
        self.days = days
        self.now = 0.0
        self.wanted: Counter[str] = Counter()  # by order
        self.made: dict[str, Made] = {}
        self.stops: list[tuple[str, float, float]] = []  # unit, start and end
        self.told: dict[tuple[str, str], float] = {}  # by batch and kind of mark
        self.untold: list[Report] = []
        self._agenda: list[tuple[float, int, Callable[[], None]]] = []
        self._ties = count()

    @abstractmethod
    def _plan_day(self, morning: float) -> None:
        """Put the day's orders, mishaps, mistakes and edits on the agenda."""

    @abstractmethod
    def _look_around(self) -> None:
        """The crew's turn. It puts itself on the agenda again until all is made."""

    @abstractmethod
    def _close_books(self) -> None:
        """Hold the history to the ledger: each order is made exactly once."""

    def run(self) -> Counter[str]:
        for day in range(self.days):
            self._plan_day(day * DAY)
        self.later(0, self._look_around)
        while self._agenda:
            moment, _, act = heapq.heappop(self._agenda)
            self.now = max(self.now, moment)
            act()
        self._close_books()
        return self.desk.counts + Counter(batches=len(self.made), orders=len(self.wanted))

    def later(self, moment: float, act: Callable[[], None]) -> None:
        heapq.heappush(self._agenda, (moment, next(self._ties), act))

    def _by_chance(
        self, morning: float, chances: Chances, busy_minutes: int, any_hour: float = 0.3
    ) -> None:
        """Put some acts on the agenda: early in the day, or with the chance `any_hour` at any."""
        for chance, act in chances:
            if self.rng.random() < chance:
                within = DAY if self.rng.random() < any_hour else busy_minutes
                self.later(morning + self.rng.randrange(within), act)
        self.later(morning + DAY - 1, self._compare)

    def _declare_holiday(self) -> None:
        day = self.desk.moment(self.now).date() + timedelta(self.rng.randint(0, 8))
        self._add_row("shifts", {"day": day}, "holidays")

    def _list_maintenance(self, unit: str, start: float) -> None:
        moments = {"from": self.desk.moment(start), "until": self.desk.moment(start + 45)}
        self._add_row("downtime", {"unit": unit, **moments}, "maintenance planned")
        self.stops.append((unit, start, start + 45))

    def _report(self, report: Report) -> None:
        """Most reports come at once, some within hours, and a few the next day."""
        if report.kind in ("started", "done"):
            report.values["time"] = report.at
        delay = self.rng.choices((0, 30, 180, 1200), (60, 25, 12, 3))[0] * self.rng.random()
        self.untold.append(report)
        self.later(self.now + round(delay), partial(self._tell, report))

    def _tell(self, *reports: Report) -> None:
        due = [report for report in reports if any(report is each for each in self.untold)]
        self.untold = [each for each in self.untold if not any(each is r for r in due)]
        if due:
            self.desk.tell(self.now, due)
            marks = (report for report in due if report.kind in ("started", "done"))
            self.told |= {(mark.values["batch"], mark.kind): mark.at for mark in marks}
            self._compare(recent=True)

    def _catch_up(self) -> None:
        """Before a report that depends on what is in a vessel, the operator tells all else."""
        self._tell(*self.untold)

    def _add_row(self, name: str, row: dict[str, object], what: str) -> None:
        tables = self.desk.plant.tables
        table = tables[name].with_records([*tables[name].records(), row])
        self.desk.edit(self.now, tables.with_table(name, table), what)

    def _compare(self, *, recent: bool = False) -> None:
        for (name, kind), time in list(self.told.items())[-20 if recent else 0 :]:
            bar, batch = self.desk.shown(name), self.made[name]
            assert bar, f"{name} is not shown"
            shown = bar.start if kind == "started" else bar.end
            assert abs(shown - time) < 0.01, f"{name} is {kind} at {shown}, and not at {time}"
            assert kind == "done" or bar.unit == batch.unit, f"{name} is on the wrong unit"
            assert self.desk.order_of(name) == batch.order, f"{name} has changed its order"
        if not self.untold and all(end < self.now - 5 for *_, end in self.stops):
            for bar in self.desk.stops:
                real = [(s, e) for unit, s, e in self.stops if unit == bar.unit]
                within = any(s - 0.01 <= bar.start and abs(bar.end - e) < 0.01 for s, e in real)
                assert within, f"{bar.unit} is drawn as down until {bar.end}"
