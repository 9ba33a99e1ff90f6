"""From a workload to the kernels' arrays."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from functools import cached_property
from statistics import fmean
from typing import TypeVar

import numpy as np

from ink_planner.core.compiled import Ints, Records
from ink_planner.core.plan import Plan
from ink_planner.plants.dosing.plant.activities import CLEANING as CLEANING_KIND
from ink_planner.plants.dosing.plant.activities import DELAY, attended_until, part_of
from ink_planner.plants.dosing.plant.changeovers import Cleaning, primed
from ink_planner.plants.dosing.plant.model import to_seconds
from ink_planner.plants.dosing.state.holding import least_seconds, safe_lines, split_off_held
from ink_planner.plants.dosing.state.workload import Job, Workload
from ink_planner.plants.dosing.timing import arrays
from ink_planner.plants.dosing.timing.arrays import NEVER, NONE, TIE_BREAK, Problem
from ink_planner.plants.dosing.timing.process_encoding import process_of
from ink_planner.plants.dosing.timing.sharing import (
    Content,
    content_for,
    contested,
    last_steps,
    likeness,
)
from ink_planner.plants.dosing.timing.spans import blocked_spans, longest_outage, vessel_closings

LINE_MOVE_SHARE = 0.1  # of `move_cost`, for a dose that changes line in a repair
RUSH_URGENCY = 10  # an hour's wait of a rush order without a due date, in hours of labour
HOLD_WEIGHT = 100  # a held batch costs the search this many times all else
Name = TypeVar("Name", bound=Hashable)


def _numbered(names: Iterable[Name]) -> dict[Name, int]:
    return {name: number for number, name in enumerate(dict.fromkeys(names))}


class Encoding:
    """A workload as arrays, with the names to read results back.

    With `stay_near`, leaving that plan's order and lines costs the plant's `move_cost`.
    """

    def __init__(self, work: Workload, stay_near: Plan | None = None) -> None:
        self.work, self.held = split_off_held(work)
        model = work.model
        self.jobs = self.work.jobs
        self.job_number = _numbered(job.batch.name for job in self.jobs)
        self.vessels = _numbered(model.vessels)
        self.lines = _numbered(model.lines)
        priming = model.changeovers.priming
        self._type_of = {n: (kind, priming.get(n, 0)) for n, kind in model.lines.items()}
        self._types = _numbered(self._type_of.values())
        patterns = {(job.batch.recipe, id(job.tasks)): job for job in self.jobs}.values()
        filled = [content_for(j, t) for j in patterns for t in j.tasks if t.operation.equipment]
        self._equipment = {kind for kind, _ in filled}
        held = (
            self._content(line, holds.get(line, ""))
            for line in model.lines
            for holds in (work.holds, work.first_held)
        )
        dosed = (("", material) for material in model.materials)
        self.contents = _numbered((*dosed, *filled, *(each for each in held if all(each))))
        self.recipes = _numbered(model.recipes)
        self.cleanings: list[Cleaning | None] = [None]
        self._cleaning_number: dict[tuple[str, int, int], int] = {}
        self.problem = self._build()
        if stay_near is not None:
            self._price_moves_from(stay_near)

    @cached_property
    def _slots(self) -> list[Mapping[str, int]]:
        shared: dict[int, Mapping[str, int]] = {}
        for job in self.jobs:
            if id(job.tasks) not in shared:
                shared[id(job.tasks)] = _numbered(task.operation.part for task in job.tasks)
        return [shared[id(job.tasks)] for job in self.jobs]

    def locate(self, plan: Plan) -> tuple[list[list[int]], Records]:
        """Where a plan has the jobs and tasks: each vessel's order, and a TIMED_TASK for each.

        Tasks that it lacks have `rank` NONE. Of a dose cut short, the last part counts.
        """
        firsts = self.problem.jobs["first"].tolist()
        orders: list[dict[int, None]] = [{} for _ in self.vessels]
        found = {}
        for rank, activity in enumerate(plan.activities):
            job = self.job_number.get(activity.batch)
            if job is None or activity.kind in (CLEANING_KIND, DELAY):
                continue
            orders[self.vessels[activity.details["vessel"]]][job] = None
            slot = self._slots[job].get(part_of(activity))
            if slot is not None:
                line = self.lines.get(activity.unit, NONE)
                found[firsts[job] + slot] = (line, to_seconds(activity.start), rank)
        timed = np.zeros(len(self.problem.tasks), arrays.TIMED_TASK)
        timed["rank"] = timed["line"] = NONE
        if found:
            where = list(found)
            values = np.array(list(found.values()))
            for column, name in enumerate(("line", "start", "rank")):
                timed[name][where] = values[:, column]
        return [list(order) for order in orders], timed

    def keeps_places(self, plan: Plan) -> bool:
        """Whether each vessel begins with its placed jobs, in their order."""
        placed = sorted((job.place, n) for n, job in enumerate(self.jobs) if job.place)
        if not placed:
            return True
        for vessel, order in zip(self.vessels, self.locate(plan)[0], strict=True):
            wanted = [job for place, job in placed if place[0] == vessel]
            found = [job for job in order if job in wanted or not self.jobs[job].started]
            if found[: len(wanted)] != wanted:
                return False
        return True

    def _price_moves_from(self, plan: Plan) -> None:
        orders, timed = self.locate(plan)
        problem, rules = self.problem, self.problem.rules
        for vessel, order in enumerate(orders):
            problem.jobs["old_vessel"][order] = vessel
            problem.jobs["old_position"][order] = range(len(order))
        problem.tasks["old_line"] = timed["line"]
        rules["move_cost"] = max(self.work.model.move_cost, 1e-6)
        rules["line_move_cost"] = LINE_MOVE_SHARE * rules["move_cost"]
        rules["plain"] = False

    def _build(self) -> Problem:
        work, model = self.work, self.work.model
        tasks, options, least = self._tasks()
        orders, order_number = self._orders()
        line_change = self._line_change()
        vessel_change = np.zeros([len(self.recipes) + 1] * 2, np.int32)
        for (before, after), wash in model.changeovers.vessel.items():
            vessel_change[self.recipes[before], self.recipes[after]] = self._number_of(wash)
        listed = [(c.seconds, c.cost, c.attended, c.people) for c in self.cleanings if c]
        cleanings = np.array([(0, 0.0, 0, 0), *listed], arrays.CLEANING)
        process = process_of(work)
        rules = self._rules(cleanings, line_change, least, orders)
        if len(process.routes):
            rules["typical_job"] = max(1, round(process.routes["attended"].mean()))
        last_step = last_steps(self.jobs, self.recipes, self.contents)
        closings, first_closings = vessel_closings(model, work.now)
        return Problem(
            rules,
            self._jobs(least, order_number, float(rules["fault_cost"][0])),
            tasks,
            options,
            orders,
            np.array(
                [[vessel in job.vessels for vessel in self.vessels] for job in self.jobs], bool
            ).reshape(len(self.jobs), len(self.vessels)),
            cleanings,
            line_change,
            vessel_change,
            last_step,
            contested(tasks, options, last_step),
            likeness(last_step != NONE),
            np.zeros(0, arrays.POOL),
            np.zeros(0, np.int64),
            np.zeros(0, arrays.SHARE),
            closings,
            *blocked_spans(model, len(self.contents)),
            self._lines(),
            self._vessels(first_closings),
            self._crews(),
            self._carried(),
            process,
        )

    def _content(self, line: str, name: str) -> Content:
        kind = self.work.model.lines[line]
        return (kind if kind in self._equipment else ""), name

    def _line_change(self) -> Records:
        size = len(self.contents)
        table = np.zeros((len(self._types), size + 1, size + 1), np.int32)
        for (kind, priming), number in self._types.items():
            if priming:
                table[number, :, :size] = self._number_of(primed(None, priming))
                np.fill_diagonal(table[number], 0)
            sort = kind if kind in self._equipment else ""
            known = {name: n for (its, name), n in self.contents.items() if its == sort}
            for (before, after), cleaning in self.work.model.changeovers.by_type[kind].items():
                if before in known and after in known:
                    needed = primed(cleaning, priming) if priming else cleaning
                    table[number, known[before], known[after]] = self._number_of(needed)
        return table

    def _number_of(self, cleaning: Cleaning) -> int:
        key = cleaning.name, cleaning.seconds, cleaning.priming
        if key not in self._cleaning_number:
            self._cleaning_number[key] = len(self.cleanings)
            self.cleanings.append(cleaning)
        return self._cleaning_number[key]

    def _tasks(self) -> tuple[Records, Records, list[int]]:
        options: list[tuple[int, int]] = []
        patterns: dict[int, tuple[Records, int]] = {}
        for job in self.jobs:
            if id(job.tasks) not in patterns:
                patterns[id(job.tasks)] = self._pattern(job, options)
        sizes = [len(job.tasks) for job in self.jobs]
        rows = [patterns[id(job.tasks)][0].tobytes() for job in self.jobs]
        tasks = np.frombuffer(b"".join(rows), arrays.TASK).copy()
        tasks["job"] = np.repeat(np.arange(len(sizes)), sizes)
        firsts = np.repeat(np.cumsum([0, *sizes])[:-1], sizes)
        tasks["step_first"] += firsts
        tasks["step_end"] += firsts
        least = [patterns[id(job.tasks)][1] for job in self.jobs]
        return tasks, np.array(options, arrays.OPTION), least

    def _pattern(self, job: Job, options: list[tuple[int, int]]) -> tuple[Records, int]:
        steps = [task.operation.step for task in job.tasks]
        lengths = least_seconds(job.tasks)
        safe = safe_lines(self.work, job, job.tasks, job.vessels[0]) or {}
        rows = []
        for task, step in zip(job.tasks, steps, strict=True):
            material = task.operation.material or ""
            first = len(options)
            options += [(self.lines[line], min(s, NEVER)) for line, s in task.lines.items()]
            rows.append(
                (
                    *(0, self.contents.get(content_for(job, task), NONE)),
                    *(min(task.lines.values(), default=task.seconds), first, len(options)),
                    *(step, steps.index(step), steps.index(step) + steps.count(step)),
                    *(lengths[step], self.lines.get(safe.get(material, ""), NONE), NONE),
                )
            )
        inside = {task.operation.step for task in job.tasks if not task.operation.after_vessel}
        return np.array(rows, arrays.TASK), sum(lengths[step] for step in inside)

    def _orders(self) -> tuple[Records, dict[str, int]]:
        work, model = self.work, self.work.model
        rate = max(model.late_cost_per_hour / 3600, TIE_BREAK)
        urgent = RUSH_URGENCY * max(rate, model.labour_per_hour / 3600)
        rows = {}
        for order in {batch.order.key: batch.order for batch in model.batches.values()}.values():
            end = work.order_ends.get(order.key, NONE)
            if order.due is not None:
                rows[order.key] = (order.due, end, rate * order.priority)
            elif order.rush and any(job.batch.order is order for job in self.jobs):
                rows[order.key] = (work.now, end, urgent * order.priority)
        return np.array(list(rows.values()), arrays.ORDER), _numbered(rows)

    def _jobs(self, least: Sequence[int], orders: Mapping[str, int], fault_cost: float) -> Records:
        rows: list[tuple[object, ...]] = []
        first = 0
        patterns = {id(job.tasks): job.tasks for job in self.jobs}
        work = self.work
        outages = {key: longest_outage(work.model, work.now, own) for key, own in patterns.items()}
        for job, seconds in zip(self.jobs, least, strict=True):
            order = job.batch.order
            pinned = NONE if job.pinned_start is None else job.pinned_start
            weight = 4 if job.started or job.pinned_start is not None else 0.25
            rows.append(
                (
                    *(first, first := first + len(job.tasks), self.recipes[job.batch.recipe]),
                    *(orders.get(order.key, NONE), len(rows), NONE, NONE),
                    *(job.release, pinned, seconds, *outages[id(job.tasks)]),
                    fault_cost * weight * (1 + order.priority / (1 + order.priority)),
                    *(job.started, job.may_pause, job.started or job.place is not None, False),
                )
            )
        return np.array(rows, arrays.JOB)

    def _rules(
        self, cleanings: Records, line_change: Records, least: Sequence[int], orders: Records
    ) -> Records:
        work, model = self.work, self.work.model
        labour = max(model.labour_per_hour / 3600, TIE_BREAK)
        changes = cleanings[line_change[line_change > 0]]
        prices = changes["cost"] + labour * changes["seconds"] / (2 * len(self.vessels))
        week = 7 * 24 * 3600
        scale = (labour + orders["rate"].sum()) * (sum(least) + week) + cleanings[
            "cost"
        ].max() * 100
        rules = np.zeros(1, arrays.RULES)
        rules["labour"] = labour
        rules["fixed_cost"] = work.past_cleaning_cost
        rules["typical_cleaning"] = prices.mean() if len(prices) else 0
        rules["fault_cost"] = HOLD_WEIGHT * (scale + model.move_cost * len(least) + 1)
        rules["past_end"] = work.past_end
        rules["typical_job"] = max(1, round(fmean(least or [1])))
        rules["empty_line"] = len(self.contents)
        rules["empty_vessel"] = len(self.recipes)
        rules["blocked"] = blocked = not model.calendar.always_open or any(
            stop.end > work.now for stop in model.downtime
        )
        rules["one_material"] = not model.change_lines_during_batch
        rules["cyclic"] = work.base.cyclic
        rules["pinned"] = pinned = any(job.pinned_start is not None for job in self.jobs)
        rules["process"] = process = bool(work.extensions)
        rules["staffed"] = model.staffed
        rules["varied_pay"] = bool(model.crew.teams)
        rules["careful"] = careful = process or not model.change_lines_during_batch
        rules["plain"] = not (blocked or pinned or len(orders) or careful)
        return rules

    def _lines(self) -> Records:
        work, empty = self.work, len(self.contents)
        rows = []
        for line, kind in self._type_of.items():
            names = work.holds.get(line, ""), work.first_held.get(line, "")
            held = (self.contents.get(self._content(line, name), empty) for name in names)
            rows.append((work.free_at[line], *held, NONE, self._types[kind]))
        return np.array(rows, arrays.LINE)

    def _vessels(self, first_closings: Sequence[int]) -> Records:
        vessels = np.zeros(len(self.vessels), arrays.VESSEL)
        free = [self.work.free_at[name] for name in self.vessels]
        vessels["step_end"] = vessels["lag"] = vessels["turn"] = free
        vessels["first_closing"] = first_closings
        vessels["slot"] = vessels["job"] = NONE
        for name, number in self.vessels.items():
            for field, held in (("holds", self.work.holds), ("first", self.work.first_held)):
                vessels[field][number] = self.recipes.get(held.get(name, ""), len(self.recipes))
        for job in self.jobs:
            if job.started:
                vessels["turn"][self.vessels[job.vessels[0]]] = self.work.now
        return vessels

    def _crews(self) -> Ints:
        cap = self.work.model.max_parallel_cleanings
        if cap is None or cap >= len(self.lines) + len(self.vessels):
            return np.zeros(0, np.int64)
        ends = (attended_until(a) for a in self.work.past if a.kind == CLEANING_KIND)
        busy = sorted((end for end in ends if end > self.work.now), reverse=True)
        return np.array((busy + [self.work.now] * cap)[:cap], np.int64)

    def _carried(self) -> Records:
        jobs = 0 if self.work.model.change_lines_during_batch else len(self.jobs)
        carried = np.full((jobs, len(self.lines)), NONE, np.int16)
        for batch, lines in self.work.carried.items() if jobs else ():
            for line, material in lines.items():
                carried[self.job_number[batch], self.lines[line]] = self.contents["", material]
        return carried
