"""The ink plant's month with weights, stock, containers, people, a rest and a filler."""

import random
from collections import Counter
from datetime import datetime
from functools import partial

from benchmarks.simulated_floor.desk import Desk, Report
from benchmarks.simulated_floor.ink import PIGMENTS, STRAY, InkMonth, invented_plant
from benchmarks.simulated_floor.month import DAY
from ink_planner import Plan, Plant
from ink_planner.core.chart import Style
from ink_planner.core.tables import Table

STOCKED = PIGMENTS[:2]
PIGMENT_KG = 100
DELIVERY_KG = 900
OUTSIDE_MINUTES = 60  # the lab's 30, and 30 on the filler


def _with(table: Table, *rows: dict[str, object], **columns: object) -> Table:
    return table.with_records([*({**row, **columns} for row in table.records()), *rows])


def invented_works(rng: random.Random, start: datetime) -> Plant:
    plant = invented_plant(rng, start)
    tables = plant.tables
    weights = {"water": 790, "additive": 10, "MIX": ""}
    steps: list[dict[str, object]] = [
        {**row, "kg": weights.get(row["material"], PIGMENT_KG)}
        | {"people": int(row["material"] == "additive")}
        for row in tables["steps"].records()
    ]
    steps.append({"recipe": "R1", "step": 6, "minutes": 300, "unattended": "yes"})
    steps.append({"recipe": "R1", "step": 7, "material": "MIX", "minutes": 15})
    for recipe in tables["recipes"].column("recipe"):
        lab = {"step": 8, "minutes": 30, "unattended": "yes", "after_vessel": "yes"}
        filling = {"step": 9, "minutes": 30, "equipment": "filler", "people": 1}
        steps += [{"recipe": recipe, **lab}, {"recipe": recipe, **filling}]
    changed = {
        "steps": tables["steps"].with_records(steps),
        "recipes": _with(tables["recipes"], batch_kg=1000),
        "lines": _with(tables["lines"], {"line": "F", "type": "filler"}, prime_minutes=3),
        "materials": _with(tables["materials"], container_kg=950, swap_minutes=4),
        "cleanings": _with(tables["cleanings"], people=1),
        "stock": Table.of(["material", "kg", "available"], [(m, 500, "") for m in STOCKED]),
    }
    for name, table in changed.items():
        tables = tables.with_table(name, table)
    return plant.with_tables(tables.with_settings(operators=2))


class WorksDesk(Desk):
    def _take(self, plan: Plan) -> None:
        """A batch ends with its bar among the containers."""
        super()._take(plan)
        self.leaves = {name: bar.end for name, bar in self.batches.items()}
        chart = self.plant.planner.chart(plan)
        buffers = {lane.unit for lane in chart.lanes if lane.buffer}
        for bar in chart.bars:
            if bar.unit in buffers and bar.style is Style.WORK:
                end = bar.end + self.origin
                self.batches[bar.batch] = self.batches[bar.batch]._replace(end=end)


class WorksMonth(InkMonth):
    desk_type = WorksDesk
    invent = staticmethod(invented_works)
    desk: WorksDesk

    def __init__(self, seed: int, days: int = 30) -> None:
        super().__init__(seed, days)
        self.outside: set[str] = set()
        self.stock = Counter(dict.fromkeys(STOCKED, 500))  # with all that is on order
        self.ordered: list[tuple[float, str]] = []  # when each delivery comes, and of what
        self.unsure: set[str] = set()  # since a batch was scrapped part of the way

    def _plan_day(self, morning: float) -> None:
        super()._plan_day(morning)
        self.later(morning + 1, self._buy)
        if self.rng.random() < 0.4:
            self.later(morning + self.rng.randrange(DAY), self._count)

    def _is_at_work(self) -> bool:
        return bool(super()._is_at_work() or self.outside or self.desk.plan.held)

    def _look_around(self) -> None:
        if self.desk.plan.held and self.now > self.days * DAY:
            self._buy()
        super()._look_around()

    def _order_of(self, batches: int) -> dict[str, object]:
        """Some orders are in kg, and are rounded up to full batches."""
        if self.rng.random() < 0.5:
            return {"batches": batches}
        return {"kg": 1000 * batches - self.rng.choice((0, 250, 600))}

    def _pigments(self, recipe: str) -> list[str]:
        steps = self.desk.plant.tables["steps"].records()
        return [s["material"] for s in steps if s["recipe"] == recipe and s["material"] in STOCKED]

    def _minutes(self, recipe: str) -> float:
        for pigment in self._pigments(recipe):  # this is asked once, as the batch starts
            self.stock[pigment] -= PIGMENT_KG
        return super()._minutes(recipe) - OUTSIDE_MINUTES

    def _finish(self, vessel: str) -> None:
        name = self.inside.pop(vessel)
        self.outside.add(name)
        minutes = OUTSIDE_MINUTES + self.rng.randint(-STRAY, 6 * STRAY)
        self.later(self.now + minutes, partial(self._fill, name))

    def _fill(self, name: str) -> None:
        self.outside.remove(name)
        self.made[name].finished = True
        self._report(Report("done", self.now, {"batch": name}))

    def _scrap(self, vessel: str, down: Report) -> None:
        """Where the plan takes the vessel to be empty already, the operator rejects the batch."""
        name = self.inside.pop(vessel)
        self.made[name].spoilt = True
        self.unsure.update(self._pigments(self.desk.shown(name).recipe))
        if self.desk.leaves.get(name, 0) > self.now:
            down.values["scrap"] = True
            self.desk.tell(self.now, [down])
        else:
            self.desk.tell(self.now, [down, Report("reject", self.now, {"batch": name})])

    def _buy(self) -> None:
        reasons = " ".join(held.reason for held in self.desk.plan.held)
        for material in STOCKED:
            if self.stock[material] < 300 or f"{material} is" in reasons:
                comes = round(self.now) + self.rng.randint(60, DAY)
                self.stock[material] += DELIVERY_KG
                self.ordered.append((comes, material))
                row = {
                    "material": material,
                    "kg": DELIVERY_KG,
                    "available": self.desk.moment(comes),
                }
                self._add_row("stock", row, "deliveries ordered")

    def _count(self) -> None:
        """Only while no batch is being dosed, when the ledger knows just what is there."""
        if self.inside:
            return
        self._catch_up()
        material = self.rng.choice(STOCKED)
        coming = DELIVERY_KG * sum(at > self.now and m == material for at, m in self.ordered)
        found = max(0, self.stock[material] - coming - self.rng.choice((0, 0, 60)))
        self.stock[material] = found + coming
        self.unsure.discard(material)
        self.desk.tell(self.now, [Report("count", self.now, {"material": material, "kg": found})])
        if any(self.desk.leaves.get(name, 0) > self.now for name in self.made):
            self.unsure.add(material)  # the plan takes a batch to be dosing still

    def _close_books(self) -> None:
        super()._close_books()
        rows = self.desk.plant.tables["stock"].records()
        for material in set(STOCKED) - self.unsure:
            coming = DELIVERY_KG * sum(
                at > self.now + 1 and m == material for at, m in self.ordered
            )
            listed = sum(float(row["kg"]) for row in rows if row["material"] == material) - coming
            real = max(0, self.stock[material] - coming)
            assert abs(listed - real) < 0.1, (
                f"{material}: {listed} kg is listed, {real} kg is there"
            )
            self.desk.counts["stocks compared"] += 1
