"""When a batch entered its vessel, if it did, and when it was given up."""

from collections.abc import Sequence

from ink_planner.core.calendar import Span
from ink_planner.core.plan import Activity
from ink_planner.plants.dosing.plant.model import FOREVER, Model, to_seconds
from ink_planner.plants.dosing.state.replay.scripts import Script
from ink_planner.plants.dosing.state.replay.units import Units, first_stop
from ink_planner.plants.dosing.state.replay.vessels import Turn

# Where the crew has marked a vessel empty, and not yet its next batch started, a breakdown this
# soon after that batch's planned start finds nothing to scrap.
UNCONFIRMED_SECONDS = 15 * 60


def begin_marked(units: Units, turn: Turn) -> int:
    """Book the wash before a marked batch, in what time there was, and give the batch's start."""
    script = turn.script
    washes, ready = _washes(units, script)
    start = turn.latest_start
    if script.started is None:
        assert script.done is not None
        # It keeps its planned start where that leaves it most of its time.
        usual = script.start if script.start <= start else script.done - script.length - script.tail
        start = max(units.since, min(start, max(ready, usual)))
    units.book_all(units.squeezed(washes, start), script.washes)
    return start


def begin_assumed(units: Units, turn: Turn, now: int, *, emptied: bool) -> int | None:
    """The same without marks: as planned, or as soon after as could be. None if not by now."""
    script = turn.script
    washes, ready = _washes(units, script)
    start = max(script.start, ready)
    while start < now and (stop := _in_the_way(units.model, units.closed, script, start)):
        start = stop[1]
    if script.short or start >= min(now, script.cancelled, script.rejected):
        return None
    if start + turn.least_share * script.length > turn.deadline:
        return None
    if emptied and any(start < scrap <= start + UNCONFIRMED_SECONDS for scrap in script.scraps):
        return None
    units.book_all(washes, script.washes)
    return start


def _washes(units: Units, script: Script) -> tuple[list[Activity], int]:
    """Those that its vessel needs, and when the vessel is ready."""
    planned = script.planned_cleanings(script.washes)
    washes = units.preparation(script.vessel, script.batch.recipe, planned, units.closed)
    return washes, to_seconds(washes[-1].end) if washes else units.free(script.vessel)


def _in_the_way(model: Model, closed: Sequence[Span], script: Script, start: int) -> Span | None:
    """A stop that keeps the batch from starting then."""
    if stop := first_stop([model.down(script.vessel)], start, start):
        return stop
    if start != script.start or script.shift:
        end = start + (0 if model.batches_may_pause else script.opening - model.overtime)
        if stop := first_stop([closed], start, end):
            return stop
    stops = []
    for work in script.steps[0] if script.steps else ():
        line = work.legs[0].unit if work.legs else ""
        material = model.down(work.operation.material or "", material=True)
        if not (stop := first_stop([model.down(line), material], start, start)):
            return None
        stops.append(stop)
    return min(stops, key=lambda stop: stop[1], default=None)


def given_up_at(script: Script, start: int) -> int:
    """When a batch that started then was rejected or scrapped. One that is marked done was not."""
    if script.done is not None:
        return FOREVER
    scraps = (at for at in script.scraps if at > start or at == script.started)
    return max(start, min(script.rejected, next(scraps, FOREVER)))
