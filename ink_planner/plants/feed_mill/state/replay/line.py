"""The line's past: assumed grinding gives way to stops, to marks and to silos without room."""

import math
from bisect import insort
from collections import defaultdict, deque
from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace

from ink_planner.plants.feed_mill.plant import durations
from ink_planner.plants.feed_mill.plant.model import MILL, ON_LINE, TOLERANCE, Job
from ink_planner.plants.feed_mill.state.replay.facts import AS_PLANNED, Facts
from ink_planner.plants.feed_mill.state.replay.passes import Pass, planned_pass, timed_pass
from ink_planner.plants.feed_mill.state.replay.silos import Silos, Stored

LONGEST_BLOCK = 20 * 60  # a job waits this long in mixer 2 for its silo, and is then set aside


@dataclass
class Waiting:
    """A job that may have been ground."""

    job: Job
    press: str  # MILL for meal
    silo: str
    earliest: float
    planned: Pass | None  # only if that begins at `earliest`


class LineReplay:
    """Each press's jobs keep their order, but may be passed by those of other presses."""

    def __init__(self, facts: Facts, silos: Silos, waiting: Collection[Waiting]) -> None:
        self.facts = facts
        self.silos = silos
        self.passes: list[Pass] = []
        self.in_the_way: set[str] = set()  # assumed to lie where a marked job must have been
        self._marked: list[Waiting] = []
        self._queues: dict[str, deque[Waiting]] = defaultdict(deque)
        for each in sorted(waiting, key=lambda each: each.earliest):
            marked = each.job.name in facts.model.marks
            (self._marked if marked else self._queues[each.press]).append(each)

    def run(self) -> None:
        while True:
            heads = (queue[0] for queue in self._queues.values() if queue)
            head = min(heads, key=lambda each: each.earliest, default=None)
            if self._marked and (head is None or self._comes_first(self._marked[0], head)):
                self._take_marked(self._marked.pop(0))
            elif head:
                self._take_assumed(head)
            else:
                return

    @property
    def _last(self) -> Pass | None:
        return self.passes[-1] if self.passes else None

    def _last_is_as_planned(self) -> bool:
        last = self._last
        planned = last and planned_pass(self.facts, last.job)
        return bool(last and planned and abs(planned.blend_end - last.blend_end) < TOLERANCE)

    def _comes_first(self, marked: Waiting, assumed: Waiting) -> bool:
        """An assumed job stays ahead of a marked one only if half of its grinding fits."""
        if marked.planned and assumed.planned and assumed.earliest < self.facts.since:
            return marked.earliest <= assumed.earliest
        start = max(assumed.earliest, self._last.mill_end if self._last else -math.inf)
        return marked.earliest <= start + durations.in_mill(self.facts.model, assumed.job) / 2

    def _timed(self, each: Waiting, start: float) -> Pass:
        """The planned pass where it still fits, or was over before the news."""
        facts, planned, last = self.facts, each.planned, self._last
        if planned and abs(planned.start - start) < TOLERANCE:
            fits = last is None or (
                last.mix_end <= planned.mix_start + TOLERANCE
                and last.blend_end <= planned.blend_start + TOLERANCE
            )
            fits |= planned.start < facts.since and self._last_is_as_planned()
            retold = each.job.product.meal and each.job.name in facts.revision.remarked
            if planned.blend_end < facts.since or (fits and not retold):
                return planned
        return replace(timed_pass(facts.model, each.job, start, last), silo=each.silo)

    # Assumed jobs

    def _take_assumed(self, each: Waiting) -> None:
        facts, queue, name = self.facts, self._queues[each.press], each.job.name
        planned = each.planned
        under_way = planned is not None and planned.start - planned.rinse < facts.since
        under_way &= self._last is None or self._last.mill_end <= each.earliest + TOLERANCE
        timed = self._timed(each, each.earliest if under_way else self._start_of(each))
        begin = timed.start - timed.rinse
        called_off = min(facts.cancelled.get(name, math.inf), facts.rejected.get(name, math.inf))
        if not begin < min(called_off, facts.now) - 1e-4:
            queue.popleft()
            if called_off == math.inf:
                queue.clear()
            elif each.press != MILL:
                self.silos.presses[each.press].skip(name)
            return
        if each.press == MILL:
            self.passes.append(timed)
        elif placed := self._with_room(each, timed, under_way=under_way):
            self._deliver(each, placed)
        else:
            room = self.silos.room(timed.silo, each.job, timed.entry)
            lead = timed_pass(facts.model, each.job, 0, None).entry
            later = max(room - lead, timed.start + 1)
            for other in queue:
                if other.earliest < later:
                    other.earliest, other.planned = later, None
            if later >= facts.now:
                queue.clear()
            return
        queue.popleft()

    def _start_of(self, each: Waiting) -> float:
        model, last = self.facts.model, self._last
        rinse = model.rinse(ON_LINE, last.job.product if last else None, each.job.product)
        release = each.job.release if each.job.release > 0 else -math.inf
        start = max(each.earliest, release, last.mill_end + rinse if last else -math.inf)
        if start < each.earliest + TOLERANCE:
            start = each.earliest
        length = timed_pass(model, each.job, start, last).blend_end - start
        return min(self.facts.clear(MILL, start - rinse, 0, rinse + length) + rinse, 1e12)

    def _with_room(self, each: Waiting, timed: Pass, *, under_way: bool) -> Pass | None:
        """The pass with a silo that takes it, or set aside. None if it was not ground so soon."""
        facts, job = self.facts, each.job
        settled = timed.entry < facts.since and job.name not in facts.revision.remarked
        if timed.set_aside and (settled or not timed.silo):
            return timed
        timed = replace(timed, set_aside=False)
        if facts.loss(job.name, each.press, timed.start - timed.rinse) <= timed.entry:
            return replace(timed, set_aside=True)
        if timed.silo not in facts.model.silos:
            return replace(timed, set_aside=timed.entry > facts.now)
        if timed.entry < facts.since:
            return timed
        others = facts.model.presses[each.press].silos if under_way else ()
        room = {silo: self.silos.room(silo, job, timed.entry) for silo in (timed.silo, *others)}
        silo = min(room, key=room.__getitem__)
        wait = room[silo] - timed.entry
        if wait <= TOLERANCE:
            return replace(timed, silo=silo)
        if under_way and wait <= LONGEST_BLOCK:
            return replace(timed, silo=silo, entry=room[silo], blend_end=timed.blend_end + wait)
        stops = facts.model.stops(each.press)
        if under_way and any(timed.start < stop.start <= timed.entry for stop in stops):
            return replace(timed, set_aside=True)
        return None

    def _deliver(self, each: Waiting, timed: Pass) -> None:
        self.passes.append(timed)
        if timed.set_aside:
            self.silos.presses[each.press].skip(each.job.name)
            return
        loss = self.facts.loss(each.job.name, each.press, timed.start - timed.rinse)
        self.silos.enter(Stored(each.job, timed.silo, each.press, timed.entry, loss))

    # Marked jobs

    def _take_marked(self, each: Waiting) -> None:
        if each.press == MILL:
            timed = self._timed(each, each.earliest)
            done = self.facts.mark(each.job.name, 1, timed.blend_end)
            self.passes.append(timed if done is None else timed.ending(max(done, timed.start)))
            return
        deadline = self.silos.presses[each.press].timed[each.job.name].start
        timed = self._by_deadline(each, deadline)
        known = self.facts.model.presses.get(each.press)
        if known is None or (timed is each.planned and timed.entry < self.facts.since):
            self._deliver(each, replace(timed, silo=each.silo, set_aside=False))
            return
        silos = sorted(known.silos, key=lambda silo: silo != each.silo)
        room = {silo: self.silos.room(silo, each.job, timed.entry) for silo in silos}
        in_time = (silo for silo in silos[:1] if room[silo] <= deadline + TOLERANCE)
        silo = next(in_time, min(room, key=room.__getitem__))
        later = min(room[silo], deadline) - timed.entry
        if later > 1:
            each.earliest, each.planned = timed.start + later, None
            insort(self._marked, each, key=lambda other: other.earliest)
            return
        if room[silo] > timed.entry + 1:
            silo = self._cleared(silos, each.job, timed.entry)
        self._deliver(each, replace(timed, silo=silo, set_aside=False))

    def _by_deadline(self, each: Waiting, deadline: float) -> Pass:
        """The job was in its silo when its press started it."""
        last = self._last
        start = each.earliest
        if last and not (each.planned and start < self.facts.since):
            start = max(start, last.mill_end)
        timed = self._timed(each, start)
        if timed.entry > deadline + AS_PLANNED:
            alone = timed_pass(self.facts.model, each.job, 0, None)
            timed = alone.moved(min(start, deadline - alone.entry))
        return timed if timed is each.planned else replace(timed, implied=True)

    def _cleared(self, silos: list[str], job: Job, entry: float) -> str:
        """The silo in which the least is in the way. What is only assumed to be there is noted."""
        marks: Mapping[str, object] = self.facts.model.marks

        def blockers(silo: str) -> list[Job]:
            inside = [stored.job for stored in self.silos.inside(silo, entry)]
            others = [other for other in inside if other.product.name != job.product.name]
            return others or [other for other in inside if other.name not in marks][-1:] or inside

        def is_assumed(other: Job) -> bool:
            return other.name not in marks and any(p.job is other for p in self.passes)

        silo = min(silos, key=lambda s: (not all(map(is_assumed, blockers(s))), len(blockers(s))))
        if all(map(is_assumed, blockers(silo))):
            self.in_the_way |= {other.name for other in blockers(silo)}
        return silo
