"""The ice cream plant's side of the seam. OR-Tools loads only when a search needs it."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from ink_planner.core.chart import Bar, Chart, Style
from ink_planner.core.edits import Edit
from ink_planner.core.kind import Planner
from ink_planner.core.plan import Activity, Plan, Verdict
from ink_planner.core.report import Action, Figure, Sheet
from ink_planner.core.running import driver
from ink_planner.core.search import Search
from ink_planner.core.tables import Tables
from ink_planner.core.validation import Parsed
from ink_planner.plants.ice_cream.checker import check_plan
from ink_planner.plants.ice_cream.floor import IceCreamFloor
from ink_planner.plants.ice_cream.plant.building import build_model
from ink_planner.plants.ice_cream.plant.model import Model
from ink_planner.plants.ice_cream.search.solving import solve
from ink_planner.plants.ice_cream.state.entries import fault_form
from ink_planner.plants.ice_cream.state.running_model import running_model
from ink_planner.plants.ice_cream.timing.editing import drop_targets, edit_plan
from ink_planner.plants.ice_cream.views.actions import actions_of, step_of
from ink_planner.plants.ice_cream.views.chart import chart_of
from ink_planner.plants.ice_cream.views.explain import explain
from ink_planner.plants.ice_cream.views.figures import figures_of
from ink_planner.plants.ice_cream.views.sheets import sheets_of


class IceCreamPlanner(Planner):
    def __init__(self, tables: Tables, model: Model) -> None:
        self.tables = tables
        self.model = model
        self.clock = model.clock
        self.floor = IceCreamFloor(tables, model)

    def solve(self, search: Search) -> Plan:
        start = search.start_from and self._carried(search.start_from)
        return solve(self.model, replace(search, start_from=start))

    def check(self, plan: Plan) -> Verdict:
        return check_plan(self.model, plan)

    def edit(self, plan: Plan, edit: Edit) -> Plan:
        return edit_plan(self.model, self._carried(plan), edit)

    def targets(self, plan: Plan, bar: Bar) -> Sequence[str]:
        return drop_targets(self.model, plan, bar.batch) if bar.style is Style.BATCH else ()

    def event_defaults(self, plan: Plan, name: str, at: float) -> Mapping[str, Any]:
        return fault_form(self.model, plan, at) if name == "down" else {}

    def chart(self, plan: Plan) -> Chart:
        return chart_of(self._after(plan), plan)

    def figures(self, plan: Plan) -> Sequence[Figure]:
        return figures_of(self._after(plan), plan)

    def describe_step(self, activities: Sequence[Activity]) -> str:
        return step_of(activities)

    def actions(self, plan: Plan) -> Sequence[Action]:
        return actions_of(self._after(plan), plan)

    def explain(self, plan: Plan, bar: Bar) -> Sequence[str]:
        return explain(self._after(plan), plan, bar)

    def sheets(self, plan: Plan) -> Sequence[Sheet]:
        return sheets_of(self._after(plan), plan)

    def _after(self, plan: Plan) -> Model:
        return running_model(self.model, plan)

    def _carried(self, plan: Plan) -> Plan:
        """A plan of format 1 gets its register first, and its marks are then held to the second."""
        if plan.register or not plan.events:
            return driver.with_register(self.floor, plan)
        return next(driver.repairs(self.floor, plan, plan.now, (), lambda _: Search()))[1]


def build(tables: Tables, parsed: Parsed) -> IceCreamPlanner | None:
    model = build_model(parsed)
    return IceCreamPlanner(tables, model) if parsed.usable else None


def prepare(*, search: bool = True) -> None:
    """A first plan needs no kernels."""
    from ink_planner.plants.ice_cream.search.methods import compile_kernels

    if search:
        compile_kernels()
