"""From the plan so far, new reports and maybe changed tables, to the three repairs."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from ink_planner.core.clock import Clock
from ink_planner.core.events import CHEAPEST, FEWEST_CHANGES, MARKS, STRATEGIES, WAIT
from ink_planner.core.plan import FREED_PINS, NOTES, Activity, Event, Plan, has_begun
from ink_planner.core.problems import InputError
from ink_planner.core.running.checking import check_entries
from ink_planner.core.running.floor import Floor
from ink_planner.core.running.journal import to_second
from ink_planner.core.running.orders import with_orders
from ink_planner.core.running.recipes import with_recipes, with_versions
from ink_planner.core.running.renaming import with_new_names
from ink_planner.core.running.shifting import shifted
from ink_planner.core.running.state import State, derive
from ink_planner.core.search import Search


def with_register(floor: Floor, plan: Plan) -> Plan:
    """A valid plan, with all that it takes to carry on from it once the tables have changed."""
    if plan.register:
        return plan
    plan = floor.adopted(plan)
    assert plan.register
    register = with_recipes(with_versions(floor, plan.register, plan.now), (), {})
    register = replace(register, names=floor.names(), tables=floor.tables.digest)
    stays = floor.stays(plan.activities) if plan.events else {}
    events = []
    for event in plan.events:
        if event.kind in MARKS and event.values.get("time") is None:  # "as planned" in format 1
            stay = stays.get(event.values["batch"])
            time = event.at if stay is None else stay[1 + MARKS.index(event.kind)]
            event = replace(event, values={**event.values, "time": min(time, event.at)})
        events.append(event)
    return replace(plan, register=register, events=tuple(events))


def is_made_for(floor: Floor, plan: Plan) -> bool:
    """Whether the plan knows these very tables. One without a register cannot tell."""
    return plan.register is not None and plan.register.tables == floor.tables.digest


def on_clock(floor: Floor, plan: Plan) -> Plan:
    """A plan that has begun stays at its moments when the plant gets another start."""
    clock = floor.clock
    if not (has_begun(plan) and plan.register and plan.start and clock.start):
        return plan
    minutes = -Clock(plan.start, clock.zone).minutes(clock.start)
    if not minutes:
        return plan
    plan = replace(plan, register=replace(plan.register, tables=""), start=clock.start)
    return shifted(floor, plan, minutes)


def repairs(
    floor: Floor,
    plan: Plan,
    at: float,
    events: Sequence[Event],
    search_for: Callable[[str], Search],
    *,
    changed: bool = False,
) -> Iterator[tuple[str, Plan]]:
    """A priced plan for each of `STRATEGIES` in turn. None is worse than the one before it.

    `changed` says that the tables have changed, for a plan that cannot tell.
    """
    unregistered = plan.register is None and bool(plan.events)
    plan = with_register(floor, plan)
    changed = changed or not is_made_for(floor, plan)
    details = {key: value for key, value in plan.details.items() if key not in (FREED_PINS, NOTES)}
    before = replace(plan, now=max(0.0, to_second(at)), details=details)
    if changed:
        _check_same_plant(floor, before)
        check_entries(floor.event_types, before.events)
        before = with_new_names(floor, floor.readable(before))
    state = derive(floor, before, events, afresh=unregistered)
    nothing_new = not (events or changed or unregistered)
    same_past = nothing_new or _has_same_past(before, state.past)
    undisturbed = _undisturbed(floor, before, state) if same_past else None
    only_marks = all(event.kind in MARKS for event in events)
    if undisturbed and only_marks and not changed:
        # Nothing moves without a cause, and marks that bear the plan out leave its proof intact.
        yield from ((strategy, undisturbed) for strategy in STRATEGIES)
        return
    waiting = _just_waiting(floor, state, undisturbed, eased=state.eased or changed)
    kept = {(pin.batch, pin.aspect, pin.part) for pin in waiting.pins}  # maybe counted afresh
    freed = [
        floor.describe_pin(p) for p in state.past.pins if (p.batch, p.aspect, p.part) not in kept
    ]
    best = floor.bounded(replace(waiting, details={**waiting.details, FREED_PINS: freed}), WAIT)
    yield WAIT, best
    frozen = best.now + floor.frozen_minutes
    for strategy in (FEWEST_CHANGES, CHEAPEST):
        near = replace(best, activities=state.intent) if strategy == FEWEST_CHANGES else None
        found = floor.search(best, search_for(strategy), near, frozen)
        best = found if floor.standing(found) <= floor.standing(best) else best
        yield strategy, best


def opened(floor: Floor, plan: Plan) -> Plan:
    """The plan that `periods.next_period` gives, priced for the floor of its new tables."""
    assert plan.register
    register = with_orders(plan.register, floor.book, plan.history)
    plan = replace(plan, register=replace(register, tables=floor.tables.digest), summary={})
    return floor.bounded(floor.opened(plan), WAIT)


def afresh(floor: Floor, empty: Plan) -> Plan:
    """A first plan, in the table's order, from one that has a register but no work."""
    state = derive(floor, empty, ())
    return floor.bounded(floor.wait(state.past, state.intent), WAIT)


def _check_same_plant(floor: Floor, plan: Plan) -> None:
    assert plan.register
    known = {name for names in plan.register.names.values() for name in names}
    if known and known.isdisjoint(name for names in floor.names().values() for name in names):
        raise InputError(
            "This plan was made for another plant: the two share no unit and no recipe. "
            "Give the plant that it was made for, or make a new plan."
        )


def _has_same_past(before: Plan, past: Plan) -> bool:
    planned = {_place(activity) for activity in before.activities}
    begun = {_place(activity) for activity in before.activities if activity.start < past.now}
    return begun <= {_place(activity) for activity in past.activities} <= planned


def _undisturbed(floor: Floor, before: Plan, state: State) -> Plan | None:
    """The plan as it was, under the new journal, if that is still valid."""
    past = state.past
    verdict = floor.check(replace(past, activities=before.activities, held=before.held))
    return verdict.plan if verdict.valid else None


def _place(activity: Activity) -> tuple[object, ...]:
    return activity.kind, activity.unit, activity.batch, activity.start, activity.end


def _just_waiting(floor: Floor, state: State, undisturbed: Plan | None, *, eased: bool) -> Plan:
    """The plan as it was, unless it cannot be kept or something can now be done sooner."""
    if undisturbed and not eased:
        return undisturbed
    waiting = floor.wait(state.past, state.intent)
    if undisturbed is None:
        return waiting
    was, now = floor.stays(undisturbed.activities), floor.stays(waiting.activities)
    sooner = any(name not in was or stay.end < was[name].end for name, stay in now.items())
    better = floor.standing(waiting) < floor.standing(undisturbed)
    as_good = floor.standing(waiting) == floor.standing(undisturbed)
    return waiting if better or (as_good and sooner) else undisturbed
