"""What stoppages do to the batches on the line, in the order in which things happen."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial

from ink_planner.core.plan import Event
from ink_planner.core.running.downtime import DOWN
from ink_planner.core.running.journal import in_force, told_at
from ink_planner.plants.bakery.plant.event_types import REMAKE
from ink_planner.plants.bakery.plant.model import FOREVER, TICKS, Model, Stop, to_ticks
from ink_planner.plants.bakery.state.flow import Cut, Flow, Spill, Turn
from ink_planner.plants.bakery.state.format_1 import is_format_1
from ink_planner.plants.bakery.timing.timeline import UNUSED, Passage, Timeline

Step = tuple[int, Callable[[], None]]  # a moment, and what happens then


@dataclass(frozen=True, slots=True)
class Stoppage:
    """A stop of the downtime record, with what its entries say of the boards."""

    stop: Stop
    announced: bool  # known beforehand, so the line runs until boards meet it
    entries: tuple[Event, ...]

    @property
    def clearings(self) -> list[Event]:
        """The entries that take boards off the line. A table's stop without an end does so too."""
        found = [e for e in self.entries if e.values.get("scrap") or e.values.get("until") is None]
        if self.stop.end == FOREVER and not found:
            return [Event(DOWN, self.stop.start / TICKS)]
        return found

    @property
    def remake(self) -> bool:
        """Whether the boards that it spoils are to be made again."""
        return any(entry.values.get(REMAKE) for entry in self.entries)

    @property
    def format_1(self) -> bool:
        return any(map(is_format_1, self.entries))

    def diverts(self, model: Model) -> bool:
        """Whether boards can take another belt."""
        return len(model.belts) > 1 and self.stop.unit in model.belts and not self.format_1

    def standing_until(self, moment: int) -> int:
        """When boards that wait for the unit at this moment go on, or are taken off."""
        cleared = (to_ticks(entry.at) for entry in self.clearings)
        return min([self.stop.end, *(at for at in cleared if at >= moment)])


def stoppages_of(model: Model, events: Sequence[Event]) -> Iterator[Stoppage]:
    """One for each of the model's stops, and for each scrapping that took no time."""
    downs = [
        (model.unit_for(e.values["unit"]), to_ticks(e.at), e) for _, e in in_force(events, DOWN)
    ]
    for stop in model.stops:
        entries = [e for unit, at, e in downs if unit == stop.unit and stop.start <= at < stop.end]
        announced = any(told_at(e) < e.at and to_ticks(e.at) == stop.start for e in entries)
        yield Stoppage(stop, announced, tuple(entries))
    for unit, at, entry in downs:
        lasted = any(stop.unit == unit and stop.start <= at < stop.end for stop in model.stops)
        if unit and not lasted and (entry.values.get("scrap") or entry.values.get("good")):
            yield Stoppage(Stop(unit, at, at), False, (entry,))


