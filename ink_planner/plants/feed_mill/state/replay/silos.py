"""What lies in each press silo while the past is gone through."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from ink_planner.plants.feed_mill.plant.model import TOLERANCE, Job
from ink_planner.plants.feed_mill.state.replay.facts import Facts
from ink_planner.plants.feed_mill.state.replay.press import PressReplay


class Stored(NamedTuple):
    """A job's stay in a silo."""

    job: Job
    silo: str
    press: str
    entry: float
    loss: float  # when it is emptied out, unless it has left


class Silos:
    """Tells each press of its arrivals, and learns from it when they leave."""

    def __init__(self, facts: Facts, presses: Mapping[str, PressReplay]) -> None:
        self.facts = facts
        self.presses = presses
        self.stored: dict[str, Stored] = {}
        self._in_silo: dict[str, list[Stored]] = defaultdict(list)

    def enter(self, stored: Stored) -> None:
        self.stored[stored.job.name] = stored
        self._in_silo[stored.silo].append(stored)
        self.presses[stored.press].arrive(stored.job.name, stored.entry, stored.loss)

    def leaves(self, stored: Stored) -> float:
        """Infinite while that is not known."""
        pressing = self.presses[stored.press].timed.get(stored.job.name)
        return pressing.end if pressing and not pressing.lost else stored.loss

    def inside(self, silo: str, moment: float) -> Iterator[Stored]:
        """What has entered so far, and is still there then."""
        return (each for each in self._in_silo[silo] if self.leaves(each) > moment + TOLERANCE)

    def room(self, silo: str, job: Job, entry: float) -> float:
        """The first moment from `entry` at which the silo can take the job."""
        if silo not in self.facts.model.silos:
            return math.inf
        spare = self.facts.model.silos[silo].capacity - job.kg + 1e-6
        for each in sorted(self.inside(silo, entry), key=self.leaves, reverse=True):
            spare -= each.job.kg
            if spare < 0 or each.job.product.name != job.product.name:
                return self.leaves(each)
        return entry
