"""The plan that a solver's schedule makes together with the past."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from ink_planner.core.plan import Activity, Held, Plan
from ink_planner.plants.ice_cream.plant.activities import (
    DRAIN,
    DUMP,
    FILL,
    MIX,
    RUN,
    activity,
    changeover,
    cut,
    kg_of,
    of_kind,
    runs_of,
    start_of,
)
from ink_planner.plants.ice_cream.plant.durations import duration
from ink_planner.plants.ice_cream.plant.model import FOREVER, MIX_PLANT, Model, to_seconds
from ink_planner.plants.ice_cream.state.batches import Batches, with_amounts
from ink_planner.plants.ice_cream.state.carrying import sublot_serials
from ink_planner.plants.ice_cream.state.flow import Flow
from ink_planner.plants.ice_cream.state.replay import stays_of
from ink_planner.plants.ice_cream.state.turns import Doubts
from ink_planner.plants.ice_cream.state.workload import Workload, why_held
from ink_planner.plants.ice_cream.timing.schedule import Schedule

UNPINNED_BOUND = "unpinned_bound"  # in a plan's details: a bound that holds after any edit


def plan_of(work: Workload, schedule: Schedule, **summary: Any) -> Plan:
    """The whole plan, not yet priced."""
    model, past = work.model, work.past.activities
    batches = Batches(model, of_kind(past, RUN))
    new = _new_work(work, schedule, batches)
    opening = {run.batch for run in of_kind(past, RUN) if run.details.get("opening")}
    activities = [item for item in (*past, *new) if item.kind != RUN or not kg_of(item)]
    activities += runs_of(of_kind(activities, DRAIN), opening)
    details = {key: value for key, value in work.plan.details.items() if key != UNPINNED_BOUND}
    plan = replace(
        work.plan,
        activities=tuple(activities),
        summary={"status": "feasible", **summary},
        details=details,
    )
    model = replace(model, register=batches.register())
    if work.stops_ahead:
        plan = _around_stops(replace(model, week_end=work.week_end), plan)
    return _with_held(work, model, plan)


def _new_work(work: Workload, schedule: Schedule, batches: Batches) -> list[Activity]:
    activities: list[Activity] = []
    portions = {}
    for line in work.model.lines:
        holds, after = work.past.holds[line], work.past.going.get(line, "")
        for run in schedule.on(line):
            seconds = work.model.line_changeover(line, holds, run.product)
            activities += changeover(line, holds, run.product, run.start, seconds)
            goes_on = after if not work.jobs[run.product].pinned else ""
            portions[run.product] = batches.portions(run.product, run.kg, goes_on)
            holds, after = run.product, ""
    numbers = sublot_serials(work.model, work.past.activities)
    names, owners = {}, dict[str, str]()
    for sublot in schedule.mix_order():
        numbers[sublot.product] += 1
        names[id(sublot)] = f"{sublot.product}-{numbers[sublot.product]}"
    loads: Counter[str] = Counter()
    for booking in schedule.bookings(work):
        run, start, load = booking.run, booking.sublot.start, booking.load
        source = names[id(booking.sublot)]
        loads[source] += 1
        details: dict[str, Any] = {"kg": load.kg, "load": f"{source}.{loads[source]}"}
        parts = _taken(portions[run.product], load.kg)
        whose = (parts[0][0], run.product)
        owners.setdefault(source, parts[0][0])
        filling = (start + load.fill, start + load.filled)
        draining = (run.start + load.drain, run.start + load.drained)
        activities.append(activity(FILL, booking.tank, *filling, *whose, **details, sublot=source))
        activities += cut(activity(DRAIN, booking.tank, *draining, *whose, **details), parts)
    return [*activities, *_sublots(work, schedule, names, owners)]


def _taken(portions: list[tuple[str, int]], kg: int) -> list[tuple[str, int]]:
    """Takes this much off the front of a run's portions."""
    parts = []
    while kg:
        name, left = portions[0]
        part = min(kg, left)
        parts.append((name, part))
        portions[:1] = [(name, left - part)] if left > part else []
        kg -= part
    return parts


