"""What has happened up to now: by the journal, and else as planned. No solver.

Marked jobs are placed first. All other work keeps its planned time unless something forces it to
be later, and returns to the future if it then would not have begun.
"""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import combinations

from ink_planner.core.plan import Activity, Held, Plan
from ink_planner.core.running.floor import Replayed, Revision
from ink_planner.core.running.journal import in_force
from ink_planner.core.running.recording import clash
from ink_planner.plants.feed_mill.plant.event_types import EVENT_TYPES
from ink_planner.plants.feed_mill.plant.model import (
    EMPTIED,
    GRIND,
    IMPLIED,
    PRESS,
    STORE,
    TOLERANCE,
    Model,
)
from ink_planner.plants.feed_mill.state.entries import GROUND, SCRAPPED, with_outcome
from ink_planner.plants.feed_mill.state.replay.casting import line_replay
from ink_planner.plants.feed_mill.state.replay.facts import Facts
from ink_planner.plants.feed_mill.state.replay.line import LineReplay
from ink_planner.plants.feed_mill.state.replay.passes import activities_of
from ink_planner.plants.feed_mill.state.replay.silos import Stored
from ink_planner.plants.feed_mill.state.traces import traces_of

CLASH_MINUTES = 1  # marks that are read off a clock may overlap by this much
USUAL_LEAD_MINUTES = 15  # from grinding to pressing; it only orders a job that is put back


def reach(plan: Plan, revision: Revision) -> float:
    """From when the past must be gone through again."""
    traces = traces_of(plan.activities)
    moments = [revision.since]
    names = list(_just_delayed(revision))
    for event in revision.undone:
        names += event.values.get(SCRAPPED, ())
        moments += (start for _, start in event.values.get(GROUND, {}).values())
    moments += (main.start for name in names if name in traces and (main := traces[name].main))
    return min(moments)


def _just_delayed(revision: Revision) -> Iterator[str]:
    return (e.values["batch"] for _, e in in_force(revision.added, "late"))


def replay(model: Model, plan: Plan, revision: Revision) -> Replayed:
    """Raises InputError where marks put two jobs on one press at once."""
    revision = replace(revision, remarked=revision.remarked | set(_just_delayed(revision)))
    facts = Facts(model, plan, revision)
    _refuse_clashes(facts)
    not_ground: set[str] = set()
    while True:
        line = line_replay(facts, not_ground)
        line.run()
        if not line.in_the_way:
            break
        not_ground |= line.in_the_way
    return _outcome(facts, line)


def _refuse_clashes(facts: Facts) -> None:
    marks = facts.model.marks
    known = len(facts.plan.events) - len(facts.revision.added)
    on_press: dict[str, list[str]] = {}
    for name, (started, _) in marks.items():
        if started and not facts.model.jobs[name].product.meal and started.unit:
            on_press.setdefault(started.unit, []).append(name)
    for press, names in on_press.items():
        names.sort(key=lambda name: marks[name].first.time)
        for one, other in combinations(names, 2):
            done, start = marks[one].done, marks[other].first
            if done is None or max(done.entry, start.entry) <= known:
                continue
            if marks[one].first.time < start.time < done.time - CLASH_MINUTES:
                why = f"{press} cannot have started {other} before {one} was done."
                entries = (done.entry, start.entry)
                raise clash(EVENT_TYPES, facts.model.clock, facts.plan.events, entries, why)


def _outcome(facts: Facts, line: LineReplay) -> Replayed:
    model, silos = facts.model, line.silos
    activities = list(activities_of(facts, line.passes))
    finished: set[str] = set()
    in_silo = {name: stored.silo for name, stored in silos.stored.items()}
    for press in silos.presses.values():
        work, done = press.record(in_silo)
        activities += work
        finished |= done
    lost = {each.job.name for each in line.passes if each.set_aside}
    notes = [
        f"{name} found no room in its silo, so it is set aside and made again."
        for name in sorted(lost - facts.was_lost - facts.rejected.keys())
        if not any(facts.scraps.values()) and name not in facts.emptied
    ]
    for name, stored in silos.stored.items():
        pressing = silos.presses[stored.press].timed.get(name)
        made = name in finished and pressing is not None and not pressing.lost
        stranded = not made and not _feeds(model, stored)
        if stranded and name not in facts.was_lost:
            notes.append(f"{name} lay in silo {stored.silo}, which is gone, so it is made again.")
        if stranded or (stored.loss <= facts.now and not made):
            lost.add(name)
            end = min(stored.loss, facts.now)
            activities.append(_store(facts, stored, end, emptied=True))
        else:
            activities.append(_store(facts, stored, pressing.end if made and pressing else None))
    unfinished = silos.stored.keys() - finished - lost
    activities.sort(key=lambda activity: (activity.start, activity.end))
    held = tuple(Held(name, "") for name in silos.stored if name in unfinished)
    past = replace(facts.plan, activities=tuple(activities), held=held)
    newly_lost = sorted((lost | facts.rejected.keys() & model.jobs.keys()) - facts.was_lost)
    return Replayed(
        with_outcome(past, len(facts.revision.added), _displaced(facts, line), newly_lost),
        tuple(_intent(facts, {*lost, *finished})),
        frozenset(unfinished),
        {name: model.jobs[name].kg for name in lost},
        tuple(notes),
    )


def _feeds(model: Model, stored: Stored) -> bool:
    return stored.silo in model.silos and model.silos[stored.silo].press == stored.press


def _store(facts: Facts, stored: Stored, end: float | None, *, emptied: bool = False) -> Activity:
    """A job that is still to be pressed keeps its planned end, which `wait` puts right."""
    planned = facts.traces[stored.job.name].stages.get(STORE)
    if end is None:
        end = planned.end * 60 if planned else facts.now
    notes = {EMPTIED: True} if emptied else {}
    job = stored.job
    return facts.activity(STORE, stored.silo, stored.entry, end, job, kg=job.kg, **notes)


def _displaced(facts: Facts, line: LineReplay) -> dict[str, tuple[str, float]]:
    """The silo and the start, as assumed so far, of jobs that were not ground so."""
    passes = {each.job.name: each for each in line.passes}
    displaced = {}
    for name, trace in facts.traces.items():
        grind = trace.stages.get(GRIND)
        if grind and trace.silo and grind.start < facts.plan.now and IMPLIED not in grind.details:
            new = passes.get(name)
            if not new or new.silo != trace.silo or abs(new.start - grind.start * 60) > TOLERANCE:
                displaced[name] = trace.silo, grind.start
    return displaced


def _intent(facts: Facts, over: set[str]) -> Iterator[Activity]:
    """A job whose mark is withdrawn goes back to where it was planned."""
    restored: Mapping[str, tuple[str, float, float]] = facts.revision.restored
    for activity in facts.plan.activities:
        name = activity.batch
        if name not in facts.model.jobs or name in over or activity.kind not in (GRIND, PRESS):
            continue
        if name in restored:
            unit, start, end = restored[name]
            if activity.kind == GRIND and not facts.model.jobs[name].product.meal:
                unit, start = activity.unit, start - USUAL_LEAD_MINUTES
            activity = replace(activity, unit=unit, start=start, end=end)
        yield activity
