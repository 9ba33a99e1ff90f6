"""Plans variants of a plant within one study's time."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from ink_planner.core.plan import Plan
from ink_planner.core.problems import InputError, Problem
from ink_planner.core.schema import TableSchema
from ink_planner.core.search import Budget, Search
from ink_planner.core.study import StudyRequest
from ink_planner.core.tables import Table, Tables
from ink_planner.core.validation import Names, Row, parse_plant, parse_table
from ink_planner.plants.dosing.planner import DosingPlanner, build, prepare
from ink_planner.plants.dosing.plant.building import build_model
from ink_planner.plants.dosing.plant.model import Model
from ink_planner.plants.dosing.plant.schema import CLOSED_BATCHES, CLOSED_KG, SCHEMA

MOST_NAMED = 4


def planner_of(tables: Tables) -> DosingPlanner:
    parsed = parse_plant(SCHEMA, tables)
    if (planner := build(tables, parsed)) is None:
        raise InputError(problem for problem in parsed.problems if not problem.warning)
    return planner


def settings_of(tables: Tables) -> Mapping[str, Any]:
    """Typed, with their defaults."""
    return parse_plant(SCHEMA, tables).settings


def input_rows(request: StudyRequest, schema: TableSchema, usual: Table | None = None) -> list[Row]:
    """The typed rows of an input table, or of `usual` if it is not given."""
    table = request.input_tables.get(schema.name)
    if not (table and any(map(any, table.rows))):
        table = usual
    rows, problems = parse_table(schema, table, Names(request.tables))
    if problems:
        raise InputError(replace(problem, warning=False) for problem in problems)
    return rows


def with_orders(tables: Tables, batches: Mapping[str, int]) -> Tables:
    rows = ((recipe, count) for recipe, count in batches.items() if count)
    return tables.with_table("orders", Table.of(("recipe", "batches"), rows))


def ordinary(tables: Tables) -> Tables:
    """The plant in any period, not this one: a makespan is then working time only."""
    orders = tables["orders"]
    cleared = dict.fromkeys(("release", "due", CLOSED_BATCHES, CLOSED_KG), "")
    tables = tables.with_table("orders", orders.with_records(o | cleared for o in orders.records()))
    parsed = parse_plant(SCHEMA, tables)
    work = (*parsed.sound("steps"), *parsed.sound("cleanings"))
    needed = max((row["people"] or 0 for row in work), default=0)
    if needed > (parsed.settings["operators"] or 0) and build_model(parsed).crew.teams:
        tables = tables.with_settings(operators=needed)  # which only the shifts' own crews had
    return tables.without("state", "downtime", "shifts", "stock")


def hurried(tables: Tables) -> Tables:
    """Where labour is free nothing would hurry a plan, so an hour is made to cost two cleanings."""
    model = planner_of(tables).model
    if model.labour_per_hour:
        return tables
    costs = (c.cost for matrix in model.changeovers.by_type.values() for c in matrix.values())
    rate = min(1e6, 2 * max(costs, default=0) + 1)
    operators = model.crew.operators if model.staffed else 1
    return tables.with_settings(operators=operators, operator_hour_cost=rate / operators)


def yearly_demand(model: Model) -> dict[str, float]:
    """The batches of each recipe that has any."""
    return {recipe: sum(months) for recipe, months in model.demand.items() if any(months)}


def need_orders(model: Model) -> None:
    if not model.batches:
        remedy = "Enter the batches of an ordinary week."
        raise InputError(Problem("This study needs orders, and there are none.", remedy, "orders"))


def need_demand(model: Model) -> None:
    if not any(map(any, model.demand.values())):
        cause = "This study needs the monthly demand, and there is none."
        raise InputError(Problem(cause, "Enter each recipe's batches per month.", "demand"))


def need_whole(plan: Plan) -> None:
    """A plan that leaves batches out would flatter the plant."""
    if plan.held:
        held = plan.held[0]
        raise InputError(f"{held.batch} cannot be made, so there is no figure: {held.reason}")


def verified(planner: DosingPlanner, plan: Plan) -> Plan:
    verdict = planner.check(plan)
    if not verdict.valid:
        raise RuntimeError(f"A study's plan breaks a rule: {verdict.violations[0]}")
    return verdict.plan


def money(model: Model, amount: float, decimals: int = 0) -> str:
    return f"{model.currency} {amount:,.{decimals}f}"


def recipe_list(recipes: Sequence[str]) -> str:
    """A few by name, and many by their number."""
    return ", ".join(recipes) if len(recipes) <= MOST_NAMED else f"{len(recipes)} recipes"


class Trials:
    """Shares the time that is left among the plans that are left, by their weight."""

    def __init__(self, search: Search, weight: float) -> None:
        prepare()
        self._search, self._budget = search, Budget(search)
        self._whole, self._done = weight, 0.0

    def solve(
        self, planner: DosingPlanner, *, cyclic: bool = False, weight: float = 1, repeat: int = 0
    ) -> Plan | None:
        """None once the study is stopped, as a search cut short compares unfairly with the others.

        The first trial always gives a plan.
        """
        search, done, first = self._search, self._done, not self._done
        if search.stop.is_set() and not first:
            return None
        seconds = self._budget.seconds_left * weight / max(weight, self._whole - done)
        trial = replace(
            search.quiet(),
            seconds=min(seconds, search.seconds),
            seed=(search.seed + repeat) % 2**31,
            cyclic=cyclic,
            on_progress=lambda share: search.on_progress((done + share * weight) / self._whole),
        )
        plan = planner.solve(trial)
        self._done += weight
        return None if search.stop.is_set() and not first else verified(planner, plan)
