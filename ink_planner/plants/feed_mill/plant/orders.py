"""From the orders table to jobs."""

from collections import Counter
from collections.abc import Mapping

from ink_planner.core.clock import HORIZON_MINUTES, Clock, read_minutes
from ink_planner.core.problems import Problem
from ink_planner.core.validation import Parsed, Row
from ink_planner.plants.feed_mill.plant.model import Job, Product, Silo, split
from ink_planner.plants.feed_mill.plant.schema import MOST_JOBS


def read_seconds(parsed: Parsed, clock: Clock, row: Row, column: str) -> float | None:
    minutes = read_minutes(parsed, clock, row, column)
    return None if minutes is None else minutes * 60


def read_jobs(
    parsed: Parsed, clock: Clock, products: Mapping[str, Product], silos: Mapping[str, Silo]
) -> dict[str, Job]:
    """The jobs of the sound orders. Their faults go into `parsed`."""
    most = parsed.settings["max_job_kg"]
    jobs: dict[str, Job] = {}
    numbers: Counter[str] = Counter()
    contents: dict[str, tuple[str, float]] = {}
    for row in parsed.sound("orders"):
        due, release = (read_seconds(parsed, clock, row, column) for column in ("due", "release"))
        product = products.get(row["product"])
        if not (product and most):
            continue
        if len(jobs) + row["kg"] / most > MOST_JOBS:
            cause = f"With this order there are more than {MOST_JOBS:,} jobs."
            parsed.problems.append(row.problem("kg", cause, "Check it, or plan a shorter period."))
            break
        if row["in_silo"] in silos:
            _check_silo(parsed, row, product, silos[row["in_silo"]], contents)
        stem = row["order"] or product.name
        for kg in split(row["kg"], most):
            numbers[stem] += 1
            name, source = f"{stem}-{numbers[stem]}", f"row {row.index}"
            start, silo = max(0.0, release or 0), row["in_silo"] or ""
            jobs[name] = Job(name, product, kg, row["order"] or "", source, due, start, silo)
    hours = sum(j.kg / 1000 / min(j.product.rates.values(), default=1e9) for j in jobs.values())
    if hours * 60 > HORIZON_MINUTES:
        cause = "Pressing these orders could take more than three years."
        parsed.problems.append(Problem(cause, "Give masses in kg and rates in t/h.", "orders"))
    return jobs


def _check_silo(
    parsed: Parsed, row: Row, product: Product, silo: Silo, contents: dict[str, tuple[str, float]]
) -> None:
    held, kg = contents.get(silo.name, (product.name, 0.0))
    contents[silo.name] = (held, kg + row["kg"])
    if silo.press not in product.rates:
        cause = f"Silo {silo.name} feeds {silo.press}, which cannot make {product.name}."
    elif held != product.name:
        cause = f"Silo {silo.name} already holds {held}."
    elif kg + row["kg"] > silo.capacity + 1e-6:
        cause = f"Silo {silo.name} holds only {silo.capacity:,.0f} kg."
    else:
        return
    parsed.problems.append(row.problem("in_silo", cause, "Correct the silo, or clear it."))
