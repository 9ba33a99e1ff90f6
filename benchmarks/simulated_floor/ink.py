"""Invented ink plants with shifts and due dates, and a crew that works through a month in one."""

import random
from collections import Counter
from datetime import datetime
from functools import partial

from benchmarks.simulated_floor.desk import Report
from benchmarks.simulated_floor.month import DAY, STARTS, Made, Month
from ink_planner import Plant
from ink_planner.core.chart import Bar
from ink_planner.core.tables import Table, Tables
from ink_planner.plants import find_kind

STRAY = 15  # minutes by which a batch starts or ends off its plan
SHIFTS = (
    [("Mon-Fri", "06:00", "22:00")],
    [("Mon-Fri", "06:00", "22:00"), ("Mon-Thu", "22:00", "06:00")],
    [("daily", "06:00", "22:00"), ("Sat", "22:00", "06:00")],  # through the clock change
)
PIGMENTS = ("cyan", "magenta", "yellow", "black")


def invented_plant(rng: random.Random, start: datetime) -> Plant:
    recipes = [f"R{number}" for number in range(1, rng.randint(3, 5) + 1)]
    steps = []
    for recipe in recipes:
        first, second = rng.sample(PIGMENTS, 2)
        steps += [
            (recipe, 1, "water", rng.randint(15, 30)),
            (recipe, 1, "additive", 10),
            (recipe, 2, first, rng.randint(15, 40)),
            (recipe, 3, "MIX", rng.randint(30, 60)),
            (recipe, 4, second, rng.randint(10, 25)),
        ]
    tables = Tables(
        {
            "vessels": Table.of(["vessel"], [[f"V{n}"] for n in range(1, rng.randint(2, 3) + 1)]),
            "lines": Table.of(["line", "type"], [("W", "water"), *((f"P{n}", "P") for n in "123")]),
            "materials": Table.of(
                ["material", "manual"], [["water"], ["additive", "yes"], *([p] for p in PIGMENTS)]
            ),
            "compatibility": Table.of(
                ["material", "water", "P"], [("water", "x"), *((p, "", "x") for p in PIGMENTS)]
            ),
            "recipes": Table.of(["recipe"], [[recipe] for recipe in recipes]),
            "steps": Table.of(["recipe", "step", "material", "minutes"], steps),
            "cleanings": Table.of(
                ["cleaning", "minutes", "cost"], [("CIP", 20, 40), ("wash", 15, 5)]
            ),
            "changeovers": Table.of(
                ["on", "from", "to", "cleaning"],
                [("vessel", "*", "*", "wash"), ("*", "*", "*", "CIP")],
            ),
            "orders": Table(("recipe", "batches", "order", "due")),
            "shifts": Table.of(["day", "from", "until"], rng.choice(SHIFTS)),
            "downtime": Table(("unit", "from", "until")),
        }
    ).with_settings(
        kind="dosing",
        start=start,
        time_zone="Europe/Amsterdam",
        operators=3,
        operator_hour_cost=40,
        late_cost_per_hour=60,
        overtime_minutes=rng.choice((0, 30)),
        frozen_minutes=rng.choice((0, 120)),
        max_parallel_cleanings=rng.choice((None, None, 1)),
        batches_may_pause=rng.random() < 0.2,
    )
    return Plant(find_kind("dosing"), tables)


