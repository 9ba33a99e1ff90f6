"""Derives the plant's state now from its tables, the journal and the plan so far. No solver."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from ink_planner.core.events import MARKS, SERVES
from ink_planner.core.plan import NOTES, Activity, Event, Pin, Plan
from ink_planner.core.running import filing
from ink_planner.core.running.downtime import BACK, DOWN, NO_MATERIAL, lacking_in, unit_of
from ink_planner.core.running.floor import Floor, Replayed, Revision, Stay
from ink_planner.core.running.journal import cancellations, happened_at, marks_of, rejections
from ink_planner.core.running.old_batches import amended, revived
from ink_planner.core.running.orders import with_batches, with_orders
from ink_planner.core.running.recipes import with_recipes, with_versions
from ink_planner.core.running.recording import recorded
from ink_planner.core.running.register import (
    CANCELLED,
    DROPPED,
    SCRAPPED,
    BatchRecord,
    Register,
)
from ink_planner.core.running.remarks import remarks

_ON_DOWNTIME = (DOWN, NO_MATERIAL, BACK)


@dataclass(frozen=True, slots=True)
class State:
    past: Plan  # the journal, the register, the pins that still apply, and all work that has begun
    intent: tuple[Activity, ...]
    eased: bool  # something may now be possible sooner than was planned


def derive(floor: Floor, before: Plan, events: Sequence[Event], *, afresh: bool = False) -> State:
    """`before` is the plan so far, with `now` moved on to the moment of telling.

    With `afresh` every mark counts as new. Raises InputError for a report that is refused.
    """
    before = revived(before, events)
    recall = filing.reaches_back(before, events)
    while True:
        known = _with_tables(floor, filing.recalled(before) if recall else before)
        told = amended(known, recorded(floor, known, events))
        planned = floor.known_stays(known.activities)
        revision = _revision(floor, known, told, planned, afresh=afresh)
        prepared = _prepared(known, told, planned, floor.beginnings(known.activities))
        revision = replace(revision, since=floor.reach(prepared, revision))
        if recall or revision.since >= 0 or not before.history.periods:
            break
        recall = True
    replayed = _replayed(floor, prepared, revision)
    begun = floor.stays(replayed.past.activities)
    past = _settled(floor, replayed, planned, begun)
    past = _with_displaced(past, len(before.events), planned, begun)
    if notes := [*replayed.notes, *remarks(floor, before, past)]:
        past = replace(past, details={**past.details, NOTES: notes})
    assert before.register and past.register
    if recall:
        was_filed = {batch.name for batch in before.register.batches if batch.filed}
        staying = (past.register.batch.keys() - was_filed) | replayed.unfinished
        past = filing.filed(floor, past, 0, staying)
    assert past.register
    wanted = {batch.name for batch in past.register.batches if batch.in_plan and not batch.fate}
    intent = tuple(a for a in replayed.intent if not a.batch or a.batch in wanted)
    return State(past, intent, revision.eased or len(intent) < len(replayed.intent))


def _with_tables(floor: Floor, plan: Plan) -> Plan:
    """The plan with the orders, batches and recipes of the present tables in its register."""
    assert plan.register
    register = with_orders(plan.register, floor.book, plan.history)
    if register is not plan.register:
        # Only new batches are added here. Which ones go is known once the facts are in.
        register = _only_growing(floor, register)
    return replace(plan, register=with_versions(floor, register, plan.now))


def _only_growing(floor: Floor, register: Register) -> Register:
    present = {batch.name for batch in register.batches if batch.fate != DROPPED}
    return with_batches(register, floor.book, present)


def _revision(
    floor: Floor, before: Plan, told: Plan, stays: Mapping[str, Stay], *, afresh: bool
) -> Revision:
    assert told.register
    added = told.events[len(before.events) :]
    withdrawn = [new for old, new in zip(before.events, told.events, strict=False) if old != new]
    old_marks = {} if afresh else marks_of(before.events)
    new_marks = marks_of(told.events)
    remarked = {
        n for n in old_marks.keys() | new_marks.keys() if old_marks.get(n) != new_marks.get(n)
    }
    remarked -= {batch.name for batch in told.register.batches if batch.filed}
    moments = [told.now]
    undone = [*withdrawn]
    for name in remarked:
        for marks in (old_marks.get(name, ()), new_marks.get(name, ())):
            moments += [mark.time for mark in marks if mark]
        pairs = zip(old_marks.get(name, ()), new_marks.get(name, ()), strict=False)
        undone += [told.events[old.entry - 1] for old, new in pairs if old and old != new]
    old_stops, new_stops = floor.downtime(before.events), floor.downtime(told.events)
    lifted = lacking_in(old_stops, new_stops)
    moments += [stop.start for stop in (*lifted, *lacking_in(new_stops, old_stops))]
    freed = {stop.unit for stop in lifted if stop.start < told.now}
    undone += [e for e in before.events if e.kind in _ON_DOWNTIME and unit_of(e) in freed]
    for event in (*added, *withdrawn):
        if event.kind not in (BACK, SERVES):
            moments.append(happened_at(event))
        if "batch" in event.values and event in withdrawn and event.kind not in (*MARKS, "cancel"):
            remarked.add(event.values["batch"])
    restored = dict(_restored(undone, stays))
    for name in remarked - new_marks.keys():
        batch = told.register.batch.get(name)
        if name in old_marks and batch and batch.planned:
            restored[name] = Stay(*batch.planned)
    moments += [stay.start for stay in restored.values()]
    moments += [stays[name].start for name in remarked if name in stays]
    eased = bool(undone or lifted)
    return Revision(
        min(moments), frozenset(remarked), restored, tuple(lifted), eased, added, (*undone,)
    )


def _restored(undone: Sequence[Event], stays: Mapping[str, Stay]) -> Iterator[tuple[str, Stay]]:
    """The earliest comes last, and so wins."""
    assumed = [
        (name, Stay(*stay))
        for event in undone
        for name, stay in event.values.get("assumed", {}).items()
    ]
    for name, stay in sorted(assumed, key=lambda each: -each[1].start):
        if name not in stays or stay.start < stays[name].start:
            yield name, stay


def _prepared(
    before: Plan, told: Plan, stays: Mapping[str, Stay], beginnings: Mapping[str, float]
) -> Plan:
    """The plan for the replay: every batch that may have run has its recipe and planned times."""
    assert told.register
    register = told.register
    old_marks, marks = marks_of(before.events), marks_of(told.events)
    begun = {name for name, start in beginnings.items() if start < told.now} | old_marks.keys()
    cancelled, rejected = cancellations(told.events), rejections(told.events)
    batches = []
    for batch in register.batches:
        name, stay = batch.name, stays.get(batch.name)
        if not batch.filed and (name in begun or name in marks):
            starts = name not in old_marks and stay and (stay.start < told.now or name in marks)
            planned = batch.planned or (stay if starts else None)
            batch = replace(batch, fate="", planned=planned and (*planned,))
        elif batch.fate == CANCELLED and not batch.filed and name not in cancelled:
            batch = replace(batch, fate="")
        batches.append(batch)
    register = replace(register, batches=tuple(batches))
    newly = {name: own.first.time for name, own in marks.items() if name not in begun}
    told = replace(told, register=with_recipes(register, begun, newly))
    void = {b.name for b in batches if register.order[b.order].void}
    return _never_begun(told, void - marks.keys() - rejected.keys())


def _never_begun(plan: Plan, names: Collection[str]) -> Plan:
    """Without the assumed work of batches that should not have existed."""
    if not names:
        return plan
    return replace(plan, activities=tuple(a for a in plan.activities if a.batch not in names))


def _replayed(floor: Floor, plan: Plan, revision: Revision) -> Replayed:
    """The remake of a batch that turns out to be sound was not begun, unless that is reported."""
    assert plan.register
    replayed = floor.replay(plan, revision)
    spoilt = replayed.lost.keys() | rejections(plan.events).keys()
    reported = marks_of(plan.events).keys() | spoilt
    remakes = [
        batch.name
        for batch in plan.register.batches
        if batch.name not in reported
        if (origin := plan.register.batch.get(batch.remake_of))
        if not origin.filed and origin.name not in spoilt
    ]
    stays = floor.stays(replayed.past.activities) if remakes else {}
    needless = {name: stays[name].start for name in remakes if name in stays}
    if not needless:
        return replayed
    revision = replace(revision, since=min(revision.since, *needless.values()), eased=True)
    return floor.replay(_never_begun(plan, needless), revision)


def _settled(
    floor: Floor, replayed: Replayed, planned: Mapping[str, Stay], begun: Mapping[str, Stay]
) -> Plan:
    """The past with each batch's fate, and with just the batches that the orders still need."""
    past = replayed.past
    assert past.register
    cancelled, rejected = cancellations(past.events), rejections(past.events)

    def with_fate(batch: BatchRecord) -> BatchRecord:
        name = batch.name
        if batch.filed:
            return batch
        lost = batch.amount if name in rejected else replayed.lost.get(name, 0)
        if lost:
            fate = SCRAPPED
        elif name in begun:
            fate = ""
        elif name in cancelled:
            fate = CANCELLED
        else:
            fate = DROPPED if batch.fate == DROPPED else ""
        kept = batch.planned if name in begun else None
        unchanged = (fate, lost, kept) == (batch.fate, batch.lost, batch.planned)
        return batch if unchanged else replace(batch, fate=fate, lost=lost, planned=kept)

    register = replace(past.register, batches=tuple(map(with_fate, past.register.batches)))
    starts = {name: stay.start for name, stay in planned.items()}
    register = with_batches(register, floor.book, begun, starts, cancelled)
    register = with_recipes(with_versions(floor, register, past.now), begun, {})
    return replace(past, register=_stamped(floor, register), pins=_live_pins(past, register))


