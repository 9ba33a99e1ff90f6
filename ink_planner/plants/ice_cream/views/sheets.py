"""The report's sheets: runs, sublots, tanks, rework, orders and costs."""

from collections import defaultdict
from typing import Any

from ink_planner.core.plan import Plan
from ink_planner.core.report import Sheet
from ink_planner.plants.ice_cream.checker.pricing import INCOMES
from ink_planner.plants.ice_cream.plant.activities import (
    CHANGEOVER,
    DRAIN,
    DUMP,
    MIX,
    RUN,
    dose_of,
    kg_of,
    of_kind,
)
from ink_planner.plants.ice_cream.plant.model import Model
from ink_planner.plants.ice_cream.views.facts import (
    fates_of,
    order_amounts,
    shortfalls,
    stays_of,
    why_short,
)
from ink_planner.plants.ice_cream.views.figures import COST_TERMS


def sheets_of(model: Model, plan: Plan) -> list[Sheet]:
    rework = [_rework(model, plan)] if model.lots else []
    return [
        *rework,
        _runs(model, plan),
        _sublots(model, plan),
        _tanks(model, plan),
        _orders(model, plan),
        _costs(plan),
    ]


def _runs(model: Model, plan: Plan) -> Sheet:
    changes = {
        (a.unit, round(a.end)): a.end - a.start for a in of_kind(plan.activities, CHANGEOVER)
    }
    rows = tuple(
        (
            None,
            line,
            run.batch,
            kg_of(run) / 1000,
            changes.get((line, round(run.start))),
            run.start,
            run.end,
        )
        for line in model.all_lines
        for run in of_kind(plan.activities, RUN)
        if run.unit == line and kg_of(run)
    )
    return Sheet(
        "Runs",
        (
            ("Done", "tick"),
            ("Line", "text"),
            ("Run", "text"),
            ("Tonnes", "number"),
            ("Changeover before", "duration"),
            ("Start", "moment"),
            ("End", "moment"),
        ),
        rows,
    )


def _sublots(model: Model, plan: Plan) -> Sheet:
    tanks = defaultdict(list)
    for stay in stays_of(model, plan):
        tanks[stay.fill.details["sublot"]].append(stay.fill.unit)
    rows = tuple(
        (
            None,
            item.start,
            item.end,
            item.details["sublot"],
            model.products[item.recipe].recipe.base,
            kg_of(item) / 1000,
            ", ".join(tanks[item.details["sublot"]]),
            item.details.get("lot"),
            dose_of(item) or None,
        )
        for item in of_kind(plan.activities, MIX)
    )
    return Sheet(
        "Mix plant",
        (
            ("Done", "tick"),
            ("Start", "moment"),
            ("End", "moment"),
            ("Sublot", "text"),
            ("Base", "text"),
            ("Tonnes", "number"),
            ("Into", "text"),
            ("Waste lot", "text"),
            ("Dose", "kg"),
        ),
        rows,
        "A dose is part of its sublot: it replaces fresh mix.",
    )


def _rework(model: Model, plan: Plan) -> Sheet:
    rows: list[tuple[Any, ...]] = []
    marked = set()
    for fate in fates_of(model, plan):
        lot = fate.lot
        for sublot in fate.sublots:
            kg, host = dose_of(sublot), model.products[sublot.recipe]
            saving = round(kg / 1000 * model.gain(lot, host), 2)
            share = f"{kg / kg_of(sublot):.1%} of the sublot"
            rows.append(
                (lot.name, lot.product, kg, sublot.details["sublot"], sublot.start, saving, share)
            )
        if fate.disposed:
            marked.add((len(rows), 3))
            rows.append(
                (lot.name, lot.product, fate.disposed, "disposed of", None, None, fate.reason)
            )
    return Sheet(
        "Rework",
        (
            ("Lot", "text"),
            ("Waste of", "text"),
            ("Amount", "kg"),
            ("Goes into", "text"),
            ("Mixed at", "moment"),
            ("Saves", "money"),
            ("Note", "text"),
        ),
        tuple(rows),
        f"Rework saves {model.currency} {plan.summary['rework_saving']:,.2f} against disposal.",
        frozenset(marked),
    )


def _tanks(model: Model, plan: Plan) -> Sheet:
    order = list(model.line_of)
    stays = sorted(stays_of(model, plan), key=lambda stay: order.index(stay.fill.unit))
    rows = tuple(
        (
            stay.fill.unit,
            stay.fill.recipe,
            kg_of(stay.fill) / 1000,
            stay.fill.start,
            next((item.start for item in stay.leaving if item.kind == DRAIN), None),
            stay.empty,
            sum(kg_of(item) for item in stay.leaving if item.kind == DUMP) or None,
            stay.clash or None,
        )
        for stay in stays
    )
    marked = {(n, column) for n, row in enumerate(rows) for column in (6, 7) if row[column]}
    clashes = plan.summary["tank_clashes"]
    return Sheet(
        "Tanks",
        (
            ("Tank", "text"),
            ("Product", "text"),
            ("Tonnes", "number"),
            ("Fills from", "moment"),
            ("Drains from", "moment"),
            ("Empty at", "moment"),
            ("Dumped", "kg"),
            ("Double-booked", "duration"),
        ),
        rows,
        f"{clashes} of {len(rows)} loads find their tank still in use." if clashes else "",
        frozenset(marked),
    )


def _orders(model: Model, plan: Plan) -> Sheet:
    short, rows = shortfalls(model, plan), []
    for order, made in order_amounts(model, plan):
        name, kg = order.product, max(0, order.kg - made)
        note = why_short(model, plan, name, short[name]) if kg else "cancelled" * order.cancelled
        if order.kg or made or note:
            rows.append((name, order.kg / 1000, made / 1000, kg / 1000 or None, note, order.name))
    return Sheet(
        "Orders",
        (
            ("Product", "text"),
            ("To make (t)", "number"),
            ("Made (t)", "number"),
            ("Short (t)", "number"),
            ("Why", "text"),
            ("Order", "text"),
        ),
        tuple(rows),
        marked=frozenset((n, 3) for n, row in enumerate(rows) if row[3]),
    )


def _costs(plan: Plan) -> Sheet:
    summary = plan.summary
    rows = [
        (title, 0 - summary[key] if key in INCOMES else summary[key])
        for key, title in COST_TERMS.items()
    ]

    return Sheet(
        "Costs", (("Term", "text"), ("Amount", "money")), (*rows, ("Total", summary["total_cost"]))
    )
