"""What is settled at a moment: all that has happened, and running off the mix already started.

A sublot that has begun is never changed. Its loads go through their line in their order, as soon
as the line works. What cannot get there in time, or finds no tank, is dumped.
"""

from collections import Counter, defaultdict
from dataclasses import dataclass, field, replace

from ink_planner.core.plan import Activity, Plan
from ink_planner.plants.ice_cream.plant.activities import (
    CHANGEOVER,
    DRAIN,
    DUMP,
    FILL,
    MIX,
    RUN,
    activity,
    changeover,
    end_of,
    further_name,
    kg_of,
    of_kind,
    start_of,
)
from ink_planner.plants.ice_cream.plant.durations import duration
from ink_planner.plants.ice_cream.plant.model import (
    FOREVER,
    HOUR,
    MIX_PLANT,
    RUN_SEPARATOR,
    Line,
    Model,
    to_seconds,
)


@dataclass
class Past:
    activities: list[Activity] = field(default_factory=list)
    free: dict[str, int] = field(default_factory=dict)  # when each unit can take new work
    holds: dict[str, str] = field(default_factory=dict)  # then: a line's product, the mixer's base
    made: Counter[str] = field(default_factory=Counter)  # kg towards each product's order


def past_of(model: Model, plan: Plan) -> Past:
    """`model` has the plan's events applied."""
    now = to_seconds(plan.now)
    past = Past()
    sublots = [a for a in of_kind(plan.activities, MIX) if start_of(a) < now]
    changes = [
        a for a in of_kind(plan.activities, CHANGEOVER) if a.unit == MIX_PLANT and start_of(a) < now
    ]
    past.activities += sublots + changes
    last = max(past.activities, key=lambda a: a.end, default=None)
    past.holds[MIX_PLANT] = ""
    if last:
        is_sublot = last.kind == MIX
        base = model.products[last.recipe].recipe.base if is_sublot else last.details["to"]
        past.holds[MIX_PLANT] = base
    first = max(now, model.begin)
    past.free[MIX_PLANT] = max(end_of(last) if last else 0, _in_service(model, MIX_PLANT, first))
    started = {sublot.details["sublot"]: sublot for sublot in sublots}
    fills = [
        fill
        for fill in of_kind(plan.activities, FILL)
        if not fill.details["sublot"] or fill.details["sublot"] in started
    ]
    if not plan.activities:
        fills = [
            activity(
                FILL,
                o.tank,
                model.begin,
                model.begin,
                "",
                o.product,
                kg=o.kg,
                load=o.name,
                sublot="",
            )
            for o in model.opening
        ]
    ordered = {fill.details["load"] for fill in fills if fill.details["sublot"]}
    drains = [a for a in of_kind(plan.activities, DRAIN) if a.details["load"] in ordered]
    spare = Counter(model.targets)
    for drain in drains:
        spare[drain.recipe] -= kg_of(drain)
    names = {drain.batch for drain in drains}
    names |= {run.batch for run in of_kind(plan.activities, RUN) if run.details.get("opening")}
    for line in model.lines.values():
        own = [fill for fill in fills if fill.unit in line.tanks]
        _LinePast(model, plan, line, past, names).settle(own, started, spare)
    return past


def _in_service(model: Model, unit: str, moment: int) -> int:
    """No stop begins after the moment of planning, so after this the unit stays in service."""
    return max([moment, *(stop.end for stop in model.stops if stop.unit == unit)])


