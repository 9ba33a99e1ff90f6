"""Invented feed mills, and what their control room reads off a plan."""

import random
from collections import defaultdict
from datetime import datetime
from typing import NamedTuple

from benchmarks.simulated_floor.desk import Desk
from ink_planner import Plan, Plant
from ink_planner.core.chart import Bar, Style
from ink_planner.core.tables import Table, Tables
from ink_planner.plants import find_kind

PELLETS = ("Dairy", "Beef", "Calf", "Sheep")
MEALS = ("Mash", "Mineral")
SHIFTS = (
    [("Mon-Fri", "06:00", "22:00")],
    [("Mon-Fri", "06:00", "22:00"), ("Mon-Thu", "22:00", "06:00")],
    [("daily", "06:00", "22:00"), ("Sat", "22:00", "06:00")],  # through the clock change
)


def invented_mill(rng: random.Random, start: datetime) -> Plant:
    """Its silos are small, so that the line often has to wait for room."""
    presses = [f"P{number}" for number in range(1, rng.randint(2, 3) + 1)]
    silos = [(f"{p}{side}", p, rng.choice((12000, 18000))) for p in presses for side in "ab"]
    products = [(name, "pellet", 3, rng.choice("5558")) for name in PELLETS]
    rates = [(name, 6, *(rng.choice((None, 6, 10)) for _ in presses[1:])) for name in PELLETS]
    tables = Tables(
        {
            "presses": Table.of(["press", "cooler_seconds"], [(p, 420) for p in presses]),
            "silos": Table.of(["silo", "press", "capacity_kg"], silos),
            "mix_programs": Table.of(["program", "seconds"], [(1, 17), (3, 136)]),
            "startup_programs": Table.of(
                ["press", "program", "start_rate", "increase"], [("P1", 1, 4, 1)]
            ),
            "products": Table.of(
                ["product", "form", "mix_program", "die"],
                [*products, *((name, "meal", 1) for name in MEALS)],
            ),
            "rates": Table.of(["product", *presses], rates),
            "rinses": Table.of(["from", "to", "minutes"], [("Sheep", "*", 4)][: rng.randint(0, 1)]),
            "orders": Table(("product", "kg", "order", "due")),
            "shifts": Table.of(["day", "from", "until"], rng.choice(SHIFTS)),
            "downtime": Table(("unit", "from", "until")),
        }
    ).with_settings(
        kind="feed-mill",
        start=start,
        time_zone="Europe/Amsterdam",
        overtime_minutes=rng.choice((0, 30)),
        frozen_minutes=rng.choice((0, 120)),
        both_silos=rng.random() < 0.7,
        setup_mode=rng.choice(("attached", "anticipatory")),
    )
    return Plant(find_kind("feed-mill"), tables)


class Ticket(NamedTuple):
    """A job as the grinding order lists it."""

    name: str
    product: str
    kg: float
    start: float
    silo: str  # empty for meal


class MillDesk(Desk):
    """Shows a job by its time on the press, or from the mill to mixer 2 for meal."""

    def _take(self, plan: Plan) -> None:
        self.plan = plan
        bars = [self._dated(bar) for bar in self.plant.planner.chart(plan).bars]
        self.stops = [bar for bar in bars if bar.style is Style.DOWN]
        self.scrapped = {bar.batch for bar in bars if bar.mark == "scrapped"}
        parts: dict[str, list[Bar]] = defaultdict(list)
        for bar in bars:
            counts = bar.recipe in MEALS or bar.unit.startswith("P")
            if bar.batch and bar.style in (Style.BATCH, Style.WORK) and counts:
                parts[bar.batch].append(bar)
        self.batches = {
            name: min(own, key=lambda bar: bar.start)._replace(end=max(bar.end for bar in own))
            for name, own in parts.items()
        }
        work = (*plan.history.work, *plan.activities)
        silos = {a.batch: a.unit for a in work if a.kind == "store"}
        tickets = (
            Ticket(
                a.batch, a.recipe, a.details["kg"], a.start + self.origin, silos.get(a.batch, "")
            )
            for a in work
            if a.kind == "grind"
        )
        self.tickets = {ticket.name: ticket for ticket in sorted(tickets, key=lambda t: t.start)}

    def in_silos(self, now: float) -> dict[str, tuple[str, float]]:
        """The silo and the kg of each job that the plan takes to be ground, and not yet pressed."""
        held = {entry.batch for entry in self.plan.held}
        return {
            a.batch: (a.unit, a.details["kg"])
            for a in self.plan.activities
            if a.kind == "store" and self.tickets[a.batch].start < now - 0.01
            if a.end + self.origin > now + 0.01 or a.batch in held
        }
