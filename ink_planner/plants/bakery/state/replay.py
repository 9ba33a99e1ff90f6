"""What has happened on the line up to now, by the journal and else as planned."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import asdict, replace

from ink_planner.core.plan import Activity, Plan
from ink_planner.core.running.floor import Replayed, Revision
from ink_planner.core.running.journal import cancellations, in_force
from ink_planner.plants.bakery.plant.event_types import REMAKE
from ink_planner.plants.bakery.plant.model import (
    CHANGEOVER,
    FOREVER,
    HALTS,
    LOSSES,
    PASSAGE,
    POSITIONS,
    TICKS,
    Batch,
    Loss,
    Model,
    Stop,
    to_ticks,
)
from ink_planner.plants.bakery.state.remarks import on_overlaps, on_remakes, on_spoilage
from ink_planner.plants.bakery.state.running_model import running_model
from ink_planner.plants.bakery.state.starts import Past, Slot
from ink_planner.plants.bakery.state.stoppages import Stoppage, stoppages_of
from ink_planner.plants.bakery.state.turns import in_turn
from ink_planner.plants.bakery.state.workload import (
    activities_of,
    preparation,
    recorded_runs,
    seen_locks,
)
from ink_planner.plants.bakery.timing.timeline import Run, Timeline


def replay(plant: Model, plan: Plan, revision: Revision) -> Replayed:
    """Batches that were off the line before anything new happened stay as they are recorded."""
    model, since = running_model(plant, plan), to_ticks(revision.since)
    runs = recorded_runs(model, plan).runs
    # A plan of format 1 has not counted what its stoppages spoilt.
    count = _settled(runs, since, revision.remarked) if LOSSES in plan.details else 0
    settled = Timeline(model)
    for run in runs[:count]:
        settled.add(run.batch, run.notice, run.visits)
    slots = _slots(model, plan, runs, revision)
    slots = [slot for slot in slots if slot.batch.name not in {r.batch.name for r in runs[:count]}]
    stoppages = list(stoppages_of(model, plan.events))
    first = min((min(slot.start, since) for slot in slots), default=FOREVER)
    halts = tuple(halt for halt in model.halts if halt.end <= since)
    line = Past(
        replace(model, state=settled.last, halts=halts),
        [stoppage for stoppage in stoppages if not count or stoppage.stop.end > first - TICKS],
        slots,
        to_ticks(plan.now),
        since,
        {name: to_ticks(moment) for name, moment in cancellations(plan.events).items()},
    ).line()
    begun = [*settled.runs, *line.timeline.runs]
    found = {flow.batch.name: flow.loss(line.model) for flow in line.flows}
    losses = _losses(plan, begun, found, stoppages)
    names = {run.batch.name for run in begun}
    waiting = in_turn([slot for slot in slots if slot.batch.name not in names], revision.undone)
    seen = seen_locks(plan)
    lifted = seen.keys() - model.table_locks.keys()
    details = {
        **plan.details,
        **preparation(plan, [(slot.batch.recipe, slot.notice) for slot in waiting[:1]]),
        HALTS: _joined(line.model.halts, model.stops),
        LOSSES: _to_json(plan, losses),
        POSITIONS: {name: place for name, place in seen.items() if name not in lifted},
    }
    changeovers = (a for a in plan.activities if a.kind == CHANGEOVER and a.start < plan.now)
    past = replace(
        plan,
        activities=(*(activity for run in begun for activity in activities_of(run)), *changeovers),
        pins=tuple(pin for pin in plan.pins if pin.batch not in lifted),
        details=details,
    )
    return Replayed(
        past,
        tuple(_intent(model, slot.batch) for slot in waiting),
        frozenset(behind_running(begun, 0)),
        {name: loss.boards for name, loss in losses.items() if loss.boards},
        (
            *on_spoilage(model, losses),
            *on_remakes(plan, losses),
            *on_overlaps(begun, revision.remarked),
        ),
    )


def reach(plant: Model, plan: Plan, revision: Revision) -> float:
    """A batch of which only the end is marked may have started long before it was to."""
    batches = running_model(plant, plan).batches if revision.remarked else {}
    starts = (
        (batch.done - batch.alone) / TICKS
        for name in revision.remarked
        if (batch := batches.get(name)) and batch.done is not None and batch.started is None
    )
    return min([revision.since, *starts])


def behind_running(runs: Sequence[Run], moment: int) -> list[str]:
    """The batches from the first that is still on the line. One that overtook it stays with it."""
    first = next((n for n, run in enumerate(runs) if run.end > moment), len(runs))
    return [run.batch.name for run in runs[first:]]


def _settled(runs: Sequence[Run], since: int, remarked: Collection[str]) -> int:
    touched = (n for n, run in enumerate(runs) if run.end >= since or run.batch.name in remarked)
    return next(touched, len(runs))


def _slots(model: Model, plan: Plan, runs: Sequence[Run], revision: Revision) -> list[Slot]:
    assert plan.register
    planned = {run.batch.name: run for run in runs}
    held = {each.batch for each in plan.held}
    slots = []
    for name in dict.fromkeys((*planned, *model.batches)):
        batch, record, run = model.batches[name], plan.register.batch[name], planned.get(name)
        start = run.start if run else FOREVER
        needless = record.remake_of or plan.register.order[record.order].void
        if name in revision.restored and (run or name in held or not needless):
            start = to_ticks(revision.restored[name].start)
        loose = name in revision.remarked and batch.started is None
        first_start = to_ticks(record.planned[1]) if record.planned else None
        belt = run.belt if run else model.belts[0]
        slots.append(Slot(batch, start, belt, run.notice if run else None, loose, first_start))
    return sorted(slots, key=lambda slot: slot.start)


def _intent(model: Model, batch: Batch) -> Activity:
    """Only the order of these counts."""
    return Activity(PASSAGE, model.dispenser, 0, 0, batch.name, batch.recipe.name)


def _losses(
    plan: Plan, runs: Iterable[Run], found: Mapping[str, Loss], stoppages: Sequence[Stoppage]
) -> dict[str, Loss]:
    """Spoilt boards count as good until an entry asks for them to be made again."""
    asked = {event.values["batch"] for _, event in in_force(plan.events, REMAKE)}
    stops = [stoppage.stop for stoppage in stoppages if stoppage.remake]
    losses = {}
    for run in runs:
        name = run.batch.name
        loss = found.get(name, run.batch.loss)
        remake = name in asked or any(s.start < run.end and s.end > run.start for s in stops)
        losses[name] = replace(loss, remade=loss.spoilt if remake else 0)
    return losses


def _to_json(plan: Plan, losses: Mapping[str, Loss]) -> dict[str, Mapping[str, int]]:
    """With those of filed batches, which a late report may bring back."""
    assert plan.register
    filed = {batch.name for batch in plan.register.batches if batch.filed}
    kept = {name: loss for name, loss in plan.details.get(LOSSES, {}).items() if name in filed}
    return kept | {name: asdict(loss) for name, loss in losses.items() if loss != Loss()}


def _joined(halts: Iterable[Stop], stops: Sequence[Stop]) -> list[list[object]]:
    """Each halt once, as JSON. Those before the oldest stop that is still known are let go."""
    oldest = min((stop.start for stop in stops), default=FOREVER)
    joined: list[Stop] = []
    for halt in sorted(halts, key=lambda halt: (halt.unit, halt.start)):
        if joined and joined[-1].unit == halt.unit and halt.start <= joined[-1].end:
            joined[-1] = replace(joined[-1], end=max(joined[-1].end, halt.end))
        elif halt.end > oldest:
            joined.append(halt)
    return [[halt.unit, halt.start / TICKS, halt.end / TICKS] for halt in joined]
