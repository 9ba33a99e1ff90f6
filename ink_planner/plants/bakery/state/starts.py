"""When each batch began: marks hold, and assumed starts give way to them and to stoppages."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from ink_planner.plants.bakery.plant.model import FOREVER, HALF_SECOND, Batch, Model, to_ticks
from ink_planner.plants.bakery.state.flow import Flow
from ink_planner.plants.bakery.state.stoppages import RunningLine, Stoppage
from ink_planner.plants.bakery.timing.timeline import running_time

# Marks may squeeze a batch's dispensing to this share of its usual time. With less room, an
# unmarked batch is taken to have gone behind the marked one.
LEAST_SHARE = 0.5


@dataclass(frozen=True, slots=True)
class Slot:
    """A batch as the plan so far has it."""

    batch: Batch
    start: int  # FOREVER if the plan has none
    belt: str
    notice: int | None
    loose: bool = False  # its end is newly marked, and says when it started
    first_start: int | None = None  # as it was planned, before any mark


@dataclass(frozen=True)
class Past:
    """All that it takes to go through the batches that may have begun."""

    model: Model
    stoppages: Sequence[Stoppage]
    slots: Sequence[Slot]  # in the order of the plan so far
    now: int
    since: int  # an assumed start before this stands, unless a marked batch takes its place
    cancelled: Mapping[str, int] = field(default_factory=dict)

    def line(self) -> RunningLine:
        """The line with every batch that has begun."""
        starts = {s.batch.name: self._marked_start(s) for s in self.slots if s.batch.marked}
        line = self._run(starts, {})
        flows = {flow.batch.name: flow for flow in line.flows}
        streams = {}
        for slot in self.slots:
            name = slot.batch.name
            if name in flows and (late := _lateness(line.model, flows[name])):
                shift = self._shift(slot, starts, late) if slot.loose else 0
                starts[name] += shift
                streams[name] = round(flows[name].tact * slot.batch.boards) + late - shift
        return self._run(starts, streams) if streams else line

    def _marked_start(self, slot: Slot) -> int:
        batch = slot.batch
        if batch.started is not None:
            return slot.start if abs(slot.start - batch.started) < HALF_SECOND else batch.started
        assert batch.done is not None
        in_time = slot.start < self.now and slot.start <= batch.done
        return slot.start if in_time else batch.done - batch.alone

    def _shift(self, slot: Slot, starts: Mapping[str, int], late: int) -> int:
        """Boards never wait on a running line, so a batch that ends late has started late."""
        start, stream = starts[slot.batch.name], slot.batch.stream
        assert slot.batch.done is not None
        if late < -LEAST_SHARE * stream:
            return min(0, slot.batch.done - slot.batch.alone - start)
        if late < 0:
            return 0 if slot.first_start is None else max(late, min(0, slot.first_start - start))
        stood = (s.stop.start for s in self.stoppages if s.stop.end > start)
        marked = (other - stream for other in starts.values() if other > start)
        limits = [*marked, *(moment - 1 for moment in stood)]
        return max(0, min([late, *(limit - start for limit in limits)]))

    def _run(self, starts: Mapping[str, int], streams: Mapping[str, int]) -> RunningLine:
        line = RunningLine(self.model, self.stoppages)
        turn = {slot.batch.name: place for place, slot in enumerate(self.slots)}
        marked = sorted(
            (s for s in self.slots if s.batch.marked), key=lambda s: starts[s.batch.name]
        )
        assumed = [s for s in self.slots if not s.batch.marked and s.start < self.now]
        since = self.since
        while marked or assumed:
            limit = starts[marked[0].batch.name] if marked else FOREVER
            slot = assumed[0] if assumed else None
            if slot and any(turn[each.batch.name] < turn[slot.batch.name] for each in marked):
                slot = None  # it stays behind a marked batch that was ahead of it
            if slot and slot.start >= since:
                slot = _retimed(line, slot)
            start = slot.start if slot else FOREVER
            if line.step(min(start, limit, self.now)):
                continue
            if slot and start >= self.cancelled.get(slot.batch.name, FOREVER + 1):
                del assumed[0]
            elif slot and start < self.now and self._fits(slot, limit):
                del assumed[0]
                line.put(self._flow(slot, slot.batch.stream, limit))
            elif not marked:
                break
            elif not line.step(limit):
                slot = replace(marked.pop(0), start=limit)
                since = min(since, assumed[0].start) if start < limit else since
                limit = starts[marked[0].batch.name] if marked else FOREVER
                line.put(self._flow(slot, streams.get(slot.batch.name, slot.batch.stream), limit))
        while line.step(FOREVER):
            pass
        return line

    def _fits(self, slot: Slot, limit: int) -> bool:
        room = self._room(slot.start, limit)
        return slot.start < limit and room >= LEAST_SHARE * slot.batch.stream

    def _room(self, start: int, limit: int) -> int:
        """For how long the dispenser runs. That is no limit to a batch that is scrapped first."""
        model = self.model
        cleared = any(
            start <= to_ticks(entry.at) <= limit
            for stoppage in self.stoppages
            if not stoppage.diverts(model)
            for entry in stoppage.clearings
        )
        if cleared or limit == FOREVER:
            return FOREVER
        return running_time(model.standstills[model.dispenser], start, limit)

    def _flow(self, slot: Slot, stream: int, limit: int) -> Flow:
        """`limit` is when the next marked batch takes the dispenser."""
        batch = slot.batch
        least = round(LEAST_SHARE * batch.stream)
        room = self._room(slot.start, limit)
        stream = max(least, min(stream, room if room >= least else batch.stream))
        tact = batch.recipe.tact if stream == batch.stream else stream / batch.boards
        return Flow(batch, slot.start, slot.belt, slot.notice, tact)


def _retimed(line: RunningLine, slot: Slot) -> Slot:
    """As planned if the line could take it then, or else as soon as it could."""
    start, timeline = max(slot.start, line.moment), line.timeline
    if timeline.start_on(slot.belt, slot.batch, start, slot.notice) <= slot.start + HALF_SECOND:
        return slot
    start, belt = timeline.opening(slot.batch, start, slot.notice)
    return replace(slot, start=start, belt=belt)


def _lateness(model: Model, flow: Flow) -> int:
    """By how much a marked end is later than the line would have it, where that tells anything."""
    if flow.batch.done is None or flow.cuts or flow.spills:
        return 0
    late = flow.batch.done - max(visit.last_exit for visit in flow.unmarked_visits(model))
    return late if HALF_SECOND <= abs(late) < FOREVER // 2 else 0
