"""One batch as it goes through a replay: its steps, its hours, and how fast it must be."""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass, field

from ink_planner.core.calendar import Span
from ink_planner.core.plan import Activity
from ink_planner.plants.dosing.plant.model import FOREVER, Model, to_seconds
from ink_planner.plants.dosing.state.replay.scripts import Script, Work
from ink_planner.plants.dosing.state.replay.units import first_stop

SLOWEST_SHARE = 0.5  # a batch with a deadline waits only while this much of its time is left
CLOSINGS_AHEAD = 30


@dataclass(slots=True, eq=False)
class Progress:
    model: Model
    script: Script
    start: int
    deadline: int  # FOREVER if it has none
    given_up: int  # when it was rejected or scrapped; FOREVER if it was not
    step: int = -1
    open_work: int = 0  # in the present step
    held_until: int = -FOREVER  # by a report that it runs late
    step_end: int = -FOREVER  # of the work that is booked so far
    finished: bool = False
    has_work: bool = False  # something of it is booked or settled
    tails: list[int] = field(default_factory=list)  # by step: the time of the steps after it

    def __post_init__(self) -> None:
        lengths = [
            max(self.seconds(work, self.planned_line(work)) for work in step)
            for step in self.script.steps
        ]
        self.tails = [sum(lengths[step + 1 :]) for step in range(len(lengths))]

    @property
    def hurried(self) -> bool:
        return self.deadline < FOREVER

    def planned_line(self, work: Work) -> str | None:
        """None if it needs no line, or none is planned that can still dose it."""
        line = work.legs[0].unit if work.legs else None
        return line if line in self.model.durations(work.operation) else None

    def seconds(self, work: Work, line: str | None) -> int:
        """What is left of an operation, at its usual speed."""
        lines = self.model.durations(work.operation)
        whole = lines[line] if line else min(lines.values(), default=work.operation.seconds)
        seconds = round(whole * work.share)
        if work.legs and not (leg := work.legs[0]).details.get("cut"):
            planned = to_seconds(leg.end) - to_seconds(leg.start)
            return planned if abs(planned - seconds) <= 1 else seconds  # rounding moves nothing
        return seconds

    def remaining(self, seconds: int) -> int:
        """From the start of work that takes this long to the batch's end."""
        return seconds + self.tails[self.step]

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
        lists = (down(self.script.vessel), down(line or ""), down(material or "", material=True))
        return [spans for spans in lists if spans]

    def closing(self, closed: Sequence[Span], start: int, seconds: int) -> Span | None:
        """The closed hours in the way of this work, unless the batch works through them.

        It does if it was started in them, or if it ends within the overtime.
        """
        end = start + seconds
        while span := first_stop([closed], start, end):
            in_overtime = end + self.tails[self.step] <= span[0] + self.model.overtime
            if not (in_overtime or self._began_in(span)):
                return span
            if (start := span[1]) >= end:
                break
        return None

    def closed_for_cleaning(self, closed: Sequence[Span], moment: int) -> Sequence[Span]:
        """The closed hours, but for those near `moment` in which a line may be cleaned for it."""
        if not self.may_work_late(closed):
            return closed
        place = bisect_right(closed, moment, key=lambda span: span[1])
        return [
            (start + self.model.overtime, end)
            for start, end in closed[place : place + CLOSINGS_AHEAD]
            if not self._began_in((start, end)) and start + self.model.overtime < end
        ]

    def may_work_late(self, closed: Sequence[Span]) -> bool:
        started = self.script.started
        began_late = started is not None and first_stop([closed], started, started) is not None
        return bool(self.model.overtime) or began_late

    def needs_settling(self, closed: Sequence[Span], ahead: Sequence[Activity]) -> bool:
        """Whether it finishes by this work, in a way that no search would plan."""
        if not self.finished:
            return False
        if self.script.vessel not in self.model.vessels:
            return True
        own = (a for a in ahead if a.batch == self.script.batch.name and a.start < a.end)
        spans = {first_stop([closed], to_seconds(a.start), to_seconds(a.end)) for a in own}
        limits = (
            FOREVER if self._began_in(span) else span[0] + self.model.overtime
            for span in spans
            if span
        )
        return self.script.reached <= min(limits, default=-FOREVER)

    def _began_in(self, span: Span) -> bool:
        return self.script.started is not None and span[0] <= self.script.started < span[1]
