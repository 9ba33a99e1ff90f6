"""One line at work: it takes its turns in order, and draws each from the oldest mix that fits."""

from collections.abc import Iterator, Sequence
from typing import Any

from ink_planner.core.plan import Activity
from ink_planner.plants.ice_cream.plant.activities import (
    CHANGEOVER,
    DRAIN,
    RUN,
    activity,
    changeover,
    end_of,
    start_of,
)
from ink_planner.plants.ice_cream.plant.durations import duration
from ink_planner.plants.ice_cream.plant.model import FOREVER, HOUR, MIX_PLANT, Model, Stop
from ink_planner.plants.ice_cream.state.past import holds_after
from ink_planner.plants.ice_cream.state.tanks import ROUNDING, Load, Tanks, rounding, snapped
from ink_planner.plants.ice_cream.state.turns import Doubts, Turn

# Assumed work is squeezed in before a reported start while it gets this share of its time.
LEAST_SHARE = 0.5


class LineFlow:
    def __init__(
        self, model: Model, name: str, doubts: Doubts, turns: list[Turn], done: list[Activity]
    ) -> None:
        """`done` are its runs and changeovers that began before `doubts.since`."""
        self.model = model
        self.name = name
        self.doubts = doubts
        self.turns = turns
        self.work = done
        self.tanks = Tanks(model, name, doubts.now)
        self.stops = [stop for stop in model.stops if stop.unit == name]
        if name not in model.lines:
            self.stops.append(Stop(name, doubts.now, FOREVER, "Removed"))
        self.free = max([min(model.earliest, doubts.since), *map(end_of, done)])
        self.last = next((a.batch for a in reversed(done) if a.kind == RUN), "")
        self.turn: Turn | None = None
        self.drains: list[Activity] = []
        self.written: list[Activity] = []  # changeovers, and runs that only hold a mark
        self.planned: dict[tuple[str, str, int], Activity] = {}  # drains by load, batch and kg
        self.cut_short: set[str] = set()  # batches that did not get all their mix
        self.squeezed: dict[str, tuple[int, str]] = {}  # by batch: its assumed end, and for whom

    def advance(self) -> Turn | None:
        """Goes on until a turn needs a further sublot, and gives that turn."""
        while turn := self.turn or self._next_turn():
            self.turn = turn
            while turn.kg:
                if (load := self._load_for(turn)) is None:
                    return turn
                if turn.next_fact and not turn.is_fact:  # its mix or its tank may have held it up
                    self._make_way(turn, turn.next_fact, load.filled + self.model.min_aging)
                if not self._draw(turn, load):
                    break
            self.end_turn()
        return None

    def end_turn(self) -> None:
        turn, self.turn = self.turn, None
        assert turn
        if turn.kg:
            self.cut_short.add(turn.batch)
        own = [drain for drain in self.drains if drain.batch == turn.batch]
        ended = own and end_of(own[-1]) == turn.deadline
        for moment in (turn.started, turn.deadline if turn.done and not ended else None):
            if moment is not None:
                self._mark(turn, moment)

    def needed(self, turn: Turn) -> int:
        """When the turn would go on if it had mix."""
        if turn.started is not None:
            return turn.started
        if turn.deadline is not None and turn.running:
            return min(turn.deadline, self._in_service(self._cursor(), self._stops_for(turn)))
        change = self._changeover_start(turn) + self._change(turn)
        delay = -FOREVER if turn.running else self.model.delays.get(turn.batch, -FOREVER)
        start = self._in_service(max(change, turn.earliest, delay), self.stops)
        if turn.deadline is None:
            return start
        length = self._length(turn)
        if turn.deadline - start < LEAST_SHARE * length:
            start = max(self._cursor(), turn.deadline - length)
        return min(start, turn.deadline)

    def limit(self, turn: Turn) -> int:
        """When it must stop. Started mix may take the overtime, and a reported start goes on."""
        model, started = self.model, self.model.marks.get(turn.batch, (None,))[0]
        if started and started.time * 60 >= model.week_end:
            return FOREVER
        return model.week_end + model.overtime

    def _next_turn(self) -> Turn | None:
        """Reported turns come at their times. An assumed one keeps its place if it fits there."""

        def moment(turn: Turn) -> int:
            assert turn.is_fact
            if turn.running:
                return -FOREVER
            if turn.started is not None:
                return turn.started
            # Only its end is known, so it came after each batch that was started before that.
            starts = (other.started for other in self.turns if other.started is not None)
            earlier = (start + 1 for start in starts if start < (turn.deadline or 0))
            return max([self.needed(turn), *earlier])

        facts = [turn for turn in self.turns if turn.started is not None or turn.done]
        fact = min(facts, key=lambda turn: (moment(turn), turn.deadline or FOREVER), default=None)
        turn = next((turn for turn in self.turns if turn not in facts), None)
        if fact and not (turn and self._fits_before(turn, facts, moment(fact))):
            turn = fact
        if turn is None:
            return None
        self.turns.remove(turn)
        if turn.restored and turn not in facts:
            self._restore(turn)
        if others := [other for other in facts if other is not turn]:
            turn.next_fact = min(others, key=moment)
            self._make_way(turn, turn.next_fact)
        return turn

    def _restore(self, turn: Turn) -> None:
        """It had its mix then, however that has been planned since, unless the mix plant stood."""
        start, since = self.needed(turn), self.doubts.since
        stops = (stop for stop in self.model.stops if stop.unit == MIX_PLANT and not stop.busy)
        stood = any(stop.start < start and stop.end > since for stop in stops)
        if start < min(self.doubts.now, self.limit(turn), turn.mix_until) and not stood:
            turn.started = start

    def _fits_before(self, turn: Turn, facts: list[Turn], moment: int) -> bool:
        if turn.running or turn.batch == self.last:
            return not -FOREVER < moment <= self.doubts.since  # then no time is left before it
        if any(fact.planned < turn.planned for fact in facts):
            return False
        return moment - self.needed(turn) >= LEAST_SHARE * self._length(turn)

    def _make_way(self, turn: Turn, fact: Turn, aged: int = -FOREVER) -> None:
        """A batch is over when the next one starts, though nobody said so."""
        if turn.done:
            return
        for later in [other for other in self.turns if other.batch == turn.batch]:
            turn.kg += later.kg
            self.turns.remove(later)
        start, length = self.needed(turn), self._length(turn)
        latest = fact.started
        if latest is None:
            assert fact.deadline is not None
            latest = fact.deadline - round(LEAST_SHARE * self._length(fact))
        latest = max(start if turn.started is not None else self._cursor(), latest)
        tanks = (load.tank for load in self.tanks.loads if load.product == turn.product)
        fed = max(start, snapped(aged, start))
        end = fed + length + _stopped(self._stops_with(*tanks), fed, latest)
        if end > latest + ROUNDING:
            change = self.model.line_changeover(self.name, turn.product, fact.product)
            turn.deadline = latest - min(change, max(0, latest - start) // 10, end - latest)
            self.squeezed[turn.batch] = (end - turn.deadline, fact.batch)

    def _load_for(self, turn: Turn) -> Load | None:
        """The oldest that fits, unless its tank is down and another load can be had sooner."""
        fitting = [
            load
            for load in self.tanks.loads
            if load.product == turn.product and (load.sublot is None) == turn.opening
        ]
        if not any(self.model.halts_of(load.tank) for load in fitting):
            return next(iter(fitting), None)
        moment = self.needed(turn)

        def ready(load: Load) -> int:
            aged = snapped(load.filled + self.model.min_aging, moment)
            return self.model.clear_from(load.tank, max(moment, aged), 1)

        if not turn.is_fact:
            fitting = [load for load in fitting if not self.is_cut_off(load, moment)]
        return min(fitting, key=ready, default=None)

    def is_cut_off(self, load: Load, moment: int) -> bool:
        """Whether its tank is down for the rest of the week, from this moment or once aged."""
        moment = max(moment, load.filled + self.model.min_aging)
        back = self.model.clear_from(load.tank, moment, 1)
        return back > moment and back >= self.model.week_end + self.model.overtime

    def _stops_with(self, *tanks: str) -> list[Stop]:
        """When it cannot draw on these tanks, in time order."""
        halts = [stop for tank in tanks for stop in self.model.halts_of(tank)]
        return sorted((*self.stops, *halts), key=lambda stop: stop.start) if halts else self.stops

    def _draw(self, turn: Turn, load: Load) -> bool:
        """Drains the load as far as the turn and the next stop allow. False if it cannot go on."""
        model, start = self.model, self.needed(turn)
        fact = turn.is_fact
        kg = min(turn.kg, load.left)
        old = self.planned.get((load.name, turn.batch, kg))
        if not fact:
            approximate = load.sublot and load.sublot.approximate and turn.running
            aged = start if approximate else snapped(load.filled + model.min_aging, start)
            start = self._in_service(max(start, aged), self._stops_with(load.tank))
            if old and not turn.running:
                start = self._in_service(snapped(start, start_of(old)), self._stops_with(load.tank))
            if start >= self.limit(turn):
                return False
            flowing = load.left < load.kg and start <= load.empty + ROUNDING
            if start > load.filled + model.max_aging + ROUNDING and not flowing:
                self.tanks.dump(load, max(self.doubts.since, load.filled + model.max_aging))
                return True
        rate = load.rate or model.products[turn.product].route(self.name).rate
        seconds, stops = duration(kg, rate), self._stops_for(turn, load.tank)
        if turn.deadline is not None:
            available = turn.deadline - start - _stopped(stops, start, turn.deadline)
            seconds = round(max(0, available) * kg / turn.kg)
        end = start + seconds
        if old and abs(start - start_of(old)) <= ROUNDING and (kg < turn.kg or not turn.done):
            end = max(start, end_of(old)) if abs(end - end_of(old)) <= rounding(rate) else end
        pause = min((stop.start for stop in stops if stop.end > start), default=FOREVER)
        if turn.deadline is None:
            pause = min(pause, max(self.limit(turn), self.doubts.now if fact else 0))
        if pause + ROUNDING < end:
            kg, end = kg * max(0, pause - start) // (end - start), max(start, pause)
        self._begin(turn, start, bool(kg))
        if kg:
            as_planned = abs(duration(kg, rate) - end + start) <= rounding(rate)
            details: dict[str, Any] = {} if as_planned else {"rate": rate}
            details |= {"kg": kg, "load": load.name}
            whose = (turn.batch, turn.product)
            self.drains.append(activity(DRAIN, load.tank, start, end, *whose, **details))
            if load.left == load.kg:
                load.batch = turn.batch
            if load.sublot:
                load.sublot.batch = load.sublot.batch or turn.batch
            self.tanks.drawn(load, kg, end)
        turn.kg -= kg
        self.free = max(self.free, end)
        return True

    def _begin(self, turn: Turn, start: int, draws: bool) -> None:
        """Writes the changeover, in the time that is left for it."""
        if not draws and turn.started is None:
            return
        if seconds := self._change(turn):
            end = start
            if _stopped(self.stops, start - seconds, start):
                end = min(start, self._changeover_start(turn) + seconds)
            seconds = min(seconds, max(0, end - self.free))
            self.written += changeover(self.name, self._holds(start), turn.product, end, seconds)
        if not draws:
            self._mark(turn, start)
        self.work.append(activity(RUN, self.name, start, start, turn.batch, turn.product))
        turn.started, turn.running, self.last = None, True, turn.batch
        for later in self.turns:
            later.running |= later.batch == turn.batch

    def _mark(self, turn: Turn, moment: int) -> None:
        """A reported moment at which the line draws nothing."""
        extra: dict[str, Any] = {"opening": True} if turn.opening else {}
        whose = (turn.batch, turn.product)
        self.written.append(activity(RUN, self.name, moment, moment, *whose, kg=0, **extra))
        self.work.append(self.written[-1])
        self.free, self.last = max(self.free, moment), turn.batch

    def _stops_for(self, turn: Turn, tank: str = "") -> list[Stop]:
        """A line that is reported to have worked did so, even if it is thought to have stood."""
        stops, now = self.stops, self.doubts.now
        if turn.deadline is not None:
            start = self._cursor() if turn.started is None else turn.started
            first = start if turn.running else start + 1
            return [stop for stop in stops if first <= stop.start and stop.end < turn.deadline]
        stops = self._stops_with(tank)
        if started := self.model.marks.get(turn.batch, (None,))[0]:
            moment = round(started.time * 60)
            return list(_from_now(stops, moment, now)) if now < FOREVER else stops
        return stops

    def _holds(self, moment: int) -> str:
        return holds_after(self.model, self.name, self.work, max(moment, self.doubts.since))

    def _change(self, turn: Turn) -> int:
        holds = self._holds(max(self._cursor(), turn.earliest))
        return self.model.line_changeover(self.name, holds, turn.product)

    def _changeover_start(self, turn: Turn) -> int:
        """The first moment from which the whole changeover fits between the line's stops."""
        start, seconds = max(self._cursor(), self.model.earliest), self._change(turn)
        if seconds:
            start = max(start, turn.earliest - seconds)
            for stop in self.stops:
                if stop.start + ROUNDING < start + seconds and start < stop.end:
                    start = stop.end
        return start

    def _cursor(self) -> int:
        return max(self.free, self.doubts.since)

    def _length(self, turn: Turn) -> int:
        return turn.kg * HOUR // self.model.products[turn.product].route(self.name).rate

    @staticmethod
    def _in_service(moment: int, stops: Sequence[Stop]) -> int:
        for stop in stops:
            if stop.start <= moment < stop.end:
                moment = stop.end
        return moment

    def changing_over(self, planned: list[Activity]) -> list[Activity]:
        """The planned changeover that has begun for a run of which nothing is mixed yet."""
        for change in planned:
            start, end = start_of(change), end_of(change)
            fits = change.kind == CHANGEOVER and self._cursor() <= start + ROUNDING
            if fits and change.details["from"] == self._holds(start):
                return [] if _stopped(self.stops, start, end) else [change]
        return []


def _stopped(stops: Sequence[Stop], start: int, end: int) -> int:
    """Seconds between two moments in which the line stands. The stops are in time order."""
    seconds = 0
    for stop in stops:
        if (overlap := min(end, stop.end) - max(start, stop.start)) > 0:
            seconds, start = seconds + overlap, min(end, stop.end)
    return seconds


def _from_now(stops: Sequence[Stop], started: int, now: int) -> Iterator[Stop]:
    for stop in stops:
        if not stop.start < started < stop.end:
            yield stop
        elif stop.end > now:
            yield Stop(stop.unit, now, stop.end, stop.reason)
