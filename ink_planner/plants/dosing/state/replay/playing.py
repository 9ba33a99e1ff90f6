"""Plays the batches' scripts in time order, up to now."""

import heapq
from collections import deque
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import count

from ink_planner.core.plan import Activity
from ink_planner.plants.dosing.plant import activities
from ink_planner.plants.dosing.plant.model import FOREVER, Model, to_seconds
from ink_planner.plants.dosing.plant.schema import CONTAINERS
from ink_planner.plants.dosing.state.replay.progress import Progress
from ink_planner.plants.dosing.state.replay.scripts import Cleanings, Work
from ink_planner.plants.dosing.state.replay.starting import begin_assumed, begin_marked, given_up_at
from ink_planner.plants.dosing.state.replay.units import Units, first_stop
from ink_planner.plants.dosing.state.replay.vessels import Turn

LOOK_AHEAD = 14 * 24 * 3600  # seconds past now in which a batch may finish outside the search


class Player:
    def __init__(self, model: Model, units: Units, since: int, now: int, emptied: set[str]) -> None:
        self.model = model
        self.units = units
        self.since = since
        self.now = now
        self.lost: set[str] = set()
        self.unfinished: set[str] = set()
        self._emptied = emptied
        self._limit = now  # work that starts from here on is left waiting
        self._queues: dict[str, deque[Turn]] = {}
        self._cleanings: dict[int, Cleanings] = {}
        self._played: set[int] = set()  # the `id` of each planned activity that has happened
        self._agenda: list[tuple[int, int, Progress, Work]] = []
        self._ties = count()
        self._waiting: list[tuple[Progress, Work, int]] = []  # with when the work is due

    def play(self, queues: Mapping[str, Sequence[Turn]], cleanings: dict[int, Cleanings]) -> None:
        self._queues = {vessel: deque(turns) for vessel, turns in queues.items()}
        self._cleanings = cleanings
        for key, each in list(cleanings.items()):
            if to_seconds(each.listed[0].start) < self.since:
                self.units.go_on_with(cleanings.pop(key).listed[0])
        for vessel in self._queues:
            self._begin_next(vessel)
        self._run()
        for batch, *_ in self._waiting:
            if batch.script.marked:
                self._show_start(batch, FOREVER)
        running = list(dict.fromkeys(batch for batch, *_ in self._waiting if batch.has_work))
        for batch in running:
            self._take_delays(batch, self.now)
        self.unfinished = {batch.script.batch.name for batch in running}
        self._clean_ahead()
        self._finish_out_of_hours(running)

    def _run(self) -> None:
        while self._agenda:
            moment, _, batch, work = heapq.heappop(self._agenda)
            self._serve(batch, work, moment)

    def _begin_next(self, vessel: str) -> None:
        """Behind a batch that has not run, only marked ones have."""
        queue, stalled = self._queues.get(vessel, deque()), False
        while queue:
            turn = queue.popleft()
            script, emptied = turn.script, vessel in self._emptied
            if script.begun:
                start = script.start
            elif script.marked:
                start = begin_marked(self.units, turn)
            elif stalled:
                continue
            elif (assumed := begin_assumed(self.units, turn, self.now, emptied=emptied)) is None:
                stalled = min(script.cancelled, script.rejected) == FOREVER
                continue
            else:
                start = assumed
            self._emptied.discard(vessel)
            given_up = given_up_at(script, start)
            deadline = max(start, turn.deadline) if turn.deadline <= given_up else FOREVER
            batch = Progress(self.model, script, start, deadline, given_up, self.now)
            batch.has_work = script.reached > -FOREVER
            batch.held_until = script.ready
            script.delays = [delay for delay in script.delays if delay[0] > start]
            script.shift += start - script.start
            self._next_step(batch, max(start, script.ready))
            return

    def _next_step(self, batch: Progress, ready: int) -> None:
        batch.step += 1
        if batch.step == len(batch.script.steps):
            self._finish(batch)
            return
        step = batch.script.steps[batch.step]
        if batch.step and batch.script.steps[batch.step - 1][0].operation.unattended:
            batch.opened = None
        leaves = batch.step == batch.inside and self._leave(batch)
        batch.open_work = len(step)
        for work in sorted(step, key=lambda w: (w.legs[0].start, w.legs[0].end) if w.legs else ()):
            self._put(batch, work, self._due(batch, work, ready))
        if leaves:
            self._played.add(id(batch.script.last))
            self._begin_next(batch.script.vessel)

    def _leave(self, batch: Progress) -> bool:
        """The batch goes into containers, unless it was lost in its vessel."""
        script = batch.script
        while script.delays and script.delays[0][0] < min(script.inside_until, self.now + 1):
            self._take_delays(batch, script.delays[0][0])
        if batch.given_up < script.inside_until + script.interrupted:
            return False
        batch.leave()
        return True

    def _due(self, batch: Progress, work: Work, ready: int) -> int:
        """When work is meant to start. It keeps a planned wait for a line, but not a pause."""
        script = batch.script
        if not work.legs:
            return max(ready, self.since)
        planned = to_seconds(work.legs[0].start)
        if work.under_way:
            return planned
        lag = work.lag
        if lag and (script.touched or script.shift) and self._is_pause(batch, work, planned):
            lag = 0
        due = min(ready + lag, planned + script.shift)
        if batch.hurried:
            seconds = self._seconds(batch, work, batch.planned_line(work))
            due = min(due, batch.deadline - batch.remaining(seconds))
        return max(ready, due, self.since)

    def _is_pause(self, batch: Progress, work: Work, planned: int) -> bool:
        lists = [self.units.closed, *batch.downtime(work, batch.planned_line(work))]
        return work.paused or first_stop(lists, planned - work.lag, planned) is not None

    def _put(self, batch: Progress, work: Work, moment: int) -> None:
        heapq.heappush(self._agenda, (moment, next(self._ties), batch, work))

    def _serve(self, batch: Progress, work: Work, moment: int) -> None:
        leg = work.legs[0] if work.legs else None
        if leg and work.under_way:
            work.under_way = False
            line = leg.unit if activities.is_on_line(leg) else None
            seconds = to_seconds(leg.end) - to_seconds(leg.start)
            if leg.details.get("cut"):
                seconds = max(seconds, self._seconds(batch, work, batch.planned_line(work)))
            self._do(batch, work, line, to_seconds(leg.start), seconds)
            return
        self._take_delays(batch, moment)
        line = self._line_for(batch, work, moment)
        seconds = self._seconds(batch, work, line)
        latest = batch.latest(moment, seconds)
        night = batch.script.staged and batch.closing(self.units.closed, moment, 0)
        if night and night[1] < batch.deadline:  # however early it was, nobody was there sooner
            latest = max(latest, night[1])
        clear = self._clear(batch, work, line, max(moment, batch.held_until), seconds)
        cleanings = self._preparation(batch, work, line)
        ready = to_seconds(cleanings[-1].end) if cleanings else self.units.free(line or "")
        start = self._clear(batch, work, line, max(clear, ready), seconds)
        delay = next((at for at, _ in batch.script.delays if at <= start), None)
        if batch.hurried and start > latest:  # the facts say that it did not wait so long
            start = min(max(moment, self.units.free(line or "")), latest)
            cleanings = self.units.squeezed(cleanings, start)
        elif batch.given_up <= min(start, self._limit):
            self._give_up(batch)
            return
        elif delay is not None:
            self._put(batch, work, delay)
            return
        elif start >= self._limit and not (batch.hurried or start == batch.script.started):
            self._waiting.append((batch, work, moment))
            return
        elif clear > moment or start > max(moment, ready):
            # It does not queue for its line while something else holds it up.
            self._put(batch, work, clear if clear > moment else start)
            return
        self.units.book_all(cleanings, self._cleanings.get(id(leg)))
        self._do(batch, work, line, start, seconds)

    def _swaps(self, work: Work, line: str | None) -> int:
        operation = work.operation
        return self.units.containers.swaps(line, operation.material, operation.kg * work.share)

    def _seconds(self, batch: Progress, work: Work, line: str | None) -> int:
        swaps, material = self._swaps(work, line), work.operation.material
        pause = swaps * self.model.materials[material].swap if material else 0
        return batch.seconds(work, line) + pause

    def _line_for(self, batch: Progress, work: Work, moment: int) -> str | None:
        """The planned line; without one, the line that gets it done first."""
        lines = batch.lines(work)
        if line := batch.planned_line(work):
            stop = first_stop([self.model.down(line)], moment, moment)
            if not (stop and stop[1] >= FOREVER and moment >= self.now):
                return line

        def end_on(line: str) -> int:
            cleanings = self._preparation(batch, work, line)
            ready = to_seconds(cleanings[-1].end) if cleanings else self.units.free(line)
            return self._clear(batch, work, line, max(moment, ready), lines[line]) + lines[line]

        return min(lines, key=end_on, default=None)

    def _preparation(self, batch: Progress, work: Work, line: str | None) -> list[Activity]:
        if not line:
            return []
        leg = work.legs[0] if work.legs and work.legs[0].unit == line else None
        planned = batch.script.planned_cleanings(self._cleanings.get(id(leg)))
        closed = batch.closed_for_cleaning(self.units.closed, self.units.free(line))
        content = work.operation.material or batch.script.batch.recipe
        return self.units.preparation(line, content, planned, closed)

    def _clear(
        self, batch: Progress, work: Work, line: str | None, start: int, seconds: int
    ) -> int:
        """The first start that hours, downtime and people allow. A stop may yet cut it short."""
        downtime = batch.downtime(work, line)
        while start <= self._limit:
            stop = first_stop(downtime, start, start)
            stop = stop or batch.closing(self.units.closed, start, batch.must_fit(start, seconds))
            later = stop[1] if stop else start
            if (later := self.units.people_free(later, seconds, work.operation.people)) == start:
                break
            start = later
        return start

    def _do(self, batch: Progress, work: Work, line: str | None, start: int, whole: int) -> None:
        script, seconds = batch.script, batch.paced(start, whole)
        end = start + seconds
        cut = min(self._cut(batch, work, line, start, seconds), max(start, batch.given_up))
        self._show_start(batch, start)
        operation = work.operation
        kg = operation.kg * work.share * (1 if cut >= end else (cut - start) / seconds)
        swaps = self.units.containers.swaps(line, operation.material, kg)
        activity = activities.work(
            script.batch, operation, script.vessel, line, start, min(end, cut), kg, swaps
        )
        if cut < end:
            activity = replace(activity, details={**activity.details, "cut": True})
        self.units.book(activity)
        script.reach(activity)
        batch.opened = start if batch.opened is None else batch.opened
        if cut >= end:
            self._played.update(map(id, work.legs))
            self._end_work(batch, end)
            return
        work.share *= (end - cut) / seconds
        self._played.update(map(id, work.legs[:1]))
        if len(work.legs) > 1:
            before = work.legs.pop(0)
            work.lag = to_seconds(work.legs[0].start) - to_seconds(before.end)
            work.paused = True
            self._put(batch, work, self._due(batch, work, cut))
        else:
            # The rest stays on its line.
            work.legs = [replace(activity, start=cut / 60, end=cut / 60)]
            self._put(batch, work, cut)

    def _end_work(self, batch: Progress, end: int) -> None:
        batch.open_work -= 1
        batch.step_end = max(batch.step_end, end)
        if batch.open_work:
            return
        if batch.script.interrupted and batch.given_up < FOREVER:  # the step stays unfinished
            self._finish(batch)
        else:
            self._next_step(batch, batch.step_end)

    def _cut(self, batch: Progress, work: Work, line: str | None, start: int, seconds: int) -> int:
        """When a stop ends the work early; FOREVER if none does, or the facts say otherwise."""
        moment, end = max(start, self.since), start + seconds
        if moment >= end:
            return FOREVER
        down = first_stop(batch.downtime(work, line), moment, end)
        stops = [s for s in (down, batch.closing(self.units.closed, moment, end - moment)) if s]
        if not stops:
            return FOREVER
        cut = max(moment, min(stops)[0])
        return FOREVER if cut == start or min(stops)[1] > batch.latest(cut, end - cut) else cut

    def _show_start(self, batch: Progress, first_work: int) -> None:
        """A batch that is marked started is in its vessel from then, even if it has to wait."""
        if not batch.has_work and batch.script.marked and first_work > batch.start:
            self._stand(batch, batch.start, batch.start)
        batch.has_work = True

    def _stand(self, batch: Progress, start: int, end: int) -> None:
        script, limit = batch.script, max(start, min(batch.deadline, batch.given_up))
        flags = {"cut": end > batch.given_up, activities.AFTER_VESSEL: batch.left}
        details = {"vessel": script.vessel} | {flag: True for flag in flags if flags[flag]}
        script.interrupted |= end > batch.given_up
        batch.has_work = True
        place = CONTAINERS if batch.left else script.vessel
        name, recipe = script.batch.name, script.batch.recipe
        minutes = start / 60, min(end, limit) / 60
        delay = Activity(activities.DELAY, place, *minutes, name, recipe, details)
        script.reach(delay)
        self.units.book(delay)

    def _take_delays(self, batch: Progress, moment: int) -> None:
        """Work under way goes on, and then the batch stands for as long as it runs late."""
        script = batch.script
        while script.delays and script.delays[0][0] <= moment:
            at, seconds = script.delays.pop(0)
            if at < min(batch.deadline, batch.given_up):
                self._show_start(batch, at)
                batch.held_until = max(at, script.reached) + seconds
                self._stand(batch, at, batch.held_until)

    def _give_up(self, batch: Progress) -> None:
        batch.script.interrupted = True
        batch.open_work -= 1
        if not batch.open_work:
            self._finish(batch)

    def _finish(self, batch: Progress) -> None:
        script = batch.script
        self._take_delays(batch, self.now)
        if script.marked:
            self._show_start(batch, FOREVER)
        if script.done is not None and script.reached < script.done:
            self._stand(batch, script.reached, script.done)
        batch.finished = not script.interrupted
        if lost := script.interrupted and batch.has_work and batch.given_up < FOREVER:
            self.lost.add(script.batch.name)
        if batch.left:
            return
        if lost:
            self.units.keep(script.vessel, batch.given_up)
        if script.done is not None:
            self._emptied.add(script.vessel)
        self._played.add(id(script.last))
        self._begin_next(script.vessel)

    def _clean_ahead(self) -> None:
        """Units were cleaned ahead for work that has not begun, once their last use was over."""
        waiting = [each for each in self._cleanings.values() if each.listed]
        busy = {
            batch.script.vessel for batch, *_ in self._waiting if batch.has_work and not batch.left
        }
        for each in sorted(waiting, key=lambda each: each.listed[0].start):
            unit, after = each.listed[0].unit, each.after
            over = after is None or id(after) in self._played or to_seconds(after.end) < self.since
            if over and unit not in busy and to_seconds(each.listed[0].start) < self.now:
                cleanings = self.units.as_planned(unit, each.listed, self.units.closed)
                self.units.book_all(c for c in cleanings if to_seconds(c.start) < self.now)

    def _finish_out_of_hours(self, running: Sequence[Progress]) -> None:
        """Settle the rest of each batch that the search could not finish.

        That is one that works on after closing, or in a vessel that has left the tables. What
        other running batches do until then is settled with it, as they share the lines.
        """
        units, vessels = self.units, self.model.vessels
        if not any(
            b.may_work_late(units.closed) or b.script.vessel not in vessels for b in running
        ):
            return
        past = len(units.booked)
        self._limit = self.now + LOOK_AHEAD
        self._queues = {}
        self.since = units.since = self.now
        for batch, work, due in self._waiting:
            if batch.has_work:
                self._put(batch, work, max(due, self.now))
        self._run()
        ahead = units.booked[past:]
        until = max(self.now - 1, *(b.settled_until(units.closed, ahead) for b in running))
        units.booked[past:] = [
            replace(activity, details={**activity.details, activities.SETTLED: True})
            for activity in ahead
            if to_seconds(activity.start) < until or to_seconds(activity.end) <= until
        ]
