"""The plant's state now, by the journal and else as planned."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import combinations

from ink_planner.core.clock import span_label
from ink_planner.core.plan import Activity, Plan
from ink_planner.core.running.floor import Replayed, Revision, Stay
from ink_planner.core.running.recording import clash
from ink_planner.plants.ice_cream.plant.activities import (
    CLEANING,
    DRAIN,
    DUMP,
    FILL,
    MIX,
    RUN,
    end_of,
    kg_of,
    of_kind,
    start_of,
)
from ink_planner.plants.ice_cream.plant.durations import lead
from ink_planner.plants.ice_cream.plant.event_types import EVENT_TYPES
from ink_planner.plants.ice_cream.plant.model import (
    FOREVER,
    HOUR,
    MIX_PLANT,
    Model,
    in_tonnes,
    to_kg,
    to_seconds,
)
from ink_planner.plants.ice_cream.state.batches import with_amounts
from ink_planner.plants.ice_cream.state.flow import Flow
from ink_planner.plants.ice_cream.state.opening_mix import changed_lines, with_opening
from ink_planner.plants.ice_cream.state.turns import Doubts

NOTICEABLE = HOUR  # a batch that is assumed to have ended this much sooner is worth a remark


def stays_of(activities: Sequence[Activity]) -> dict[str, Stay]:
    """Each batch's time on its line, with any pauses."""
    stays: dict[str, Stay] = {}
    for run in activities:
        if run.kind == RUN:
            old = stays.get(run.batch, Stay(run.unit, run.start, run.end))
            stays[run.batch] = Stay(old.unit, min(old.start, run.start), max(old.end, run.end))
    return stays


def beginnings_of(activities: Sequence[Activity]) -> dict[str, float]:
    """When the first mix for each batch is started."""
    mixed = {mix.details["sublot"]: mix.start for mix in of_kind(activities, MIX)}
    fills = of_kind(activities, FILL)
    loads = {fill.details["load"]: mixed.get(fill.details["sublot"], fill.start) for fill in fills}
    moments = {name: stay.start for name, stay in stays_of(activities).items()}
    for drain in of_kind(activities, DRAIN):
        moment = loads.get(drain.details["load"], drain.start)
        moments[drain.batch] = min(moment, moments.get(drain.batch, moment))
    return moments


def reach(model: Model, plan: Plan, revision: Revision) -> float:
    """A mark is also about the mix of its batch, and about the batches that it displaces."""
    stays, since = stays_of(plan.activities), revision.since
    for event in (*revision.undone, *(event for event in plan.events if event.told == plan.now)):
        since = min(since, event.values.get("behind_from", since))
    names = (revision.remarked | revision.restored.keys()) & model.register.batch.keys()
    moments = [since]
    for name in names:
        batch, (started, done) = model.register.batch[name], model.marks.get(name, (None, None))
        if product := model.products.get(batch.item):
            lengths = (to_kg(batch.amount) * 60 / r.rate for r in product.routes.values())
            start = done.time - max(lengths, default=0) if done and not started else since
            largest = max(line.capacity for line in model.lines.values())
            moments.append(min(since, start) - lead(model, product, largest) / 60)
    touched = {name for name, stay in stays.items() if names and stay.end > since}
    moments += [a.start for a in plan.activities if a.kind in (MIX, RUN) and a.batch in touched]
    if changed_lines(model, plan):
        moments.append(model.begin / 60)
    loads = {fill.details["load"] for fill in of_kind(plan.activities, FILL)}
    orphans = (a for a in of_kind(plan.activities, DRAIN) if a.details["load"] not in loads)
    return min([*moments, *(drain.start for drain in orphans if drain.start >= 0)])


def replay(model: Model, plan: Plan, revision: Revision) -> Replayed:
    """`model` is the plan's running model. Raises InputError where two marks clash."""
    _check_marks(model, plan, revision)
    now, eased = to_seconds(plan.now), _eased(model, revision)
    doubts = Doubts(
        since=min(now, to_seconds(revision.since)),
        now=now,
        remarked=revision.remarked,
        restored=revision.restored,
        eased=eased,
        eased_from=min(eased.values(), default=-FOREVER),
    )
    flow = Flow(model, with_opening(model, plan), doubts)
    for run in of_kind(flow.plan.activities, RUN):
        if run.details.get("opening"):
            flow.batches.add_opening(run.batch, run.recipe)
    settled = flow.run()
    activities = _as_planned(plan, settled)
    activities += [a for a in of_kind(plan.activities, CLEANING) if start_of(a) < now]
    going = {name for name, stay in stays_of(activities).items() if stay.end > plan.now}
    going |= {held.batch for held in plan.held}
    going |= {line.last for line in flow.lines.values() if line.last in line.cut_short}
    going = {name for name in going if not model.is_done(name)}
    register = with_amounts(model, replace(plan, register=flow.batches.register()), settled, going)
    past = replace(plan, activities=tuple(activities), register=register, held=())
    staying = in_use(model, activities, 0, going)
    intent = tuple(_restored(item, revision.restored) for item in plan.activities)
    return Replayed(past, intent, frozenset(staying), notes=tuple(_notes(flow, plan)))


