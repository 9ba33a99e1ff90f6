"""One batch as it goes through a replay: its steps, its hours, and how fast it must be."""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import takewhile

from ink_planner.core.calendar import Span
from ink_planner.core.plan import Activity
from ink_planner.plants.dosing.plant.activities import DELAY, UNATTENDED
from ink_planner.plants.dosing.plant.model import FOREVER, Model, Operation, to_seconds
from ink_planner.plants.dosing.state.replay.scripts import Script, Work
from ink_planner.plants.dosing.state.replay.units import first_stop

SLOWEST_SHARE = 0.5  # a batch with a deadline waits only while this much of its time is left
CLOSINGS_AHEAD = 30


@dataclass(slots=True, eq=False)
class Progress:
    model: Model
    script: Script
    start: int
    deadline: int  # to leave its vessel, and after that to end; FOREVER if it has none
    given_up: int  # when it was rejected or scrapped; FOREVER if it was not
    now: int
    step: int = -1
    open_work: int = 0  # in the present step
    held_until: int = -FOREVER  # by a report that it runs late
    step_end: int = -FOREVER  # of the work that is booked so far
    finished: bool = False
    has_work: bool = False  # something of it is booked or settled
    left: bool = False  # it is in containers
    opened: int | None = None  # when its present stretch began; None until it has
    inside: int = 0  # how many of its steps are in the vessel
    lengths: list[int] = field(default_factory=list)  # by step

    def __post_init__(self) -> None:
        script = self.script
        self.lengths = [
            max(self.seconds(work, self.planned_line(work)) for work in step)
            for step in script.steps
        ]
        self.inside = sum(not step[0].operation.after_vessel for step in script.steps)
        self.opened = None if script.resting else self.start
        if script.leaves and script.done is not None:
            share = script.length / max(1, script.length + script.tail)
            shared = self.start + round(share * (script.done - self.start))
            self.deadline = min(self.deadline, max(shared, script.done - script.tail))

    def leave(self) -> None:
        """From here on, what happens to its vessel is no longer its concern."""
        script = self.script
        self.left = True
        self.deadline = FOREVER if script.done is None else script.done
        self.given_up = max(self.start, script.rejected) if script.done is None else FOREVER

    @property
    def operation(self) -> Operation:
        """One of the present step."""
        return self.script.steps[self.step][0].operation

    @property
    def rest_of_stretch(self) -> int:
        """The length of the later steps that no closing may part from the present one."""
        later = zip(self.lengths[self.step + 1 :], self.script.steps[self.step + 1 :], strict=True)
        bound = takewhile(lambda each: each[1][0].operation.bound_by_hours, later)
        return sum(length for length, _ in bound)

    @property
    def hurried(self) -> bool:
        return self.deadline < FOREVER

    def lines(self, work: Work) -> dict[str, int]:
        """Those that reach its vessel; all, if it was reported in one that none reaches."""
        durations = self.model.durations
        return durations(work.operation, self.script.vessel) or durations(work.operation)

    def planned_line(self, work: Work) -> str | None:
        """None if it needs no line, or none is planned that can still dose it."""
        line = work.legs[0].unit if work.legs else None
        return line if line in self.lines(work) else None

    def seconds(self, work: Work, line: str | None) -> int:
        """What is left of an operation, at its usual speed and without container swaps."""
        lines = self.lines(work)
        whole = lines[line] if line else min(lines.values(), default=work.operation.seconds)
        seconds = round(whole * work.share)
        if work.legs and not (leg := work.legs[0]).details.get("cut"):
            planned = to_seconds(leg.end) - to_seconds(leg.start)
            return planned if abs(planned - seconds) <= 1 else seconds  # rounding moves nothing
        return seconds

    def remaining(self, seconds: int) -> int:
        """From the start of work that takes this long to what the deadline is for."""
        return seconds + sum(self.lengths[self.step + 1 : None if self.left else self.inside])

    def latest(self, moment: int, seconds: int) -> int:
        """Until when work that is ready at `moment` can wait, for the batch to end in time."""
        if not self.hurried:
            return FOREVER
        left = min(self.remaining(seconds), max(0, self.deadline - moment))
        return max(moment, self.deadline - round(SLOWEST_SHARE * left))

    def paced(self, start: int, seconds: int) -> int:
        """Each step shrinks in proportion where the batch would miss its deadline."""
        room, remaining = max(0, self.deadline - start), self.remaining(seconds)
        return seconds if room >= remaining else seconds * room // remaining

    def downtime(self, work: Work, line: str | None) -> list[Sequence[Span]]:
        down, material = self.model.down, work.operation.material
        vessel = "" if work.operation.after_vessel else self.script.vessel
        lists = (down(vessel), down(line or ""), down(material or "", material=True))
        return [spans for spans in lists if spans]

    def closing(self, closed: Sequence[Span], start: int, seconds: int) -> Span | None:
        """The closed hours in the way of this work, unless the batch works through them.

        It does if it was started in them, or if it ends within the overtime.
        """
        if self.operation.unattended:
            return None
        end = start + seconds
        while span := first_stop([closed], start, end):
            in_overtime = end + self.rest_of_stretch <= span[0] + self.model.overtime
            if not ((in_overtime and self._may_overrun) or self._began_in(span)):
                return span
            if (start := span[1]) >= end:
                break
        return None

    @property
    def _may_overrun(self) -> bool:
        """Overtime is for finishing a stretch that has begun."""
        begun = self.opened is not None and self.opened <= self.now
        return begun and self.operation.bound_by_hours

    def must_fit(self, start: int, seconds: int) -> int:
        """The open time that work needs, to be started then."""
        if start == self.script.started:
            return 0  # what is reported to have started has, even if it cannot end before closing
        opens = self.opened is None and self.operation.bound_by_hours
        whole = opens and not (self.hurried or self.model.batches_may_pause)
        return seconds + self.rest_of_stretch if whole else seconds

    def closed_for_cleaning(self, closed: Sequence[Span], moment: int) -> Sequence[Span]:
        """The closed hours, but for those near `moment` in which a line may be cleaned for it."""
        if not self.may_work_late(closed):
            return closed
        place = bisect_right(closed, moment, key=lambda span: span[1])
        overtime = self.model.overtime * self._may_overrun
        return [
            (start + overtime, end)
            for start, end in closed[place : place + CLOSINGS_AHEAD]
            if not self._began_in((start, end)) and start + overtime < end
        ]

    def may_work_late(self, closed: Sequence[Span]) -> bool:
        started = self.script.started
        began_late = started is not None and first_stop([closed], started, started) is not None
        return bool(self.model.overtime) or began_late

    def settled_until(self, closed: Sequence[Span], ahead: Sequence[Activity]) -> int:
        """Up to when it goes on by this work in a way that no search would plan; or -FOREVER."""
        script = self.script
        if self.finished and script.vessel not in self.model.vessels:
            return script.reached
        own = [a for a in ahead if a.batch == script.batch.name and a.start < a.end]
        if script.staged:
            attended = (a for a in own if UNATTENDED not in a.details and a.kind != DELAY)
            times = ((to_seconds(a.start), to_seconds(a.end)) for a in attended)
            return max((t[1] for t in times if first_stop([closed], *t)), default=-FOREVER)
        spans = {first_stop([closed], to_seconds(a.start), to_seconds(a.end)) for a in own}
        limits = (
            FOREVER if self._began_in(span) else span[0] + self.model.overtime
            for span in spans
            if span
        )
        in_time = self.finished and script.reached <= min(limits, default=-FOREVER)
        return script.reached if in_time else -FOREVER

    def _began_in(self, span: Span) -> bool:
        return self.script.started is not None and span[0] <= self.script.started < span[1]
