"""The dosing plant's side of the seam. Solvers are imported late, because numba loads slowly."""

from collections.abc import Sequence
from importlib import import_module

from ink_planner.core.chart import Bar, Chart
from ink_planner.core.edits import Edit
from ink_planner.core.kind import Planner
from ink_planner.core.plan import Activity, Plan, Verdict, has_begun
from ink_planner.core.report import Action, Figure, Sheet
from ink_planner.core.search import Search
from ink_planner.core.tables import Tables
from ink_planner.core.validation import Parsed
from ink_planner.plants.dosing.checker import check_plan
from ink_planner.plants.dosing.floor import DosingFloor
from ink_planner.plants.dosing.plant.building import build_model
from ink_planner.plants.dosing.plant.model import Model
from ink_planner.plants.dosing.state.workload import with_places, workload_of
from ink_planner.plants.dosing.views.actions import actions_of, step_of
from ink_planner.plants.dosing.views.chart import chart_of
from ink_planner.plants.dosing.views.explain import explain
from ink_planner.plants.dosing.views.figures import figures_of
from ink_planner.plants.dosing.views.sheets import sheets_of

METHODS = {
    "auto": "The best plan in the time given.",
    "classic": "Appeldoorn's congruence and tabu search (2020).",
    "exact": "CP-SAT on the whole problem: a proof for small plans.",
}


class DosingPlanner(Planner):
    def __init__(self, tables: Tables, model: Model) -> None:
        self.tables, self.model, self.clock = tables, model, model.clock
        self.floor = DosingFloor(tables, model)

    def solve(self, search: Search) -> Plan:
        work = workload_of(self.model, search.start_from or Plan(cyclic=search.cyclic))
        if search.start_from and has_begun(search.start_from):
            work = with_places(work, search.start_from.now + self.model.frozen_minutes)
        if search.method == "classic":
            from ink_planner.plants.dosing.search.classic import solve_classic

            return solve_classic(work, search)
        from ink_planner.plants.dosing.search.auto import solve_auto

        return solve_auto(work, search)

    def check(self, plan: Plan) -> Verdict:
        return check_plan(self.model, plan)

    def edit(self, plan: Plan, edit: Edit) -> Plan:
        from ink_planner.plants.dosing.timing.editing import edit_plan

        return edit_plan(self.model, plan, edit)

    def targets(self, plan: Plan, bar: Bar) -> Sequence[str]:
        from ink_planner.plants.dosing.timing.editing import drop_targets

        return drop_targets(self.model, plan, bar)

    def chart(self, plan: Plan) -> Chart:
        return chart_of(self.model, plan)

    def figures(self, plan: Plan) -> Sequence[Figure]:
        return figures_of(self.model, plan)

    def actions(self, plan: Plan) -> Sequence[Action]:
        return actions_of(self.model, plan)

    def describe_step(self, activities: Sequence[Activity]) -> str:
        return step_of(activities)

    def explain(self, plan: Plan, bar: Bar) -> Sequence[str]:
        return explain(self.model, plan, bar)

    def sheets(self, plan: Plan) -> Sequence[Sheet]:
        return sheets_of(self.model, plan)


def build(tables: Tables, parsed: Parsed) -> DosingPlanner | None:
    model = build_model(parsed)
    return DosingPlanner(tables, model) if parsed.usable else None


def prepare(*, search: bool = True) -> None:
    from ink_planner.plants.dosing.search.warm_up import warm_up

    for module in ("search.auto", "timing.waiting"):  # and with them all that planning needs
        import_module(f"ink_planner.plants.dosing.{module}")
    warm_up(search=search)
    if search:  # loading it holds the GIL, which would stall the window in mid-search
        import_module("ink_planner.core.cpsat")
