"""The ink plant's orders, as `core.running` matches them to batches."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

from ink_planner.core.clock import Clock, read_minutes
from ink_planner.core.plan import Event
from ink_planner.core.problems import InputError, Problem
from ink_planner.core.running.journal import to_second
from ink_planner.core.running.orders import NOTHING, OrderBook
from ink_planner.core.running.register import OrderRecord
from ink_planner.core.validation import Parsed, Row
from ink_planner.plants.dosing.plant.model import IN_KG, Recipe
from ink_planner.plants.dosing.plant.recipes import fits_none, sizing_of
from ink_planner.plants.dosing.plant.schema import (
    CLOSED_BATCHES,
    CLOSED_KG,
    MOST_BATCHES,
    MOST_OPERATIONS,
)
from ink_planner.plants.dosing.plant.sizes import GRAM, Capacity, Sizing

MOST_RUSH_BATCHES = 500


class BatchOrders(OrderBook):
    """Amounts are whole batches, or kg for an order with the details `IN_KG`."""

    def __init__(
        self,
        rows: Sequence[OrderRecord],
        sizings: Mapping[str, Sizing],
        misfits: Mapping[str, str],
    ) -> None:
        super().__init__(rows)
        self._sizings = sizings  # of the recipes that have a weight
        self._misfits = misfits  # of those whose full batch fits no vessel: the words for that

    def split(self, order: OrderRecord, amount: float) -> Sequence[float]:
        if order.details != IN_KG:
            return [1] * math.ceil(amount - NOTHING)
        sizing = self._sizings.get(order.item)
        return sizing.split(amount) if sizing else [amount] * (amount > GRAM)

    def suits(self, order: OrderRecord, amounts: Sequence[float]) -> bool:
        wanted = self.split(order, sum(amounts))
        pairs = zip(amounts, wanted, strict=False)
        return len(amounts) == len(wanted) and all(abs(a - b) < GRAM for a, b in pairs)

    def remade(self, order: OrderRecord, amount: float) -> float:
        return next(iter(self.split(order, amount)), amount)

    def rate(self, old: OrderRecord, new: OrderRecord) -> float:
        if old.details == new.details or not (sizing := self._sizings.get(new.item)):
            return 1
        return sizing.full if new.details == IN_KG else 1 / sizing.full

    def columns_of(self, order: OrderRecord) -> tuple[str, str] | None:
        return ("kg", CLOSED_KG) if order.details == IN_KG else None

    def unit_of(self, order: OrderRecord) -> str:
        return "kg" if order.details == IN_KG else ""

    def fault_in(self, item: str, *, in_kg: bool) -> tuple[str, str] | None:
        """The cause and the remedy, if the recipe cannot be ordered in that unit."""
        if in_kg and item not in self._sizings:
            cause = f"{item} is ordered in kg, but it has no batch_kg to cut that into batches."
            return cause, "Give its batch_kg in recipes, or order it in batches."
        if not in_kg and item in self._misfits:
            return self._misfits[item], "Order it in kg, so that smaller batches are made."
        return None

    def rush(self, event: Event) -> OrderRecord:
        values = event.values
        item, kg = values["recipe"], values.get("kg")
        if fault := self.fault_in(item, in_kg=bool(kg)):
            raise InputError(Problem(*fault))
        if kg and kg > MOST_RUSH_BATCHES * self._sizings[item].full:
            cause = f"That is more than {MOST_RUSH_BATCHES} batches of {item}."
            raise InputError(Problem(cause, "Check the kg."))
        return OrderRecord(
            key="",
            name=values.get("order") or "",
            item=item,
            listed=0,
            due=None if values.get("due") is None else to_second(values["due"]),
            priority=float(values["priority"]),
            unlisted=kg or min(values["batches"], MOST_RUSH_BATCHES),
            rush=True,
            details=IN_KG if kg else {},
        )

    def row_of(self, order: OrderRecord, clock: Clock) -> Mapping[str, object]:
        due = None if order.due is None else clock.moment(order.due) or order.due
        return {
            "recipe": order.item,
            self.unit_of(order) or "batches": order.amount,
            "order": order.name,
            "due": due,
            "priority": order.priority,
        }


def read_orders(
    parsed: Parsed, clock: Clock, recipes: Mapping[str, Recipe], capacities: Mapping[str, Capacity]
) -> BatchOrders:
    weighed = ((row, recipes[row["recipe"]]) for row in parsed.sound("recipes") if row["batch_kg"])
    sizings = {recipe.name: sizing_of(row, recipe, capacities) for row, recipe in weighed}
    misfits = {
        name: fits_none(recipes[name], capacities)
        for name, sizing in sizings.items()
        if sizing.lightest(0) is not None and sizing.lightest(sizing.full) is None
    }
    empty = BatchOrders((), sizings, misfits)
    known = (
        _in_one_unit(parsed, r, sizings) for r in parsed.sound("orders") if r["recipe"] in recipes
    )
    rows = [row for row in known if _is_sound(parsed, row, empty)]
    counts = [sizings[r["recipe"]].count(r["kg"]) if r["kg"] else r["batches"] or 0 for r in rows]
    steps = (len(recipes[row["recipe"]].operations) for row in rows)
    operations = sum(count * each for count, each in zip(counts, steps, strict=True))
    if sum(counts) > MOST_BATCHES or operations > MOST_OPERATIONS:
        cause = (
            f"The orders come to {sum(counts):,} batches of {operations:,} operations; "
            f"the limits are {MOST_BATCHES:,} and {MOST_OPERATIONS:,}."
        )
        parsed.problems.append(Problem(cause, "Plan a shorter period.", "orders"))
        return empty
    orders = [_order(parsed, clock, row) for row in rows]
    if not parsed.settings["late_cost_per_hour"] and any(row["due"] is not None for row in rows):
        cause = "Orders have due dates, but being late costs nothing, so they hardly count."
        remedy = "Give the setting late_cost_per_hour."
        parsed.setting_problem("late_cost_per_hour", cause, remedy, warning=True)
    return BatchOrders(orders, sizings, misfits)


def _in_one_unit(parsed: Parsed, row: Row, sizings: Mapping[str, Sizing]) -> Row:
    """Beside batches of a recipe without a weight, kg can only be the user's own note."""
    if not (row["kg"] and row["batches"]) or row["recipe"] in sizings:
        return row
    cause = f"{row['recipe']} has no batch_kg, so the batches count, and the kg do not."
    remedy = "To order in kg, give its batch_kg in recipes and empty batches."
    parsed.problems.append(row.problem("kg", cause, remedy, warning=True))
    return replace(row, values={**row.values, "kg": None})