class InkMonth(Month):
    invent = staticmethod(invented_plant)

    def __init__(self, seed: int, days: int = 30) -> None:
        rng = random.Random(seed)
        plant = self.invent(rng, STARTS[seed % 2])
        super().__init__(plant, rng, days)
        self.vessels = plant.tables["vessels"].column("vessel")
        self.recipes = plant.tables["recipes"].column("recipe")
        self.order_list: dict[str, dict[str, object]] = {}  # all that was ever sent, by name
        self.cancelled: set[str] = set()
        self._listed: tuple[object, list[Bar]] = None, []  # a plan, and its unmarked batches
        self.inside: dict[str, str] = {}
        self.free_at = dict.fromkeys(self.vessels, 0.0)

    def _plan_day(self, morning: float) -> None:
        self.later(morning, self._take_orders)
        chances = (
            (0.8, lambda: self.desk.next_period(self.now)),
            (0.3, self.desk.reopen),
            (0.5, self._break_down),
            (0.5, self._make_mistake),
            (0.15, self._rush),
            (0.15, self._cancel),
            (0.1, self._reject),
            (0.1, self._change_recipe),
            (0.1, self._plan_maintenance),
        )
        self._by_chance(morning, chances, 900)
        if morning == 2 * DAY:
            self.later(morning + 200, self._declare_holiday)

    # The crew

    def _look_around(self) -> None:
        """Every few minutes: finish what is ready, and start what the plan has next."""
        for vessel in self.vessels:
            batch = self.made.get(self.inside.get(vessel, ""))
            if batch and batch.end <= self.now:
                self._finish(vessel)
            if vessel not in self.inside and self.free_at[vessel] <= self.now:
                self._start_next(vessel)
        over = self.now > self.days * DAY and not self._is_at_work()
        assert self.now < (self.days + 21) * DAY, "the orders are never finished"
        if not over:
            self.later(
                self.now + self.rng.randint(4, 9) + self.rng.randrange(60) / 60, self._look_around
            )

    def _is_at_work(self) -> bool:
        return bool(self.inside or self._to_do() or self.untold)

    def _to_do(self) -> list[Bar]:
        """Also what the plan only takes to be made, since nobody has said otherwise."""
        if self._listed[0] is not self.desk.plan:
            self._listed = self.desk.plan, self._unmarked()
        return [bar for bar in self._listed[1] if bar.batch not in self.made]

    def _unmarked(self) -> list[Bar]:
        rows = self.desk.plan.history.batches[-40:]
        names = [*self.desk.batches, *(row.batch for row in rows if not row.end_reported)]
        bars = (self.desk.shown(name) for name in names if name not in self.made)
        return sorted((bar for bar in bars if bar and not bar.mark), key=lambda bar: bar.start)

    def _start_next(self, vessel: str) -> None:
        rng, to_do = self.rng, self._to_do()
        mine = [bar for bar in to_do if bar.unit == vessel]
        if not mine or mine[0].start - self.now > rng.uniform(-STRAY, STRAY):
            return
        bar = rng.choice(to_do[:4]) if rng.random() < 0.05 else mine[0]  # out of turn, or vessel
        order = self.desk.order_of(bar.batch)
        assert order not in self.cancelled, f"{bar.batch} of the cancelled {order} is planned"
        minutes = self._minutes(bar.recipe) + rng.uniform(-STRAY, STRAY)
        self.made[bar.batch] = Made(order, vessel, self.now, round((self.now + minutes) * 60) / 60)
        self.inside[vessel] = bar.batch
        self._report(Report("started", self.now, {"batch": bar.batch, "unit": vessel}))

    def _minutes(self, recipe: str) -> float:
        steps: dict[str, float] = {}
        for row in self.desk.plant.tables["steps"].records():
            if row["recipe"] == recipe:
                steps[row["step"]] = max(steps.get(row["step"], 0), float(row["minutes"]))
        return sum(steps.values())

    def _finish(self, vessel: str) -> None:
        name = self.inside.pop(vessel)
        self.made[name].finished = True
        self._report(Report("done", self.made[name].end, {"batch": name}))

    # Mishaps

    def _break_down(self) -> None:
        rng, now = self.rng, self.now
        unit = rng.choice([*self.vessels, "W", "P1", "P2"])
        if any(name == unit and end > now - DAY for name, _, end in self.stops):
            return
        minutes = rng.choice((10, 25, 60, 240))
        self.stops.append((unit, now, now + minutes))
        expected = rng.choice((None, now + minutes / 2, now + minutes, now + 2 * minutes))
        down = Report("down", now, {"unit": unit, "until": expected})
        batch = self.made.get(self.inside.get(unit, ""))
        if unit in self.vessels:
            self.free_at[unit] = now + minutes
        if batch and batch.start < now < batch.end - 30 and rng.random() < 0.4:
            self._catch_up()
            self._scrap(unit, down)
        else:
            if batch:
                batch.end += minutes
            self._report(down)
        back = Report("back", now + minutes, {"unit": unit})
        self.later(back.at, partial(self._report, back))

    def _scrap(self, vessel: str, down: Report) -> None:
        name = self.inside[vessel]
        if self.desk.batches[name].end <= self.now:  # the plan takes it to be done
            self.desk.tell(self.now, [Report("late", self.now, {"batch": name, "minutes": 30})])
        del self.inside[vessel]
        self.made[name].spoilt = True
        down.values["scrap"] = True
        self.desk.tell(self.now, [down])

    def _reject(self) -> None:
        sound = [n for n, b in self.made.items() if b.finished and not b.spoilt]
        if sound := [name for name in sound if self.made[name].order not in self.cancelled]:
            name = self.rng.choice(sound if self.rng.random() < 0.3 else sound[-6:])
            self.made[name].spoilt = True
            self._report(Report("reject", self.now, {"batch": name}))

    def _make_mistake(self) -> None:
        """A wrong report, withdrawn minutes later."""
        rng, desk, now = self.rng, self.desk, self.now
        self._catch_up()
        wrong = [Report("down", now - rng.choice((0, 90)), {"unit": rng.choice(["P2", "V1"])})]
        wrong.append(Report("rush", now, {"recipe": rng.choice(self.recipes)}))
        for name in self.inside.values():
            if self.made[name].start < now:
                wrong.append(Report("done", now, {"batch": name, "time": now}))
                wrong.append(Report("reject", now, {"batch": name}))
        if waiting := [bar for bar in self._to_do() if bar.start > now]:
            wrong.append(Report("started", now, {"batch": rng.choice(waiting).batch, "time": now}))
        desk.tell(now, [rng.choice(wrong)])
        self.now += rng.randint(0, 3)
        desk.tell(self.now, [Report("withdraw", self.now, {"entry": len(desk.plan.events)})])
        self._compare()

    # The office

    def _take_orders(self) -> None:
        """New orders are added to the table, or else the whole list is imported again."""
        rng, tables = self.rng, self.desk.plant.tables
        new = []
        for _ in range(rng.randint(1, 3) if len(self._to_do()) < 20 else 0):
            name = f"SO-{len(self.order_list) + 1}"
            due = self.desk.moment(round(self.now) + rng.randint(8, 72) * 60)
            self.wanted[name] = batches = rng.randint(1, 3)
            row = {
                "recipe": rng.choice(self.recipes),
                **self._order_of(batches),
                "order": name,
                "due": due,
            }
            new.append(self.order_list.setdefault(name, row))
        rows: list[dict[str, object]] = [*map(dict, tables["orders"].records()), *new]
        blank = tables["orders"]
        if again := rng.random() < 0.25:
            rows = rng.sample(list(self.order_list.values()), len(self.order_list))
            blank = Table(("order", "recipe", "batches", "due"))
        what = "orders imported again" if again else "orders added"
        self.desk.edit(self.now, tables.with_table("orders", blank.with_records(rows)), what)

    def _order_of(self, batches: int) -> dict[str, object]:
        return {"batches": batches}

    def _rush(self) -> None:
        name, recipe = f"HOT-{len(self.order_list) + 1}", self.rng.choice(self.recipes)
        self.order_list[name] = {"recipe": recipe, "batches": 1, "order": name}
        self.wanted[name] = 1
        self.desk.tell(self.now, [Report("rush", self.now, {"recipe": recipe, "order": name})])

    def _cancel(self) -> None:
        to_do = [(self.desk.order_of(bar.batch), bar.start) for bar in self._to_do()]
        unsure = {order for order, start in to_do if start < self.now}
        if orders := sorted({order for order, _ in to_do} - unsure):
            self._catch_up()
            order = self.rng.choice(orders)
            if all(
                b.start >= self.now for b in self._to_do() if self.desk.order_of(b.batch) == order
            ):
                self.cancelled.add(order)
                self.wanted[order] = sum(
                    b.order == order and not b.spoilt for b in self.made.values()
                )
                self.desk.tell(self.now, [Report("cancel", self.now, {"batch": order})])

    def _change_recipe(self) -> None:
        tables = self.desk.plant.tables
        steps = tables["steps"]
        steps = steps.with_cell(self.rng.randrange(len(steps.rows)), "minutes", "25")
        if self.rng.random() < 0.5:
            extra = {
                "recipe": self.rng.choice(self.recipes),
                "step": 5,
                "material": "MIX",
                "minutes": 5,
            }
            steps = steps.with_records([*steps.records(), extra])
        self.desk.edit(self.now, tables.with_table("steps", steps), "recipes changed")

    def _plan_maintenance(self) -> None:
        self._list_maintenance("P3", round(self.now) + self.rng.randint(0, 600))

    # The ledger against the product

    def _close_books(self) -> None:
        self.desk.next_period(self.now + 1)
        self._compare()
        assert not self.desk.batches and not self.desk.plan.held, "work is left"
        sound = Counter(batch.order for batch in self.made.values() if not batch.spoilt)
        for order in self.wanted.keys() | sound.keys():
            short = order in self.cancelled and sound[order] < self.wanted[order]  # scrapped since
            assert short or sound[order] == self.wanted[order], f"{order}: {sound[order]} made"
        rows = self.desk.plan.history.batches
        assert Counter(row.order for row in rows if row.outcome == "made") == sound
        assert sorted(row.batch for row in rows if row.start is not None) == sorted(self.made)
