"""The bakery's orders, as `core.running` matches them to batches."""

from collections.abc import Mapping, Sequence

from ink_planner.core.clock import Clock
from ink_planner.core.plan import Event
from ink_planner.core.problems import InputError
from ink_planner.core.running.orders import OrderBook
from ink_planner.core.running.register import OrderRecord


def numbered(stem: str, number: int) -> str:
    """`Baguette`, `Baguette-2` and so on."""
    return stem if number == 1 else f"{stem}-{number}"


class BoardOrders(OrderBook):
    """Amounts are boards. An order is one batch, which is never split.

    An order's details may give its `position`, that it is `urgent`, or a `stem` for its batch.
    """

    def __init__(
        self, rows: Sequence[OrderRecord] = (), daily_boards: Mapping[str, int | None] | None = None
    ) -> None:
        super().__init__(rows)
        self.daily_boards = daily_boards or {}

    def split(self, order: OrderRecord, amount: float) -> Sequence[float]:
        return [round(amount)]

    def rush(self, event: Event) -> OrderRecord:
        values = event.values
        recipe, name = values["recipe"], values.get("order") or ""
        boards = self.daily_boards.get(recipe) if values.get("boards") is None else values["boards"]
        if not boards:
            raise InputError(f"The rush order for {recipe} has no boards. Give 1 or more.")
        details = {"urgent": bool(values.get("urgent", True)), "stem": name or f"Rush {recipe}"}
        return OrderRecord("", name, recipe, 0, unlisted=int(boards), rush=True, details=details)

    def row_of(self, order: OrderRecord, clock: Clock) -> Mapping[str, object]:
        return {"recipe": order.item, "boards": round(order.amount), "order": order.name}

    def stem(self, order: OrderRecord) -> str:
        return str(order.details.get("stem") or order.name or order.item)

    def batch_name(self, stem: str, number: int) -> str:
        return numbered(stem, number)

    def remake_name(self, spoilt: str, attempt: int) -> str:
        return numbered(f"{spoilt} again", attempt)
