"""How many operators are present at each moment, and what they cost."""

from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import accumulate, pairwise
from operator import attrgetter
from typing import NamedTuple

from ink_planner.core.calendar import DAY, HORIZON, SHIFTS, Calendar, read_calendar
from ink_planner.core.clock import HORIZON_MINUTES
from ink_planner.core.running.history import RECALL_MINUTES
from ink_planner.core.validation import Parsed

_DAYS = range(-RECALL_MINUTES // DAY - 7, HORIZON_MINUTES // DAY - 3)
Terms = tuple[float | None, float | None]  # a shift's own operators and hour cost


class Roster(NamedTuple):
    """The crew from `start` until the next roster's."""

    start: int
    people: int  # in closed hours, those of the last shift, who would stay for overtime
    per_hour: float  # for all of them; nothing in closed hours


@dataclass(frozen=True)
class Crew:
    calendar: Calendar = field(default_factory=Calendar)
    operators: float = 0  # by the settings, like `hour_cost`
    hour_cost: float = 0
    # The hours that are worked on each set of terms. Empty if no shift has terms of its own.
    teams: Mapping[Terms, Calendar] = field(default_factory=dict)

    @cached_property
    def rosters(self) -> tuple[Roster, ...]:
        """In order, from as far back as a report can reach."""
        rosters: list[Roster] = []
        for start, present in self._changes():
            people, per_hour = self._sum(present)
            if not present and rosters:
                people = rosters[-1].people
            if not rosters or rosters[-1][1:] != (people, per_hour):
                rosters.append(Roster(start, people, per_hour))
        return tuple(rosters)

    @cached_property
    def most(self) -> int:
        """The largest crew."""
        if not self.teams:
            return int(self.operators)
        return max(roster.people for roster in self.rosters[self.place(0) :])

    @cached_property
    def least_per_hour(self) -> float:
        """The cost of the cheapest open hour."""
        if not self.teams:
            return self.operators * self.hour_cost
        return min((self._sum(on)[1] for _, on in self._changes() if on), default=0)

    @cached_property
    def usual_per_hour(self) -> float:
        """The mean cost of an open hour."""
        if not self.teams:
            return self.operators * self.hour_cost
        return 3600 * self.cost(HORIZON) / max(1, self.calendar.open_seconds(HORIZON))

    def place(self, moment: int) -> int:
        """Of the roster that holds at a moment. The first also holds before its start."""
        return max(0, bisect_right(self.rosters, moment, key=attrgetter("start")) - 1)

    def present(self, moment: int) -> int:
        return self.rosters[self.place(moment)].people

    def cost(self, until: int) -> float:
        """Of all labour from the plan's start."""
        if not self.teams:
            return self.calendar.open_seconds(until) / 3600 * (self.operators * self.hour_cost)
        roster = self.rosters[place := self.place(until)]
        return self.paid[place] + max(0, until - max(0, roster.start)) / 3600 * roster.per_hour

    @cached_property
    def paid(self) -> Sequence[float]:
        """By roster: the cost up to its start."""
        costs = (
            (max(0, b.start) - max(0, a.start)) / 3600 * a.per_hour
            for a, b in pairwise(self.rosters)
        )
        return [0.0, *accumulate(costs)]

    def _changes(self) -> Iterator[tuple[int, Counter[Terms]]]:
        """Each moment at which a shift starts or ends, with the shifts that are on from then."""
        steps: dict[int, Counter[Terms]] = defaultdict(Counter)
        for terms, calendar in (self.teams or {(None, None): self.calendar}).items():
            for start, end in (
                [(-HORIZON, HORIZON)] if calendar.always_open else calendar.shifts_of(_DAYS)
            ):
                steps[start][terms] += 1
                steps[end][terms] -= 1
        present: Counter[Terms] = Counter()
        for moment in sorted(steps) or [0]:
            present.update(steps[moment])
            yield moment, +present

    def _sum(self, present: Counter[Terms]) -> tuple[int, float]:
        """Where shifts overlap their own crews add up, but that of the settings is there once."""
        own, usual = [], []
        for (operators, hour_cost), count in present.items():
            rate = self.hour_cost if hour_cost is None else hour_cost
            if operators is None:
                usual.append((self.operators, rate))
            else:
                own.append((operators * count, rate))
        teams = [*own, max(usual, default=(0, 0))]
        return int(sum(n for n, _ in teams)), sum(n * rate for n, rate in teams)


def read_crew(parsed: Parsed, calendar: Calendar) -> Crew:
    settings = parsed.settings
    crew = Crew(calendar, settings["operators"] or 0, settings["operator_hour_cost"] or 0)
    worked = [row for row in parsed.sound(SHIFTS.name) if row["from"] is not None]
    found: set[Terms] = {(row["operators"], row["hour_cost"]) for row in worked}
    if not found - {(None, None)}:
        return crew
    teams = {}
    for terms in sorted({*found, (None, None)}, key=str):
        rows = [
            row
            if (row["operators"], row["hour_cost"]) == terms
            else replace(row, values={**row.values, "from": None, "until": None})
            for row in parsed.sound(SHIFTS.name)
        ]
        own = read_calendar(Parsed({SHIFTS.name: rows}), calendar.clock)
        # Days without any row are open all day, and belong to the crew of the settings.
        teams[terms] = own if own.weekly or terms == (None, None) else replace(own, weekly={0: ()})
    return replace(crew, teams=teams)