def _restored(item: Activity, stays: Mapping[str, Stay]) -> Activity:
    """A run that a mistaken report had moved is meant for its old line and place again."""
    if item.kind != RUN or item.batch not in stays:
        return item
    stay = stays[item.batch]
    return replace(item, unit=stay.unit, start=stay.start, end=stay.end)


def in_use(model: Model, activities: Sequence[Activity], at: float, going: set[str]) -> set[str]:
    """Batches that are `going` or have a tank in use at `at`, and all that share their mix."""
    moment = to_seconds(at)
    sources = {
        fill.details["load"]: fill.details["sublot"] or fill.details["load"]
        for fill in of_kind(activities, FILL)
    }
    sharing, busy = defaultdict(set), set(going)
    for item in of_kind(activities, MIX, FILL, DRAIN, DUMP):
        source = item.details.get("sublot") or sources.get(item.details["load"])
        sharing[source].add(item.batch)
        if (end_of(item) if item.kind == MIX else model.cleaned(item.unit, end_of(item))) > moment:
            busy.add(item.batch)
    while more := [names for names in sharing.values() if names & busy and names - busy]:
        busy.update(*more)
    return busy


def _eased(model: Model, revision: Revision) -> dict[str, int]:
    """From when each line turns out not to have been held up."""
    lifted = [(stop.unit, stop.start) for stop in revision.lifted]
    for event in revision.undone:
        start = event.values.get("behind_from", event.at)
        if event.withdrawn:
            lifted += [(unit, start) for unit in event.values.get("behind", ())]
    eased: dict[str, int] = {}
    for unit, start in lifted:
        for line in model.lines if unit == MIX_PLANT else [model.line_of.get(unit, unit)]:
            eased[line] = min(eased.get(line, FOREVER), to_seconds(start))
    return eased


def _as_planned(plan: Plan, activities: list[Activity]) -> list[Activity]:
    """A run that has gone as planned so far is still the planned one, with its unmixed rest."""
    planned = {(a.batch, a.unit, a.start): a for a in of_kind(plan.activities, RUN)}
    drains = {(a.batch, a.start, a.end) for a in of_kind(plan.activities, DRAIN)}
    drains_now = of_kind(activities, DRAIN)
    moved = {a.batch for a in drains_now if (a.batch, a.start, a.end) not in drains}

    def whole(run: Activity) -> Activity:
        old = planned.get((run.batch, run.unit, run.start), run)
        unmixed = run.end > plan.now and old.end > run.end and run.batch not in moved
        return old if unmixed else run

    return [whole(item) if item.kind == RUN else item for item in activities]


def _check_marks(model: Model, plan: Plan, revision: Revision) -> None:
    """A line runs one batch at a time."""
    stays: Mapping[str, Stay] = stays_of(plan.activities)
    by_line = defaultdict(list)
    for name, (started, done) in model.marks.items():
        line = (started and started.unit) or (stays[name].unit if name in stays else "")
        if line and (first := started or done) and (last := done or started):
            by_line[line].append((first.time, last.time, name, first.entry, last.entry))
    for line, spans in by_line.items():
        for one, other in combinations(sorted(spans), 2):
            concerned = one[2] in revision.remarked or other[2] in revision.remarked
            if concerned and other[0] < one[1] and (one[0], one[1]) != (other[0], other[0]):
                why = f"{line} cannot run {one[2]} and {other[2]} at the same time."
                raise clash(EVENT_TYPES, model.clock, plan.events, (one[4], other[3]), why)


def _notes(flow: Flow, plan: Plan) -> Iterator[str]:
    for line in flow.lines.values():
        for batch, (seconds, other) in line.squeezed.items():
            if seconds > NOTICEABLE and other in flow.doubts.remarked:
                kg = sum(
                    kg_of(drain) for drain in (*flow.drained, *line.drains) if drain.batch == batch
                )
                yield (
                    f"{batch} is taken to have made all its {in_tonnes(kg)} before {other}, "
                    f"{span_label(seconds / 60)} sooner than planned. If it made less, mark it "
                    "done with its tonnes."
                )
    for event in plan.events:
        if event.told == plan.now and not event.withdrawn:
            yield from event.values.get("unheeded", ())
