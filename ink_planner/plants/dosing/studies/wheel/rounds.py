"""A wheel's two prices, from empty lines and repeated, and what a year of it comes to."""

from dataclasses import dataclass
from itertools import groupby
from typing import NamedTuple

from ink_planner.plants.dosing.studies.wheel.pricing import Priced
from ink_planner.plants.dosing.studies.wheel.turns import Wheel

FIGURE_OF = {"cost": "changeover_cost", "count": "changeovers", "waste": "waste_kg"}


class Year(NamedTuple):
    cost: float
    waste_tonnes: float
    polluted_tonnes: float | None  # None, like the next, where the cleanings do not say
    unpolluted_tonnes: float | None


@dataclass(frozen=True, slots=True)
class Rounds:
    from_empty: Priced
    repeated: Priced
    cyclic: bool  # whether the user asked about the repeated round

    @property
    def asked(self) -> Priced:
        return self.repeated if self.cyclic else self.from_empty

    @property
    def wheel(self) -> Wheel:
        return self.repeated.wheel

    @property
    def visits(self) -> list[str]:
        """Its recipes in order; twice, if it comes back to one."""
        return [recipe for recipe, _ in groupby(turn.recipe for turn in self.wheel)]

    @property
    def order(self) -> list[str]:
        return list(dict.fromkeys(self.visits))

    def year(self, rounds: float) -> Year:
        """A plant in production never has empty lines, so every round is a repeated one."""
        figures = self.repeated.figures
        cost = round(figures["changeover_cost"] * rounds, 2)
        tonnes = round(figures["waste_kg"] * rounds / 1000, 3)
        if (polluted_kg := self.repeated.polluted_kg) is None:
            return Year(cost, tonnes, None, None)
        polluted = round(polluted_kg * rounds / 1000, 3)
        return Year(cost, tonnes, polluted, round(tonnes - polluted, 3))

    def excess_over(self, other: "Rounds") -> dict[str, float] | None:
        """None where the two do not make the same recipes."""
        if set(self.order) != set(other.order):
            return None
        theirs = other.asked.figures
        return {name: round(own - theirs[name], 2) for name, own in self.asked.figures.items()}
