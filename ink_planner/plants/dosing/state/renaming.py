"""The ink plant's own mentions of a vessel, line, material or recipe that has been renamed."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

from ink_planner.core.plan import Activity, Plan
from ink_planner.core.running.renaming import ITEMS, MATERIALS
from ink_planner.plants.dosing.state.contents import CONTENTS, counts_from_zero
from ink_planner.plants.dosing.state.stock import STOCK


def renamed(plan: Plan, sort: str, names: Mapping[str, str]) -> Plan:
    assert plan.register

    def new(name: str) -> str:
        return names.get(name, name)

    def new_part(part: str) -> str:
        step, colon, rest = part.partition(":")
        material, sign, number = rest.partition("#")
        return f"{step}{colon}{new(material)}{sign}{number}" if sort == MATERIALS else part

    def activities(listed: Iterable[Activity]) -> tuple[Activity, ...]:
        keys = {
            MATERIALS: ("material", "from", "to"),
            ITEMS: ("from", "to"),
            "vessels": ("vessel",),
        }.get(sort, ())
        changed = []
        for activity in listed:
            details = {k: new(v) if k in keys else v for k, v in activity.details.items()}
            if "part" in details:
                details["part"] = new_part(details["part"])
            changed.append(replace(activity, details=details))
        return tuple(changed)

    details = dict(plan.details)
    if counts_from_zero(plan):
        of_contents = sort in (MATERIALS, ITEMS)
        details[CONTENTS] = {
            part: {u: new(c) for u, c in held.items()}
            if of_contents
            else {new(u): c for u, c in held.items()}
            for part, held in details[CONTENTS].items()
        }
    if sort == MATERIALS and isinstance(details.get(STOCK), dict):
        details[STOCK] = {new(material): book for material, book in details[STOCK].items()}
    recipes = dict(plan.register.recipes)
    for key, version in recipes.items() if sort == MATERIALS else ():
        rows = [[step, name and new(name), *rest] for step, name, *rest in version.recipe]
        recipes[key] = replace(version, recipe=rows)
    return replace(
        plan,
        activities=activities(plan.activities),
        pins=tuple(replace(pin, part=new_part(pin.part)) for pin in plan.pins),
        details=details,
        register=replace(plan.register, recipes=recipes),
        history=replace(plan.history, work=activities(plan.history.work)),
    )
