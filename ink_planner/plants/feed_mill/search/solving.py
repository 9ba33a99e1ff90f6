"""Runs a method, and reports its plans as they come.

Every method starts from the due-date plan or the given one, so it has an answer whenever it is
stopped, and never a worse one.
"""

from collections import defaultdict
from dataclasses import replace

from ink_planner.core.plan import Pin, Plan, has_begun
from ink_planner.core.search import Pace, Search
from ink_planner.plants.feed_mill.checker.summary import rank
from ink_planner.plants.feed_mill.plant.model import MILL, Model
from ink_planner.plants.feed_mill.proof.bounds import lower_bound, with_bound
from ink_planner.plants.feed_mill.search.auto import improve
from ink_planner.plants.feed_mill.search.baseline import due_date_draft
from ink_planner.plants.feed_mill.search.draft import Draft, planned_queues, settle
from ink_planner.plants.feed_mill.search.feeding import feed_presses
from ink_planner.plants.feed_mill.state.traces import as_planned, traces_of
from ink_planner.plants.feed_mill.state.workload import Work, work_of
from ink_planner.plants.feed_mill.timing.problem import Problem, Queues


class _Reporter:
    """Keeps the best plan so far, and shows it a few times a second."""

    def __init__(self, draft: Draft, search: Search, first: Plan) -> None:
        self._draft = draft
        self._search = search
        self.best = first
        self._pace = Pace()
        with self._pace.reporting():
            search.on_plan(first)

    def offer(self, queues: Queues) -> None:
        # Which plans are shown depends on the clock, so none of them is kept as the result.
        if self._search.watched and self._pace.due:
            with self._pace.reporting():
                if (plan := self.better(queues)) is not self.best:
                    self._search.on_plan(plan)

    def better(self, queues: Queues) -> Plan:
        """The plan of these queues, if it keeps the pins and beats the first."""
        draft = self._draft
        model = self._draft.problem.work.model
        if self._search.start_from is None:
            queues = _numbered_in_order(model, queues)
        if draft.time(queues)[0] > 0:
            return self.best
        plan = draft.plan(self._search.method)
        return plan if rank(model, plan) < rank(model, self.best) else self.best


def _numbered_in_order(model: Model, queues: Queues) -> Queues:
    """Equal jobs of one order exchange names, so that they are ground as 1, 2, 3."""
    equals = defaultdict(list)
    place = {name: n for n, name in enumerate(model.jobs)}
    for name in queues[MILL]:
        equals[model.jobs[name].source, model.jobs[name].kg].append(name)
    renamed = {
        old: new
        for names in equals.values()
        for old, new in zip(names, sorted(names, key=place.__getitem__), strict=True)
    }
    return {unit: [renamed.get(name, name) for name in queue] for unit, queue in queues.items()}


def bounded(model: Model, plan: Plan, method: str) -> Plan:
    """A priced plan with its lower bound."""
    work = work_of(model, plan)
    bound = lower_bound(Problem(work, planned_queues(work, plan)))
    summary = with_bound(model, {**plan.summary, "method": method}, bound, held=bool(plan.held))
    return replace(plan, summary=summary)


def _frozen_pins(work: Work, until: float) -> tuple[Pin, ...]:
    """Hold the press and the place of each job that starts before a moment."""
    traces = traces_of(work.base.activities)
    mains = (traces[name].main for name in work.jobs if name in traces)
    soon = [main.batch for main in mains if main and work.base.now <= main.start < until]
    return as_planned(
        work.base, (Pin(n, aspect, 0) for n in soon for aspect in ("press", "position"))
    )


def solve(model: Model, search: Search, move_seconds: float = 0.0, frozen: float = 0.0) -> Plan:
    """With `move_seconds`, a job is moved only where that saves so much.

    Jobs that the plan to start from begins before the minute `frozen` keep their press and place.
    """
    start = search.start_from
    work = work_of(model, start or Plan())
    if start is None:
        draft = due_date_draft(work)
        reporter = _Reporter(draft, search, draft.plan(search.method))
    else:
        pins = (*start.pins, *_frozen_pins(work, frozen))
        draft = Draft(settle(work, planned_queues(work, start), pins).problem, start.pins)
        reporter = _Reporter(draft, search, start)
        if search.method == "due-date":
            draft = due_date_draft(replace(work, base=replace(start, pins=pins)))
            draft.problem.work.base = start
            draft.pins = start.pins
    if len(draft.problem.jobs) + len(reporter.best.held) != len(work.jobs):
        return reporter.best  # these queues would hold other jobs, so the two do not compare
    if search.method == "due-date":
        queues = draft.queues
    elif search.method == "classic":
        from ink_planner.plants.feed_mill.search.classic import classic_queues

        queues = classic_queues(draft, search, reporter.offer)
    else:
        queues = improve(draft, search, reporter.offer, move_seconds)
    if start and has_begun(start):
        queues = feed_presses(draft, queues)
    return reporter.better(queues)
