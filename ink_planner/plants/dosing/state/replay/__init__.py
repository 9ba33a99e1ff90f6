"""What has happened by now: the plan so far, played again under the facts. No solver is used.

Work that ended before anything new is left alone. From there on, each batch is played as it was
intended (`scripts`), in the order that the marks allow (`vessels`), on lines that serve one dose at
a time (`units`). A mark holds to the second; assumed work shifts, shrinks, or returns to the future
(`playing`).
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from operator import attrgetter

from ink_planner.core.plan import Activity, Plan
from ink_planner.core.running.floor import Replayed, Revision, Stay
from ink_planner.core.running.journal import in_force, marks_of
from ink_planner.plants.dosing.plant.activities import CLEANING, DELAY, SETTLED, is_on_line
from ink_planner.plants.dosing.plant.model import Model, to_seconds
from ink_planner.plants.dosing.plant.schema import CONTAINERS
from ink_planner.plants.dosing.state import contents
from ink_planner.plants.dosing.state.containers import Containers
from ink_planner.plants.dosing.state.replay.playing import Player
from ink_planner.plants.dosing.state.replay.scripts import read_scripts
from ink_planner.plants.dosing.state.replay.shortage import unfounded
from ink_planner.plants.dosing.state.replay.units import Units
from ink_planner.plants.dosing.state.replay.vessels import queues_of, vessels_of_marked
from ink_planner.plants.dosing.state.running_model import RETIRED
from ink_planner.plants.dosing.state.workload import LINE_PIN


def reach(model: Model, plan: Plan, stays: Mapping[str, Stay], revision: Revision) -> float:
    """How far back the revision matters: a batch may also squeeze the one before it."""
    marks = marks_of(plan.events)
    vessels = vessels_of_marked(model, plan, stays, marks)
    moved = {
        name for name, vessel in vessels.items() if name in stays and stays[name].unit != vessel
    }
    places: list[tuple[str, float]] = []
    for name in (revision.remarked | revision.restored.keys() | moved) & model.batches.keys():
        own = [stay for stay in (stays.get(name), revision.restored.get(name)) if stay]
        places += [(stay.unit, stay.start) for stay in own]
        if name in marks:
            started = marks[name].started
            length = model.least_seconds(model.recipe_of(model.batches[name])) / 60
            start = started.time if started else marks[name].first.time - length
            places.append((vessels[name], start))
    for _, event in in_force(plan.events, "down", "late", "reject"):
        if event.at > revision.since or event in revision.added:
            if event.values.get("scrap"):
                places.append((event.values["unit"], event.at))
            elif stay := stays.get(event.values.get("batch", "")):
                places.append((stay.unit, min(stay.start, event.at)))
    for event in revision.undone:
        if event.values.get("scrap"):
            places.append((event.values["unit"], event.at))
    places += [stays[name][:2] for name in unfounded(model, plan, stays)]
    done_marked = {name for name, own in marks.items() if own.done}
    return min([revision.since, *(_back_to(plan, stays, done_marked, *place) for place in places)])


def _back_to(
    plan: Plan, stays: Mapping[str, Stay], done: set[str], vessel: str, moment: float
) -> float:
    """From when a vessel's use must be gone through again, if a batch enters it at `moment`."""
    earlier = [
        (s.start, name) for name, s in stays.items() if s.unit == vessel and s.start < moment
    ]
    if not earlier:
        washes = (a.start for a in plan.activities if a.kind == CLEANING and a.unit == vessel)
        return min(moment, next(washes, moment))
    start, name = max(earlier)
    return stays[name].end if name in done and stays[name].end <= moment else start


def replay(model: Model, plan: Plan, stays: Mapping[str, Stay], revision: Revision) -> Replayed:
    """`model` is the plan's running model."""
    assert plan.register
    now = to_seconds(plan.now)
    since = min(now, to_seconds(revision.since))
    marks = marks_of(plan.events)
    vessels = vessels_of_marked(model, plan, stays, marks)
    reading = read_scripts(
        model, plan, revision, since, marks, vessels, unfounded(model, plan, stays)
    )
    whole = contents.counts_from_zero(plan) and since < 0 and not plan.history.work
    if whole:
        holds = contents.after(contents.earliest_contents(model, plan), reading.settled)
    else:
        skipped = contents.before_period if contents.counts_from_zero(plan) else lambda _: False
        holds = contents.after(model.holds, (a for a in reading.settled if not skipped(a)))
    earliest = min([since, *(script.start for script in reading.scripts)])
    containers = Containers(model, plan, reading.settled)
    units = Units(model, since, holds, reading.settled, earliest, containers)
    player = Player(model, units, since, now, reading.emptied)
    player.play(queues_of(reading.scripts), reading.cleanings)
    booked = (a if a.batch in marks else _surely_past(a, now) for a in units.booked)
    past = sorted((*reading.settled, *booked), key=attrgetter("start", "end"))
    details = contents.with_past_revised(plan, past) if whole else plan.details
    pins = tuple(pin for pin in plan.pins if pin.batch not in marks or pin.aspect == LINE_PIN)
    moved = [
        f"{name} is taken to have run in {vessel}, as {stays[name].unit} was in use."
        for name, vessel in vessels.items()
        if name in stays and stays[name].unit != vessel and not marks[name].started
    ]
    return Replayed(
        replace(
            plan, activities=(*past,), held=(), pins=pins, details=_retired(model, details, past)
        ),
        tuple(sorted(_intent(plan, stays, revision), key=attrgetter("start", "end"))),
        frozenset(player.unfinished),
        {name: plan.register.batch[name].amount for name in player.lost},
        tuple(moved),
    )


def _surely_past(activity: Activity, now: int) -> Activity:
    """Work that the marks squeeze into this very moment must not pass for coming work."""
    details = activity.details
    if to_seconds(activity.start) != now or activity.kind == DELAY or SETTLED in details:
        return activity
    return replace(activity, details={**details, "short": True})


def _intent(plan: Plan, stays: Mapping[str, Stay], revision: Revision) -> Iterator[Activity]:
    for activity in plan.activities:
        if activity.kind == CLEANING:
            continue
        if restored := revision.restored.get(activity.batch):
            shift = restored.start - stays[activity.batch].start
            activity = replace(
                activity,
                start=activity.start + shift,
                end=activity.end + shift,
                details={**activity.details, "vessel": restored.unit},
            )
        yield activity


def _retired(
    model: Model, details: Mapping[str, object], past: Sequence[Activity]
) -> Mapping[str, object]:
    """The details with the units that the past names and the tables no longer have."""
    known = {*model.vessels, *model.lines}
    strange = [
        a
        for a in past
        if (a.unit not in known and a.unit != CONTAINERS)
        or a.details.get("vessel", a.unit) not in known
    ]
    if not strange:
        return {key: value for key, value in details.items() if key != RETIRED}
    vessels = {a.details["vessel"] for a in strange if a.kind != CLEANING} - known
    lines = {a.unit for a in strange if a.kind != CLEANING and is_on_line(a)} - known
    vessels |= {a.unit for a in strange if a.details.get("to") in model.recipes} - known - lines
    lines |= {a.unit for a in strange if a.kind == CLEANING} - vessels - known
    return {**details, RETIRED: {"vessels": sorted(vessels), "lines": sorted(lines)}}
