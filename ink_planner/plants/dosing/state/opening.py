"""The tables and the plan's own notes for a new period: what units hold, and what is in store."""

from collections.abc import Mapping
from typing import Any

from ink_planner.core.plan import Plan
from ink_planner.core.tables import Table, Tables
from ink_planner.core.values import fold, parse_moment
from ink_planner.plants.dosing.plant.model import Model, to_seconds
from ink_planner.plants.dosing.state import contents, stock
from ink_planner.plants.dosing.state.containers import Containers
from ink_planner.plants.dosing.state.running_model import running_model


def opening(plant: Model, tables: Tables, plan: Plan, at: float) -> tuple[Tables, dict[str, Any]]:
    """As `Floor.opening`."""
    held = contents.for_next_period(plant, plan, at)
    tables = _with_state(plant, tables, plan, at, held["listed"])
    details = {**plan.details, contents.CONTENTS: held}
    details.pop(stock.STOCK, None)
    if books := stock.for_next_period(plant, plan, to_seconds(at)):
        details[stock.STOCK] = books
        tables = _with_stock(plant, tables, at, {m: book["listed"] for m, book in books.items()})
    return tables, details


def _with_state(
    plant: Model, tables: Tables, plan: Plan, at: float, holds: Mapping[str, str]
) -> Tables:
    old = tables.get("state", Table(("unit", "holds")))
    kept = {record.get("unit"): record for record in old.records()}  # with the user's columns
    over = (a for a in plan.activities if a.start < at and a.end <= at)
    containers = Containers(running_model(plant, plan), plan, over)
    rows = []
    for unit, content in holds.items():
        row: dict[str, object] = {**kept.get(unit, {}), "unit": unit, "holds": content}
        material = plant.materials.get(content) if unit in plant.lines else None
        if material and (left := containers.left(unit, content)) < material.container:
            row["kg"] = left / 1000
        elif plant.has_containers and "kg" in row:
            row["kg"] = ""
        rows.append(row)
    return tables.with_table("state", old.with_records(rows))


def _with_stock(plant: Model, tables: Tables, at: float, grams: Mapping[str, int]) -> Tables:
    """Each material gets one row for what is in store, and keeps those of coming deliveries."""
    old = tables.get(stock.STOCK, Table(("material", "kg", "available")))
    spelling = {fold(name): name for name in grams}
    in_store: dict[str, dict[str, str]] = {}
    coming = []
    for record in old.records():
        material = spelling.get(fold(record.get("material", "")))
        if not (available := record.get("available", "").strip()):
            in_store.setdefault(material or "", record)
        elif to_seconds(plant.clock.minutes(parse_moment(available))) > to_seconds(at):
            coming.append(record)
    rows = [{**in_store.get(m, {}), "material": m, "kg": g / 1000} for m, g in grams.items()]
    return tables.with_table(stock.STOCK, old.with_records([*rows, *coming]))
