"""The mix plant while work is timed again: it serves the line that can take mix first."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import pairwise

from ink_planner.core.plan import Activity, Plan
from ink_planner.plants.ice_cream.plant.activities import (
    MIX,
    activity,
    changeover,
    dose_of,
    end_of,
    kg_of,
    of_kind,
    start_of,
)
from ink_planner.plants.ice_cream.plant.durations import duration, treating
from ink_planner.plants.ice_cream.plant.model import FOREVER, MIX_PLANT, Model, to_seconds
from ink_planner.plants.ice_cream.state.carrying import sublot_serials
from ink_planner.plants.ice_cream.state.line_flow import LineFlow
from ink_planner.plants.ice_cream.state.past import holds_after
from ink_planner.plants.ice_cream.state.pouring import Pipe, meets_halt
from ink_planner.plants.ice_cream.state.tanks import ROUNDING, Sublot, loads_in, snapped
from ink_planner.plants.ice_cream.state.turns import Doubts, Turn

HINDRANCES = ("held", "cut")  # details of a sublot


class Mixer:
    def __init__(self, model: Model, plan: Plan, doubts: Doubts, changes: list[Activity]) -> None:
        """`changes` are its changeovers that began before `doubts.since`."""
        self.model = model
        self.plan = plan
        self.doubts = doubts
        self.changes = changes
        self.placed: list[Sublot] = []
        self.coming: list[Sublot] = []
        self.serials = sublot_serials(model, plan.activities)
        self.free = max([model.earliest, doubts.since, *map(end_of, changes)])
        self.base = ""
        self.pipe = Pipe(model, doubts.since)
        own = (stop for stop in model.stops if stop.unit == MIX_PLANT and not stop.busy)
        # Unless it stood, the past is taken to have given each line its mix in time.
        self.kept_up = doubts.now < FOREVER and all(stop.end <= doubts.since for stop in own)

    def read(self, turns: list[Turn]) -> list[Sublot]:
        """The plan's sublots, but for those that only a report which has changed had called for."""
        lines = {turn.batch: turn.line for turn in turns}
        for mix in of_kind(self.plan.activities, MIX):
            start, details = start_of(mix), mix.details
            if start < self.doubts.since:
                held, cut = (to_seconds(details.get(key, 0)) for key in HINDRANCES)
                length = end_of(mix) - start - held + cut
                self.placed.append(Sublot(mix, start, length, True, [], held, mix.batch, cut))
                self.free = max(self.free, end_of(mix))
                continue
            remarked = mix.batch in self.doubts.remarked
            moved = lines.get(mix.batch, details["line"]) != details["line"]
            if moved or (remarked and details.get("assumed")):
                continue
            if details["line"] in self.model.all_lines:
                start += to_seconds(details.get("ahead", 0)) if remarked else 0
                length = duration(kg_of(mix), self.model.products[mix.recipe].mix_rate)
                self.coming.append(Sublot(mix, start, length, False))
        work = [*self.changes, *(sublot.mix for sublot in self.placed)]
        self.base = holds_after(self.model, MIX_PLANT, work, self.doubts.since)
        return [*self.placed, *self.coming]

    def still_holds(self, sublot: Sublot) -> bool:
        """Whether what was to be dumped of a sublot can still wait for a tank."""
        end = sublot.start + sublot.length + self.model.max_hold
        return sublot is self.placed[-1] and end >= self.doubts.since

    def feed(self, lines: Mapping[str, LineFlow]) -> None:
        """Until no line can go on with mix that is started by `doubts.now`."""
        for sublot in list(self.placed):
            if sublot.waiting:
                line = lines[sublot.mix.details["line"]]
                line.advance()
                self._finish(line, sublot)
        calls = {name: self._call(line) for name, line in lines.items()}
        while open_calls := {name: call for name, call in calls.items() if call}:
            starts = {name: self._start(lines[name], *call) for name, call in open_calls.items()}
            name = min(starts, key=lambda name: (starts[name], open_calls[name][1].start))
            line, (turn, sublot) = lines[name], open_calls[name]
            if self._is_made(line, turn, starts[name]):
                self._place(line, turn, sublot, starts[name])
            else:
                line.end_turn()
            calls[name] = self._call(line)

    def _call(self, line: LineFlow) -> tuple[Turn, Sublot] | None:
        """The line's next need. Where it is known to have run, unplanned mix is assumed."""
        while turn := line.advance():
            fact = turn.is_fact
            own = (s for s in self.coming if s.mix.details["line"] == line.name)
            sublot = next((s for s in own if s.mix.recipe == turn.product), None)
            if sublot is None and (fact or turn.pulls) and line.name in self.model.lines:
                sublot = self._assumed(line, turn)
            if sublot and not turn.opening and (fact or not line.cut_short or turn.pulls):
                return turn, sublot
            line.end_turn()
        return None

    def _assumed(self, line: LineFlow, turn: Turn) -> Sublot:
        model, product = self.model, self.model.products[turn.product]
        size = max(model.min_sublot, model.lines[line.name].tank_kg)
        reported = turn.deadline is not None
        kg = turn.kg if turn.kg < size + model.min_sublot else size
        kg = min(kg, model.lines[line.name].capacity)
        kg = kg if reported else max(kg, model.min_sublot)
        details = {"sublot": "", "line": line.name, "assumed": True}
        mix = activity(MIX, MIX_PLANT, 0, 0, turn.batch, product.name, kg=kg, **details)
        sublot = Sublot(mix, FOREVER, duration(kg, product.mix_rate), False)
        sublot.waiting += loads_in(model, model.lines[line.name], sublot)
        return sublot

    def _start(self, line: LineFlow, turn: Turn, sublot: Sublot) -> int:
        model, doubts = self.model, self.doubts
        latest = line.needed(turn) - sublot.waiting[0].filled  # then it has not aged at all
        needed = latest - model.min_aging
        fact = turn.is_fact
        wanted = sublot.start
        if (turn.pulls or fact) and needed + ROUNDING < wanted:
            wanted = needed
        if not fact:  # no mix is made so early that it gets too old
            wanted = max(wanted, snapped(latest - model.max_aging, wanted), doubts.since)
        base = model.products[turn.product].recipe.base
        free = self.free + model.mix_changeovers.get((self.base, base), 0)
        ready, start = line.tanks.ready(sublot, wanted), max(wanted, snapped(free, wanted))
        while start < FOREVER:
            before, start = start, model.free_from(MIX_PLANT, start)
            if doubts.now == FOREVER:  # no sublot is planned across a stop that is announced
                start = model.clear_from(MIX_PLANT, start, sublot.length - ROUNDING)
            start = line.tanks.ready(sublot, start)
            if start == before:
                break
        if fact:
            return min(start, max(needed, min(ready, latest)))
        in_time = model.free_from(MIX_PLANT, max(ready, needed))
        return min(start, in_time) if self.kept_up and in_time < doubts.now else start

    def _is_made(self, line: LineFlow, turn: Turn, start: int) -> bool:
        if turn.is_fact:
            return True
        in_time = start < min(self.doubts.now, turn.mix_until)
        return in_time and line.needed(turn) < line.limit(turn)

    def _place(self, line: LineFlow, turn: Turn, sublot: Sublot, start: int) -> None:
        if sublot in self.coming:
            self.coming.remove(sublot)
        mix = sublot.mix
        details = {key: value for key, value in mix.details.items() if key not in HINDRANCES}
        if details["sublot"]:
            ahead = start_of(mix) + to_seconds(details.pop("ahead", 0)) - start
            details |= {"ahead": ahead / 60} if ahead > 0 else {}
        else:
            self.serials[mix.recipe] += 1
            details["sublot"] = f"{mix.recipe}-{self.serials[mix.recipe]}"
            for load in sublot.waiting:
                load.name = details["sublot"] + load.name
        sublot.mix, sublot.start = replace(mix, details=details), start
        self._fill_tanks(line, turn, sublot)
        self.placed.append(sublot)
        if sublot.end >= self.free:
            self.free = sublot.end
            self.base = self.model.products[mix.recipe].recipe.base

    def _fill_tanks(self, line: LineFlow, turn: Turn, sublot: Sublot) -> None:
        """A run that is reported had its mix, whatever is thought to have stood or been full."""
        since, now, first = self.doubts.since, self.doubts.now, sublot.waiting[0]
        while sublot.waiting:
            load = sublot.waiting[0]
            load.batch = load.batch or turn.batch
            start, end = sublot.start + load.fill, sublot.start + load.filled
            tank = line.tanks.choice(load, start, line.tanks.usable)
            tank = load.tank if sublot.approximate and load.tank else tank
            if turn.is_fact:
                taken = line.tanks.free_from(tank, load, start) > start + ROUNDING
                hindered = taken and start >= now and load is not first
            else:
                halted = meets_halt(self.model, load.product, tank, start, end)
                hindered = halted and since <= sublot.start and now < FOREVER
            if hindered:
                self.pipe.pour(line, sublot)
            else:
                line.tanks.put(sublot.waiting.pop(0), tank, start)

    def _finish(self, line: LineFlow, sublot: Sublot) -> None:
        self.pipe.pour(line, sublot)
        if sublot is self.placed[-1]:
            self.free = max([self.doubts.since, sublot.end, *map(end_of, self.changes)])

    def activities(self) -> Iterator[Activity]:
        """Its sublots and new changeovers. Where assumed sublots overlap, the first is shorter."""
        self.placed.sort(key=lambda sublot: sublot.start)
        ends = {s: min(s.end, after.start) for s, after in pairwise(self.placed)}
        work, free, treated = list(self.changes), -FOREVER, -FOREVER
        for sublot in self.placed:
            mix, end = sublot.mix, ends.get(sublot, sublot.end)
            details = {key: value for key, value in mix.details.items() if key not in HINDRANCES}
            details |= {"held": sublot.held / 60} if sublot.held else {}
            cut = sublot.cut + (sublot.end - end if sublot.held else 0)
            details |= {"cut": cut / 60} if cut else {}
            if not sublot.begun:
                yield from self._changeover(work, sublot, free)
                treated = self._dosed(sublot, details, treated)
            whose = (sublot.batch or mix.batch, mix.recipe)
            work.append(activity(MIX, MIX_PLANT, sublot.start, end, *whose, **details))
            free = end
            yield work[-1]

    def _changeover(self, work: list[Activity], sublot: Sublot, free: int) -> list[Activity]:
        before = holds_after(self.model, MIX_PLANT, work, sublot.start)
        base = self.model.products[sublot.mix.recipe].recipe.base
        free = max([free, *map(end_of, self.changes)])
        seconds = min(self.model.mix_changeovers.get((before, base), 0), sublot.start - free)
        return changeover(MIX_PLANT, before, base, sublot.start, max(0, seconds))

    def _dosed(self, sublot: Sublot, details: dict[str, object], treated: int) -> int:
        """Takes out a dose that does not fit the sublot's new time. Gives when treatment ends."""
        if "lot" not in details or sublot.start == start_of(sublot.mix):
            return treated
        if lot := self.model.lots.get(str(details["lot"])):
            begun = max(treated, lot.ready) if self.model.cumulative_treatment else lot.ready
            ready = begun + treating(lot, dose_of(sublot.mix))
            if ready <= sublot.start <= lot.expires:
                return ready
        del details["lot"], details["dose"]
        return treated

    def changing_over(self, planned: list[Activity]) -> list[Activity]:
        """The planned changeover that has begun for a sublot that has not."""
        for change in planned:
            start = start_of(change)
            fits = self.free <= start + ROUNDING and change.details["from"] == self.base
            if fits and self.model.free_from(MIX_PLANT, start) == start:
                return [change]
        return []