def _sublots(
    work: Workload, schedule: Schedule, names: dict[int, str], owners: dict[str, str]
) -> Iterator[Activity]:
    model, base = work.model, work.past.holds[MIX_PLANT]
    lines = {run.product: run.line for run in schedule.runs}
    for sublot in schedule.mix_order():
        product, name = model.products[sublot.product], names[id(sublot)]
        details: dict[str, Any] = {"sublot": name, "kg": sublot.kg, "line": lines[product.name]}
        if sublot.dose:
            details |= {"lot": sublot.lot, "dose": sublot.dose / 1000}
        if not work.real_tanks:
            details["approximate"] = True
        seconds = model.mix_changeovers.get((base, product.recipe.base), 0)
        yield from changeover(MIX_PLANT, base, product.recipe.base, sublot.start, seconds)
        end = sublot.start + duration(sublot.kg, product.mix_rate)
        yield activity(MIX, MIX_PLANT, sublot.start, end, owners[name], product.name, **details)
        base = product.recipe.base


def _around_stops(model: Model, plan: Plan) -> Plan:
    """Solvers time each run in one piece. Here the work pauses for the stops that are announced.

    A sublot that then cannot be run in full is made smaller, or not at all.
    """
    now = to_seconds(plan.now)
    while True:
        flow = Flow(model, plan, Doubts(now, FOREVER))
        activities = flow.run()
        sources = {a.details["load"]: a.details["sublot"] for a in of_kind(activities, FILL)}
        lost: Counter[str] = Counter()
        for dump in of_kind(activities, DUMP):
            lost[sources[dump.details["load"]]] += kg_of(dump)
        sublots = (a for a in of_kind(activities, MIX) if start_of(a) >= now)
        spoilt = next((a.details["sublot"] for a in sublots if lost[a.details["sublot"]]), None)
        if spoilt is None:
            return replace(plan, activities=tuple(activities))
        smaller = (_smaller(model, item, spoilt, lost[spoilt]) for item in plan.activities)
        plan = replace(plan, activities=tuple(filter(None, smaller)))


def _smaller(model: Model, item: Activity, sublot: str, lost: int) -> Activity | None:
    if item.kind != MIX or item.details["sublot"] != sublot:
        return item
    if (kg := kg_of(item) - lost) < model.min_sublot:
        return None
    details = {key: value for key, value in item.details.items() if key not in ("lot", "dose")}
    return replace(item, details={**details, "tonnes": kg / 1000})


def _with_held(work: Workload, model: Model, plan: Plan) -> Plan:
    """An order is held if it gets nothing, or if its line stands in the middle of it."""
    runs = of_kind(plan.activities, RUN)
    batches, held = Batches(model, runs), []
    last = {run.unit: run.batch for run in runs}
    stuck = {name for line, name in last.items() if work.past.free.get(line, 0) >= work.week_end}
    for order in model.orders.values():
        if not batches.rest(order):
            continue
        begun = [name for name in order.batches if name in batches.used]
        if not (begun or order.begun):
            held.append(Held(batches.name_for(order), why_held(work, order)))
        elif begun and begun[-1] in stuck and _stands(work, begun[-1], last):
            held.append(Held(begun[-1], why_held(work, order)))
    plan = replace(plan, held=tuple(held))
    if not work.plan.register:
        return plan
    plan = replace(plan, register=batches.register())
    if not work.plan.register.revised:
        return plan
    going = {name for name, stay in stays_of(runs).items() if stay.end > plan.now}
    going |= {each.batch for each in held}
    return replace(plan, register=with_amounts(model, plan, runs, going))


def _stands(work: Workload, batch: str, last: dict[str, str]) -> bool:
    line = next(line for line, name in last.items() if name == batch)
    now = to_seconds(work.plan.now)
    return not work.model.is_done(batch) and work.model.free_from(line, now) > now