class RunningLine:
    """Batches are put on it in order of their start, and stoppages come as time goes on."""

    def __init__(self, model: Model, stoppages: Sequence[Stoppage]) -> None:
        self.model = replace(model, stops=())  # it has only the stops that have begun
        self.flows: list[Flow] = []
        self.moment = UNUSED
        self.timeline = Timeline(self.model, FOREVER)
        self._begun: list[Stoppage] = []
        self._met: set[tuple[str, str, int]] = set()
        steps: list[Step] = []
        for each in stoppages:
            steps.append((each.stop.start, partial(self._begin, each)))
            for entry in each.entries:
                if entry.values.get("halts"):
                    at = to_ticks(entry.at)
                    steps.append((at, partial(self._halt_for, each, at)))
            steps += [(to_ticks(e.at), partial(self._clear, each, e)) for e in each.clearings]
        self._steps = sorted(steps, key=lambda step: step[0])

    def put(self, flow: Flow) -> None:
        self.flows.append(flow)
        self.timeline.add(flow.batch, flow.notice, flow.visits(self.model))

    def step(self, until: int) -> bool:
        """Lets the next thing happen, if there is one by this moment."""
        step = min([*self._steps[:1], *self._arrivals()], key=lambda s: s[0], default=None)
        if step is None or step[0] > until:
            return False
        if self._steps and step is self._steps[0]:
            del self._steps[0]
        self.moment = max(self.moment, step[0])
        step[1]()
        self.timeline = self._timeline_of(self.flows)
        return True

    def _timeline_of(self, flows: Sequence[Flow]) -> Timeline:
        timeline = Timeline(self.model, FOREVER)
        for flow in flows:
            timeline.add(flow.batch, flow.notice, flow.visits(self.model))
        return timeline

    def _passages(self) -> Iterator[tuple[Flow, Passage]]:
        for flow, run in zip(self.flows, self.timeline.runs, strict=True):
            yield from ((flow, passage) for passage in run.passages)

    def _begin(self, stoppage: Stoppage) -> None:
        stop = stoppage.stop
        self._begun.append(stoppage)
        self.model = replace(self.model, stops=(*self.model.stops, stop))
        caught = [(f, p) for f, p in self._passages() if p.unit == stop.unit]
        if stoppage.diverts(self.model):
            for flow, passage in caught:
                if passage.first_entry <= stop.start < passage.last_entry:
                    self._choose_belt(flow, stop.unit, stop.start)
        elif not stoppage.format_1 and any(
            p.last_exit > stop.start and not (stoppage.announced and p.first_entry >= stop.start)
            for _, p in caught
        ):
            self._halt_for(stoppage, stop.start)

    def _halt_for(self, stoppage: Stoppage, moment: int) -> None:
        self._halt(stoppage.stop.unit, moment, stoppage.standing_until(moment))

    def _halt(self, unit: str, start: int, end: int) -> None:
        if start < end < FOREVER - 1 and unit != self.model.dispenser:
            self.model = replace(self.model, halts=(*self.model.halts, Stop(unit, start, end)))

    def _clear(self, stoppage: Stoppage, entry: Event) -> None:
        unit, moment = stoppage.stop.unit, to_ticks(entry.at)
        stage = self.model.stage_of[unit]
        if (noted := entry.values.get("good")) is not None:
            for flow in self.flows:
                if flow.batch.name in noted:
                    flow.cuts.append(Cut(stage, moment, int(noted[flow.batch.name])))
        elif stoppage.diverts(self.model):
            for flow in self.flows:
                self._spill(flow, unit, moment)
        else:
            for flow, passage in self._passages():
                in_time = stoppage.announced and passage.first_entry >= stoppage.stop.end
                if passage.unit == unit and passage.last_exit >= moment and not in_time:
                    self._cut(flow, stage, moment, asked=bool(entry.values.get("scrap")))

    def _cut(self, flow: Flow, stage: int, moment: int, *, asked: bool = False) -> None:
        good, done = flow.passed(self.model, stage + 1, moment), flow.batch.done
        if done is not None and (done < moment or (done > moment and not good and not asked)):
            return  # it was off the line by then, or was finished by hand
        if good < flow.boards_for(stage + 1):
            flow.cuts.append(Cut(stage, moment, good))

    def _spill(self, flow: Flow, belt: str, moment: int) -> None:
        if flow.batch.done is not None and flow.batch.done < moment:
            return
        entered = flow.passed(self.model, len(self.model.stages) - 1, moment)
        for leg in flow.legs(self.model):
            if leg.unit == belt and not any(leg.low <= s.low < leg.high for s in flow.spills):
                low, high = flow.cooled(self.model, leg, moment), min(leg.high, entered)
                if low < high:
                    flow.spills.append(Spill(moment, low, high))

    def _arrivals(self) -> Iterator[Step]:
        """First boards that come to a unit which is down, or to a belt that a stop has filled."""
        for flow, passage in self._passages() if self._begun else ():
            unit, moment = passage.unit, passage.first_entry
            if not self.moment <= moment < passage.last_exit:
                continue
            if (flow.batch.name, unit, moment) in self._met:
                continue
            for each in self._begun:
                down = each.stop.unit == unit and each.stop.start <= moment < each.stop.end
                filled = each.diverts(self.model) and unit in self.model.belts
                if down or (filled and flow.start < each.stop.end and moment < passage.free):
                    yield moment, partial(self._arrive, flow, each, unit, moment)

    def _arrive(self, flow: Flow, stoppage: Stoppage, unit: str, moment: int) -> None:
        self._met.add((flow.batch.name, unit, moment))
        # The line stops a tick early, so that the first board is still outside.
        if stoppage.diverts(self.model):
            self._choose_belt(flow, unit, moment, early=1)
        elif (until := stoppage.standing_until(moment)) == FOREVER:
            self._cut(flow, self.model.stage_of[unit], moment)
        elif not any(h.unit == unit and h.start <= moment < h.end for h in self.model.halts):
            self._halt(unit, moment - 1, until - 1)

    def _choose_belt(self, flow: Flow, belt: str, moment: int, early: int = 0) -> None:
        """The boards that have not reached the cooler take the belt that is ready first."""
        model, cooler = self.model, len(self.model.stages) - 1
        place = next(place for place, each in enumerate(self.flows) if each is flow)
        ahead = self._timeline_of(self.flows[:place])

        def ready(unit: str) -> int:
            ends = (stop.end for stop in model.stops if stop.unit == unit)
            return max([moment, ahead.free(unit, flow.batch.recipe, None), *ends])

        chosen = min(model.belts, key=lambda unit: (ready(unit), unit != belt))
        if ready(chosen) >= FOREVER:
            for each in self.flows[place:]:
                self._cut(each, cooler - 1, moment)
            return
        flow.turns.append(Turn(flow.passed(model, cooler, moment), chosen, ready(chosen)))
        self._halt(belt, moment - early, ready(chosen) - early)
