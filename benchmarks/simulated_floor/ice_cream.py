"""Invented ice cream plants, and a crew that works through a month in one.

The ledger knows what each batch really made, and counts every tonne into and out of the tanks.
"""

import random
from collections import Counter
from datetime import datetime
from functools import partial

from benchmarks.simulated_floor.desk import Report
from benchmarks.simulated_floor.month import DAY, STARTS, Made, Month
from ink_planner import Activity, Plant
from ink_planner.core.chart import Bar
from ink_planner.core.tables import Table, Tables
from ink_planner.plants import find_kind

STRAY = 15  # minutes by which a batch starts or ends off its plan
LEAST_SUBLOT = 2
TANK = 4
KG = 0.0015  # in tonnes, with room for rounding
LINES = ("L1", "L2")
MIX_PLANT = "Mix plant"


def invented_plant(rng: random.Random, start: datetime) -> Plant:
    recipes = [("VAN", "white", 0), ("MIN", "white", 1), ("CHO", "dark", 3)]
    products = [(f"P{n}", rng.choice(recipes)[0]) for n in range(1, rng.randint(3, 5) + 1)]
    rates = [
        (product, line, rng.choice((1, 1.5, 2)), 150, 150)
        for product, _ in products
        for line in rng.sample(LINES, rng.randint(1, 2))
    ]
    tables = {
        "lines": ("line tanks tank_size", [(line, rng.randint(3, 4), TANK) for line in LINES]),
        "recipes": ("recipe base darkness", recipes),
        # A shortfall is so dear that even the smallest loss is made again.
        "products": (
            "product recipe mix_rate material_cost shortfall_cost",
            [(*product, 6, 1000, 50_000) for product in products],
        ),
        "rates": ("product line rate running_cost changeover_cost", rates),
        "line_changeovers": ("line from to hours", [("*", "*", "*", rng.choice((0.5, 1)))]),
        "mix_changeovers": ("from to hours", [("*", "*", 0.25)]),
        "treatment": ("location product hours_per_tonne cost", [("unpacked", "*", 1, 150)]),
        "orders": ("product tonnes order", []),
    }
    built = Tables({name: Table.of(head.split(), rows) for name, (head, rows) in tables.items()})
    built = built.with_settings(
        kind="ice-cream",
        start=start,
        time_zone="Europe/Amsterdam",
        min_sublot=LEAST_SUBLOT,
        tank_cleaning=rng.choice((0, 0.25)),
        derive_rework=True,
        mix_changeover_cost=60,
        overtime_minutes=rng.choice((0, 30)),
        frozen_minutes=rng.choice((0, 120)),
    )
    return Plant(find_kind("ice-cream"), built)


