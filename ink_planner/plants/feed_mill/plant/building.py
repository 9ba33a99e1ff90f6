"""From typed rows to a model, with the faults that only a feed mill can have."""

import colorsys
import math
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import fields

from ink_planner.core.calendar import read_calendar
from ink_planner.core.chart import colour_of
from ink_planner.core.clock import Clock, read_clock, read_minutes
from ink_planner.core.problems import Problem
from ink_planner.core.rules import warn_of_dead_rules
from ink_planner.core.running.adopting import first_register
from ink_planner.core.running.history import Stop
from ink_planner.core.validation import Parsed, Row
from ink_planner.core.values import fold
from ink_planner.plants.feed_mill.plant.hours import Hours
from ink_planner.plants.feed_mill.plant.model import (
    LINE,
    MEAL,
    MEASURES,
    MIXER_2,
    OBJECTIVES,
    ON_LINE,
    ON_PRESS,
    TO_ORDER,
    TO_STOCK,
    Classic,
    Model,
    Press,
    Product,
    Ramp,
    Rinse,
    Silo,
    Stages,
    Stored,
    downtime_of,
)
from ink_planner.plants.feed_mill.plant.orders import job_of, read_orders, read_seconds
from ink_planner.plants.feed_mill.plant.schema import MOST_ROWS
from ink_planner.plants.feed_mill.plant.shift_faults import shift_faults

SLOWEST_RATE = 0.01
GOLDEN_TURN = 0.381966
Routes = Mapping[tuple[str, str], tuple[str, ...]]


class _Spellings(dict[str, str]):
    """Names that no table defines, such as dies, in the spelling first seen."""

    def of(self, name: str | None) -> str:
        return self.setdefault(fold(name), name) if name else ""


def build_model(parsed: Parsed) -> Model | None:
    """Adds every fault to `parsed`; gives the model if there is none."""
    parsed.limit_rows(MOST_ROWS)
    clock, settings, spelt = read_clock(parsed), parsed.settings, _Spellings()
    silos = _silos(parsed)
    presses = _presses(parsed, silos)
    routes = _routes(parsed, spelt)
    products = _products(parsed, presses, routes, spelt)
    book = read_orders(parsed, clock, products, silos)
    hours = Hours(read_calendar(parsed, clock), (settings["overtime_minutes"] or 0) * 60)
    available = {
        row["unit"]: max(0.0, read_seconds(parsed, clock, row, "available_from") or 0)
        for row in parsed.sound("state")
    }
    holds = _holds(parsed, products)
    stops = tuple(_downtime(parsed, clock))
    stock = tuple(
        Stored(products[row["product"]], 0, read_seconds(parsed, clock, row, "until") or 0)
        for row in parsed.sound("stock")
        if row["product"] in products
    )
    _warn_of_dead_rinses(parsed, products)
    if not parsed.usable:
        return None
    register = first_register(book)
    model = Model(
        clock=clock,
        stages=Stages(*(settings[field.name] for field in fields(Stages))),
        anticipatory=settings["setup_mode"] == "anticipatory",
        max_job_kg=settings["max_job_kg"],
        measure=MEASURES[settings["tardiness_measure"]],
        objective=OBJECTIVES[settings["objective"]],
        move_seconds=settings["move_minutes"] * 60,
        frozen_minutes=settings["frozen_minutes"],
        both_silos=settings["both_silos"],
        hours=hours,
        classic=Classic(*(settings[f"classic_{field.name}"] for field in fields(Classic))),
        products=products,
        presses=presses,
        silos=silos,
        book=book,
        jobs={b.name: job_of(register, b, products[b.item]) for b in register.batches},
        available=available,
        holds=holds,
        running=frozenset(row["unit"] for row in parsed.rows["state"] if row["running"]),
        planned_stops=stops,
        downtime=tuple(map(downtime_of, stops)),
        rinses=tuple(
            Rinse(row["on"], row["from"], row["to"], row["minutes"] * 60)
            for row in parsed.rows["rinses"]
        ),
        store_limits={row["store"]: row["silos"] for row in parsed.rows["product_silos"]},
        stock=stock,
        routes=routes,
        conflicts=_conflicts(parsed, spelt),
    )
    parsed.problems += shift_faults(model)
    return model if parsed.usable else None


