"""Whether the plan makes what is ordered, and keeps its pins."""

from collections import Counter

from ink_planner.core.plan import is_number
from ink_planner.plants.ice_cream.checker.reading import TOLERANCE, Audit, Item
from ink_planner.plants.ice_cream.plant.model import HOUR, MIX_PLANT, Product, in_tonnes

PLAIN_MARGIN = 60  # seconds


def made_by_product(audit: Audit) -> Counter[str]:
    made: Counter[str] = Counter()
    for run in audit.runs.values():
        made[run.product] += 0 if run["opening"] else run.kg
    return +made


def check_orders(audit: Audit) -> None:
    model, made = audit.model, made_by_product(audit)
    held = {str(item.batch) for item in audit.plan.held}
    for name, kg in made.items():
        if kg > (target := model.targets.get(name, 0)):
            audit.flag(
                "order", f"{in_tonnes(kg)} of {name} is made, but {in_tonnes(target)} is ordered"
            )
    for name in sorted(held - (set(model.targets) - set(made))):
        audit.flag("held", f"{name} is listed as held, but it is made or not ordered")
    for name, target in model.targets.items():
        if name in made or name in model.cancelled or not target:
            continue
        if name not in held:
            audit.flag("order", f"{name} is ordered, but neither made nor held")
        elif line := _plain_room(audit, model.products[name], target):
            audit.flag("held", f"{name} is held, though it fits at the end of {line}")
    open_runs: Counter[str] = Counter()
    for batch, drains in audit.drains_by_run().items():
        run, settled = audit.runs[batch], [audit.is_settled(drain) for drain in drains]
        open_runs[run.product] += not all(settled)
        if not any(settled) and made[run.product] == run.kg:
            _check_length(audit, run)
    for name, count in open_runs.items():
        if count > 1:
            audit.flag("unbroken", f"{name} is split over {count} runs")


def _shortest(audit: Audit, product: Product, line: str) -> float:
    model = audit.model
    return min(model.targets.get(product.name, 0), model.min_run / HOUR * product.routes[line].rate)


def _check_length(audit: Audit, run: Item) -> None:
    least = _shortest(audit, audit.model.products[run.product], run.unit)
    if run.kg < least - 1 and not audit.plan.events:
        audit.flag("min-run", f"{run.name} is shorter than the shortest run")


def _plain_room(audit: Audit, product: Product, target: int) -> str:
    """A line where one more tank of it fits after all else. After events the operator may wait."""
    model = audit.model
    if audit.plan.events or audit.plan.now or target < model.min_sublot:
        return ""
    for name, route in product.routes.items():
        line = model.lines[name]
        kg = max(model.min_sublot, _shortest(audit, product, name))
        units = (MIX_PLANT, name, *line.tanks)
        ends = [item.end for item in audit.items if item.unit in units]
        idle = max([model.begin, *ends, *(stop.end for stop in model.stops)])
        changing = max(model.mix_changeovers.values(), default=0) + max(
            model.line_changeover(name, other, product.name) for other in model.products
        )
        working = (model.min_sublot + line.tank_kg) / product.mix_rate + kg / route.rate
        end = idle + changing + working * HOUR + model.min_aging + PLAIN_MARGIN
        if kg == model.min_sublot <= line.tank_kg and end <= model.week_end:
            return name
    return ""


def check_pins(audit: Audit) -> None:
    for pin in audit.plan.pins:
        run = audit.runs.get(str(pin.batch))
        if run is None:
            audit.flag("pin", f"run {pin.batch} is pinned, but not in the plan")
            continue
        place = 1 + sum(
            other.unit == run.unit and other.start < run.start and batch == other.product
            for batch, other in audit.runs.items()
        )
        if pin.aspect == "time" and is_number(pin.value):
            if abs(run.start - float(pin.value) * 60) > TOLERANCE:
                audit.flag(
                    "pin", f"{run.name} is pinned to start at {audit.when(float(pin.value) * 60)}"
                )
        elif (pin.aspect, pin.value) not in (("line", run.unit), ("position", place)):
            audit.flag("pin", f"{run.name} does not keep its pinned {pin.aspect}, {pin.value}")
