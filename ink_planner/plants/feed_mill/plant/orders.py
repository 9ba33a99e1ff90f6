"""From the orders table to orders, and from a register's batches to jobs."""

from collections.abc import Mapping

from ink_planner.core.clock import HORIZON_MINUTES, Clock, read_minutes
from ink_planner.core.problems import Problem
from ink_planner.core.running.register import BatchRecord, OrderRecord, Register
from ink_planner.core.validation import Parsed, Row
from ink_planner.plants.feed_mill.plant.book import IN_SILO, KgOrders
from ink_planner.plants.feed_mill.plant.model import Job, Product, Silo
from ink_planner.plants.feed_mill.plant.schema import CLOSED_KG, MOST_JOBS


def read_seconds(parsed: Parsed, clock: Clock, row: Row, column: str) -> float | None:
    """A moment cell; None if it is empty or faulty."""
    minutes = read_minutes(parsed, clock, row, column)
    return None if minutes is None else minutes * 60


def read_orders(
    parsed: Parsed, clock: Clock, products: Mapping[str, Product], silos: Mapping[str, Silo]
) -> KgOrders:
    """The sound orders. Their faults go into `parsed`."""
    most = parsed.settings["max_job_kg"]
    orders = []
    contents: dict[str, tuple[str, float]] = {}
    jobs = 0.0
    hours = 0.0
    for row in parsed.sound("orders"):
        due, release = (read_minutes(parsed, clock, row, column) for column in ("due", "release"))
        product = products.get(row["product"])
        if not (product and most):
            continue
        jobs += -(-_open_kg(row) // most)
        if jobs > MOST_JOBS:
            cause = f"With this order there are more than {MOST_JOBS:,} jobs."
            parsed.problems.append(row.problem("kg", cause, "Check it, or plan a shorter period."))
            break
        hours += _open_kg(row) / 1000 / min(product.rates.values(), default=1e9)
        if row[IN_SILO] in silos:
            _check_silo(parsed, row, product, silos[row[IN_SILO]], contents)
        order = OrderRecord(
            key="",
            name=row["order"] or "",
            item=product.name,
            listed=row["kg"],
            due=due,
            release=release,
            row=row.index,
            closed=row[CLOSED_KG],
            details={IN_SILO: row[IN_SILO]} if row[IN_SILO] else {},
        )
        orders.append(order)
    if hours * 60 > HORIZON_MINUTES:
        cause = "Pressing these orders could take more than three years."
        parsed.problems.append(Problem(cause, "Give masses in kg and rates in t/h.", "orders"))
    return KgOrders(orders, most)


def job_of(register: Register, batch: BatchRecord, product: Product) -> Job:
    """A batch of the register, made to this version of its product."""
    order = register.order[batch.order]
    return Job(
        name=batch.name,
        product=product,
        kg=batch.amount,
        order=order.name,
        source=order.key,
        due=None if order.due is None else order.due * 60,
        release=max(0.0, order.release or 0) * 60,
        silo="" if batch.remake_of else order.details.get(IN_SILO, ""),
        rush=order.rush and not batch.remake_of,
    )


def _open_kg(row: Row) -> float:
    kg: float = max(0.0, row["kg"] - row[CLOSED_KG])
    return kg


def _check_silo(
    parsed: Parsed, row: Row, product: Product, silo: Silo, contents: dict[str, tuple[str, float]]
) -> None:
    held, kg = contents.get(silo.name, (product.name, 0.0))
    contents[silo.name] = (held, kg + _open_kg(row))
    if silo.press not in product.rates:
        cause = f"Silo {silo.name} feeds {silo.press}, which cannot make {product.name}."
    elif held != product.name:
        cause = f"Silo {silo.name} already holds {held}."
    elif kg + _open_kg(row) > silo.capacity + 1e-6:
        cause = f"Silo {silo.name} holds only {silo.capacity:,.0f} kg."
    else:
        return
    parsed.problems.append(row.problem(IN_SILO, cause, "Correct the silo, or clear it."))
