"""How each machine spends its time, from when it is available until the plan ends."""

from typing import NamedTuple

from ink_planner.core.calendar import merged
from ink_planner.core.report import Sheet
from ink_planner.plants.feed_mill.plant.model import COOLER, DIE_CHANGE, LINE, RINSE
from ink_planner.plants.feed_mill.views.reading import Reading


class Usage(NamedTuple):
    """Minutes."""

    unit: str
    working: float
    changeover: float  # set-ups, rinses, die changes and emptying the cooler
    blocked: float  # holding a finished job for the next machine
    idle: float  # before its last job
    finished: float  # after it
    down: float

    @property
    def load(self) -> float:
        """The percentage of its time that is work or changeover."""
        total = self.working + self.changeover + self.blocked + self.idle + self.finished
        return 100 * (self.working + self.changeover) / total if total > 1e-6 else 0.0


def usage_of(reading: Reading) -> list[Usage]:
    return [_usage(reading, unit) for unit in (*LINE, *reading.model.presses)]


def _usage(reading: Reading, unit: str) -> Usage:
    model, activities = reading.model, reading.on_unit[unit]
    start, finish = model.available.get(unit, 0) / 60, reading.plan.summary["makespan"]
    start = min([start, *(activity.start for activity in activities[:1])])
    end = activities[-1].end if activities else start
    closed = model.hours.closed_between(0, finish * 60)
    stops = merged((*closed, *((round(stop.start), round(stop.end)) for stop in model.stops(unit))))

    def down(since: float, until: float) -> float:
        return sum(max(0, min(b / 60, until) - max(a / 60, since)) for a, b in stops)

    jobs = [a for a in activities if a.kind not in (COOLER, DIE_CHANGE, RINSE)]
    taken, with_jobs = (sum(a.end - a.start for a in some) for some in (activities, jobs))
    blocked, set_up = sum(map(reading.blocked, jobs)), sum(map(reading.set_up, jobs))
    return Usage(
        unit,
        working=with_jobs - blocked - set_up,
        changeover=taken - with_jobs + set_up,
        blocked=blocked,
        idle=max(0.0, end - start - taken - down(start, end)),
        finished=max(0.0, finish - end - down(end, finish)),
        down=down(start, finish),
    )


def usage_sheet(usages: list[Usage]) -> Sheet:
    times = ("Working", "Changeover", "Blocked", "Idle", "Finished early", "Down")
    busiest = max(range(len(usages)), key=lambda row: usages[row].load)
    return Sheet(
        "Machines",
        (("Machine", "text"), *((title, "duration") for title in times), ("Load", "percent")),
        tuple((*usage, usage.load) for usage in usages),
        "Blocked: holding a finished job for the next machine. Load: working and changeover, "
        "from when the machine is available until the plan ends. Down includes closed hours.",
        frozenset({(busiest, len(times) + 1)}),
    )
