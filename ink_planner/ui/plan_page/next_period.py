"""Releasing a plan, and starting the next period from where it stands."""

from collections import Counter
from contextlib import suppress

from ink_planner.core.problems import InputError
from ink_planner.core.schema import OrderEntry
from ink_planner.core.tables import SETTINGS, Table, Tables
from ink_planner.core.values import fold, parse_number
from ink_planner.ui.plan_page.desk import Desk

Record = dict[str, str]


def release(desk: Desk) -> None:
    if desk.available() and (shown := desk.stored):
        figures = "; ".join(f"{figure.title} {shown.text(figure)}" for figure in shown.deciding())
        document = desk.document
        document.commit("Release the plan", released=shown.plan, log=f"Plan released. {figures}.")
        text = "Released. From now on, work that lies before the clock counts as done, and stays."
        dated = desk.now() is not None
        document.notify(text if dated else "Released.", "success", document.undoing())


def start_next_period(desk: Desk, at: float) -> bool:
    """Replace the plan by the plant as it stands at `at`. False if that cannot be done."""
    if not (desk.available() and (shown := desk.stored)):
        return False
    document, plant, at = desk.document, shown.plant, max(at, shown.plan.now)
    try:
        tables = plant.planner.next_period(shown.plan, at)
    except InputError as fault:
        desk.tell_fault(fault)
        return False
    if document.outdated:
        tables = with_edits(tables, plant.tables, document.plant.tables, plant.kind.schema.orders)
    text = f"New period from {shown.chart.clock.label(at)}, with the unfinished orders."
    document.commit("Next period", tables=tables, plan=None, released=None, log=text)
    document.notify(text, "success", document.undoing())
    return True


def with_edits(carried: Tables, base: Tables, edited: Tables, orders: OrderEntry) -> Tables:
    """`carried` and `edited` both grew from `base`. The result has the changes of both."""
    merged = dict(carried)
    for name, table in edited.items():
        old, new = (tables.get(name, Table(table.columns)) for tables in (base, carried))
        if table == old or name == SETTINGS:
            continue
        if new == old:
            merged[name] = table
        elif name == orders.table:
            merged[name] = table.with_records(_orders_left(new, old, table, orders))
        else:
            removed, added = _rows_lacking(old, table), _rows_lacking(table, old)
            kept = _rows_lacking(new, old.with_records(removed))
            merged[name] = table.with_records([*kept, *added])
    names = {name for tables in (base, edited) for name in tables[SETTINGS].column("setting")}
    changed = {n: edited.setting(n) for n in sorted(names) if edited.setting(n) != base.setting(n)}
    return Tables(merged).with_settings(**changed)


def _rows_lacking(table: Table, other: Table) -> list[Record]:
    """The rows of `table` that `other` lacks."""
    there, lacking = Counter(map(_filled, other.records())), []
    for record in table.records():
        there[_filled(record)] -= 1
        if there[_filled(record)] < 0:
            lacking.append(record)
    return lacking


def _filled(record: Record) -> frozenset[tuple[str, str]]:
    return frozenset((name, text) for name, text in record.items() if text)


def _orders_left(carried: Table, base: Table, edited: Table, entry: OrderEntry) -> list[Record]:
    """For a recipe whose orders were edited, what has been made comes off its first ones."""
    differing = (*_rows_lacking(base, edited), *_rows_lacking(edited, base))
    touched = {fold(record.get(entry.item, "")) for record in differing}
    made: dict[str, float] = dict.fromkeys(touched, 0.0)
    for sign, table in ((1, base), (-1, carried)):
        for record in table.records():
            if (item := fold(record.get(entry.item, ""))) in touched:
                made[item] += sign * _quantity(record, entry)
    left = [r for r in carried.records() if fold(r.get(entry.item, "")) not in touched]
    for record in edited.records():
        if (item := fold(record.get(entry.item, ""))) in touched:
            wanted = _quantity(record, entry)
            done = min(made[item], wanted)  # below zero where a rush order is still open
            made[item] -= done
            if not done:
                left.append(record)
            elif wanted > done:
                left.append({**record, entry.quantity: f"{wanted - done:.12g}"})
    return left


def _quantity(record: Record, entry: OrderEntry) -> float:
    with suppress(ValueError):
        return parse_number(record.get(entry.quantity, "").strip())
    return 0.0
