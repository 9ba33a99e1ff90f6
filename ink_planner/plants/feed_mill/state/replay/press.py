"""One press's past: marked jobs at their times, and assumed jobs in the gaps between them."""

import math
from collections import deque
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise

from ink_planner.core.plan import Activity
from ink_planner.plants.feed_mill.plant import durations
from ink_planner.plants.feed_mill.plant.model import (
    COOLER,
    DIE_CHANGE,
    ON_PRESS,
    PRESS,
    RINSE,
    TOLERANCE,
    Job,
    Product,
)
from ink_planner.plants.feed_mill.state.past import contents_after
from ink_planner.plants.feed_mill.state.replay.facts import Facts, as_known
from ink_planner.plants.feed_mill.state.replay.pressing import (
    Pressing,
    length_of,
    planned_parts,
    pressed_from,
    pressed_until,
)

OPENING = ""  # stands for the job before the plan's first


class PressReplay:
    """Marked jobs are timed at once. The others follow as the line delivers them."""

    def __init__(
        self, facts: Facts, press: str, marked: Sequence[str], assumed: Mapping[str, float]
    ) -> None:
        """`assumed` gives the moment before which each unmarked job did not start."""
        self.facts = facts
        self.press = press
        model = facts.model
        self.cooler = model.presses[press].cooler_seconds if press in model.presses else 0.0
        holds, running = contents_after(model, facts.plan.history.work)
        self.first_product = holds.get(press)
        self.first_running = press in running
        self.coolers: dict[str, Activity] = {}  # as planned, by the job before
        self.opens: dict[str, bool] = {}
        self._read_runs()
        self.timed: dict[str, Pressing] = {}
        self.sequence: list[Pressing] = []
        self._marked = deque(self._time_marked(marked))
        self._earliest = assumed
        self._assumed = deque(sorted(assumed, key=assumed.__getitem__))
        self._arrived: dict[str, tuple[float, float] | None] = {}

    def arrive(self, name: str, entry: float, loss: float) -> None:
        """A job is in its silo from `entry`, and emptied out at `loss` unless it has left."""
        self._arrived[name] = entry, loss
        if pressing := self.timed.get(name):
            _lose(pressing, loss)
        self._advance()

    def skip(self, name: str) -> None:
        """A job will not reach this press, so those behind it go on."""
        self._arrived[name] = None
        self._advance()

    def _read_runs(self) -> None:
        before, running = OPENING, self.first_running
        own = (a for a in self.facts.plan.activities if a.unit == self.press)
        for activity in sorted(own, key=lambda a: (a.start, a.end)):
            if activity.kind == COOLER:
                self.coolers[before] = activity
                running = False
            elif activity.kind == PRESS:
                self.opens.setdefault(activity.batch, not running)
                before, running = activity.batch, True

    def _length(self, job: Job) -> float:
        return length_of(self.facts, job, self.press, opens=self.opens.get(job.name, True))

    def _time_marked(self, names: Sequence[str]) -> list[Pressing]:
        facts, timed = self.facts, list[Pressing]()

        def moment(name: str) -> tuple[float, bool, float]:
            started, done = facts.model.marks[name]
            return (
                facts.model.marks[name].first.time,
                bool(started),
                done.time if done else math.inf,
            )

        for name in sorted(names, key=moment):
            job = facts.model.jobs[name]
            planned = planned_parts(facts, name, self.press)
            start = facts.mark(name, 0, planned[0][0] if planned else None)
            done = facts.mark(name, 1, planned[-1][1] if planned else None)
            if done is None:
                assert start is not None
                pressing = pressed_from(facts, job, self.press, start, self._length(job))
            else:
                if start is None:
                    start = self._start_for(job, done, timed[-1] if timed else None)
                pressing = pressed_until(facts, job, self.press, min(start, done), done)
            if timed and not facts.model.marks[timed[-1].job.name].done:
                timed[-1].end_at(pressing.start)
            self.timed[name] = pressing
            timed.append(pressing)
        return timed

    def _start_for(self, job: Job, done: float, before: Pressing | None) -> float:
        """Of a job that is only marked done: as planned, if that leaves it half of its time."""
        planned = planned_parts(self.facts, job.name, self.press)
        length = self._length(job)
        settled = planned and abs(planned[-1][1] - done) < 1
        if planned and (settled or planned[0][0] <= done - length / 2):
            start = planned[0][0]
        else:
            start = done - length
        if before is None:
            return start
        if self.facts.model.marks[before.job.name].done:
            return max(start, before.end) if before.end < done else start
        return max(start, min(before.end, (before.start + done) / 2))

    def _advance(self) -> None:
        while self._assumed and self._assumed[0] in self._arrived:
            name = self._assumed.popleft()
            if arrival := self._arrived[name]:
                self._assume(self.facts.model.jobs[name], *arrival)

    def _assume(self, job: Job, entry: float, loss: float) -> None:
        """Before the next marked job if half of it fits there, or else after that."""
        while True:
            start = self._start_of(job, entry)
            if self._marked and start >= self._marked[0].start:
                self.sequence.append(self._marked.popleft())
                continue
            if start >= loss:
                return
            pressing = pressed_from(self.facts, job, self.press, start, self._length(job))
            _lose(pressing, loss)
            if self._marked and pressing.end > self._marked[0].start + TOLERANCE:
                if pressing.share_by(self._marked[0].start) < 0.5 or math.isinf(pressing.end):
                    self.sequence.append(self._marked.popleft())
                    continue
                pressing.end_at(self._marked[0].start)
            self.timed[job.name] = pressing
            self.sequence.append(pressing)
            return

    def _start_of(self, job: Job, entry: float) -> float:
        facts, earliest = self.facts, self._earliest[job.name]
        free = max((pressing.end for pressing in self.sequence[-3:]), default=-math.inf)
        if earliest < facts.since and max(free, entry) <= earliest + TOLERANCE:
            return earliest
        last = self.sequence[-1] if self.sequence else None
        lead = sum(self._changeover(last, job).values())
        if last and self._closes(last, job):
            free = facts.clear(self.press, free, self.cooler) + self.cooler
        begin = max(earliest - lead, job.press_from - lead, free, entry)
        if begin < earliest - lead + TOLERANCE:
            begin = earliest - lead
        return facts.clear(self.press, begin, lead + 1, lead + self._length(job)) + lead

    def _product_of(self, last: Pressing | None) -> Product | None:
        return last.job.product if last else self.first_product

    def _closes(self, last: Pressing | None, following: Job | None) -> bool:
        """Whether the cooler is emptied after `last`."""
        before = self._product_of(last)
        if before is None or not (last or self.first_running):
            return False
        changes = following is not None and following.product.name != before.name
        return changes or (last.job.name if last else OPENING) in self.coolers

    def _changeover(self, last: Pressing | None, job: Job) -> dict[str, float]:
        model, before = self.facts.model, self._product_of(last)
        return {
            RINSE: model.rinse(ON_PRESS, before, job.product),
            DIE_CHANGE: durations.die_change(model, before, job.product),
        }

    def record(self, silos: Mapping[str, str]) -> tuple[list[Activity], set[str]]:
        """The activities that have begun, and the jobs that they finish."""
        everything = [*self.sequence, *self._marked]
        activities: list[Activity] = []
        finished = set()
        begun: list[Pressing] = []
        for pressing in everything:
            changeover = list(self._changing(begun[-1] if begun else None, pressing))
            taken_up = changeover[0].start * 60 if changeover else pressing.start
            if taken_up < self.facts.now - 1e-4 or pressing.job.name in self.facts.model.marks:
                parts = list(self._parts(pressing, silos.get(pressing.job.name, "")))
                activities += (*changeover, *parts)
                if len(parts) == len(pressing.parts) and pressing.end < math.inf:
                    finished.add(pressing.job.name)
                begun.append(pressing)
        for last, following in pairwise((None, *begun, None)):
            if last is None or last.job.name in finished:
                activities += self._cooling(last, following, activities)
        return activities, finished

    def _parts(self, pressing: Pressing, silo: str) -> Iterator[Activity]:
        facts, job = self.facts, pressing.job
        planned = [a for a in facts.traces[job.name].pressings if a.unit == self.press]
        ways = facts.model.routes_of(self.press, job.product)
        for place, (start, end) in enumerate(pressing.parts):
            if place and start >= facts.now - 1e-4:
                return
            usual = {"conveyor": ways[0].conveyor} if ways else {}
            known = planned[min(place, len(planned) - 1)].details if planned else usual
            details = {**known, "kg": job.kg, "silo": silo}
            yield facts.activity(PRESS, self.press, start, end, job, **details)

    def _changing(self, last: Pressing | None, pressing: Pressing) -> Iterator[Activity]:
        """Just before the job, and squeezed where a mark leaves less time."""
        facts, job = self.facts, pressing.job
        trace = facts.traces[job.name]
        planned = planned_parts(facts, job.name, self.press)
        free = last.end if last else -math.inf
        unmoved = planned and abs(planned[0][0] - pressing.start) < TOLERANCE
        if (
            unmoved
            and free <= trace.taken_up * 60 + TOLERANCE
            and trace.taken_up * 60 < facts.since
        ):
            yield from (a for a in trace.changeover if a.start >= trace.taken_up)
            return
        steps = self._changeover(last, job)
        start = pressing.start - sum(steps.values())
        for kind, seconds in steps.items():
            if seconds and start + seconds > free + TOLERANCE:
                details = {"die": job.product.die} if kind == DIE_CHANGE else {}
                begin = max(start, free)
                yield facts.activity(kind, self.press, begin, start + seconds, job, **details)
            start += seconds

    def _cooling(
        self, last: Pressing | None, following: Pressing | None, work: Sequence[Activity]
    ) -> list[Activity]:
        facts = self.facts
        planned = self.coolers.get(last.job.name if last else OPENING)
        if not (planned or (last and self._closes(last, following.job if following else None))):
            return []
        free = last.end if last else -math.inf
        was_free = planned_parts(facts, last.job.name, self.press) if last else []
        unmoved = not last or (was_free and abs(was_free[-1][1] - free) < TOLERANCE)
        if not planned and unmoved and following and following.start < facts.since:
            return []  # a mark left no time for it, or it has been filed
        start = planned.start * 60 if planned and unmoved else free
        end = planned.end * 60 if planned and unmoved else start + self.cooler
        if end >= facts.since:
            start = facts.clear(self.press, start, self.cooler)
            end = start + self.cooler
        limit = math.inf
        if following:
            limit = min(a.start for a in work if a.batch == following.job.name) * 60
            if end > limit + TOLERANCE:
                start = free if last else min(start, limit)
                end = start + self.cooler
            end = min(end, limit)
        if start > end + TOLERANCE or start >= facts.now - 1e-4:
            return []
        known = [planned.start, planned.end] if planned else []
        product = self._product_of(last)
        recipe = planned.recipe if planned else product.name if product else ""
        first, final = as_known(start, known), as_known(end, known)
        return [Activity(COOLER, self.press, first, max(first, final), recipe=recipe)]


def _lose(pressing: Pressing, loss: float) -> None:
    if loss < math.inf and pressing.end >= loss - TOLERANCE:
        pressing.end_at(loss)
        pressing.lost = True
