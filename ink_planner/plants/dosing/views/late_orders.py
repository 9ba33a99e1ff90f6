"""Why an order is late, and what would save it: overtime, or other orders giving way."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import groupby

from ink_planner.core.clock import span_label
from ink_planner.core.report import counted
from ink_planner.plants.dosing.plant.model import FOREVER, Order, to_seconds
from ink_planner.plants.dosing.views.layout import Layout, Run
from ink_planner.plants.dosing.views.queues import (
    Overtime,
    Queue,
    Stage,
    through,
    time_clear,
)
from ink_planner.plants.dosing.views.stock import awaited_delivery

OVERTIME_STEP = 15 * 60
MOST_OVERTIME = 8 * 3600  # after one closing
MOST_EVENINGS = 5
MOST_NAMED = 3


class LateOrders:
    """Explains the late orders of one plan. Reasons are facts; remedies are estimates."""

    def __init__(self, layout: Layout) -> None:
        self._layout = layout
        self._model = layout.model
        self._now = to_seconds(layout.plan.now)
        self._lengths: dict[tuple[int, bool], int] = {}

    @cached_property
    def _queues(self) -> dict[str, Queue]:
        return {vessel: Queue(self._layout, vessel) for vessel in self._model.vessels}

    @cached_property
    def _waiting(self) -> dict[Order, list[Run]]:
        """The batches that have not started."""
        waiting = defaultdict(list)
        for queue in self._queues.values():
            for run in queue.runs:
                waiting[run.batch.order].append(run)
        return waiting

    def _least(self, run: Run, *, in_vessel: bool = False) -> int:
        recipe = self._model.recipe_of(run.batch)
        if (key := (id(recipe), in_vessel)) not in self._lengths:
            self._lengths[key] = self._model.least_seconds(recipe, in_vessel=in_vessel)
        return self._lengths[key]

    def reason(self, order: Order, late: Sequence[Run]) -> str:
        """Why these batches of the order end after it is due."""
        due = order.due or 0
        if due <= self._now and (late[-1].start >= self._layout.plan.now):
            return "Its due date has passed."
        if begun := self._begun(order, late):
            return f"{begun.batch.name} had already started, too late to end in time."
        for run in late:
            if run.batch.name in self._queues[run.vessel].pinned:
                return f"The start of {run.batch.name} is pinned."
        causes = (
            self._too_soon(order, due),
            self._stop(late),
            self._delivery(late),
            self._waits(late),
        )
        return next(filter(None, causes), "") or self._crowded(due)

    def remedies(self, order: Order, late: Sequence[Run]) -> list[str]:
        """What would probably get it done in time; nothing if it is too late for that."""
        if (order.due or 0) <= self._now or self._begun(order, late):
            return []
        found = [self._by_overtime(order, late), self._by_going_ahead(order, late)]
        fallback = "Neither overtime nor an earlier place in its vessel would save it."
        if self._model.calendar.always_open:
            fallback = "An earlier place in its vessel would not save it."
        return [remedy for remedy in found if remedy] or [fallback]

    def _begun(self, order: Order, late: Sequence[Run]) -> Run | None:
        waiting = {run.batch.name for run in self._waiting[order]}
        return next((run for run in late if run.batch.name not in waiting), None)

    def _label(self, moment: int) -> str:
        return self._model.clock.label(moment / 60)

    def _too_soon(self, order: Order, due: int) -> str:
        """If it is late even with every vessel to itself, and no wash or wait."""
        model, runs = self._model, self._waiting[order]
        recipe = model.recipe_of(runs[0].batch)
        least = self._least(runs[0])
        stages = [
            Stage(model.least_seconds(replace(recipe, operations=tuple(operations))), *flags)
            for flags, operations in groupby(
                recipe.operations, lambda op: (op.unattended, op.after_vessel)
            )
        ]
        release = min(run.batch.release for run in runs)
        queues = [self._queues[vessel] for vessel in recipe.vessels]
        free = [max(queue.free, release) for queue in queues]
        end = 0
        for _ in runs:
            times = [
                through(stages, queue.blocked, start, model.batches_may_pause)
                for queue, start in zip(queues, free, strict=True)
            ]
            leaves, end = min(times)
            free[times.index((leaves, end))] = leaves
        if end <= due:
            return ""
        needs = f"{counted(len(runs), 'batch', 'batches')} of {span_label(least / 60)}"
        released = f", released on {self._label(release)}" if release > self._now else ""
        return f"Even if made first, it would end on {self._label(end)}: it is {needs}{released}."

    def _stop(self, late: Sequence[Run]) -> str:
        """If something that it cannot do without is away between now and its start."""
        model, run = self._model, late[-1]
        materials = model.recipes[run.batch.recipe].materials
        lines = (model.materials[material].factors for material in materials)
        units = {run.vessel, *(line for own in lines if len(own) == 1 for line in own)}
        for stop in model.downtime:
            needed = stop.name in (materials if stop.material else units)
            in_the_way = self._now < stop.end <= to_seconds(run.end) < FOREVER
            if needed and in_the_way and stop.start < (run.batch.order.due or 0):
                state = "not available" if stop.material else "down"
                return f"{stop.name} is {state} until {self._label(stop.end)}, and work queues up."
        return ""

    def _delivery(self, late: Sequence[Run]) -> str:
        """If even starting with the delivery that it waits for is too late."""
        for run in late:
            delivery = awaited_delivery(self._layout, run, self._layout.plan.now)
            if delivery and to_seconds(delivery[0]) + self._least(run) > (run.batch.order.due or 0):
                when = self._model.clock.label(delivery[0])
                return f"{run.batch.name} waits for the delivery of {delivery[1]} on {when}."
        return ""

    def _waits(self, late: Sequence[Run]) -> str:
        """If its own waits for lines are enough to explain it."""
        run = max(late, key=self._layout.late_by)
        blocked = self._queues[run.vessel].blocked
        waits = (*run.idle(), *run.idle_outside())
        idle = sum(time_clear(blocked, to_seconds(a), to_seconds(b)) for a, b in waits) / 60
        if idle < self._layout.late_by(run):
            return ""
        what = "lines or people" if self._model.staffed else "lines"
        return f"{run.batch.name} stands waiting for {what} for {span_label(idle)}."

    def _crowded(self, due: int) -> str:
        urgent = (o for o in self._waiting if o.due is not None and o.due <= due)
        work = sum(self._least(run, in_vessel=True) for o in urgent for run in self._waiting[o])
        room = sum(time_clear(queue.blocked, queue.free, due) for queue in self._queues.values())
        load = f"The orders due by then take {span_label(work / 60)} of vessel time"
        if work > room:
            return f"{load}, and the vessels have only {span_label(room / 60)}."
        return (
            f"{load}, out of {span_label(room / 60)}. In this plan the rest goes to washes, waits, "
            "unused time and other orders."
        )

    def _by_overtime(self, order: Order, late: Sequence[Run]) -> str:
        due = order.due or 0
        queues = [self._queues[vessel] for vessel in {run.vessel for run in late}]
        gaps = [span for span in self._model.calendar.closed if self._now < span[0] < due]

        def saves(overtime: Overtime) -> bool:
            ends = {n: end for q in queues for n, end in q.ends(q.runs, overtime).items()}
            return all(ends[run.batch.name] <= due for run in late)

        def after_last(evenings: int, seconds: int) -> Overtime:
            return {start: min(seconds, end - start) for start, end in gaps[-evenings:]}

        amounts = range(OVERTIME_STEP, MOST_OVERTIME + 1, OVERTIME_STEP)
        for evenings in range(1, min(len(gaps), MOST_EVENINGS) + 1):
            if saves(after_last(evenings, MOST_OVERTIME)) and not saves({}):
                found = bisect_left(amounts, True, key=lambda s: saves(after_last(evenings, s)))
                overtime = after_last(evenings, amounts[found])
                hours = span_label(max(overtime.values()) / 60)
                when = _listed([self._label(closing) for closing in overtime], MOST_EVENINGS)
                return f"About {hours} of overtime after closing on {when} would save it."
        return ""

    def _by_going_ahead(self, order: Order, late: Sequence[Run]) -> str:
        passed: list[Run] = []
        delays: dict[Order, int] = {}
        for vessel in dict.fromkeys(run.vessel for run in late):
            queue = self._queues[vessel]
            own = [run for run in late if run.vessel == vessel]
            for jumped, runs in _sooner(queue, own):
                ends = queue.ends(runs)
                if all(ends[run.batch.name] <= (order.due or 0) for run in own):
                    passed += jumped
                    break
            else:
                return ""
            for run in runs:
                other, end = run.batch.order, ends[run.batch.name]
                if other.due is not None and end > max(other.due, to_seconds(run.end)):
                    delays[other] = max(delays.get(other, 0), end - other.due)
        names = _listed([run.batch.order.name for run in passed if run.batch.order != order])
        if order in delays or not names:
            return ""
        outcomes = [f"{o.name} about {span_label(late / 60)} late" for o, late in delays.items()]
        outcome = f"makes {_listed(outcomes)}" if delays else "seems to make no other order late"
        return f"It would be on time ahead of {names}. That {outcome}."


def _sooner(queue: Queue, own: Sequence[Run]) -> Iterator[tuple[list[Run], list[Run]]]:
    """The batches passed, and the vessel's order, with `own` ever further ahead up to a pin."""
    names = {run.batch.name for run in own}
    last = max(place for place, run in enumerate(queue.runs) if run.batch.name in names)
    others = [run for run in queue.runs[:last] if run.batch.name not in names]
    due = (own[0].batch.order.due or 0) / 60
    for place in range(len(others) - 1, -1, -1):
        if others[place].batch.name in queue.pinned:
            return
        if not place or others[place - 1].leaves < due:
            yield others[place:], [*others[:place], *own, *others[place:], *queue.runs[last + 1 :]]


def _listed(names: Sequence[str], most: int = MOST_NAMED) -> str:
    names = list(dict.fromkeys(names))
    if len(names) > most:
        names = [*names[: most - 1], f"{len(names) - most + 1} more"]
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))
