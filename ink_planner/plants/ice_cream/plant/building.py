"""From typed rows to a model, with the faults that only an ice cream plant can have."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace

from ink_planner.core.clock import read_clock, read_minutes
from ink_planner.core.problems import Problem
from ink_planner.core.rules import overruled
from ink_planner.core.running.adopting import first_register
from ink_planner.core.running.register import OrderRecord
from ink_planner.core.validation import Parsed, Row
from ink_planner.core.values import fold, matches
from ink_planner.plants.ice_cream.plant.changeovers import (
    read_line_changeovers,
    read_mix_changeovers,
)
from ink_planner.plants.ice_cream.plant.model import (
    FOREVER,
    HOUR,
    MIX_PLANT,
    TANK_SEPARATOR,
    Line,
    Lot,
    Model,
    Product,
    Recipe,
    Route,
    Stop,
    Treatment,
    in_tonnes,
    to_kg,
    to_seconds,
)
from ink_planner.plants.ice_cream.plant.opening import with_opening_state
from ink_planner.plants.ice_cream.plant.orders import JOINS, TonneOrders, orders_of, targets_of
from ink_planner.plants.ice_cream.plant.rework import read_recipes, read_shares
from ink_planner.plants.ice_cream.plant.schema import (
    CLOSED_TONNES,
    MOST_LOADS,
    MOST_ORDERED_PRODUCTS,
    MOST_ROWS,
    STARTED_TONNES,
)


def build_model(parsed: Parsed) -> Model:
    """The model of the sound rows. It is the whole plant only if `parsed` is still usable."""
    _check_sizes(parsed)
    _check_settings(parsed)
    settings = parsed.settings

    def seconds(name: str) -> int:
        return round((settings[name] or 0) * HOUR)

    lines = _lines(parsed)
    recipes = read_recipes(parsed)
    products = _products(parsed, recipes, lines)
    begin = seconds("plan_from")
    mixer = Stop(MIX_PLANT, begin, begin + seconds("mixer_busy"), "Earlier work", busy=True)
    loss = to_kg(settings["startup_loss"] or 0)
    book = TonneOrders(_order_rows(parsed, products), loss)
    register = first_register(book)
    orders = orders_of(register, loss, products)
    model = Model(
        clock=read_clock(parsed),
        currency=settings["currency"],
        begin=begin,
        week_end=seconds("week_end"),
        lines=lines,
        recipes=recipes,
        products=products,
        line_changeovers=read_line_changeovers(parsed, lines, products),
        mix_changeovers=read_mix_changeovers(parsed, products),
        mix_changeover_cost=settings["mix_changeover_cost"] or 0,
        targets=targets_of(orders),
        opening=(),
        lots={},
        treatments=tuple(
            Treatment(r["location"], r["product"], round(r["hours_per_tonne"] * HOUR), r["cost"])
            for r in parsed.sound("treatment")
        ),
        shares=read_shares(parsed, recipes),
        stops=(mixer,) if mixer.end > begin else (),
        min_sublot=to_kg(settings["min_sublot"] or 0),
        min_aging=seconds("min_aging"),
        max_aging=seconds("max_aging"),
        tank_cleaning=seconds("tank_cleaning"),
        min_run=seconds("min_run"),
        startup_loss=loss,
        min_dose=max(1, to_kg(settings["min_dose"] or 0)),
        life={"chilled": seconds("chilled_life"), "ambient": seconds("ambient_life")},
        treatment_setup=seconds("treatment_setup"),
        cumulative_treatment=bool(settings["cumulative_treatment"]),
        disposal_income=settings["disposal_income"] or 0,
        slack=seconds("slack"),
        refined_lead=bool(settings["refined_lead"]),
        move_cost=settings["move_cost"] or 0,
        week_length=seconds("week_length") or seconds("week_end"),
        overtime=to_seconds(settings["overtime_minutes"] or 0),
        max_hold=seconds("max_hold"),
        frozen_minutes=settings["frozen_minutes"] or 0,
        book=book,
        register=register,
        orders=orders,
    )
    _check_orders(parsed, model)
    if settings["slack"] is None:
        model = replace(model, slack=_derived_slack(model))
    if fault := too_much_work(model):
        parsed.problems.append(Problem(fault, "Check the tonnes, or plan less at once.", "orders"))
    _warn_of_starving_lines(parsed, model)
    _warn_of_dead_treatments(parsed, model)
    model = replace(model, lots={lot.name: lot for lot in _lots(parsed, model)})
    return with_opening_state(parsed, model)


def too_much_work(model: Model) -> str:
    """Which limit the orders exceed, if any."""
    if len(model.targets) > MOST_ORDERED_PRODUCTS:
        return f"{len(model.targets)} products are ordered; the limit is {MOST_ORDERED_PRODUCTS}."
    loads = 0.0
    for name, kg in model.targets.items():
        product = model.products[name]
        kg = min(kg, product.mix_rate * (model.week_end - model.begin) // HOUR)
        loads += max((kg / model.lines[line].tank_kg for line in product.routes), default=0)
    if loads > MOST_LOADS:
        return f"The orders come to {loads:,.0f} tank loads; the limit is {MOST_LOADS:,}."
    return ""


def _check_sizes(parsed: Parsed) -> None:
    parsed.limit_rows(MOST_ROWS)
    if not parsed.rows["lines"]:
        parsed.problems.append(Problem("The plant has no line.", "Add one.", "lines"))


def _check_settings(parsed: Parsed) -> None:
    for low, high in (("plan_from", "week_end"), ("min_aging", "max_aging")):
        first, second = parsed.settings[low], parsed.settings[high]
        if first is not None and second is not None and second <= first:
            cause = f"{high} ({second:g} h) is not above {low} ({first:g} h)."
            parsed.setting_problem(high, cause, "Correct one of the two.")


def _lines(parsed: Parsed) -> dict[str, Line]:
    least = to_kg(parsed.settings["min_sublot"] or 0)
    holds = {row["line"]: row["product"] or "" for row in parsed.sound("state")}
    taken = {fold(MIX_PLANT)}
    lines = {}
    for row in parsed.sound("lines"):
        name = row["line"]
        tanks = tuple(f"{name}{TANK_SEPARATOR}{number + 1}" for number in range(row["tanks"]))
        line = lines[name] = Line(name, tanks, to_kg(row["tank_size"]), holds.get(name, ""))
        if taken & (units := {fold(unit) for unit in (name, *tanks)}):
            cause = f'"{name}" clashes with the name of the mix plant or of a tank.'
            parsed.problems.append(row.problem("line", cause, "Rename the line."))
        taken |= units
        if line.capacity < least:
            cause = (
                f"The tanks of {name} hold {in_tonnes(line.capacity)} in all, "
                f"less than the smallest sublot of {in_tonnes(least)}."
            )
            remedy = "Correct the tanks, or the setting min_sublot."
            parsed.problems.append(row.problem("tank_size", cause, remedy))
    return lines


def _products(
    parsed: Parsed, recipes: Mapping[str, Recipe], lines: Mapping[str, Line]
) -> dict[str, Product]:
    routes: dict[str, dict[str, Route]] = defaultdict(dict)
    for row in parsed.sound("rates"):
        route = Route(to_kg(row["rate"]), row["running_cost"], row["changeover_cost"])
        routes[row["product"]][row["line"]] = route
    return {
        row["product"]: Product(
            row["product"],
            recipes[row["recipe"]],
            to_kg(row["mix_rate"]),
            row["material_cost"],
            row["shortfall_cost"],
            {
                line: routes[row["product"]][line]
                for line in lines
                if line in routes[row["product"]]
            },
        )
        for row in parsed.sound("products")
        if row["recipe"] in recipes
    }


def _order_rows(parsed: Parsed, products: Mapping[str, Product]) -> list[OrderRecord]:
    orders: list[OrderRecord] = []
    for row in parsed.sound("orders"):
        if (product := row["product"]) in products:
            joins = not row["order"] and any(o.item == product and o.listed for o in orders)
            order = OrderRecord(
                key="",
                name=row["order"] or "",
                item=product,
                listed=to_kg(row["tonnes"]) / 1000,
                row=row.index,
                closed=to_kg(row[CLOSED_TONNES] + row[STARTED_TONNES]) / 1000,
                details={JOINS: True} if joins else {},
            )
            orders.append(order)
    return orders


def _check_orders(parsed: Parsed, model: Model) -> None:
    rows, targets, least = parsed.sound("orders"), model.targets, model.min_sublot
    begun = {order.product for order in model.orders.values() if order.begun}
    rated = {row["product"] for row in parsed.rows["rates"]}
    for name, row in {row["product"]: row for row in rows if row["product"] in targets}.items():
        if name not in rated:
            cause, remedy = f"No line can make {name}.", "Add a row for it to rates."
            parsed.problems.append(row.problem("product", cause, remedy))
        elif targets[name] < least and name not in begun:
            cause = (
                f"{in_tonnes(targets[name])} of {name} is less than the smallest sublot, "
                f"{in_tonnes(least)}, so it is not made."
            )
            parsed.problems.append(row.problem("tonnes", cause, "Order more.", warning=True))


def _spare_seconds(model: Model, product: Product, line: Line) -> float:
    """By how much refilling a tank beats the line's emptying of all the others."""
    draining = (line.capacity - line.tank_kg) / product.routes[line.name].rate
    return (draining - line.tank_kg / product.mix_rate) * HOUR - model.min_aging


