"""The tables of a new period: what is left of the week, and what the units and the store hold."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from ink_planner.core.plan import Plan
from ink_planner.core.tables import Tables
from ink_planner.plants.ice_cream.plant.activities import (
    CHANGEOVER,
    DRAIN,
    DUMP,
    FILL,
    MIX,
    RUN,
    end_of,
    kg_of,
    of_kind,
    start_of,
)
from ink_planner.plants.ice_cream.plant.model import (
    FOREVER,
    HOUR,
    MIX_PLANT,
    Model,
    to_kg,
    to_seconds,
)
from ink_planner.plants.ice_cream.plant.schema import SCHEMA, STARTED_TONNES
from ink_planner.plants.ice_cream.state import carrying
from ink_planner.plants.ice_cream.state.past import Past, holds_after, past_of
from ink_planner.plants.ice_cream.state.running_model import is_in_journal, running_model

LEAST_REST = 8 * HOUR  # with less than a shift left of the week, the next period is a new week
NEW_WEEK = "new_week"  # in `Plan.details`, until the open orders have been planned into it
Record = dict[str, Any]


def for_next_period(
    tables: Tables, plant: Model, plan: Plan, at: float, staying: set[str]
) -> tuple[Tables, Mapping[str, Any]]:
    """`staying` are the batches that are not filed."""
    model, now = running_model(plant, plan), to_seconds(at)
    past = past_of(model, plan)
    rest = model.week_end - now
    end = rest if rest >= LEAST_REST else max(rest, model.week_length)
    begin = max(0, model.begin - now)
    tables = tables.with_settings(
        plan_from=begin / HOUR, week_end=end / HOUR, week_length=model.week_length / HOUR
    )
    waste, lots = _waste(model, plan, now)
    serials = carrying.sublot_serials(model, past.activities)
    serials[carrying.LOT_SERIAL] = carrying.last_lot_number(model, plan)
    holds = {unit: _holds(model, past, unit, now) for unit in (MIX_PLANT, *model.lines)}
    holds |= {line: "" for line in model.lines if holds[line] not in plant.products}
    carried: Record = {"holds": holds, "lots": lots, "serials": {**serials}}
    written = {"waste": waste}
    if (stops := _downtime(plant, plan, now)) or "downtime" in tables:
        written["downtime"] = stops
    if now > model.begin:  # or else the tables still say how planning begins
        mixing = [end_of(a) for a in past.activities if a.unit == MIX_PLANT]
        earlier = [s.end for s in model.stops if s.unit == MIX_PLANT and s.busy and s.start <= now]
        busy = max([now, *mixing, *earlier]) - now
        carried["mixer_busy"] = busy if max(earlier, default=now) <= now else 0
        tables = tables.with_settings(mixer_busy=busy / HOUR)
        stock, unplaced = _stock(model, past, now)
        written |= _unit_states(plant, model, holds, now)
        written |= {"stock": stock, "orders": _orders(tables, model, past, staying, unplaced)}
    else:
        holds |= {name: line.holds for name, line in model.lines.items()}
    blank = SCHEMA.blank()
    for name, records in written.items():
        tables = tables.with_table(name, tables.get(name, blank[name]).with_records(records))
    return tables, {**plan.details, carrying.CARRIED: carried, NEW_WEEK: end > rest}


def _holds(model: Model, past: Past, unit: str, now: int) -> str:
    work = of_kind(past.activities, RUN, MIX, CHANGEOVER)
    return holds_after(model, unit, [a for a in work if a.unit == unit and start_of(a) < now], now)


def _unit_states(
    plant: Model, model: Model, holds: Mapping[str, str], now: int
) -> dict[str, list[Record]]:
    """These two tables keep only their own downtime."""
    listed = {(stop.unit, stop.start): stop.end for stop in plant.stops if not stop.halts}

    def down(unit: str) -> float:
        own = (s for s in model.stops if s.unit == unit and (unit, s.start) in listed)
        ends = (min(stop.end, listed[unit, stop.start]) for stop in own)
        return (max(ends, default=now) - now) / HOUR

    state = [{"line": n, "product": holds[n], "down": max(0, down(n))} for n in model.lines]
    tanks = [
        {"line": line.name, "tank": number, "down": down(tank)}
        for line in model.lines.values()
        for number, tank in enumerate(line.tanks, 1)
        if down(tank) > 0
    ]
    return {"state": state, "tanks_down": tanks}


def _downtime(plant: Model, plan: Plan, now: int) -> list[Record]:
    """The table's own rows, each ended where the journal ends it sooner. Behind them come copies of
    the reported stops that are not over, for a plan that has no journal."""
    stops = [stop for stop in running_model(plant, plan).stops if not stop.busy]
    ends = {(stop.unit, stop.start): stop.end for stop in stops}
    own = [
        replace(stop, end=min(stop.end, ends.get((stop.unit, stop.start), FOREVER)), reported=False)
        for stop in plant.stops
        if stop.halts and not is_in_journal(stop, plan.events)
    ]
    listed = {(s.unit, s.start): s.end for s in (*own, *(s for s in plant.stops if not s.halts))}
    copies = [
        replace(stop, reported=True)
        for stop in stops
        if stop.end > max(now, listed.get((stop.unit, stop.start), now))
        and stop.unit in plant.units
    ]
    return [
        {
            "unit": stop.unit,
            "from": _moment(plant, stop.start),
            "until": _moment(plant, stop.end) if stop.end < FOREVER else "",
            "reason": stop.reason,
            "reported": stop.reported,
        }
        for stop in (*own, *copies)
    ]


def _moment(model: Model, seconds: int) -> Any:
    """A date where there is one. The driver counts minutes from the new start."""
    return model.clock.moment(seconds / 60) or seconds / 60


def _waste(model: Model, plan: Plan, now: int) -> tuple[list[Record], dict[str, list[float]]]:
    dosed = carrying.doses_in(a for a in plan.activities if start_of(a) < now)
    named = carrying.doses_in(plan.activities)
    rows, lots = [], {}
    for name, lot in model.lots.items():
        left = max(0, lot.kg - dosed[name])
        if lot.ready < FOREVER and (named[name] or (left and lot.expires > now)):
            lots[name] = [dosed[name], lot.ready / 60]
            rows.append(
                {
                    "lot": name,
                    "product": lot.product,
                    "tonnes": left / 1000,
                    "created": _moment(model, lot.expires - model.life[lot.storage]),
                    "location": lot.treatment.location,
                    "storage": lot.storage,
                }
            )
    return rows, lots


def _stock(model: Model, past: Past, now: int) -> tuple[list[Record], Counter[str]]:
    """The started mix that has a tank of its own, and by batch the kg that have none yet."""
    left: Counter[str] = Counter()
    for item in of_kind(past.activities, DRAIN, DUMP):
        if end_of(item) > now:
            length = end_of(item) - start_of(item)
            share = min(1, (end_of(item) - now) / length) if length else 1
            left[item.details["load"]] += round(kg_of(item) * share)
    records = []
    taken: Counter[str] = Counter()
    unplaced: Counter[str] = Counter()
    for fill in of_kind(past.activities, FILL):
        kg, line = left[fill.details["load"]], model.lines.get(model.line_of[fill.unit])
        room = 0
        if line and line.name in model.products[fill.recipe].routes:
            room = min(kg, (len(line.tanks) - taken[line.name]) * line.tank_kg)
            taken[line.name] += -(-room // line.tank_kg)
        unplaced[fill.batch] += kg - room
        if line and room:
            record = {"line": line.name, "product": fill.recipe, "tonnes": room / 1000}
            records.append(
                {**record, "filled": _moment(model, model.filled(fill)), "carried": True}
            )
    return records, unplaced


def _orders(
    tables: Tables, model: Model, past: Past, staying: set[str], unplaced: Counter[str]
) -> list[Record]:
    """Each row with what unfinished batches have packed of it, or have in the tanks."""
    started = Counter({name: -kg for name, kg in unplaced.items()})
    for run in of_kind(past.activities, RUN):
        started[run.batch] += kg_of(run)
    rows: list[Record] = [dict(record) for record in tables["orders"].records()]
    for record in model.register.orders:
        if record.row is not None:
            order = model.orders.get(record.key)
            names = staying.intersection(order.batches) if order else ()
            kg = sum(started[name] for name in names) - (order.loss if order else 0)
            if kg > 0 or STARTED_TONNES in rows[record.row]:
                rows[record.row][STARTED_TONNES] = kg / 1000 if kg > 0 else ""
    return rows


def started_over(plant: Model, plan: Plan) -> Plan:
    """An empty plan takes the tables' word on what is made, as it does on what is in the tanks."""
    assert plan.register
    rows = {row.row: row for row in plant.book.rows}
    orders = (
        replace(order, closed=max(order.closed, to_kg(row.closed + order.unlisted) / 1000))
        if (row := rows.get(order.row))
        else order
        for order in plan.register.orders
    )
    return replace(plan, register=replace(plan.register, orders=tuple(orders)))
