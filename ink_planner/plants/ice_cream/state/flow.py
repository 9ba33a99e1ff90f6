"""Times a plan's work again from a moment on, in its own order, under the stops and the marks.

Lines draw on their tanks, and call for the next sublot when those are used up. Nothing is done
sooner than was planned, unless a report shows that it was.
"""

from collections import Counter, defaultdict
from dataclasses import replace

from ink_planner.core.plan import Activity, Plan
from ink_planner.plants.ice_cream.plant.activities import (
    CHANGEOVER,
    DRAIN,
    DUMP,
    FILL,
    RUN,
    end_of,
    kg_of,
    of_kind,
    runs_of,
    start_of,
    until,
)
from ink_planner.plants.ice_cream.plant.durations import duration
from ink_planner.plants.ice_cream.plant.model import FOREVER, MIX_PLANT, Model, to_seconds
from ink_planner.plants.ice_cream.state.batches import Batches
from ink_planner.plants.ice_cream.state.line_flow import LineFlow
from ink_planner.plants.ice_cream.state.mixing import Mixer
from ink_planner.plants.ice_cream.state.tanks import Load, loads_in, rounding
from ink_planner.plants.ice_cream.state.turns import Doubts, Turn, turns_of


class Flow:
    """`model` is the plan's running model."""

    def __init__(self, model: Model, plan: Plan, doubts: Doubts) -> None:
        self.model = model
        self.plan = plan
        self.doubts = doubts
        self.batches = Batches(model, ())
        since = doubts.since
        self.opening = {r.batch for r in of_kind(plan.activities, RUN) if r.details.get("opening")}
        self.planned_drains = of_kind(plan.activities, DRAIN)
        self.drained = [part for drain in self.planned_drains for part in until(drain, since)]
        self.dumped = [a for a in of_kind(plan.activities, DUMP) if start_of(a) < since]
        marks = [a for a in of_kind(plan.activities, RUN) if not kg_of(a) and start_of(a) < since]
        changes = [a for a in of_kind(plan.activities, CHANGEOVER) if start_of(a) < since]
        self.kept = [*marks, *map(self._interrupted, changes)]
        drawn: Counter[str] = Counter()
        for drain in self.drained:
            drawn[drain.batch] += kg_of(drain)
        turns = turns_of(model, plan, doubts, drawn)
        done = of_kind((*self.kept, *runs_of(self.drained, self.opening)), RUN, CHANGEOVER)
        self.lines = {
            name: LineFlow(
                model,
                name,
                doubts,
                [turn for turn in turns if turn.line == name],
                [item for item in done if item.unit == name],
            )
            for name in model.all_lines
        }
        self.mixer = Mixer(model, plan, doubts, [item for item in done if item.unit == MIX_PLANT])
        self._read_loads(turns)

    def run(self) -> list[Activity]:
        """All the work that has begun by `doubts.now`, and the running off of its mix."""
        self.mixer.feed(self.lines)
        for line in self.lines.values():
            for drain in line.drains:
                self.batches.take(drain.batch, kg_of(drain))
        for drain in self.drained:
            self.batches.take(drain.batch, kg_of(drain))
        for line in self.lines.values():
            self._run_off(line)
        activities = [*self.kept, *self.dumped, *self.mixer.activities()]
        drains = [*self.drained]
        begun = [a for a in of_kind(self.plan.activities, CHANGEOVER) if self._was_to_begin(a)]
        for name, line in self.lines.items():
            drains += line.drains
            activities += [*line.written, *line.tanks.fills(), *line.tanks.dumps]
            activities += line.changing_over([change for change in begun if change.unit == name])
        activities += self.mixer.changing_over([a for a in begun if a.unit == MIX_PLANT])
        drains = _joined(of_kind(drains, DRAIN))
        return [*activities, *drains, *runs_of(drains, self.opening)]

    def _was_to_begin(self, item: Activity) -> bool:
        return self.doubts.since <= start_of(item) < self.doubts.now < FOREVER

    def _interrupted(self, change: Activity) -> Activity:
        """A changeover in which its line stops is done again."""
        for stop in self.model.stops if change.unit != MIX_PLANT else ():
            end = max(stop.start, self.doubts.since)
            if stop.unit == change.unit and end < min(stop.end, end_of(change)):
                return replace(
                    change, end=end / 60, details={**change.details, "interrupted": True}
                )
        return change

    def _read_loads(self, turns: list[Turn]) -> None:
        model, since = self.model, self.doubts.since
        gone = defaultdict(list)
        rates: dict[str, int] = {}
        for item in (*self.drained, *self.dumped):
            gone[item.details["load"]].append(item)
        for drain in self.planned_drains:
            flow = self.lines[model.line_of[drain.unit]]
            left = kg_of(drain) - sum(map(kg_of, until(drain, since)))
            rest = replace(drain, start=max(drain.start, since / 60))
            flow.planned[drain.details["load"], drain.batch, left] = rest
            rates.setdefault(drain.details["load"], _rate(model, drain))
        sublots = {s.mix.details["sublot"]: s for s in self.mixer.read(turns)}
        filled: Counter[str] = Counter()
        for fill in of_kind(self.plan.activities, FILL):
            name, source = fill.details["load"], fill.details["sublot"]
            sublot = sublots.get(source)
            if source and not (sublot and sublot.begun):
                continue
            times = (start_of(fill), model.filled(fill))
            load = Load(name, fill.recipe, kg_of(fill), *times, sublot, fill.unit)
            load.rate, load.batch, load.planned = rates.get(name, 0), fill.batch, fill
            filled[source] += load.kg
            if sublot and start_of(fill) >= since and name not in gone:
                load.fill, load.filled = (t - sublot.start - sublot.held for t in times)
                sublot.waiting.append(load)
                continue
            tanks = self.lines[model.line_of[fill.unit]].tanks
            tanks.put(load, fill.unit, load.fill)
            for item in gone[name]:
                tanks.drawn(load, kg_of(item), end_of(item))
        tanks_of = {a.details["load"]: a.unit for a in of_kind(self.plan.activities, FILL)}
        for name, sublot in sublots.items():
            line = model.all_lines[sublot.mix.details["line"]]
            if not sublot.begun or self.mixer.still_holds(sublot):
                for load in loads_in(model, line, sublot, kg_of(sublot.mix), filled[name]):
                    load.tank, load.batch = tanks_of.get(load.name, ""), sublot.mix.batch
                    load.rate = rates.get(load.name, 0)
                    sublot.waiting.append(load)

    def _run_off(self, line: LineFlow) -> None:
        """Mix that no turn has drawn goes to an order that lacks it. Failing that it is dumped."""
        model, doubts = self.model, self.doubts
        now = to_seconds(self.plan.now)
        earliest = max(doubts.since, doubts.eased_from) if line.name in doubts.eased else now
        for load in list(line.tanks.loads):
            stranded = False
            for batch, kg in self._takers(line, load):
                turn = Turn(batch, load.product, line.name, kg, earliest, earliest, not load.sublot)
                turn.running = batch == line.last
                line.turns.append(turn)
                before = len(line.drains)
                if line.advance():
                    line.end_turn()
                for drain in line.drains[before:]:
                    self.batches.take(batch, kg_of(drain))
                stranded |= turn.kg > 0
            if load.left:
                expiry = load.filled + model.max_aging
                line.tanks.dump(load, max(doubts.since, expiry) if stranded else now)

    def _takers(self, line: LineFlow, load: Load) -> list[tuple[str, int]]:
        model, batches = self.model, self.batches
        after = "" if model.is_done(line.last) else line.last
        if not load.left:
            return []
        if load.sublot is None:
            unused = load.batch not in batches.used and load.batch in batches.records
            goes_on = after in self.opening and batches.records[after].item == load.product
            name = after if goes_on else load.batch if unused else self._opening_name(line, load)
            batches.add_opening(name, load.product)
            self.opening.add(name)
            load.batch = load.batch or name
            return [(name, load.left)]
        orders = batches.open_orders(load.product, after)
        kg = min(load.left, sum(map(batches.rest, orders)))
        probe = Turn("", load.product, line.name, kg, 0, self.doubts.since)
        if kg and line.needed(probe) >= line.limit(probe):  # no name is spent on it
            return [(after or load.batch, kg)]
        takers = batches.portions(load.product, kg, after)
        for name, part in takers:
            batches.take(name, -part)  # until it is drawn
        return takers

    def _opening_name(self, line: LineFlow, load: Load) -> str:
        taken = {*self.batches.records, *self.model.products, *self.plan.history.batch}
        return self.model.opening_name(load.product, line.name, taken)


def _rate(model: Model, drain: Activity) -> int:
    """Started mix keeps the rate that it was planned with."""
    product, line = model.products[drain.recipe], model.line_of[drain.unit]
    rates = (product.route(line).rate, *(route.rate for _, route in product.former))
    seconds = end_of(drain) - start_of(drain)
    if "rate" in drain.details:
        return min(rates, key=lambda rate: abs(rate - drain.details["rate"]))
    return min(
        rates, key=lambda rate: abs(duration(kg_of(drain), rate) - seconds) // rounding(rate)
    )


def _joined(drains: list[Activity]) -> list[Activity]:
    """A drain that just went on at the moment of doubt is one drain again."""
    joined: list[Activity] = []
    places: dict[tuple[str, str, int], int] = {}
    for drain in drains:
        whose = (drain.details["load"], drain.batch)
        place = places.pop((*whose, start_of(drain)), len(joined))
        if place < len(joined):
            first = joined[place]
            tonnes = (kg_of(first) + kg_of(drain)) / 1000
            details = {**first.details, **drain.details, "tonnes": tonnes}
            drain = replace(first, end=drain.end, details=details)
        joined[place : place + 1] = [drain]
        places[*whose, end_of(drain)] = place
    return joined
