"""The dosing plant's side of the seam. Solvers are imported late, because numba loads slowly."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from importlib import import_module

from ink_planner.core.chart import Bar, Chart
from ink_planner.core.edits import Edit
from ink_planner.core.kind import Planner
from ink_planner.core.materials import Materials
from ink_planner.core.plan import NOTES, Activity, Plan, Verdict, has_begun
from ink_planner.core.report import Action, Card, Figure, Sheet
from ink_planner.core.running.journal import in_force
from ink_planner.core.search import Search
from ink_planner.core.tables import Tables
from ink_planner.core.validation import Parsed
from ink_planner.plants.dosing.checker import check_plan
from ink_planner.plants.dosing.floor import DosingFloor
from ink_planner.plants.dosing.plant.building import build_model
from ink_planner.plants.dosing.plant.event_types import COUNT
from ink_planner.plants.dosing.plant.model import Model
from ink_planner.plants.dosing.state.workload import Workload, with_places, workload_of
from ink_planner.plants.dosing.views.actions import actions_of, step_of
from ink_planner.plants.dosing.views.cards import cards_of
from ink_planner.plants.dosing.views.chart import chart_of
from ink_planner.plants.dosing.views.explain import explain
from ink_planner.plants.dosing.views.figures import figures_of
from ink_planner.plants.dosing.views.materials import materials_of
from ink_planner.plants.dosing.views.sheets import sheets_of

METHODS = {
    "auto": "The best plan in the time given.",
    "classic": "Appeldoorn's congruence and tabu search (2020).",
    "exact": "CP-SAT on the whole problem: a proof for small plans.",
}
_LIMITS = {
    "classic": "The classic method does not cover",
    "exact": "The exact model does not cover",
}
_INSTEAD = {
    "classic": "It chose the order and the lines without them; the times allow for them.",
    "exact": "This plan is from the usual search, and the exact model proves nothing about it.",
}


class DosingPlanner(Planner):
    has_cards = True

    def __init__(self, tables: Tables, model: Model) -> None:
        self.tables, self.model, self.clock = tables, model, model.clock
        self.floor = DosingFloor(tables, model)

    def solve(self, search: Search) -> Plan:
        work = workload_of(self.model, search.start_from or Plan(cyclic=search.cyclic))
        if search.start_from and has_begun(search.start_from):
            work = with_places(work, search.start_from.now + self.model.frozen_minutes)
        if search.method == "classic":
            from ink_planner.plants.dosing.search.classic import solve_classic

            plan = solve_classic(work, search)
        else:
            from ink_planner.plants.dosing.search.auto import solve_auto

            plan = solve_auto(work, search)
        return _with_limits(plan, work, search.method)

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

    def cards(self, plan: Plan, batches: Collection[str] | None = None) -> Sequence[Card]:
        return cards_of(self.model, plan, batches)

    def has_materials(self, plan: Plan) -> bool:
        model = self.model
        return bool(model.stock) or model.has_containers or any(in_force(plan.events, COUNT))

    def materials(self, plan: Plan) -> Materials:
        return materials_of(self.model, plan)


def _with_limits(plan: Plan, work: Workload, method: str) -> Plan:
    """The plan with a note, where its method does not cover all that the plant uses."""
    notes = [
        note for note in plan.details.get(NOTES, ()) if not note.startswith(tuple(_LIMITS.values()))
    ]
    if method in _LIMITS and work.extensions:
        notes.append(f"{_LIMITS[method]} {', '.join(work.extensions)}. {_INSTEAD[method]}")
    if notes == plan.details.get(NOTES, []):
        return plan
    return replace(plan, details={**plan.details, NOTES: notes})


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
