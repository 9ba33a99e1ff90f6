"""The bakery's side of the seam. Solvers are imported late, because numba loads slowly."""

from collections.abc import Mapping, Sequence
from typing import Any

from ink_planner.core.chart import Bar, Chart
from ink_planner.core.edits import Edit
from ink_planner.core.kind import Planner
from ink_planner.core.plan import Plan, Verdict, has_begun
from ink_planner.core.report import Action, Figure, Sheet
from ink_planner.core.search import Search
from ink_planner.core.tables import Tables
from ink_planner.core.validation import Parsed
from ink_planner.plants.bakery.checker import check_plan
from ink_planner.plants.bakery.floor import BakeryFloor
from ink_planner.plants.bakery.plant.building import build_model
from ink_planner.plants.bakery.plant.model import Model
from ink_planner.plants.bakery.state.workload import new_workload, workload_of
from ink_planner.plants.bakery.timing.editing import drop_targets, edit_plan
from ink_planner.plants.bakery.views.chart import chart_of
from ink_planner.plants.bakery.views.explain import explain
from ink_planner.plants.bakery.views.figures import actions_of, figures_of
from ink_planner.plants.bakery.views.sheets import sheets_of

USUAL_STOPPAGE_MINUTES = 15
METHODS = {
    "auto": "The best order in the time given, with a proof where one can be had.",
    "classic": "Bosch's best method (2022): the same as neh-annealing.",
    "exact": "All the time goes to a proof: CP-SAT for one belt, branch and bound for two.",
    "input": "The order of the orders table, as a baseline.",
    "neh": "Inserts each batch, longest first, where it fits best.",
    "tabu": "Tabu search from the order of the orders table.",
    "annealing": "Simulated annealing from the order of the orders table.",
    "neh-tabu": "Tabu search from the NEH order.",
    "neh-annealing": "Simulated annealing from the NEH order.",
}


class BakeryPlanner(Planner):
    objective = "makespan"

    def __init__(self, tables: Tables, model: Model) -> None:
        self.tables, self.model, self.clock = tables, model, model.clock
        self.floor = BakeryFloor(tables, model)

    def solve(self, search: Search) -> Plan:
        from ink_planner.plants.bakery.search.methods import solve

        if search.start_from is None:
            return solve(new_workload(self.model), search)
        work = workload_of(self.model, search.start_from)
        if has_begun(search.start_from):
            work = work.freezing(search.start_from.now + self.model.frozen_minutes)
        return solve(work, search)

    def check(self, plan: Plan) -> Verdict:
        return check_plan(self.model, plan)

    def edit(self, plan: Plan, edit: Edit) -> Plan:
        return edit_plan(self.model, plan, edit)

    def targets(self, plan: Plan, bar: Bar) -> Sequence[str]:
        return drop_targets(self.model, plan, bar)

    def chart(self, plan: Plan) -> Chart:
        return chart_of(self.model, plan)

    def figures(self, plan: Plan) -> Sequence[Figure]:
        return figures_of(plan)

    def actions(self, plan: Plan) -> Sequence[Action]:
        return actions_of(self.model, plan)

    def explain(self, plan: Plan, bar: Bar) -> Sequence[str]:
        return explain(self.model, plan, bar)

    def sheets(self, plan: Plan) -> Sequence[Sheet]:
        return sheets_of(self.model, plan)

    def event_defaults(self, plan: Plan, name: str, at: float) -> Mapping[str, Any]:
        # An empty end scraps what is on the line, which a hurried click should not do.
        return {"until": at + USUAL_STOPPAGE_MINUTES} if name == "down" else {}


def build(tables: Tables, parsed: Parsed) -> BakeryPlanner | None:
    model = build_model(parsed)
    return BakeryPlanner(tables, model) if parsed.usable else None


def prepare() -> None:
    from ink_planner.plants.bakery.search.methods import compile_kernels

    compile_kernels()
