"""Hand edits: what the operator moved is pinned, and all else is timed again around it."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ink_planner.core.calendar import Span
from ink_planner.core.chart import Bar, Style
from ink_planner.core.compiled import Records
from ink_planner.core.edits import Edit, Move, Refused, SetPin
from ink_planner.core.plan import Pin, Plan
from ink_planner.core.report import kg_label
from ink_planner.plants.dosing.plant.activities import (
    AFTER_VESSEL,
    SETTLED,
    lacks_vessel_work,
    part_of,
)
from ink_planner.plants.dosing.plant.model import Model, to_seconds
from ink_planner.plants.dosing.proof.claims import with_bound_of
from ink_planner.plants.dosing.state.holding import lines_to
from ink_planner.plants.dosing.state.past import past_of
from ink_planner.plants.dosing.state.pins import describe, set_pin, with_pins
from ink_planner.plants.dosing.state.running_model import running_model
from ink_planner.plants.dosing.state.workload import (
    LINE_PIN,
    TIME_PIN,
    VESSEL_PIN,
    Job,
    Workload,
    workload_of,
)
from ink_planner.plants.dosing.timing.arrays import NONE, Timed
from ink_planner.plants.dosing.timing.decoding import plan_of
from ink_planner.plants.dosing.timing.encoding import Encoding
from ink_planner.plants.dosing.timing.retiming import adapting, cheapest
from ink_planner.plants.dosing.timing.solutions import following, share_stock, starts_of

SNAP_SECONDS = 30 * 60  # this close before a batch, a drop means "in front of it"


def drop_targets(model: Model, plan: Plan, bar: Bar) -> Sequence[str]:
    if not bar.batch or bar.mark or to_seconds(bar.start) < to_seconds(plan.now):
        return ()
    model = running_model(model, plan)
    recipe = model.recipe_of(model.batches[bar.batch])
    if bar.style is Style.BATCH:
        return recipe.vessels
    if not bar.part or SETTLED in (dose := plan.activities[bar.activity]).details:
        return ()
    operation = next(op for op in recipe.operations if op.part == part_of(dose))
    return (*model.durations(operation, dose.details["vessel"]),)


def edit_plan(model: Model, plan: Plan, edit: Edit) -> Plan:
    if isinstance(edit, SetPin):
        edited = set_pin(plan, edit)
    elif not edit.batches:
        raise Refused("Nothing is selected.")
    elif edit.part:
        edited = _move_dose(model, plan, edit)
    else:
        edited = _move_batches(model, plan, edit)
    return with_bound_of(model, plan, edited)


def _planned_work(model: Model, plan: Plan) -> Workload:
    work, held = workload_of(model, plan), {entry.batch for entry in plan.held}
    is_past = past_of(plan)
    for activity in plan.activities if held else ():
        if not (is_past(activity) or SETTLED in activity.details):
            held.discard(activity.batch)  # it still goes on until it has left its vessel
    return replace(work, jobs=tuple(job for job in work.jobs if job.batch.name not in held))


def _job(work: Workload, plan: Plan, name: str) -> Job:
    for job in work.jobs:
        if job.batch.name == name:
            return job
    for held in plan.held:
        if held.batch == name:
            raise Refused(f"{name} is held: {held.reason}.")
    if name not in work.model.batches:
        raise Refused(f"There is no batch {name} in this plan.")
    raise Refused(f"{name} has already run, and the past cannot change.")


def _move_dose(model: Model, plan: Plan, move: Move) -> Plan:
    name = move.batches[0]
    pin = Pin(name, LINE_PIN, move.unit, move.part)
    work = _planned_work(model, with_pins(plan, [pin]))
    job = _job(work, plan, name)
    parts = [task.operation.part for task in job.tasks]
    if move.part not in parts:
        raise Refused(f"That dose of {name} has started, or is not in its recipe.")
    task = job.tasks[parts.index(move.part)]
    vessel = next(a.details["vessel"] for a in plan.activities if a.batch == name)
    if move.unit not in (usable := work.model.durations(task.operation, vessel)):
        material = task.operation.material or (name if task.operation.equipment else "Mixing")
        instead = f"It can go on {', '.join(usable)}." if usable else "It needs no line."
        far = f", which does not reach {vessel}" * bool(task.lines)
        raise Refused(f"{material} cannot go on {move.unit}{far}. {instead}")
    encoding = _encoded(work)
    problem = encoding.problem
    orders, timed = encoding.locate(plan)
    moment = timed["start"][
        problem.jobs["first"][encoding.job_number[name]] + parts.index(move.part)
    ]
    solutions = [following(problem, orders, timed, in_turn=turn) for turn in (True, False)]
    solutions.append(adapting(problem, solutions[0], timed, moment))
    return _result(encoding, plan, cheapest(problem, solutions), f"moving this dose of {name}")


class _Board:
    """A plan as arrays. It is kept for the last plan, as a drag tries many moves on one."""

    last: "_Board | None" = None

    def __init__(self, model: Model, plan: Plan) -> None:
        self.model, self.plan = model, plan
        self.encoding = _encoded(_planned_work(model, plan))
        self.orders, self.timed = self.encoding.locate(plan)
        self.spans = _spans(self.encoding, plan)

    @classmethod
    def of(cls, model: Model, plan: Plan) -> "_Board":
        board = cls.last
        if not (board and board.model is model and board.plan == plan):
            board = cls.last = cls(model, plan)
        return board


def _move_batches(model: Model, plan: Plan, move: Move) -> Plan:
    names, board = list(dict.fromkeys(move.batches)), _Board.of(model, plan)
    encoding, spans, timed = board.encoding, board.spans, board.timed
    for name in names:
        _check_can_go(encoding.work, _job(encoding.work, plan, name), move)
    moved = sorted((encoding.job_number[name] for name in names), key=spans.__getitem__)
    jobs = encoding.problem.jobs.copy()
    jobs["pinned_start"][moved] = NONE
    problem = encoding.problem._replace(jobs=jobs)
    orders = [[job for job in order if job not in moved] for order in board.orders]
    row = orders[encoding.vessels[move.unit]]
    start = max(to_seconds(move.start), encoding.work.now)
    place = sum(encoding.jobs[job].started or sum(spans[job]) / 2 <= start for job in row)
    if _is_free_time(start, [spans[job] for job in row]):
        jobs["release"][moved[0]] = max(start, jobs["release"][moved[0]])
    moment = min(start, spans[moved[0]][0], *(spans[job][0] for job in row[place : place + 1]))
    row[place:place] = moved
    kept = following(problem, orders, timed, in_turn=False)
    in_turn = following(problem, orders, _shifted(jobs, timed, moved, start), in_turn=True)
    if len(problem.process.needs):  # scarce stock goes to it as from where it is dropped
        starts = starts_of(problem, timed)
        starts[moved] = start - 1
        for solution in (in_turn, kept):
            share_stock(problem, solution.genes, starts)
    schedule = cheapest(problem, [in_turn, kept, adapting(problem, kept, timed, moment)], moved)
    if (schedule.timing.jobs["vessel"][moved] == NONE).any() and encoding.work.model.down(
        move.unit
    ):
        raise Refused(f"{move.unit} is down, so {', '.join(names)} could not be made there.")
    edited = _result(encoding, plan, schedule, f"moving {', '.join(names)} there")
    landing = int(
        schedule.timing.tasks["start"][jobs["first"][moved[0]] : jobs["end"][moved[0]]].min()
    )
    pins = [
        *(pin for pin in plan.pins if pin.batch not in names or pin.aspect == LINE_PIN),
        *(Pin(name, VESSEL_PIN, move.unit) for name in names),
        Pin(encoding.jobs[moved[0]].batch.name, TIME_PIN, landing / 60),
    ]
    return replace(edited, pins=tuple(pins))


def _check_can_go(work: Workload, job: Job, move: Move) -> None:
    name, recipe = job.batch.name, work.model.recipe_of(job.batch)
    if job.started:
        raise Refused(f"{name} has started, so it stays where it is.")
    if move.unit not in recipe.vessels:
        weight = f"{kg_label(recipe.kg)} of " * (move.unit in recipe.suited)
        raise Refused(f"{weight}{recipe.name} can only be made in {', '.join(recipe.vessels)}.")
    for task in job.tasks:
        if task.lines and not lines_to(work, task, move.unit):
            what = task.operation.material or task.operation.equipment
            lines = " or ".join(task.lines)
            raise Refused(f"{name} has {what} on line {lines}, which does not reach {move.unit}.")
    for held in work.base.held:
        if _blocks(work, held.batch, move.unit):
            raise Refused(f"{move.unit} is blocked by {held.batch}, which cannot be finished.")
    halfway = to_seconds(move.start) + work.model.least_seconds(recipe, in_vessel=True) // 2
    if job.batch.release > max(work.now, halfway):
        release = work.model.clock.label(job.batch.release / 60)
        raise Refused(f"{name} is not released until {release}.")


def _blocks(work: Workload, held: str, vessel: str) -> bool:
    own = [a for a in work.base.activities if a.batch == held and a.details["vessel"] == vessel]
    return bool(own) and lacks_vessel_work(work.model.recipe_of(work.model.batches[held]), own)


def _spans(encoding: Encoding, plan: Plan) -> dict[int, Span]:
    """Each job's time in its vessel."""
    spans: dict[int, tuple[float, float]] = {}
    for activity in plan.activities:
        job = encoding.job_number.get(activity.batch)
        if job is not None and AFTER_VESSEL not in activity.details:
            start, end = spans.get(job, (activity.start, activity.end))
            spans[job] = (min(start, activity.start), max(end, activity.end))
    return {job: (to_seconds(start), to_seconds(end)) for job, (start, end) in spans.items()}