def _is_sound(parsed: Parsed, row: Row, book: BatchOrders) -> bool:
    fault = None
    if row["kg"] and row["batches"]:
        fault = "The order has both batches and kg.", "Empty one of the two."
    elif row["kg"] or row["batches"]:
        fault = book.fault_in(row["recipe"], in_kg=bool(row["kg"]))
    if fault:
        parsed.problems.append(row.problem("kg" if row["kg"] else "batches", *fault))
    return not fault


def _order(parsed: Parsed, clock: Clock, row: Row) -> OrderRecord:
    release, due = (read_minutes(parsed, clock, row, name) for name in ("release", "due"))
    if release is not None and due is not None and due < release:
        cause = "The order is due before its release, so it will be late."
        parsed.problems.append(row.problem("due", cause, "Check both.", warning=True))
    in_kg = bool(row["kg"]) or row["batches"] is None
    return OrderRecord(
        key="",
        name=row["order"] or "",
        item=row["recipe"],
        listed=row["kg" if in_kg else "batches"],
        due=None if due is None else to_second(due),
        release=None if release is None else to_second(release),
        priority=row["priority"],
        row=row.index,
        closed=row[CLOSED_KG if in_kg else CLOSED_BATCHES],
        details=IN_KG if in_kg else {},
    )
