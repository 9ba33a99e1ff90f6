"""Whether the plan makes what is ordered, and keeps its pins."""

from collections import Counter
from itertools import pairwise

from ink_planner.core.plan import is_number
from ink_planner.plants.ice_cream.checker.reading import TOLERANCE, Audit, Item
from ink_planner.plants.ice_cream.plant.model import HOUR, MIX_PLANT, Product, in_tonnes

PLAIN_MARGIN = 60  # seconds


def made_by_product(audit: Audit) -> Counter[str]:
    made: Counter[str] = Counter()
    for run in audit.runs:
        made[run.product] += 0 if run["opening"] else run.kg
    return +made


def made_by_order(audit: Audit) -> tuple[Counter[str], dict[str, int]]:
    """The kg that are made and wanted. Without a register, a product's orders count as one."""
    model = audit.model
    if audit.plan.register is None:
        return made_by_product(audit), dict(model.targets)
    made: Counter[str] = Counter()
    for run in audit.runs:
        if order := model.order_of(run.activity.batch):
            made[order.key] += run.kg
    return made, {key: order.kg for key, order in model.orders.items()}


def product_of(audit: Audit, key: str) -> str:
    """For a key of `made_by_order`."""
    return audit.model.orders[key].product if audit.plan.register else key


def check_orders(audit: Audit) -> None:
    _check_amounts(audit)
    _check_held(audit)
    made, drains = made_by_product(audit), audit.drains_by_run()
    rows: dict[str, list[Item]] = {}  # of each product, the runs for which mix is still to be made
    for batch, runs in audit.batches.items():
        if not all(map(audit.is_settled, drains[batch])):
            rows.setdefault(runs[0].product, []).append(runs[-1])
    for name, row in rows.items():
        unbroken = all(b.unit == a.unit and b.start - a.end <= TOLERANCE for a, b in pairwise(row))
        if not unbroken and not (audit.running and audit.model.stops):
            audit.flag("unbroken", f"{name} is split over {len(row)} runs")
        least = _shortest(audit, audit.model.products[name], row[0].unit)
        if made[name] < least - 1 and not audit.running and not _is_begun(audit, name):
            audit.flag("min-run", f"{row[0].name} is shorter than the shortest run")


def _is_begun(audit: Audit, product: str) -> bool:
    return any(o.begun or o.rush for o in audit.model.orders.values() if o.product == product)


def _check_amounts(audit: Audit) -> None:
    """No mix is planned beyond the orders, unless that is what a least sublot leaves over."""
    model, (made, wanted) = audit.model, made_by_order(audit)
    unmixed: Counter[str] = Counter()
    open_keys = set()
    for batch, drains in audit.drains_by_run().items():
        run, order = audit.batches[batch][0], model.order_of(batch)
        kg = sum(drain.kg for drain in drains if not audit.is_settled(drain))
        unmixed[run.product] += kg
        if not audit.plan.register:
            open_keys |= {run.product} if kg or not audit.running else set()
        elif order and order.product == run.product and batch in order.batches:
            open_keys |= {order.key} if kg else set()
        elif kg or not (batch in model.register.batch and model.register.batch[batch].in_plan):
            audit.flag("order", f"{run.name} is made, but no order asks for it")
    for key in sorted(open_keys):
        name, target = product_of(audit, key), wanted.get(key, 0)
        least = unmixed[name] == model.min_sublot and (audit.running or _is_begun(audit, name))
        if made[key] > target and not (least and made[key] - target < model.min_sublot):
            cause = f"{in_tonnes(made[key])} of {name} is made, but {in_tonnes(target)} is ordered"
            audit.flag("order", cause)


def _check_held(audit: Audit) -> None:
    model, (made, wanted) = audit.model, made_by_order(audit)
    held = set()
    for name in (str(item.batch) for item in audit.plan.held):
        order = model.order_of(name)
        key = order.key if order and audit.plan.register else order.product if order else name
        held.add(key)
        if made[key] >= wanted.get(key, 0):
            audit.flag("held", f"{name} is listed as held, but it is made or not ordered")
    products = made_by_product(audit)
    marked = {order.key for name in audit.batches if (order := model.order_of(name))}
    for key, target in wanted.items():
        name = product_of(audit, key)
        begun = [o.begun for o in model.orders.values() if key in (o.key, o.product)]
        if made[key] or not target or all(begun) or key in marked:
            continue
        if key not in held:
            audit.flag("order", f"{name} is ordered, but neither made nor held")
        elif name in products or any(o.begun for o in model.orders.values() if o.product == name):
            continue  # what is left of a product need not get a run
        elif line := _plain_room(audit, model.products[name], target):
            audit.flag("held", f"{name} is held, though it fits at the end of {line}")


def _shortest(audit: Audit, product: Product, line: str) -> float:
    model = audit.model
    return min(model.targets.get(product.name, 0), model.min_run / HOUR * product.routes[line].rate)


def _plain_room(audit: Audit, product: Product, target: int) -> str:
    """A line where one more tank of it fits after all else. After events the operator may wait."""
    model = audit.model
    if audit.running or audit.plan.now or target < model.min_sublot:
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
        if str(pin.batch) not in audit.batches:
            audit.flag("pin", f"run {pin.batch} is pinned, but not in the plan")
            continue
        run = audit.batches[str(pin.batch)][0]
        first = {other.product: other for other in reversed(audit.runs) if not other["opening"]}
        place = 1 + sum(o.unit == run.unit and o.start < run.start for o in first.values())
        if pin.aspect == "time" and is_number(pin.value):
            if abs(run.start - float(pin.value) * 60) > TOLERANCE:
                audit.flag(
                    "pin", f"{run.name} is pinned to start at {audit.when(float(pin.value) * 60)}"
                )
        elif (pin.aspect, pin.value) not in (("line", run.unit), ("position", place)):
            audit.flag("pin", f"{run.name} does not keep its pinned {pin.aspect}, {pin.value}")
