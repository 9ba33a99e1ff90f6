"""Lines, tanks, products and rates that have left the tables, but not yet the plan's past."""

from dataclasses import replace
from typing import Any

from ink_planner.core.plan import Plan
from ink_planner.core.problems import InputError
from ink_planner.plants.ice_cream.plant.activities import FILL, MIX, RUN, kg_of, of_kind
from ink_planner.plants.ice_cream.plant.model import (
    TANK_SEPARATOR,
    Line,
    Model,
    Product,
    Recipe,
    Route,
)

_UNKNOWN = Recipe("", "", frozenset(), 0, frozenset(), False, True, False, False, "")


def recipe_value(product: Product) -> dict[str, Any]:
    """What started mix keeps of its product, as JSON."""
    return {
        "recipe": product.recipe.name,
        "base": product.recipe.base,
        "mix_rate": product.mix_rate,
        "material_cost": product.material_cost,
        "routes": {
            line: [route.rate, route.running_cost, route.changeover_cost]
            for line, route in product.routes.items()
        },
    }


def with_retired(model: Model, plan: Plan) -> Model:
    """For reading the past and running off its mix. No new work fits what is retired."""
    if not (plan.register and plan.register.revised):
        return model
    products = dict(model.products)
    for version in plan.register.recipes.values():
        if version.until is not None or version.item not in model.products:
            try:
                products[version.item] = _with_former(products, version.item, version.recipe)
            except (AttributeError, KeyError, TypeError, ValueError):
                raise InputError(f"The plan's copy of {version.item} is damaged.") from None
    retired = _retired_units(model, plan)
    if not retired and products == model.products:
        return model
    return replace(model, products=products, retired=retired)


def _with_former(products: dict[str, Product], name: str, value: Any) -> Product:
    routes = tuple(
        (str(line), Route(max(1, int(rate)), float(running), float(changing)))
        for line, (rate, running, changing) in value["routes"].items()
    )
    if present := products.get(name):
        return replace(present, former=(*routes, *present.former))
    recipe = replace(_UNKNOWN, name=str(value["recipe"]), base=str(value["base"]))
    mix_rate = max(1, int(value["mix_rate"]))
    return Product(name, recipe, mix_rate, float(value["material_cost"]), 0, {}, routes)


def _retired_units(model: Model, plan: Plan) -> dict[str, Line]:
    """Each line that has lost a tank or is gone, with all the tanks that the plan gives it."""
    units = set(model.units)
    lines: dict[str, Line] = {}
    for item in plan.activities:
        unit = item.details.get("line") if item.kind == MIX else item.unit
        if item.kind not in (RUN, MIX, FILL) or not isinstance(unit, str) or unit in units:
            continue
        units.add(unit)
        name = unit.rpartition(TANK_SEPARATOR)[0] if item.kind == FILL else unit
        line = lines.get(name) or model.lines.get(name) or Line(name, (), 1, "")
        lines[name] = replace(line, tanks=(*line.tanks, unit)) if item.kind == FILL else line
    for name in lines.keys() - model.lines.keys():
        loads = (kg_of(a) for a in of_kind(plan.activities, FILL) if a.unit in lines[name].tanks)
        lines[name] = replace(lines[name], tank_kg=max(loads, default=model.min_sublot))
    return lines
