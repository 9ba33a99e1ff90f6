"""Counts a plan's times from another start. The moments themselves stay where they are."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

from ink_planner.core.plan import Activity, Event, Plan
from ink_planner.core.running.floor import Floor
from ink_planner.core.running.history import FinishedBatch, History, Stop
from ink_planner.core.running.journal import to_second
from ink_planner.core.running.register import OrderRecord, Register
from ink_planner.core.schema import Cell, Column
from ink_planner.core.tables import Tables
from ink_planner.core.values import parse_number, to_text

_NOTED_MOMENTS = ("not_before",)
TIME_PIN = "time"


def shifted(floor: Floor, plan: Plan, minutes: float) -> Plan:
    """The plan with this much added to each of its times."""
    shift = _Shift(minutes)
    types = {event_type.name: event_type for event_type in floor.event_types}
    events = []
    for event in plan.events:
        values = shift.values(event.values, types[event.kind].fields)
        for table in types[event.kind].tables:
            values[table.name] = [shift.values(r, table.columns) for r in values[table.name]]
        events.append(shift.event(event, values))
    pins = (
        replace(pin, value=shift(float(pin.value))) if pin.aspect == TIME_PIN else pin
        for pin in plan.pins
    )
    plan = replace(
        plan,
        activities=shift.activities(plan.activities),
        pins=tuple(pins),
        events=tuple(events),
        now=shift(plan.now),
        register=plan.register and shift.register(plan.register),
        history=shift.history(plan.history),
    )
    return floor.shifted(plan, minutes)


def with_shifted_cells(floor: Floor, tables: Tables, minutes: float) -> Tables:
    """Moments that are written as minutes get this much added. Dates stay as they are."""
    for schema in floor.schema.tables:
        table = tables.get(schema.name)
        names = [column.name for column in schema.columns if column.cell is Cell.MOMENT]
        if table and (places := [n for n, name in enumerate(table.columns) if name in names]):
            rows = tuple(
                tuple(_cell(text, minutes) if n in places else text for n, text in enumerate(row))
                for row in table.rows
            )
            tables = tables.with_table(schema.name, replace(table, rows=rows))
    return tables


def _cell(text: str, minutes: float) -> str:
    try:
        return to_text(round(parse_number(text.strip()) + minutes, 6))
    except ValueError:
        return text


class _Shift:
    def __init__(self, minutes: float) -> None:
        self.minutes = minutes

    def __call__(self, time: float) -> float:
        if time == float("inf"):
            return time
        moved = time + self.minutes
        # A kind that times its work finer than the second keeps the fraction.
        return to_second(moved) if abs(to_second(moved) - moved) < 1e-5 else round(moved, 6)

    def maybe(self, time: float | None) -> float | None:
        return None if time is None else self(time)

    def activities(self, activities: Iterable[Activity]) -> tuple[Activity, ...]:
        return tuple(
            Activity(a.kind, a.unit, self(a.start), self(a.end), a.batch, a.recipe, a.details)
            for a in activities
        )

    def values(self, values: Mapping[str, Any], columns: Iterable[Column]) -> dict[str, Any]:
        moments = {column.name for column in columns if column.cell is Cell.MOMENT}
        moments.update(_NOTED_MOMENTS)
        return {key: self.maybe(v) if key in moments else v for key, v in values.items()}

    def event(self, event: Event, values: dict[str, Any]) -> Event:
        if "assumed" in values:
            stays = values["assumed"].items()
            values["assumed"] = {n: [unit, self(s), self(e)] for n, (unit, s, e) in stays}
        if "was" in values:
            values["was"] = [self(values["was"][0]), values["was"][1]]
        return replace(event, at=self(event.at), told=self.maybe(event.told), values=values)

    def order(self, order: OrderRecord) -> OrderRecord:
        return replace(order, due=self.maybe(order.due), release=self.maybe(order.release))

    def register(self, register: Register) -> Register:
        batches = (
            replace(b, planned=(b.planned[0], self(b.planned[1]), self(b.planned[2])))
            if b.planned
            else b
            for b in register.batches
        )
        recipes = {k: replace(v, until=self.maybe(v.until)) for k, v in register.recipes.items()}
        orders = tuple(map(self.order, register.orders))
        return replace(register, orders=orders, batches=tuple(batches), recipes=recipes)

    def row(self, row: FinishedBatch) -> FinishedBatch:
        return replace(
            row,
            due=self.maybe(row.due),
            planned_start=self.maybe(row.planned_start),
            planned_end=self.maybe(row.planned_end),
            start=self.maybe(row.start),
            end=self.maybe(row.end),
        )

    def stop(self, stop: Stop) -> Stop:
        return replace(stop, start=self(stop.start), end=self(stop.end))

    def history(self, history: History) -> History:
        return replace(
            history,
            batches=tuple(map(self.row, history.batches)),
            stops=tuple(map(self.stop, history.stops)),
            orders=tuple(map(self.order, history.orders)),
            work=self.activities(history.work),
        )