def _warn_of_dead_rinses(parsed: Parsed, products: Mapping[str, Product]) -> None:
    places = {
        f"the {ON_LINE}": {name: (each.group,) for name, each in products.items()},
        f"the {ON_PRESS}": {name: (p.group,) for name, p in products.items() if not p.meal},
    }
    warn_of_dead_rules(
        parsed, "rinses", places, lambda r: list(places) if r["on"] == "*" else [f"the {r['on']}"]
    )


def _silos(parsed: Parsed) -> dict[str, Silo]:
    taken = {fold(name) for name in (*LINE, *(row["press"] for row in parsed.sound("presses")))}
    largest = parsed.settings["max_job_kg"] or 0
    for row in parsed.sound("silos"):
        if fold(row["silo"]) in taken:
            cause = f'"{row["silo"]}" is also the name of a machine.'
            parsed.problems.append(row.problem("silo", cause, "Rename the silo."))
        if row["capacity_kg"] < largest:
            cause = f"The silo cannot hold a full job of {largest:,.0f} kg."
            remedy = "Give its capacity in kg, or lower the setting max_job_kg."
            parsed.problems.append(row.problem("capacity_kg", cause, remedy))
    return {r["silo"]: Silo(r["silo"], r["press"], r["capacity_kg"]) for r in parsed.sound("silos")}


def _presses(parsed: Parsed, silos: Mapping[str, Silo]) -> dict[str, Press]:
    ramps: dict[str, dict[str, Ramp]] = defaultdict(dict)
    for row in parsed.sound("startup_programs"):
        ramps[row["press"]][fold(row["program"])] = Ramp(row["start_rate"], row["increase"])
    fed = {row["press"] for row in parsed.rows["silos"]}
    presses = {}
    for row in parsed.sound("presses"):
        name = row["press"]
        if fold(name) in map(fold, LINE):
            cause = f'"{name}" is the name of a machine of the grinding line.'
            parsed.problems.append(row.problem("press", cause, "Rename the press."))
        if name not in fed:
            cause = f"No silo feeds {name}."
            parsed.problems.append(row.problem("press", cause, "Add one to the silos table."))
        own = tuple(silo.name for silo in silos.values() if silo.press == name)
        usual = {"": next(iter(ramps[name].values()))} if ramps[name] else {}
        presses[name] = Press(name, row["cooler_seconds"], own, usual | ramps[name])
    return presses


def _routes(parsed: Parsed, spelt: _Spellings) -> Routes:
    routes: dict[tuple[str, str], dict[str, None]] = defaultdict(dict)
    for row in parsed.sound("routes"):
        routes[row["press"], spelt.of(row["destination"])][spelt.of(row["conveyor"])] = None
    return {key: tuple(conveyors) for key, conveyors in routes.items()}


def _conflicts(parsed: Parsed, spelt: _Spellings) -> dict[frozenset[str], frozenset[str]]:
    conflicts: dict[frozenset[str], frozenset[str]] = {}
    for row in parsed.rows["route_conflicts"]:
        pair = frozenset((spelt.of(row["destination"]), spelt.of(row["other"])))
        through = frozenset(map(spelt.of, row["conveyors"] or ()))
        earlier = conflicts.get(pair, through)
        conflicts[pair] = earlier | through if earlier and through else frozenset()
    return conflicts


