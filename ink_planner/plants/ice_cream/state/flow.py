"""Times a plan's work again from a moment on, in its own order, under the stops and the marks.

Lines draw on their tanks, and call for the next sublot when those are used up. Nothing is done
sooner than was planned, unless a report shows that it was.
"""

from collections import Counter, defaultdict
from collections.abc import Collection, Mapping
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
from ink_planner.plants.ice_cream.state.pouring import is_unsettled
from ink_planner.plants.ice_cream.state.tanks import Load, Sublot, loads_in, rounding, unhindered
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
        fills = of_kind(self.plan.activities, FILL)
        open_fills = self._open_fills(fills, sublots, gone.keys())
        loads: dict[str, list[Load]] = defaultdict(list)  # by sublot
        recut = set()  # sublots in which a load is whole again, so that the later ones differ
        for fill in fills:
            name, source = fill.details["load"], fill.details["sublot"]
            sublot = sublots.get(source)
            if source and not (sublot and sublot.begun and source not in recut):
                continue
            times = (start_of(fill), model.filled(fill))
            load = Load(name, fill.recipe, kg_of(fill), *times, sublot, fill.unit)
            load.rate, load.batch, load.planned = rates.get(name, 0), fill.batch, fill
            load.unhindered = unhindered(fill, sublot) if sublot else None
            loads[source].append(load)
            if sublot and load.unhindered and name in open_fills:
                due, takes, load.kg = load.unhindered
                load.fill, load.filled = due, due + takes
                sublot.waiting.append(load)
                recut |= {source} if load.kg != kg_of(fill) else set()
                continue
            tanks = self.lines[model.line_of[fill.unit]].tanks
            tanks.put(load, fill.unit, load.fill)
            for item in gone[name]:
                tanks.drawn(load, kg_of(item), end_of(item))
        tanks_of = {fill.details["load"]: fill.unit for fill in fills}
        for name, sublot in sublots.items():
            line = model.all_lines[sublot.mix.details["line"]]
            if not sublot.begun or name in recut or self.mixer.still_holds(sublot):
                for load in loads_in(model, line, sublot, loads[name]):
                    load.tank, load.batch = tanks_of.get(load.name, ""), sublot.mix.batch
                    load.rate = rates.get(load.name, 0)
                    sublot.waiting.append(load)

    def _open_fills(
        self, fills: list[Activity], sublots: Mapping[str, Sublot], drawn: Collection[str]
    ) -> set[str]:
        """The loads that are timed again: those that have not begun to fill, and the last that has
        if a halt may change its end. `drawn` are the loads that have begun to leave their tanks."""
        since, names, seen = self.doubts.since, set(), set()
        for fill in reversed(fills):
            name, source = fill.details["load"], fill.details["sublot"]
            if source not in sublots or not sublots[source].begun:
                continue
            if name not in drawn and start_of(fill) >= since:
                names.add(name)
                continue
            recent = end_of(fill) >= since or self.mixer.still_holds(sublots[source])
            last = source not in seen and name not in drawn
            if last and recent and is_unsettled(self.model, fill, since):
                names.add(name)
            seen.add(source)
        return names

    def _run_off(self, line: LineFlow) -> None:
        """Mix that no turn has drawn goes to an order that lacks it. Failing that it is dumped."""
        model, doubts = self.model, self.doubts
        now = to_seconds(self.plan.now)
        earliest = max(doubts.since, doubts.eased_from) if line.name in doubts.eased else now
        for load in list(line.tanks.loads):
            stranded = line.is_cut_off(load, max(earliest, line.free))
            for batch, kg in () if stranded else self._takers(line, load):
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
        goes_on = after in batches.records and batches.records[after].item == load.product
        if not load.left:
            return []
        if load.sublot is None:
            unused = load.batch not in batches.used and load.batch in batches.records
            name = load.batch if unused else self._opening_name(line, load)
            name = after if goes_on and after in self.opening else name
            batches.add_opening(name, load.product)
            self.opening.add(name)
            load.batch = load.batch or name
            return [(name, load.left)]
        orders = batches.open_orders(load.product, after)
        kg = min(load.left, sum(map(batches.rest, orders)))
        probe = Turn("", load.product, line.name, kg, 0, self.doubts.since)
        if kg and line.needed(probe) >= line.limit(probe):  # no name is spent on it
            return [(after if goes_on else load.batch, kg)]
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