class IceCreamMonth(Month):
    def __init__(self, seed: int, days: int = 30) -> None:
        rng = random.Random(seed)
        plant = invented_plant(rng, STARTS[seed % 2])
        super().__init__(plant, rng, days)
        self.products = plant.tables["products"].column("product")
        self.order_list: dict[str, dict[str, object]] = {}  # all that was ever sent, by name
        self.ordered: dict[str, float] = {}  # tonnes by order
        self.cancelled: set[str] = set()
        self.tonnes: dict[str, float] = {}  # by batch
        self.running: dict[str, str] = {}  # by line
        self.free_at = dict.fromkeys(LINES, 0.0)

    def _plan_day(self, morning: float) -> None:
        self.later(morning, self._take_orders)
        chances = (
            (0.8, self._tidy),
            (0.3, self.desk.reopen),
            (0.5, self._break_down),
            (0.5, self._make_mistake),
            (0.2, self._lose_some),
            (0.15, self._rush),
            (0.15, self._cancel),
            (0.1, self._change_rate),
            (0.1, self._plan_maintenance),
        )
        self._by_chance(morning, chances, 900)

    # The crew

    def _look_around(self) -> None:
        """Every few minutes: finish what is ready, and start what the plan has next."""
        for line in LINES:
            if line in self.running and self.made[self.running[line]].end <= self.now:
                self._finish(line)
            if line not in self.running and self.free_at[line] <= self.now:
                self._start_next(line)
        desk = self.desk
        week = float(desk.plant.tables.setting("week_end") or 120) * 60
        if self.now - desk.origin > week - 7 * 60:
            self._tidy()
        busy = self.running or self._to_do() or self.untold or desk.plan.summary["shortfall_t"]
        assert self.now < (self.days + 21) * DAY, "the orders are never finished"
        if busy or self.now <= self.days * DAY:
            pause = self.rng.randint(4, 9) + self.rng.randrange(60) / 60
            self.later(self.now + pause, self._look_around)

    def _to_do(self) -> list[Bar]:
        """Also what the plan only takes to be made, since nobody has said otherwise."""
        rows = self.desk.plan.history.batches[-20:]
        names = [*self.desk.batches, *(row.batch for row in rows if not row.end_reported)]
        bars = (self.desk.shown(name) for name in names if name not in self.made)
        return sorted(filter(None, bars), key=lambda bar: bar.start)

    def _planned_tonnes(self, name: str) -> float:
        plan = self.desk.plan
        runs = (a for a in (*plan.history.work, *plan.activities) if a.kind == "run")
        return round(sum(run.details["tonnes"] for run in runs if run.batch == name), 3)

    def _start_next(self, line: str) -> None:
        rng = self.rng
        mine = [bar for bar in self._to_do() if bar.unit == line]
        if not mine or mine[0].start - self.now > rng.uniform(-STRAY, STRAY):
            return
        bar = rng.choice(mine[:3]) if rng.random() < 0.05 else mine[0]  # out of turn
        order = self.desk.order_of(bar.batch)
        tonnes = self._planned_tonnes(bar.batch)
        lacking = round(self.ordered[order] - self._made_for(order), 3)
        if lacking <= 0:  # the plan is behind the crew's own sheet
            self._catch_up()
            return
        tonnes = tonnes if tonnes <= LEAST_SUBLOT else min(tonnes, lacking)
        rates = self.desk.plant.tables["rates"].records()
        rate = next(r["rate"] for r in rates if (r["product"], r["line"]) == (bar.recipe, line))
        minutes = max(5, tonnes / float(rate) * 60 + rng.uniform(-STRAY, STRAY))
        self.made[bar.batch] = Made(order, line, self.now, round((self.now + minutes) * 60) / 60)
        self.tonnes[bar.batch] = tonnes
        self.running[line] = bar.batch
        self._report(Report("started", self.now, {"batch": bar.batch, "unit": line}))

    def _made_for(self, order: str) -> float:
        return sum(self.tonnes[name] for name, batch in self.made.items() if batch.order == order)

    def _finish(self, line: str) -> None:
        name = self.running.pop(line)
        self.made[name].finished = True
        values = {"batch": name, "tonnes": self.tonnes[name]}
        self._report(Report("done", self.made[name].end, values))

    # Mishaps

    def _break_down(self) -> None:
        rng, now = self.rng, self.now
        unit = rng.choice([*LINES, *LINES, MIX_PLANT, "L1 tank 2"])
        if any(name == unit and end > now - DAY for name, _, end in self.stops):
            return
        minutes = rng.choice((10, 25, 60, 240))
        self.stops.append((unit, now, now + minutes))
        expected = rng.choice((None, now + minutes / 2, now + minutes, now + 2 * minutes))
        down = Report("down", now, {"unit": unit, "until": expected})
        batch = self.made.get(self.running.get(unit, ""))
        if unit in LINES:
            self.free_at[unit] = now + minutes
        if batch:
            batch.end += minutes
        if batch and rng.random() < 0.4:
            bar = self.desk.shown(self.running[unit])
            down.values |= {"waste": 0.6, "product": bar.recipe if bar else self.products[0]}
            self._tell_of_waste(down)
        else:
            self._report(down)
        back = Report("back", now + minutes, {"unit": unit})
        self.later(back.at, partial(self._report, back))

    def _lose_some(self) -> None:
        values = {"product": self.rng.choice(self.products), "tonnes": self.rng.choice((0.4, 2.5))}
        self._tell_of_waste(Report("waste", self.now - self.rng.choice((0, 45)), values))

    def _tell_of_waste(self, report: Report) -> None:
        """The planner names the lot. The crew writes its remake on the sheet."""
        self.desk.tell(self.now, [report])
        values = self.desk.plan.events[-1].values
        lost = report.values.get("waste") or report.values["tonnes"]
        if "adds" in values:
            self.ordered[f"Remake {values['new_lots'][0]['lot']}"] = lost
        else:
            assert self.cancelled, "a loss is not made again"

    def _make_mistake(self) -> None:
        """A wrong report, withdrawn minutes later."""
        rng, desk = self.rng, self.desk
        self._catch_up()
        now, product = self.now, rng.choice(self.products)
        wrong = [
            Report("down", now - rng.choice((0, 90)), {"unit": rng.choice([*LINES, MIX_PLANT])}),
            Report("rush", now, {"product": product, "tonnes": 3}),
            Report("waste", now, {"product": product, "tonnes": 3}),
        ]
        for name in self.running.values():
            if self.made[name].start < now:
                wrong.append(Report("done", now, {"batch": name, "time": now}))
        if waiting := [bar for bar in self._to_do() if bar.start > now]:
            name = rng.choice(waiting).batch
            wrong.append(Report("started", now, {"batch": name, "time": now}))
            wrong.append(Report("cancel", now, {"batch": name}))
        desk.tell(now, [rng.choice(wrong)])
        self.now += rng.randint(0, 3)
        desk.tell(self.now, [Report("withdraw", self.now, {"entry": len(desk.plan.events)})])
        self._compare()

    # The office

    def _take_orders(self) -> None:
        """New orders are added to the table, or else the whole list is imported again."""
        rng, tables = self.rng, self.desk.plant.tables
        new = []
        for _ in range(rng.randint(1, 3) if len(self._to_do()) < 8 else 0):
            name = f"SO-{len(self.order_list) + 1}"
            self.ordered[name] = rng.randint(4, 32) / 2
            row = {"product": rng.choice(self.products), "tonnes": self.ordered[name]}
            new.append(self.order_list.setdefault(name, {**row, "order": name}))
        rows: list[dict[str, object]] = [*map(dict, tables["orders"].records()), *new]
        blank = tables["orders"]
        if again := rng.random() < 0.25:
            rows = rng.sample(list(self.order_list.values()), len(self.order_list))
            rows += [dict(r) for r in blank.records() if r["order"].startswith("Remake")]
            blank = Table(("order", "product", "tonnes"))
        what = "orders imported again" if again else "orders added"
        self.desk.edit(self.now, tables.with_table("orders", blank.with_records(rows)), what)

    def _rush(self) -> None:
        name = f"HOT-{len(self.order_list) + 1}"
        self.order_list[name] = {"product": self.rng.choice(self.products), "tonnes": 3}
        self.order_list[name]["order"] = name
        self.ordered[name] = 3
        self.desk.tell(self.now, [Report("rush", self.now, {**self.order_list[name]})])

    def _cancel(self) -> None:
        self._catch_up()
        if waiting := [bar for bar in self._to_do() if bar.start > self.now]:
            order = self.desk.order_of(self.rng.choice(waiting).batch)
            self.cancelled.add(order)
            self.desk.tell(self.now, [Report("cancel", self.now, {"batch": order})])

    def _change_rate(self) -> None:
        tables = self.desk.plant.tables
        row = self.rng.randrange(len(tables["rates"].rows))
        rates = tables["rates"].with_cell(row, "rate", self.rng.choice(("1.25", "1.75")))
        self.desk.edit(self.now, tables.with_table("rates", rates), "rates changed")

    def _plan_maintenance(self) -> None:
        start, unit = round(self.now) + self.rng.randint(30, 600), "L2 tank 1"
        if all(name != unit or end < self.now for name, _, end in self.stops):
            self.stops.append((unit, start, start + 45))
            self.desk.tell(self.now, [Report("down", start, {"unit": unit, "until": start + 45})])

    # The ledger against the product

    def _tidy(self) -> None:
        """The tables must then hold what the activities leave in the tanks."""
        desk = self.desk
        desk.next_period(self.now)
        inside = sum(self._levels(0).values())
        stock = desk.plant.tables.get("stock")
        listed = sum(map(float, stock.column("tonnes"))) if stock else 0
        assert listed <= inside + 10 * KG, f"the tanks hold {inside} t, but the table {listed} t"

    def _levels(self, moment: float) -> Counter[str]:
        """By load: the tonnes that are started and not yet run or dumped."""
        activities, levels = self.desk.plan.activities, Counter[str]()
        started = {a.details["sublot"] for a in activities if a.kind == "mix" and a.start < moment}
        for item in activities:
            if item.kind == "fill" and item.details["sublot"] in started:
                levels[item.details["load"]] += item.details["tonnes"]
        for item in activities:
            if item.kind in ("drain", "dump") and item.details["load"] in levels:
                levels[item.details["load"]] -= item.details["tonnes"] * _share(item, moment)
        return levels

    def _compare(self, *, recent: bool = False) -> None:
        super()._compare(recent=recent)
        plan = self.desk.plan
        for (name, kind), _ in list(self.told.items())[-6:]:
            if kind == "done" and self.made[name].end > self.now - 6 * DAY:
                assert abs(self._planned_tonnes(name) - self.tonnes[name]) < KG, f"{name}: tonnes"
        assert all(-KG < t < TANK + KG for t in self._levels(plan.now).values()), "a tank's level"
        assert all(abs(t) < KG for t in self._levels(float("inf")).values()), "mix vanishes"

    def _close_books(self) -> None:
        self.now += 4 * DAY  # until the last of any spare mix is dumped
        self._tidy()
        self._compare()
        assert not self.desk.batches and not self.desk.plan.held, "work is left"
        for order, wanted in self.ordered.items():
            made = self._made_for(order)
            least = 0 if order in self.cancelled else wanted
            assert least - KG < made < wanted + LEAST_SUBLOT, f"{order}: {made} t of {wanted} made"
        rows = [row for row in self.desk.plan.history.batches if row.start is not None]
        names = sorted(row.batch for row in rows)
        assert names == sorted(self.made), f"only on one side: {self.made.keys() ^ names}"
        for row in rows:
            assert abs(row.amount - self.tonnes[row.batch]) < KG, f"{row.batch}: {row.amount} t"
        self.wanted.update(dict.fromkeys(self.ordered, 1))
        self.desk.counts["tonnes"] = round(sum(self.tonnes.values()))


def _share(item: Activity, moment: float) -> float:
    """How much of it has happened by the moment."""
    if item.end <= moment:
        return 1
    return 0 if item.start >= moment else (moment - item.start) / (item.end - item.start)