def _is_free_time(start: int, others: Sequence[Span]) -> bool:
    """A drop on free time keeps its time; one on other batches closes up behind them."""
    return not any(begin - SNAP_SECONDS < start < end for begin, end in others)


def _shifted(jobs: Records, timed: Records, moved: list[int], start: int) -> Records:
    """The old timing, with the moved jobs' turns taken along."""
    shifted = timed.copy()
    tasks = np.concatenate([np.arange(jobs["first"][job], jobs["end"][job]) for job in moved])
    shifted["start"][tasks] += start - timed["start"][tasks].min()
    return shifted


def _encoded(work: Workload) -> Encoding:
    encoding = Encoding(work)
    known = {held.batch for held in work.base.held}
    for held in (held for held in encoding.held if held.batch not in known):
        raise Refused(f"{held.batch} could not be made then: {held.reason}.")
    return encoding


def _result(encoding: Encoding, before: Plan, schedule: Timed, what: str) -> Plan:
    work, timed = encoding.work, schedule.timing.jobs
    for number in np.flatnonzero(timed["missed"]):
        name = encoding.jobs[number].batch.name
        for pin in work.base.pins:
            if (pin.batch, pin.aspect) == (name, TIME_PIN) and not encoding.jobs[number].started:
                pinned = describe(pin, work.model.clock)
                raise Refused(f"{pinned}, and {what} would delay it. Free that pin first.")
        raise Refused(f"{name} has started, and {what} would keep it from ending in time.")
    plan = plan_of(encoding, schedule.timing)
    if (timed["vessel"] == NONE).any():
        held = plan.held[-1]
        raise Refused(f"{held.batch} could not be made then: {held.reason}.")
    return replace(plan, held=before.held)