def _stamped(floor: Floor, register: Register) -> Register:
    return replace(register, names=floor.names(), tables=floor.tables.digest, revised=True)


def _live_pins(plan: Plan, register: Register) -> tuple[Pin, ...]:
    live = {batch.name for batch in register.batches if batch.in_plan and not batch.fate}
    return tuple(pin for pin in plan.pins if pin.batch in live)


def _with_displaced(
    plan: Plan, known: int, planned: Mapping[str, Stay], begun: Mapping[str, Stay]
) -> Plan:
    """Each new entry notes the assumed starts that gave way, to restore them if it is withdrawn."""
    marks = marks_of(plan.events)
    displaced = {
        name: stay
        for name, stay in planned.items()
        if stay.start < plan.now and name not in marks
        if name not in begun or begun[name][:2] != stay[:2]
    }
    if not displaced:
        return plan
    events = list(plan.events)
    for place, event in enumerate(events[known:], known):
        marked = begun.get(event.values["batch"]) if event.kind in MARKS else None
        many = len(events) - known > 1
        assumed = {
            name: list(stay)
            for name, stay in displaced.items()
            if not (many and marked and marked.unit != stay.unit)
        }
        if assumed:
            events[place] = replace(event, values={**event.values, "assumed": assumed})
    return replace(plan, events=tuple(events))
