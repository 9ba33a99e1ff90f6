"""One line's tanks while work is timed again: the loads in them, and the sublots still to come."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from ink_planner.core.plan import Activity
from ink_planner.plants.ice_cream.plant.activities import (
    DUMP,
    FILL,
    activity,
    end_of,
    kg_of,
    start_of,
)
from ink_planner.plants.ice_cream.plant.durations import duration
from ink_planner.plants.ice_cream.plant.model import FOREVER, Line, Model, to_kg, to_seconds

ROUNDING = 2  # seconds. A time that is this close to the planned one stays as it was.


class Filling(NamedTuple):
    """How a load fills if nothing holds it up."""

    due: int  # from the start of its sublot
    takes: int
    whole: int  # kg


@dataclass(slots=True, eq=False)
class Load:
    name: str
    product: str
    kg: int
    fill: int  # this and the next count from the start of its sublot, until it has a tank
    filled: int
    sublot: "Sublot | None" = None  # None for opening mix
    tank: str = ""  # as planned, until it has one
    rate: int = 0  # at which it drains; 0 for the line's present one
    left: int = 0
    empty: int = -FOREVER  # the end of its last drain so far
    batch: str = ""
    planned: Activity | None = None  # its fill in the plan so far
    unhindered: Filling | None = None  # once it has a tank


@dataclass(slots=True, eq=False)
class Sublot:
    mix: Activity
    start: int
    length: int
    begun: bool  # it keeps its start
    waiting: list[Load] = field(default_factory=list)  # its loads that have no tank yet
    held: int = 0  # seconds for which the mix plant stood with it
    batch: str = ""
    cut: int = 0  # seconds of mixing that a long stop took from it

    @property
    def end(self) -> int:
        return self.start + self.length + self.held - self.cut

    @property
    def approximate(self) -> bool:
        return bool(self.mix.details.get("approximate"))


def loads_in(
    model: Model, line: Line, sublot: Sublot, earlier: Sequence[Load] = ()
) -> Iterator[Load]:
    """The loads of a sublot that follow the `earlier` ones: all full but the last."""
    mix = sublot.mix
    rate = model.products[mix.recipe].mix_rate
    through = duration(model.min_sublot, rate)
    kg, done = kg_of(mix), sum(load.kg for load in earlier)
    for number, low in enumerate(range(done, kg, line.tank_kg), len(earlier) + 1):
        high = min(kg, low + line.tank_kg)
        name = f"{mix.details['sublot']}.{number}"
        times = (through + duration(low, rate), through + duration(high, rate))
        yield Load(name, mix.recipe, high - low, *times, sublot)


def unhindered(fill: Activity, sublot: Sublot) -> Filling:
    details = fill.details
    if details.keys() >= {*Filling._fields}:
        due, takes = to_seconds(details["due"]), to_seconds(details["takes"])
        return Filling(due, takes, to_kg(details["whole"]))
    return Filling(start_of(fill) - sublot.start, end_of(fill) - start_of(fill), kg_of(fill))


def behind(load: Load) -> int:
    """The seconds by which a load in its tank was full later than its sublot's start foretold."""
    assert load.sublot and load.unhindered
    due, takes, whole = load.unhindered
    return snapped(load.filled - load.sublot.start - due - takes * load.kg // whole, 0)


def rounding(rate: int) -> int:
    """The seconds by which a drain may be off, where it was cut at a whole kilogram."""
    return ROUNDING + duration(1, rate)


def snapped(moment: int, planned: int) -> int:
    return planned if abs(moment - planned) <= ROUNDING else moment


class Tanks:
    def __init__(self, model: Model, line: str, now: int) -> None:
        self.model = model
        self.now = now
        self.usable = model.all_lines[line].tanks
        self.clean = dict.fromkeys(model.all_lines[line].tanks, -FOREVER)
        self.loads: list[Load] = []  # those with mix left, in the order of filling
        self.filled: list[Load] = []  # all that it has been given
        self.dumps: list[Activity] = []

    def free_from(self, tank: str, load: Load, moment: int) -> int:
        """When it takes this load. While it has mix that no run has drawn, that is not known."""
        if any(other.tank == tank for other in self.loads):
            return FOREVER
        moment = self.model.free_from(tank, max(moment, self.clean[tank]))
        if moment >= self.now or self.now == FOREVER:  # only a stop that is ahead can be foreseen
            moment = self.model.clear_from(tank, moment, load.filled - load.fill - ROUNDING)
        retired = tank not in self.model.units
        return FOREVER if retired and (moment >= self.now or self.now == FOREVER) else moment

    def ready(self, sublot: Sublot, start: int) -> int:
        """The first start from this one on at which each of its loads finds a tank."""
        while start < FOREVER and not sublot.approximate:
            left, latest = list(self.usable), start
            for load in sublot.waiting:
                moment = start + load.fill
                tank = self.choice(load, moment, left)
                if not tank:
                    return FOREVER
                left.remove(tank)
                free = snapped(self.free_from(tank, load, moment), moment)
                latest = max(latest, free - load.fill)
            if latest == start:
                break
            start = latest if latest < FOREVER // 2 else FOREVER
        return start

    def choice(self, load: Load, moment: int, among: list[str] | tuple[str, ...]) -> str:
        """The tank that is free first; of equals, the planned one."""

        def turn(tank: str) -> tuple[int, bool, int]:
            return (
                snapped(self.free_from(tank, load, moment), moment),
                tank != load.tank,
                self.clean[tank],
            )

        return min(among, key=turn, default="")

    def put(self, load: Load, tank: str, start: int) -> None:
        load.unhindered = load.unhindered or Filling(load.fill, load.filled - load.fill, load.kg)
        load.fill, load.filled = start, start + load.filled - load.fill
        load.tank, load.left = tank, load.kg
        self.loads.append(load)
        self.filled.append(load)

    def drawn(self, load: Load, kg: int, end: int) -> None:
        load.left, load.empty = load.left - kg, max(load.empty, end)
        if not load.left:
            self.loads.remove(load)
            clean = self.model.cleaned(load.tank, max(load.empty, load.filled))
            self.clean[load.tank] = max(self.clean[load.tank], clean)

    def dump(self, load: Load, earliest: int) -> None:
        """Mix that no run takes waits until it is too old, in case its line is back before."""
        moment = max(earliest, load.empty, load.filled)
        whose = (load.batch, load.product)
        self.dumps.append(
            activity(DUMP, load.tank, moment, moment, *whose, kg=load.left, load=load.name)
        )
        self.drawn(load, load.left, moment)

    def fills(self) -> Iterator[Activity]:
        for load in self.filled:
            old, source = load.planned, load.sublot.mix.details["sublot"] if load.sublot else ""
            start, end = load.fill, load.filled
            if old and not load.sublot:
                start, end = start_of(old), end_of(old)
            kept = old.details.items() if old else ()
            details = {key: value for key, value in kept if key not in Filling._fields}
            details |= {"load": load.name, "sublot": source, **_hindrance(load)}
            whose = (load.batch, load.product)
            yield activity(FILL, load.tank, start, end, *whose, **details, kg=load.kg)


def _hindrance(load: Load) -> dict[str, Any]:
    """The details from which `unhindered` can tell how a load that was held up would have gone."""
    if not (load.sublot and load.unhindered):
        return {}
    due, takes, whole = load.unhindered
    if whole == load.kg and not behind(load):
        return {}
    return {"due": due / 60, "takes": takes / 60, "whole": whole / 1000}
