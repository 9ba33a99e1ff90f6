"""What next period writes into the tables of the work that it files."""

from collections.abc import Collection
from datetime import datetime

from ink_planner.core.plan import Plan
from ink_planner.core.tables import Table, Tables
from ink_planner.plants.feed_mill.plant.model import COOLER, MIXER_2, Model
from ink_planner.plants.feed_mill.state.past import contents_after
from ink_planner.plants.feed_mill.state.traces import traces_of


def opening_tables(tables: Tables, model: Model, plan: Plan, over: Collection[str]) -> Tables:
    """With `state` and `stock` as the jobs that are `over` leave them."""
    return _with_stock(_with_state(tables, model, plan, over), model, plan, over)


def _with_state(tables: Tables, model: Model, plan: Plan, over: Collection[str]) -> Tables:
    filed = (
        a for a in plan.activities if a.batch in over or (a.kind == COOLER and a.end <= plan.now)
    )
    holds, running = contents_after(model, filed)
    table = tables.get("state", Table(("unit", "available_from", "holds", "running")))
    rows = {record.get("unit", ""): {**record} for record in table.records()}
    spelt = {name.strip().casefold(): name for name in rows}
    for unit in (MIXER_2, *model.presses):
        name = spelt.get(unit.casefold(), unit)
        if unit in holds or name in rows:
            row = rows.setdefault(name, {"unit": unit})
            row["holds"] = holds[unit].name if unit in holds else ""
            row["running"] = "yes" if unit in running else ""
    return tables.with_table("state", table.with_records(rows.values()))


def _with_stock(tables: Tables, model: Model, plan: Plan, over: Collection[str]) -> Tables:
    """A finished product keeps its silo until its due date."""
    traces = traces_of(plan.activities)
    made = (model.jobs[name] for name in over if name in traces and name not in model.scrapped)
    stays = [(stored.end, stored.product.name) for stored in model.stock]
    stays += [
        (job.due, job.product.name)
        for job in made
        if job.due is not None and job.product.store in model.store_limits
    ]
    until = {product: end / 60 for end, product in sorted(stays) if end / 60 > plan.now}
    if not (until or "stock" in tables):
        return tables
    rows = ((product, _cell(model, minutes)) for product, minutes in until.items())
    return tables.with_table("stock", Table.of(("product", "until"), rows))


def _cell(model: Model, minutes: float) -> datetime | float:
    return model.clock.moment(minutes) or round(minutes, 6)