def _products(
    parsed: Parsed, presses: Mapping[str, Press], routes: Routes, spelt: _Spellings
) -> dict[str, Product]:
    programs = {row["program"]: row["seconds"] for row in parsed.sound("mix_programs")}
    rate_rows = {row["product"]: row for row in parsed.rows["rates"]}
    ordered = {row["product"] for row in parsed.sound("orders") if row["kg"]}
    routed = {destination for _, destination in routes}
    products = {}
    for row in parsed.sound("products"):
        name, meal, destination = (
            row["product"],
            row["form"] == "meal",
            spelt.of(row["destination"]),
        )
        listed = {} if meal else _rates(parsed, rate_rows.get(name))
        rates = {
            press: listed[press]
            for press in presses
            if press in listed and (destination not in routed or (press, destination) in routes)
        }
        faulty = name in rate_rows and not rate_rows[name].sound
        if not (meal or rates or faulty):
            parsed.problems.append(_no_press(row, bool(listed), warning=name not in ordered))
        program = fold(row["startup_program"] or "")
        if lacking := [press for press in rates if program not in (*presses[press].ramps, "")]:
            cause = f"{lacking[0]} has no such program, so it starts {name} at full rate."
            remedy = "Add a row to startup_programs."
            parsed.problems.append(row.problem("startup_program", cause, remedy, warning=True))
        products[name] = Product(
            name=name,
            meal=meal,
            store=MEAL if meal else TO_ORDER if row["made_to"] == "order" else TO_STOCK,
            mix_seconds=programs.get(row["mix_program"], 0.0),
            minerals=row["minerals"],
            die=spelt.of(row["die"]),
            startup_program=program,
            group=row["group"] or "",
            destination=destination,
            colour=colour_of(name, row["colour"] or _spread_colour(row.index)),
            rates=rates,
        )
    return products


def _spread_colour(number: int) -> str:
    """A mill has too many products for colours drawn from their names to be told apart."""
    parts = colorsys.hls_to_rgb(number * GOLDEN_TURN % 1, (0.62, 0.76, 0.69)[number % 3], 0.55)
    return "#" + bytes(round(part * 255) for part in parts).hex()


def _rates(parsed: Parsed, row: Row | None) -> dict[str, float]:
    if row is None:
        return {}
    for press, rate in row.grid.items():
        if 0 < rate < SLOWEST_RATE:
            cause = f"{rate:g} t/h is too slow."
            parsed.problems.append(row.problem(press, cause, f"Enter {SLOWEST_RATE} or more."))
    return {press: max(rate, SLOWEST_RATE) for press, rate in row.grid.items() if rate}


def _no_press(row: Row, has_rates: bool, *, warning: bool) -> Problem:
    if has_rates:
        cause = f"No press that may make {row['product']} reaches {row['destination']}."
        return row.problem("destination", cause, "Add a row to routes.", warning=warning)
    cause = f"No press may make {row['product']}."
    remedy = "Give it a rate on a press in the rates table."
    return row.problem("product", cause, remedy, warning=warning)


def _holds(parsed: Parsed, products: Mapping[str, Product]) -> dict[str, Product]:
    presses = {row["press"] for row in parsed.rows["presses"]}
    holds = {}
    for row in parsed.sound("state"):
        unit = row["unit"]
        if row["holds"] and unit not in (*presses, MIXER_2):
            cause = f"Only presses and {MIXER_2} remember a product."
            remedy = "Clear it. For ground meal in a silo, add an order and fill its in_silo."
            parsed.problems.append(row.problem("holds", cause, remedy))
        elif row["running"] and not (row["holds"] and unit in presses):
            cause = "Only a press that holds a product can be running."
            parsed.problems.append(row.problem("running", cause, "Fill in holds, or write no."))
        elif row["holds"] in products:
            holds[unit] = products[row["holds"]]
    return holds


def _downtime(parsed: Parsed, clock: Clock) -> Iterable[Stop]:
    for row in parsed.sound("downtime"):
        start, end = (read_minutes(parsed, clock, row, column) for column in ("from", "until"))
        if start is not None and end is not None and end <= start:
            cause = "The stop ends before it starts."
            parsed.problems.append(row.problem("until", cause, "Give a later moment."))
        elif start is not None:
            yield Stop(row["unit"], start, math.inf if end is None else end, row["reason"] or "")
