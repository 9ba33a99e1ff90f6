"""The model's variables. Times are in ticks."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from ortools.sat.python import cp_model

from ink_planner.core.calendar import Span, merged
from ink_planner.plants.dosing.proof.exact.scope import Place, Scope, steps_of
from ink_planner.plants.dosing.state.workload import Job, Task

Expression = Any  # a number, a variable or a sum of them
Choice = dict[str, cp_model.IntVar]  # exactly one is true


@dataclass(eq=False)
class TaskVars:
    task: Task
    place: Place
    start: cp_model.IntVar
    end: Expression
    lines: Choice
    in_tail: bool


@dataclass(eq=False)
class JobVars:
    job: Job
    tasks: list[TaskVars]
    steps: list[list[TaskVars]]
    vessels: Choice
    start: cp_model.IntVar
    end: cp_model.IntVar
    least: int

    @property
    def vessel(self) -> str:
        """In the hint."""
        return self.tasks[0].place.vessel


@dataclass(eq=False)
class Visit:
    """A possible use of a unit: a dose on a line, a batch in a vessel, or the tail's first."""

    content: str
    present: cp_model.IntVar
    start: Expression
    end: Expression
    length: Expression
    job: JobVars | None = None
    task: TaskVars | None = None
    # The start of the cleaning before it, where that cannot simply follow the use before.
    cleaning_start: cp_model.IntVar | None = None


@dataclass
class UnitVars:
    free: Expression
    visits: list[Visit] = field(default_factory=list)
    arcs: list[tuple[int, int, Any]] = field(default_factory=list)  # 0 is the depot, n visit n - 1


class Variables:
    def __init__(self, scope: Scope, horizon: int) -> None:
        self.scope = scope
        self.work = scope.work
        self.plant = scope.work.model
        self.model = cp_model.CpModel()
        self.tick = scope.tick
        self.horizon = horizon // self.tick
        self.true = self.model.new_constant(1)
        tail = scope.tail
        self.shift = self.model.new_int_var(
            -(-tail.earliest // self.tick), tail.latest // self.tick, "shift"
        )
        self.makespan = self.moment(self.work.past_end)
        self.jobs = [self._job(job) for job in scope.jobs]
        self.units: dict[str, UnitVars] = {
            unit: UnitVars(self.ticks(free)) for unit, free in self.work.free_at.items()
        }
        self._list_visits()
        self.cleaning_costs: list[tuple[float, Any]] = []
        self.cleaning_ticks: dict[str, list[Expression]] = defaultdict(list)

    def ticks(self, seconds: int) -> int:
        return seconds // self.tick

    def moment(self, earliest: int = 0) -> cp_model.IntVar:
        first = max(0, self.ticks(earliest))
        return self.model.new_int_var(first, max(first, self.horizon), "")

    def gaps(self, *stops: Iterable[Span]) -> list[Span]:
        """The open stretches that none of these stops interrupts, up to the horizon."""
        limit = self.horizon * self.tick
        listed = (self.plant.calendar.closed, *stops)
        blocked = merged(s for spans in listed for s in spans if s[0] < limit and s[1] > 0)
        edges = [0, *(min(max(at, 0), limit) for span in blocked for at in span), limit]
        pairs = zip(edges[::2], edges[1::2], strict=True)
        return [(self.ticks(a), self.ticks(b)) for a, b in pairs if a < b and b > self.work.now]

    def _choice(self, names: Iterable[str]) -> Choice:
        listed = list(names)
        if len(listed) == 1:
            return {listed[0]: self.true}
        choice = {name: self.model.new_bool_var("") for name in listed}
        self.model.add_exactly_one(choice.values())
        return choice

    def _job(self, job: Job) -> JobVars:
        tasks = [self._task(job, task) for task in job.tasks]
        steps = [[tasks[number] for number in step] for step in steps_of(job)]
        bound = any(task.in_tail for task in tasks)
        vessels = self._choice([tasks[0].place.vessel] if bound else job.vessels)
        start = steps[0][0].start if len(steps[0]) == 1 else self.moment(job.release)
        least = sum(
            max(min(own.task.lines.values(), default=own.task.seconds) for own in step)
            for step in steps
        )
        end = self.moment(job.release + least)
        return JobVars(job, tasks, steps, vessels, start, end, self.ticks(least))

    def _task(self, job: Job, task: Task) -> TaskVars:
        place = self.scope.places[job.batch.name, task.operation.part]
        in_tail = place.start >= self.scope.until
        start = self.moment(job.release)
        if not task.needs_line:
            return TaskVars(task, place, start, start + self.ticks(task.seconds), {}, in_tail)
        lines = self._choice([place.unit] if in_tail else task.lines)
        lengths = sorted({self.ticks(task.lines[line]) for line in lines})
        if len(lengths) == 1:
            return TaskVars(task, place, start, start + lengths[0], lines, in_tail)
        end = self.moment(job.release)
        length = self.model.new_int_var_from_domain(cp_model.Domain.from_values(lengths), "")
        self.model.add(length == sum(self.ticks(task.lines[n]) * on for n, on in lines.items()))
        self.model.new_interval_var(start, length, end, "")
        return TaskVars(task, place, start, end, lines, in_tail)

    def _list_visits(self) -> None:
        for job in self.jobs:
            if job.job.started:
                self.units[job.vessel].free = job.end
            else:
                length = self.model.new_int_var(job.least, max(job.least, self.horizon), "")
                self.model.add(job.start + length == job.end)
                for vessel, present in job.vessels.items():
                    visit = Visit(job.job.batch.recipe, present, job.start, job.end, length, job)
                    self.units[vessel].visits.append(visit)
            for own in job.tasks:
                for line, present in () if own.in_tail else own.lines.items():
                    material = own.task.operation.material
                    ticks = self.ticks(own.task.lines[line])
                    assert material
                    visit = Visit(material, present, own.start, own.start + ticks, ticks, job, own)
                    self.units[line].visits.append(visit)
        for unit, (content, seconds) in self.scope.tail.next_use.items():
            start = self.ticks(seconds) + self.shift
            self.units[unit].visits.append(Visit(content, self.true, start, start, 0))
