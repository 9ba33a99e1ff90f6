"""The plant as it stands at a moment of a plan, as tables to plan afresh from."""

from collections import Counter
from dataclasses import replace
from typing import Any

from ink_planner.core.plan import Plan
from ink_planner.core.tables import Tables
from ink_planner.plants.ice_cream.plant.activities import (
    DRAIN,
    FILL,
    RUN,
    end_of,
    kg_of,
    of_kind,
    start_of,
)
from ink_planner.plants.ice_cream.plant.model import HOUR, MIX_PLANT, Model, to_seconds
from ink_planner.plants.ice_cream.plant.schema import SCHEMA
from ink_planner.plants.ice_cream.state.workload import Workload, workload_of

LEAST_REST = 8 * HOUR  # with less than a shift left of the week, the next period is a new week


def next_period(tables: Tables, plant: Model, plan: Plan, at: float) -> Tables:
    work = workload_of(plant, replace(plan, now=max(at, plan.now), pins=()))
    model, now = work.model, to_seconds(work.plan.now)
    rest = model.week_end - now
    week = rest if rest >= LEAST_REST else model.week_end
    begin = max(0, model.begin - now)
    first = now + begin

    def hours(until: int) -> float:
        return min(week, max(0, until - first)) / HOUR

    stock, unplaced = _stock(work, now)
    changing = (
        max(model.mix_changeovers.values(), default=0)
        if rest >= LEAST_REST and work.past.holds[MIX_PLANT]
        else 0
    )
    tables = tables.with_settings(
        start=model.clock.moment(now / 60),
        plan_from=begin / HOUR,
        week_end=week / HOUR,
        mixer_busy=hours(work.past.free[MIX_PLANT] + changing),
    )
    state = []
    for line in model.lines:
        runs = [run for run in of_kind(work.past.activities, RUN) if run.unit == line]
        ran = [run.recipe for run in runs if start_of(run) < now]
        waiting = any(row["line"] == line for row in stock)
        holds = (ran or [model.lines[line].holds])[-1] if waiting else work.past.holds[line]
        state.append({"line": line, "product": holds, "down": hours(model.free_from(line, first))})
    tanks = [
        {"line": line.name, "tank": number, "down": down}
        for line in model.lines.values()
        for number, tank in enumerate(line.tanks, 1)
        if (down := hours(model.free_from(tank, first)))
    ]
    orders = [
        {"product": name, "tonnes": kg / 1000}
        for name, target in model.targets.items()
        if name not in model.cancelled
        and (kg := target - work.past.made[name] + unplaced[name] - model.startup_loss) > 0
    ]
    waste = [
        {
            "lot": name,
            "product": lot.product,
            "tonnes": work.waste[name] / 1000,
            "created": _moment(model, lot.expires - model.life[lot.storage], now),
            "location": lot.treatment.location,
            "storage": lot.storage,
        }
        for name, lot in model.lots.items()
        if work.waste[name] > 0 and lot.expires > now
    ]
    written = {
        "orders": orders,
        "state": state,
        "tanks_down": tanks,
        "stock": stock,
        "waste": waste,
    }
    blank = SCHEMA.blank()
    for name, records in written.items():
        tables = tables.with_table(name, tables.get(name, blank[name]).with_records(records))
    return tables


def _moment(model: Model, seconds: int, now: int) -> Any:
    """A date where there is one, so that moving the start past a weekend ages what is in store."""
    return model.clock.moment(seconds / 60) or (seconds - now) / 60


def _stock(work: Workload, now: int) -> tuple[list[dict[str, Any]], Counter[str]]:
    """The started mix that has a tank of its own, and the kg per product that has none yet."""
    model, records = work.model, []
    fills = {fill.details["load"]: fill for fill in of_kind(work.past.activities, FILL)}
    filled = {name: end_of(fill) for name, fill in fills.items()}
    filled |= {load.name: load.filled for load in model.opening}
    lines = {tank: line for line in model.lines.values() for tank in line.tanks}
    taken: Counter[str] = Counter()
    unplaced: Counter[str] = Counter()
    for drain in of_kind(work.past.activities, DRAIN):
        if end_of(drain) <= now:
            continue
        line, load = lines[drain.unit], drain.details["load"]
        kg = (
            kg_of(drain)
            * min(end_of(drain) - now, length := end_of(drain) - start_of(drain))
            // max(1, length)
        )
        room = min(kg, (len(line.tanks) - taken[line.name]) * line.tank_kg)
        taken[line.name] += -(-room // line.tank_kg)
        unplaced[drain.recipe] += kg - room
        if room:
            moment = _moment(model, filled[load], now)
            records.append(
                {
                    "line": line.name,
                    "product": drain.recipe,
                    "tonnes": room / 1000,
                    "filled": moment,
                }
            )
    return records, unplaced
