"""The workload as arrays for the kernels. Times are seconds and amounts kg, both as floats."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ink_planner.core.compiled import Floats, Records
from ink_planner.plants.ice_cream.plant.model import HOUR, MIX_PLANT
from ink_planner.plants.ice_cream.state.workload import Workload

NONE = -1  # as an index: the last row, which stands for what a unit holds at first
MOST_LOTS = 3  # that are tried for each job


def record(floats: str, ints: str = "") -> np.dtype[np.void]:
    kinds = ((floats, np.float64), (ints, np.int64))
    return np.dtype([(name, kind) for names, kind in kinds for name in names.split()], align=True)


# Each group lists what is given, then what the timing of a sequence writes. A pace is seconds a kg.
MIXER = record(
    "opens least aging max_aging cleaning change_price missing_price "
    "free cost fault",  # `fault` is the seconds for which lines pause or work after the week
    "base",
)
JOB = record("pace pipe made start", "base required line")
OPTION = record("pace least most earliest latest leeway worth")  # a pace of 0: not on this line
LINE = record(
    "opens tank end leeway",  # `leeway` is how much later its present run could start
    "tanks job loads next_tank",
)
LOT = record("kg ready expires left")
HOSTING = record("share gain", "lot")
LOAD = record("kg made start", "job line")  # `made` is `kg`, cut to its order and the week


class Week(NamedTuple):
    mixer: Records  # one record
    jobs: Records
    lines: Records
    options: Records  # [job, line]
    changes: Floats  # [line, job before or NONE, job after]: seconds
    change_costs: Floats
    mix_changes: Floats  # [base before or NONE, base after]: seconds
    first_clean: Floats  # [line, tank]: when it can first be filled, the earliest first
    clean: Floats  # the same while a sequence is timed
    lots: Records
    hosting: Records  # [job, choice]: the lots that gain most in it, closed by NONE

    def copy(self) -> "Week":
        """For another thread. What no kernel writes to is shared."""
        written = ("mixer", "jobs", "lines", "clean", "lots")
        return self._replace(**{name: getattr(self, name).copy() for name in written})


def empty_week(jobs: int = 0, lines: int = 0, bases: int = 0, tanks: int = 0) -> Week:
    return Week(
        mixer=np.zeros(1, MIXER),
        jobs=np.zeros(jobs, JOB),
        lines=np.zeros(lines, LINE),
        options=np.zeros((jobs, lines), OPTION),
        changes=np.zeros((lines, jobs + 1, jobs)),
        change_costs=np.zeros((lines, jobs + 1, jobs)),
        mix_changes=np.zeros((bases + 1, bases)),
        first_clean=np.zeros((lines, tanks)),
        clean=np.zeros((lines, tanks)),
        lots=np.zeros(0, LOT),
        hosting=np.zeros((jobs, MOST_LOTS + 1), HOSTING),
    )


def week_of(work: Workload) -> Week:
    """Jobs and lines are numbered in the workload's order."""
    model = work.model
    bases = sorted({job.product.recipe.base for job in work.jobs.values()})
    tanks = max(len(line.tanks) for line in model.lines.values())
    week = empty_week(len(work.jobs), len(model.lines), len(bases), tanks)
    week = week._replace(lots=np.zeros(len(work.hosts), LOT))
    _fill_mixer(week, work, bases)
    for number, name in enumerate(model.lines):
        _fill_line(week, work, number, name)
    _fill_lots(week, work)
    return week


def _put(target: np.void, **values: float) -> None:
    for name, value in values.items():
        target[name] = value


def _fill_mixer(week: Week, work: Workload, bases: Sequence[str]) -> None:
    model = work.model
    jobs = work.jobs.values()
    _put(
        week.mixer[0],
        opens=work.past.free[MIX_PLANT],
        least=model.min_sublot,
        aging=model.min_aging,
        max_aging=model.max_aging,
        cleaning=model.tank_cleaning,
        change_price=model.mix_changeover_cost / HOUR,
        missing_price=sum(abs(o.worth) * o.most for job in jobs for o in job.options.values()),
    )
    week.mix_changes[:] = [
        [model.mix_changeovers.get((before, after), 0) for after in bases]
        for before in (*bases, work.past.holds[MIX_PLANT])
    ]
    for number, job in enumerate(jobs):
        pace = HOUR / job.product.mix_rate
        base = bases.index(job.product.recipe.base)
        required = job.required or job.pinned
        _put(week.jobs[number], pace=pace, pipe=model.min_sublot * pace)
        _put(week.jobs[number], base=base, required=required)


def _fill_line(week: Week, work: Workload, number: int, name: str) -> None:
    model = work.model
    line = work.model.lines[name]
    clean = sorted(work.past.free[tank] for tank in line.tanks)
    clean = [moment for moment in clean if moment < model.week_end]
    week.first_clean[number, : len(clean)] = clean
    _put(week.lines[number], opens=work.past.free[name], tank=line.tank_kg, tanks=len(clean))
    befores = (*work.jobs, work.past.holds[name])
    for place, (after, job) in enumerate(work.jobs.items()):
        if option := job.options.get(name):
            _put(
                week.options[place, number],
                pace=HOUR / option.rate,
                least=option.least,
                most=option.most,
                earliest=option.earliest if job.time is None else job.time,
                latest=option.latest,
                leeway=np.inf if job.time is None else 0,
                worth=option.worth,
            )
            week.changes[number, :, place] = [
                model.line_changeover(name, b, after) for b in befores
            ]
            week.change_costs[number, :, place] = [
                work.change_cost(name, b, after) for b in befores
            ]


def _fill_lots(week: Week, work: Workload) -> None:
    lots = [work.lot(name) for name in work.hosts]
    for number, lot in enumerate(lots):
        _put(week.lots[number], kg=work.waste[lot.name], ready=lot.ready, expires=lot.expires)
    week.hosting["lot"] = NONE
    for place, (name, job) in enumerate(work.jobs.items()):
        choices = [
            (work.hosts[lot.name][name] / 10_000, work.model.gain(lot, job.product) / 1000, number)
            for number, lot in enumerate(lots)
            if name in work.hosts[lot.name]
        ]
        choices.sort(key=lambda choice: -choice[0] * choice[1])
        for rank, choice in enumerate(choices[:MOST_LOTS]):
            week.hosting[place, rank] = choice
