"""How a started sublot reaches its tanks when those are taken, or it or a tank comes to a halt.

The mix plant stands with it meanwhile. What would have to wait longer than `max_hold` is dumped.
"""

from ink_planner.core.plan import Activity
from ink_planner.plants.ice_cream.plant.activities import end_of, start_of
from ink_planner.plants.ice_cream.plant.durations import duration
from ink_planner.plants.ice_cream.plant.model import FOREVER, MIX_PLANT, Model
from ink_planner.plants.ice_cream.state.line_flow import LineFlow
from ink_planner.plants.ice_cream.state.tanks import (
    ROUNDING,
    Load,
    Sublot,
    behind,
    loads_in,
    snapped,
)

Span = tuple[int, int]


def halts_for(model: Model, product: str, tank: str) -> list[Span]:
    """When no mix enters the tank. What is in the pipe when the mix plant halts still arrives."""
    pipe = duration(model.min_sublot, model.products[product].mix_rate)
    spans = [(stop.start + pipe, stop.end + pipe) for stop in model.halts_of(MIX_PLANT)]
    return sorted([*spans, *((stop.start, stop.end) for stop in model.halts_of(tank))])


def meets_halt(model: Model, product: str, tank: str, start: int, end: int) -> bool:
    """For a fill between these moments."""
    halts = halts_for(model, product, tank)
    return any(stops + ROUNDING < end and start + ROUNDING < back for stops, back in halts)


def is_unsettled(model: Model, fill: Activity, since: int) -> bool:
    """Whether a fill that began before `since` may yet end otherwise than planned."""
    if fill.details.get("whole", 0) > fill.details["tonnes"]:
        return True
    span = (start_of(fill), end_of(fill))
    hindered = "due" in fill.details or meets_halt(model, fill.recipe, fill.unit, *span)
    return hindered and end_of(fill) > since


class Pipe:
    """From the mix plant to the tanks. No load passes another in it."""

    def __init__(self, model: Model, since: int) -> None:
        self.model = model
        self.since = since
        self.free = -FOREVER  # the end of the last fill that had to wait

    def pour(self, line: LineFlow, sublot: Sublot) -> None:
        """Puts its waiting loads into tanks, and notes how long it is held and what is cut."""
        patience = max(sublot.held, self.model.max_hold)
        placed = [load for load in line.tanks.filled if load.sublot is sublot]
        sublot.held, sublot.cut = behind(placed[-1]) if placed else 0, 0
        while sublot.waiting:
            load = sublot.waiting.pop(0)
            due, whole = sublot.start + load.fill, load.kg
            tank, start = self._entry(line, sublot, load)
            if start - due > patience:
                self._give_up(sublot, due + sublot.held)
                return
            line.tanks.put(load, tank, start)
            if not self._is_used_up(sublot):
                self._pause(load, patience - (start - due))
            placed.append(load)
            sublot.held = behind(load)
            if sublot.held:
                self.free = load.filled
            if load.kg < whole:
                rest = loads_in(self.model, self.model.all_lines[line.name], sublot, placed)
                sublot.waiting[:] = rest
            if sublot.begun:  # its next load may need the tank that the line is draining
                line.advance()

    def _is_used_up(self, sublot: Sublot) -> bool:
        """Its batch is reported done, so it was mixed whatever is thought to have stood."""
        done = self.model.marks.get(sublot.mix.batch, (None, None))[1]
        return done is not None and done.time * 60 >= sublot.start + sublot.length + sublot.held

    def _entry(self, line: LineFlow, sublot: Sublot, load: Load) -> tuple[str, int]:
        """The tank that a load enters, and when."""
        planned = start_of(load.planned) if load.planned else FOREVER
        if planned < self.since:
            return load.tank, planned
        due = sublot.start + load.fill + sublot.held
        tank, moment, before = load.tank, max(due, self.since, self.free), -FOREVER
        halts = [] if self._is_used_up(sublot) else halts_for(self.model, load.product, "")
        while before < moment < FOREVER:
            before = moment
            for stops, back in halts:
                moment = back if stops - ROUNDING <= moment < back else moment
            if not (sublot.approximate and load.tank):
                tank = line.tanks.choice(load, moment, line.tanks.usable)
                free = line.tanks.free_from(tank, load, moment) if tank else FOREVER
                moment = snapped(free, moment)
        return tank, snapped(moment, planned)

    def _pause(self, load: Load, patience: int) -> None:
        """Stretches a fill over the halts in it, or ends it at one that lasts too long."""
        moment, takes, done = load.fill, load.filled - load.fill, 0
        for stops, back in halts_for(self.model, load.product, load.tank):
            if back <= moment + ROUNDING or stops + ROUNDING >= moment + takes - done:
                continue
            done += max(0, stops - moment)
            moment = max(moment, stops)
            patience -= back - moment
            if patience < 0:
                load.kg = load.left = max(1, load.kg * done // takes)
                load.filled = moment
                return
            moment = back
        load.filled = moment + takes - done

    def _give_up(self, sublot: Sublot, entry: int) -> None:
        """The rest was to enter a tank from that moment. Its mixing ends at the next halt."""
        model = self.model
        mixed = entry - duration(model.min_sublot, model.products[sublot.mix.recipe].mix_rate)
        halts = (stop for stop in model.halts_of(MIX_PLANT) if stop.end > mixed)
        halted = min((max(sublot.start, stop.start) for stop in halts), default=FOREVER)
        sublot.cut = max(0, sublot.end - halted)
        sublot.waiting.clear()