def _derived_slack(model: Model) -> int:
    spare = (
        _spare_seconds(model, model.products[name], model.lines[line])
        for name in model.targets
        for line in model.products[name].routes
    )
    return max(0, int(min(spare, default=0) + 1e-6))


def _warn_of_starving_lines(parsed: Parsed, model: Model) -> None:
    for row in parsed.sound("rates"):
        product, line = model.products.get(row["product"]), model.lines.get(row["line"])
        if not (product and line and model.targets.get(product.name, 0) > line.capacity):
            continue
        if _spare_seconds(model, product, line) < model.tank_cleaning - 1e-6:
            cause = (
                f"{line.name} empties its tanks faster than they can be refilled and aged, "
                f"so a run of {product.name} there stops at about {in_tonnes(line.capacity)}."
            )
            remedy = "Check the rate and the tanks."
            parsed.problems.append(row.problem("rate", cause, remedy, warning=True))


def _warn_of_dead_treatments(parsed: Parsed, model: Model) -> None:
    wastes = [(name, name) for name in model.recipes]
    wastes += [(name, product.recipe.name) for name, product in model.products.items()]
    first: dict[tuple[str, tuple[str, str]], Row] = {}
    for row in parsed.sound("treatment"):
        covered = (names for names in wastes if any(matches(row["product"], n) for n in names))
        winners = [first.setdefault((row["location"], names), row) for names in covered]
        is_fallback = row["product"] == "*" and any(w["product"] != "*" for w in winners)
        if winners and not is_fallback and all(winner is not row for winner in winners):
            parsed.problems.append(overruled(row, "product", winners[0]))


def _lots(parsed: Parsed, model: Model) -> Iterator[Lot]:
    for row in parsed.sound("waste"):
        created, product = read_minutes(parsed, model.clock, row, "created"), row["product"]
        if created is None or not (product in model.products or product in model.recipes):
            continue
        kg, moment = to_kg(row["tonnes"]), to_seconds(created)
        lot = model.new_lot(row["lot"], product, kg, moment, row["location"], row["storage"])
        if lot.ready < FOREVER:
            yield lot
        elif len(parsed.sound("treatment")) == len(parsed.rows["treatment"]):
            cause = f"Nothing says what treating {row['location']} {product} takes and costs."
            parsed.problems.append(row.problem("location", cause, "Add a row to treatment."))
