"""The feed mill's side of the seam. Solvers are imported late, because numba loads slowly."""

from collections.abc import Sequence

from ink_planner.core.chart import Bar, Chart
from ink_planner.core.edits import Edit
from ink_planner.core.kind import Planner
from ink_planner.core.plan import Activity, Plan, Verdict, has_begun
from ink_planner.core.report import Action, Figure, Sheet
from ink_planner.core.search import Search
from ink_planner.core.tables import Tables
from ink_planner.core.validation import Parsed
from ink_planner.plants.feed_mill.checker.rules import check_plan
from ink_planner.plants.feed_mill.floor import FeedMillFloor
from ink_planner.plants.feed_mill.plant.building import build_model
from ink_planner.plants.feed_mill.plant.model import Model
from ink_planner.plants.feed_mill.timing.editing import drop_targets, edit_plan
from ink_planner.plants.feed_mill.views.actions import actions_of, step_of
from ink_planner.plants.feed_mill.views.chart import chart_of
from ink_planner.plants.feed_mill.views.explain import explain
from ink_planner.plants.feed_mill.views.figures import figures_of
from ink_planner.plants.feed_mill.views.reading import Reading
from ink_planner.plants.feed_mill.views.sheets import sheets_of

METHODS = {
    "auto": "The best plan in the time given: presses, runs and grinding, searched together.",
    "classic": "Teunissen's adaptive search for the presses, then annealing of the line (2018).",
    "due-date": "The baseline: earliest due date first, on the press that is free first.",
}


class FeedMillPlanner(Planner):
    def __init__(self, tables: Tables, model: Model) -> None:
        self.tables, self.model, self.clock = tables, model, model.clock
        self.objective = model.objective
        self.floor = FeedMillFloor(tables, model)

    def solve(self, search: Search) -> Plan:
        from ink_planner.plants.feed_mill.search.solving import solve

        start = search.start_from
        if start and has_begun(start):
            return solve(self.model, search, frozen=start.now + self.model.frozen_minutes)
        return solve(self.model, search)

    def check(self, plan: Plan) -> Verdict:
        return check_plan(self.model, plan)

    def edit(self, plan: Plan, edit: Edit) -> Plan:
        return edit_plan(self.model, plan, edit)

    def targets(self, plan: Plan, bar: Bar) -> Sequence[str]:
        return drop_targets(self.model, plan, bar)

    def chart(self, plan: Plan) -> Chart:
        return chart_of(Reading(self.model, plan))

    def figures(self, plan: Plan) -> Sequence[Figure]:
        return figures_of(self.model, plan)

    def describe_step(self, activities: Sequence[Activity]) -> str:
        return step_of(activities)

    def actions(self, plan: Plan) -> Sequence[Action]:
        return actions_of(Reading(self.model, plan))

    def explain(self, plan: Plan, bar: Bar) -> Sequence[str]:
        return explain(Reading(self.model, plan), bar)

    def sheets(self, plan: Plan) -> Sequence[Sheet]:
        return sheets_of(Reading(self.model, plan))


def build(tables: Tables, parsed: Parsed) -> FeedMillPlanner | None:
    model = build_model(parsed)
    return FeedMillPlanner(tables, model) if model else None


def prepare() -> None:
    from ink_planner.plants.feed_mill.search.auto import compile_kernels

    compile_kernels()