class _LinePast:
    def __init__(self, model: Model, plan: Plan, line: Line, past: Past, names: set[str]) -> None:
        self.model, self.plan, self.line, self.past, self.names = model, plan, line, past, names
        self.now = to_seconds(plan.now)
        self.resume = _in_service(model, line.name, max(self.now, model.begin))
        stops = [stop for stop in model.stops if stop.unit == line.name]
        self.stopped = any(stop.end > self.now or stop.start == self.now for stop in stops)
        # Just stopped or just back: the times that were planned for its mix no longer bind.
        self.afresh = not plan.activities or any(self.now in (s.start, s.end) for s in stops)
        self.drains: list[Activity] = []
        self.cursor, self.holds = self.resume, line.holds
        self.opening = {load.name: load for load in model.opening}
        self.mixed: dict[str, float] = {}  # per load, when its sublot began

    def settle(
        self, fills: list[Activity], sublots: dict[str, Activity], spare: Counter[str]
    ) -> None:
        for fill in fills:
            source = sublots.get(fill.details["sublot"])
            self.mixed[fill.details["load"]] = source.start if source else 0
        own = [a for a in self.plan.activities if a.details.get("load") in self.mixed]
        pending = self._keep_begun(of_kind(own, DRAIN))
        dumped = {a.details["load"]: a for a in of_kind(own, DUMP) if start_of(a) < self.now}
        order = {load: n for n, load in enumerate(pending)}
        fills = sorted(fills, key=lambda fill: order.get(fill.details["load"], -1))
        # A tank is taken for good until its load has had its turn below.
        waiting = Counter(fill.unit for fill in fills if self._is_in_tank(fill))
        emptied = dict.fromkeys(self.line.tanks, -FOREVER)
        lost: set[str] = set()
        for fill in fills:
            load, sublot = fill.details["load"], fill.details["sublot"]
            if self._is_in_tank(fill):
                waiting[fill.unit] -= 1
            elif load in pending and not sublots[sublot].details.get("approximate"):
                free = [t for t in emptied if not waiting[t] and emptied[t] <= start_of(fill)]
                if sublot in lost or not free:
                    lost.add(sublot)
                    continue
                fill = fill if fill.unit in free else replace(fill, unit=free[0])
            self.past.activities.append(fill)
            if load in dumped:
                self.past.activities.append(dumped[load])
                empty = end_of(dumped[load])
            else:
                empty = self._run_off(fill, pending.get(load, []), spare)
            emptied[fill.unit] = max(emptied[fill.unit], empty + self.model.tank_cleaning)
        for tank, empty in emptied.items():
            self.past.free[tank] = max(empty, _in_service(self.model, tank, 0))
        self.past.free[self.line.name], self.past.holds[self.line.name] = self.cursor, self.holds
        self._write_runs()

    def _is_in_tank(self, fill: Activity) -> bool:
        return start_of(fill) < self.now or not fill.details["sublot"]

    def _keep_begun(self, drains: list[Activity]) -> dict[str, list[Activity]]:
        """Keep what the line has done or is doing. Gives the other drains, by load."""
        name, now = self.line.name, self.now
        begun = [
            a
            for a in of_kind(self.plan.activities, RUN, CHANGEOVER)
            if a.unit == name and start_of(a) < now
        ]
        running = {a.batch for a in begun if a.kind == RUN and not self.stopped}
        pending = defaultdict(list)
        for drain in drains:
            if end_of(drain) <= now or drain.batch in running:
                self.drains.append(drain)
                continue
            rate = self.model.products[drain.recipe].routes[name].rate
            done = min(kg_of(drain), max(0, now - start_of(drain)) * rate // HOUR)
            if done:
                cut = start_of(drain) + duration(done, rate)
                self.drains.append(self._drain(drain, drain.batch, start_of(drain), cut, done))
            rest = self._drain(drain, drain.batch, now, end_of(drain), kg_of(drain) - done)
            pending[drain.details["load"]].append(rest if start_of(drain) < now else drain)
        history = [(start_of(drain), drain.recipe) for drain in self.drains]
        history += [(at, found) for at, line, found in self.model.switches if line == name]
        for change in of_kind(begun, CHANGEOVER):
            if self.stopped and end_of(change) > now:
                details = {**change.details, "interrupted": True}
                change = replace(change, end=now / 60, details=details)
            if not change.details.get("interrupted"):
                history.append((start_of(change), change.details["to"]))
            self.past.activities.append(change)
            self.cursor = max(self.cursor, end_of(change))
        self.holds = max(history, key=lambda item: item[0], default=(0, self.holds))[1]
        self.cursor = max([self.cursor, *map(end_of, self.drains)])
        return pending

    def _run_off(self, fill: Activity, planned: list[Activity], spare: Counter[str]) -> int:
        """Drain what is left of a load, dump the rest, and give the moment its tank is empty."""
        model, load = self.model, fill.details["load"]
        opening = self.opening.get(load)
        filled = opening.filled if opening else end_of(fill)
        done = [drain for drain in self.drains if drain.details["load"] == load]
        left = kg_of(fill) - sum(map(kg_of, done))
        wanted = sum(map(kg_of, planned))
        if self.afresh:  # mix that was given up may be of use again
            wanted = left if opening else min(left, wanted + max(0, spare[fill.recipe]))
        kg = self._schedule(fill, planned, wanted, filled) if wanted else 0
        if not opening:
            spare[fill.recipe] -= kg - sum(map(kg_of, planned))
        empty = max([end_of(fill), *map(end_of, done), self.cursor if kg else 0])
        if kg < left:
            given_up = min(filled + model.max_aging, model.week_end, self.resume)
            empty = max(empty, self.now, given_up)
            self.past.activities.append(
                activity(DUMP, fill.unit, empty, empty, "", fill.recipe, kg=left - kg, load=load)
            )
        return empty

    def _schedule(self, fill: Activity, planned: list[Activity], kg: int, filled: int) -> int:
        model, line, product = self.model, self.line.name, fill.recipe
        rate = model.products[product].routes[line].rate
        change = model.line_changeover(line, self.holds, product)
        start = max(self.cursor + change, filled + model.min_aging)
        if planned and not self.afresh:
            start = max(self.cursor + change, start_of(planned[0]))
        last = self.drains[-1] if self.drains else None
        opening = fill.details["load"] in self.opening
        continues = (
            last is not None
            and (last.recipe, end_of(last)) == (product, start)
            and (last.details["load"] in self.opening) == opening
            # Mix that was given up can come back out of turn, and a run keeps the order of mixing.
            and self.mixed[last.details["load"]] <= self.mixed[fill.details["load"]]
        )
        if not continues:
            start = max([start, *(delay.end for delay in model.delays if delay.unit == product)])
        seconds = duration(kg, rate)
        if not self.afresh and len(planned) == 1 and kg_of(planned[0]) == kg:
            seconds = end_of(planned[0]) - start_of(planned[0])
        if start + seconds > model.week_end:
            kg = min(kg, (model.week_end - start) * rate // HOUR)
            seconds = duration(kg, rate)
        if kg <= 0 or start > filled + model.max_aging:
            return 0
        batch = last.batch if last and continues else self._name(fill, planned, opening)
        self.past.activities += changeover(line, self.holds, product, start, change)
        self.drains.append(self._drain(fill, batch, start, start + seconds, kg))
        self.cursor, self.holds = start + seconds, product
        return kg

    def _name(self, fill: Activity, planned: list[Activity], opening: bool) -> str:
        if planned and all(drain.batch != planned[0].batch for drain in self.drains):
            return planned[0].batch
        name = f"{fill.recipe}{RUN_SEPARATOR}{self.line.name}" if opening else fill.recipe
        if name in self.names or (opening and name in self.model.products):
            name = further_name(name, {*self.names, *self.model.products})
        self.names.add(name)
        return name

    @staticmethod
    def _drain(like: Activity, batch: str, start: int, end: int, kg: int) -> Activity:
        load = like.details["load"]
        return activity(DRAIN, like.unit, start, end, batch, like.recipe, kg=kg, load=load)

    def _write_runs(self) -> None:
        by_run = defaultdict(list)
        for drain in self.drains:
            by_run[drain.batch].append(drain)
        for batch, drains in by_run.items():
            kg, product = sum(map(kg_of, drains)), drains[0].recipe
            extra = {"opening": True} if drains[0].details["load"] in self.opening else {}
            start, end = start_of(drains[0]), end_of(drains[-1])
            self.past.activities += [
                activity(RUN, self.line.name, start, end, batch, product, kg=kg, **extra),
                *drains,
            ]
            self.past.made[product] += 0 if extra else kg
