"""The kind's own mentions of a line or a product that has got another name."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from ink_planner.core.plan import Activity, Event, Plan
from ink_planner.core.running.renaming import ITEMS
from ink_planner.plants.ice_cream.plant.model import MIX_PLANT, TANK_SEPARATOR


def renamed(plan: Plan, sort: str, names: Mapping[str, str]) -> Plan:
    """A line takes its tanks along."""
    lines, products = ({}, names) if sort == ITEMS else (names, {})

    def unit(name: str) -> str:
        line, separator, number = name.rpartition(TANK_SEPARATOR)
        return f"{lines[line]}{separator}{number}" if line in lines else name

    def new(value: Any) -> Any:
        return names.get(value, value) if isinstance(value, str) else value

    def in_activity(item: Activity) -> Activity:
        keys = ("line",) if lines else () if item.unit == MIX_PLANT else ("from", "to")
        details = {key: new(value) if key in keys else value for key, value in item.details.items()}
        return replace(item, unit=unit(item.unit), details=details)

    def in_entry(event: Event) -> Event:
        values = dict(event.values)
        if values.get("unit"):
            values["unit"] = unit(values["unit"])
        if "behind" in values:
            values["behind"] = {lines.get(u, u): end for u, end in values["behind"].items()}
        if "found" in values:
            found = values["found"].items()
            values["found"] = {lines.get(u, u): products.get(p, p) for u, p in found}
        if "new_lots" in values and products:
            values["new_lots"] = [{**r, "product": new(r["product"])} for r in values["new_lots"]]
        return replace(event, values=values)

    return replace(
        plan,
        activities=tuple(map(in_activity, plan.activities)),
        events=tuple(map(in_entry, plan.events)),
        history=replace(plan.history, work=tuple(map(in_activity, plan.history.work))),
    )
