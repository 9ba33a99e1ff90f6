"""How far each batch of a plan has got: by its marks, and else by the clock."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from ink_planner.core.chart import Bar, Chart, Style
from ink_planner.core.clock import HORIZON_MINUTES
from ink_planner.core.kind import Planner
from ink_planner.core.plan import Plan
from ink_planner.core.running.driver import with_register
from ink_planner.core.running.floor import Stay
from ink_planner.core.running.history import Stop
from ink_planner.core.running.journal import Marks, marks_of
from ink_planner.core.running.register import SCRAPPED, Register

WAITING, RUNNING, DONE, HELD = "waiting", "running", "done", "held"
# Where marks are being made, a missing one is awaited for twice its batch's length, within these
# limits in minutes. After that the plan is believed.
LEAST_AWAITED, MOST_AWAITED = 30, 4 * 60
UNMARKED = Marks()


@dataclass(frozen=True, eq=False)
class Progress:
    """Each part is worked out when it is first wanted, so that making one costs nothing."""

    planner: Planner
    plan: Plan
    chart: Chart

    @cached_property
    def register(self) -> Register:
        plan = with_register(self.planner.floor, self.plan)
        return plan.register or Register()

    @cached_property
    def bars(self) -> Mapping[str, Bar]:
        """Each batch's own bar."""
        return {bar.batch: bar for bar in self.chart.bars if bar.style is Style.BATCH}

    @cached_property
    def outside(self) -> Mapping[str, Bar]:
        """For a batch that goes on after its main unit: its bar in the buffer."""
        buffers = {lane.unit for lane in self.chart.lanes if lane.buffer}
        bars = (bar for bar in self.chart.bars if bar.unit in buffers) if buffers else ()
        return {bar.batch: bar for bar in bars if bar.style is Style.WORK}

    def has_left(self, batch: str, now: float) -> bool:
        """Whether a batch that has begun is in the buffer by now."""
        return batch in self.outside and self.outside[batch].start <= now

    @cached_property
    def stays(self) -> Mapping[str, Stay]:
        """By batch: the times that its marks speak of."""
        drawn = {name: Stay(bar.unit, bar.start, bar.end) for name, bar in self.bars.items()}
        return {**drawn, **self.planner.floor.known_stays(self.plan.activities)}

    @cached_property
    def marks(self) -> Mapping[str, Marks]:
        return marks_of(self.plan.events)

    @cached_property
    def held(self) -> Mapping[str, str]:
        """The reason, by batch."""
        return {entry.batch: entry.reason for entry in self.plan.held}

    @cached_property
    def scrapped(self) -> frozenset[str]:
        """Batches of which nothing is of use."""
        drawn = (name for name, bar in self.bars.items() if bar.mark == SCRAPPED)
        batches = self.register.batches
        return frozenset(
            (b.name for b in batches if b.fate == SCRAPPED and b.lost >= b.amount)
            if batches
            else drawn
        )

    @cached_property
    def stops(self) -> Sequence[Stop]:
        return stops_of(self.planner, self.plan)

    @cached_property
    def sequences(self) -> Mapping[str, Sequence[str]]:
        """By main unit: its sound batches, in the order of their starts."""
        main = {lane.unit for lane in self.chart.lanes if lane.main}
        found = defaultdict(list)
        for name, stay in sorted(self.stays.items(), key=lambda item: item[1].start):
            bar = self.bars.get(name)
            if name not in self.scrapped:
                found[bar.unit if bar and stay.unit not in main else stay.unit].append(name)
        return found

    def phase(self, batch: str, now: float) -> str:
        """WAITING, RUNNING, DONE or HELD."""
        marks, stay = self.marks.get(batch, UNMARKED), self.stays.get(batch)
        if marks.done:
            return DONE
        if batch in self.held:
            return HELD
        if stay is None:
            return WAITING
        if marks.started:
            awaited = now < stay.end + _awaited(stay) and batch not in self._overtaken
            return RUNNING if awaited or now < stay.end else DONE
        if now <= stay.start or now < self._start_awaited_until.get(batch, now):
            return WAITING
        return RUNNING if now < stay.end else DONE

    def order_name(self, batch: str) -> str:
        """Empty for an order without a name."""
        record = self.register.batch.get(batch)
        return self.register.order[record.order].name if record else ""

    @cached_property
    def _start_awaited_until(self) -> Mapping[str, float]:
        """After the last marked batch of a unit, none has started until that is marked too."""
        moments: dict[str, float] = {}
        for names in self.sequences.values():
            marked = [place for place, name in enumerate(names) if name in self.marks]
            if marked and (unmarked := names[marked[-1] + 1 :]):
                first = self.stays[unmarked[0]]
                moments |= dict.fromkeys(unmarked, first.start + _awaited(first))
        return moments

    @cached_property
    def _overtaken(self) -> frozenset[str]:
        """Batches after whose end a later one was reported on their unit."""
        found = set()
        for names in self.sequences.values():
            latest = -math.inf
            for name in reversed(names):
                stay, marks = self.stays[name], self.marks.get(name)
                if latest >= stay.end:
                    found.add(name)
                if marks:
                    latest = max(latest, stay.end if marks.done else stay.start)
        return frozenset(found)


def _awaited(stay: Stay) -> float:
    return min(max(2 * (stay.end - stay.start), LEAST_AWAITED), MOST_AWAITED)


def stops_of(planner: Planner, plan: Plan) -> Sequence[Stop]:
    """The downtime record, with units named as on the chart."""
    floor = planner.floor
    return [replace(s, unit=floor.schema.title_of(s.unit)) for s in floor.downtime(plan.events)]


def with_open_ends(planner: Planner, plan: Plan, chart: Chart) -> Chart:
    """For a view that scrolls on: a stop until further notice then has no end in sight."""
    down = [(n, bar) for n, bar in enumerate(chart.bars) if bar.style is Style.DOWN]
    endless = [s for s in stops_of(planner, plan) if s.end == math.inf] if down else []
    if not endless:
        return chart
    bars = list(chart.bars)
    for place, bar in down:
        for stop in endless:
            # A missing material may be drawn on the lines that dose it.
            concerns = bar.unit == stop.unit or bar.label.startswith(f"{stop.unit}: ")
            if concerns and bar.start >= stop.start - 1 / 60:
                bars[place] = bar._replace(end=HORIZON_MINUTES)
    return replace(chart, bars=tuple(bars))
