"""Shares the study's time between the search, the bound, and the best wheel to repeat."""

import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from ink_planner.core.search import Search
from ink_planner.core.validation import Parsed
from ink_planner.plants.dosing.plant.model import Model
from ink_planner.plants.dosing.studies.wheel.bound import lower_bound
from ink_planner.plants.dosing.studies.wheel.classic import classic_wheel
from ink_planner.plants.dosing.studies.wheel.pricing import departures, price
from ink_planner.plants.dosing.studies.wheel.rounds import FIGURE_OF, Rounds
from ink_planner.plants.dosing.studies.wheel.search import search_wheel
from ink_planner.plants.dosing.studies.wheel.turns import Load, Wheel

REPEAT_SHARE = 0.1
# The first search gets these seconds, within these shares. What the bound leaves is searched too.
FIRST_SECONDS, LEAST_FIRST_SHARE, MOST_FIRST_SHARE = 3, 0.1, 0.3
HALF_A_CENT = 0.005


@dataclass(frozen=True, slots=True)
class Found:
    best: Rounds
    to_repeat: Rounds  # `best` itself, unless another wheel is better when repeated
    figure: str  # the one that was minimised
    lower_bound: float
    complete: bool  # False if classic left allocations out

    def meets_bound(self, rounds: Rounds) -> bool:
        return rounds.asked.figures[self.figure] <= self.lower_bound + HALF_A_CENT


@dataclass(frozen=True, slots=True)
class Finder:
    model: Model
    parsed: Parsed
    loads: Mapping[str, Sequence[Load]]
    inputs: Mapping[str, Any]
    search: Search

    def priced(self, wheel: Wheel) -> Rounds:
        """Any wheel, both ways."""
        from_empty = price(self.model, self.parsed, wheel, cyclic=False)
        repeated = price(self.model, self.parsed, wheel, cyclic=True)
        return Rounds(from_empty, repeated, self.inputs["cyclic"])

    def find(self, own: Rounds | None) -> Found:
        """`own` is the user's wheel, if it fits the plant. `auto` never finds a worse one."""
        figure = FIGURE_OF[self.inputs["objective"]]
        cyclic = self.inputs["cyclic"]
        first = self._stage(0, self._first_share)
        if self.inputs["method"] == "classic":
            wheel, complete = classic_wheel(self.model, self.loads, self.inputs["link"], first)
            best = self._verified(wheel)
            return Found(best, best, figure, self._bound(best), complete)
        wheels = [self._searched(first, cyclic=cyclic)]
        if own and sorted(own.visits) == sorted(self.loads):
            wheels.append(own)
        best = min(wheels, key=lambda rounds: rounds.asked.figures[figure])
        began = time.perf_counter()
        found = Found(best, best, figure, self._bound(best), complete=True)
        used = (time.perf_counter() - began) / max(self.search.seconds, 1e-9)
        left = 1 - self._first_share - used - (0 if cyclic else REPEAT_SHARE)
        if left > 0 and self.search.iterations is None and not found.meets_bound(best):
            again = replace(
                self._stage(self._first_share + used, left), seed=self.search.seed ^ 2**30
            )
            wheels.append(self._searched(again, cyclic=cyclic))
        if not cyclic:
            last = self._stage(1 - REPEAT_SHARE, REPEAT_SHARE)
            wheels.append(self._searched(last, cyclic=True))
        best = min(wheels, key=lambda rounds: rounds.asked.figures[figure])
        to_repeat = min((best, *wheels), key=lambda rounds: rounds.repeated.figures[figure])
        return replace(found, best=best, to_repeat=to_repeat)

    @property
    def _first_share(self) -> float:
        wanted = FIRST_SECONDS / max(self.search.seconds, FIRST_SECONDS)
        return min(MOST_FIRST_SHARE, max(LEAST_FIRST_SHARE, wanted))

    def _stage(self, done: float, share: float) -> Search:
        return replace(
            self.search,
            seconds=self.search.seconds * share,
            on_progress=lambda own: self.search.on_progress(min(1, done + own * share)),
        )

    def _searched(self, search: Search, *, cyclic: bool) -> Rounds:
        objective = self.inputs["objective"]
        return self._verified(search_wheel(self.model, self.loads, objective, cyclic, search))

    def _verified(self, wheel: Wheel) -> Rounds:
        rounds = self.priced(wheel)
        faults = departures(self.model, wheel)
        if faults or sorted(rounds.visits) != sorted(self.loads):
            raise RuntimeError(f"The wheel that was found does not fit the plant: {faults}")
        return rounds

    def _bound(self, best: Rounds) -> float:
        stage = self._stage(self._first_share, 1 - self._first_share - REPEAT_SHARE)
        bound = lower_bound(self.model, best.asked, self.inputs["objective"], best.cyclic, stage)
        return round(float(bound), 2)
