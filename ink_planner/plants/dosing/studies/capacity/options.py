"""The options of a capacity study: what each can make, what it costs and what limits it."""

from collections import Counter
from dataclasses import dataclass

from ink_planner.core.plan import Plan
from ink_planner.core.report import counted
from ink_planner.plants.dosing.plant.activities import attended_until
from ink_planner.plants.dosing.plant.model import Model

VESSELS = "the vessels"


@dataclass(frozen=True, slots=True)
class Option:
    vessels: int
    system: str
    hours: float
    makespan: float
    batches_per_year: int
    labour_per_year: float
    bottleneck: str

    def __str__(self) -> str:
        return f"{counted(self.vessels, 'vessel')} on {self.system}"


@dataclass(frozen=True, slots=True)
class Cost:
    """Of one year's demand. The last three are against today's number of vessels."""

    year: str
    vessels: int
    system: str
    batches: float
    hours_worked: float
    wages: float
    cleaning: float
    hours_freed: float
    wages_saved: float
    cleaning_saved: float


def least_for(demand: float, options: list[Option]) -> Option | None:
    """The fewest vessels that can meet a demand, on the fewest hours."""
    enough = (option for option in options if option.batches_per_year >= demand)
    return min(enough, key=lambda option: (option.vessels, option.hours), default=None)


def loads_in(model: Model, plan: Plan) -> dict[str, float]:
    """The percentage of the makespan that the vessels, each type of line and the crew have to work.

    A vessel that waits for a line is not working, or the vessels would always seem the limit.
    """
    minutes = dict.fromkeys((*model.vessels, *model.lines), 0.0)
    for activity in plan.activities:
        if activity.unit in model.lines or not activity.batch:
            minutes[activity.unit] += activity.end - activity.start
    recipes = map(model.recipe_of, model.batches.values())
    making = sum(model.least_seconds(recipe, in_vessel=True) for recipe in recipes) / 60
    busy = {VESSELS: (making + sum(minutes[v] for v in model.vessels)) / len(model.vessels)}
    for kind, count in Counter(model.lines.values()).items():
        own = sum(minutes[line] for line in model.lines if model.lines[line] == kind)
        busy[f"line type {kind}"] = own / count
    if model.staffed:
        manned = (a for a in plan.activities if "people" in a.details)
        work = sum(a.details["people"] * (attended_until(a) / 60 - a.start) for a in manned)
        busy["operators"] = work / model.crew.most
    return {name: round(100 * m / plan.summary["makespan"], 1) for name, m in busy.items()}
