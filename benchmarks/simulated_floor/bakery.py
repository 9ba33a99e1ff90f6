"""Invented bakery lines, and a crew that works through a month on one and counts its boards."""

import random
from collections import Counter
from datetime import datetime
from functools import partial

from benchmarks.simulated_floor.conveyor import COOLER, STAGES, Breakdown, Conveyor, Stream
from benchmarks.simulated_floor.desk import Desk, Report
from benchmarks.simulated_floor.month import DAY, STARTS, Made, Month
from ink_planner import Plan, Plant
from ink_planner.core.chart import Bar, Style
from ink_planner.core.tables import Table, Tables
from ink_planner.plants import find_kind

STRAY = 10  # minutes by which a batch starts off its plan
TOLERANCES = {"prove_tolerance": 20, "bake_tolerance": 4}
TIMES = ("dispense_min", "rise_min", "transfer_min", "bake_min", "cool_min")


def invented_plant(rng: random.Random, start: datetime) -> Plant:
    pick, double = rng.choice, rng.random() < 0.5
    recipes = [
        {
            "recipe": f"R{number}",
            "boards_per_hour": pick((400, 360, 350)),
            "dispense_min": 4.1,
            "rise_min": pick((60, 90)),
            "transfer_min": 2,
            "bake_min": pick((12, 15, 30)),
            "bake_temp_c": pick((200, 220, 240)),
            "cool_min": 60 if double else pick((45, 70)),
            "dough": pick(("white", "brown")),
            "cuts": rng.random() < 0.3,
        }
        for number in range(1, rng.randint(3, 5) + 1)
    ]
    orders = Table(("recipe", "boards", "order"))
    tables = Tables({"recipes": Table(()).with_records(recipes), "orders": orders}).with_settings(
        kind="bakery",
        start=start,
        time_zone="Europe/Amsterdam",
        double_cooler=double,
        multi_tower=rng.random() < 0.5,
        oven_zones=rng.random() < 0.5,
        frozen_minutes=pick((0, 120)),
        **TOLERANCES,
    )
    return Plant(find_kind("bakery"), tables)


class LineDesk(Desk):
    def _take(self, plan: Plan) -> None:
        """A batch is done when it comes out of the last stage, long after its own bar ends."""
        super()._take(plan)
        for bar in map(self._dated, self.plant.planner.chart(plan).bars):
            if bar.batch and bar.style is not Style.WAIT and bar.end > self.batches[bar.batch].end:
                self.batches[bar.batch] = self.batches[bar.batch]._replace(end=bar.end)


class BakeryMonth(Month):
    desk_type = LineDesk

    def __init__(self, seed: int, days: int = 30) -> None:
        rng = random.Random(seed)
        plant = invented_plant(rng, STARTS[seed % 2])
        super().__init__(plant, rng, days)
        self.recipes = plant.tables["recipes"].column("recipe")
        double = plant.tables.setting("double_cooler") == "yes"
        self.belts = ["Cooler 1", "Cooler 2"] if double else ["Cooler"]
        self.order_list: dict[str, dict[str, object]] = {}  # all that was ever sent, by name
        self.line = Conveyor()
        self.boards: dict[str, Stream] = {}  # of every batch that was started
        self.off_pace: set[str] = set()  # dispensed faster or slower than the recipe says

    def _plan_day(self, morning: float) -> None:
        self.later(morning, self._take_orders)
        chances = (
            (0.8, lambda: self.desk.next_period(self.now)),
            (0.3, self.desk.reopen),
            (0.7, self._break_down),
            (0.5, self._make_mistake),
            (0.2, self._rush),
            (0.2, self._cancel),
            (0.1, self._reject),
            (0.1, self._change_recipe),
            (0.15, self._change_order),
            (0.1, self._announce_maintenance),
        )
        self._by_chance(morning, chances, 400, any_hour=0.2)

    # The crew

    def _look_around(self) -> None:
        """Every few minutes: report what has left the line, and start what the plan has next."""
        self.line.run_until(self.now)
        for name, stream in list(self.line.streams.items()):
            if not stream.before(len(STAGES)).any():
                self._finish(name)
        broken = self.line.broken
        if not self.line.dispensing and (broken is None or broken.one_belt):
            self._start_next()
        busy = self.line.streams or self.untold or self._to_do() or self.desk.plan.held
        assert self.now < (self.days + 7) * DAY, "the orders are never finished"
        if busy or self.now <= self.days * DAY:
            pause = self.rng.randint(3, 8) + self.rng.randrange(60) / 60
            self.later(self.now + pause, self._look_around)

    def _to_do(self) -> list[Bar]:
        """Also what the plan only takes to be made, since nobody has said otherwise."""
        rows = self.desk.plan.history.batches[-40:]
        names = [*self.desk.batches, *(row.batch for row in rows if not row.end_reported)]
        bars = (self.desk.shown(name) for name in names if name not in self.made)
        return sorted((bar for bar in bars if bar), key=lambda bar: bar.start)

    def _start_next(self) -> None:
        rng, to_do = self.rng, self._to_do()
        if not to_do or to_do[0].start - self.now > rng.uniform(-STRAY, STRAY):
            return
        if any(start < self.now + 400 and self.now < end for _, start, end in self._maintenance()):
            return
        bar = rng.choice(to_do[:3]) if rng.random() < 0.08 else to_do[0]
        name, plan = bar.batch, self.desk.plan
        assert plan.register
        rows = self.desk.plant.tables["recipes"].records()
        recipe = next(row for row in rows if row["recipe"] == bar.recipe)
        pace = rng.uniform(0.9, 1.1) if rng.random() < 0.25 else 1
        if pace != 1:
            self.off_pace.add(name)
        stream = Stream(
            round(plan.register.batch[name].amount),
            pace * 60 / float(recipe["boards_per_hour"]),
            [float(recipe[column]) for column in TIMES],
            self.belts[0],
        )
        self.boards[name] = self.line.streams[name] = stream
        self.made[name] = Made(self.desk.order_of(name), STAGES[0], self.now, self.now)
        self._report(Report("started", self.now, {"batch": name}))

    def _maintenance(self) -> list[tuple[str, float, float]]:
        return [stop for stop in self.stops if stop[1] > self.now - 30 and stop[2] - stop[1] == 30]

    def _finish(self, name: str) -> None:
        stream, batch = self.line.streams.pop(name), self.made[name]
        batch.finished = True
        if stream.off_at is not None:
            batch.end = round(stream.off_at * 60) / 60
            self._report(Report("done", min(batch.end, self.now), {"batch": name}))

    # Mishaps

    def _break_down(self) -> None:
        rng, now = self.rng, self.now
        if any(end > now - 600 for *_, end in self.stops):
            return
        unit = rng.choice([*STAGES[:COOLER], *self.belts, "Oven"])
        stage, minutes = STAGES.index(unit.split()[0]), rng.choice((10, 25, 60, 240))
        self.line.run_until(now)
        one_belt = stage == COOLER and len(self.belts) > 1
        if one_belt:
            self._catch_up()
            self._follow_belts()
        self.line.broken = Breakdown(unit, stage, one_belt)
        self.stops.append((unit, now, now + minutes))
        expected = rng.choice((now + minutes / 2, now + minutes, now + 2 * minutes))
        down = Report("down", now, {"unit": unit, "until": expected})
        if self._can_count() and rng.random() < 0.5:
            self._catch_up()
            self.line.clear()
            down.values |= rng.choice(({"scrap": True}, {"until": None}))
            self.desk.tell(now, [down])
            self._count_boards()
        else:
            self._report(down)
        self.later(now + minutes, partial(self._mend, unit, self._can_count()))

    def _follow_belts(self) -> None:
        """The crew sends each batch to the belt that the plan names."""
        for activity in self.desk.plan.activities:
            if activity.unit.startswith("CoolFreeze") and activity.batch in self.line.streams:
                self.line.streams[activity.batch].belt[:] = f"Cooler {activity.unit[-1]}"

    def _can_count(self) -> bool:
        """The plan can only know where the boards are if they run at their recipe's pace."""
        overdue = any(bar.start < self.now for bar in self._to_do())
        return not overdue and self.off_pace.isdisjoint(self.line.streams)

    def _mend(self, unit: str, countable: bool) -> None:
        self.line.run_until(self.now)
        self.line.broken = None
        self._report(Report("back", self.now, {"unit": unit}))
        if countable and self.rng.random() < 0.7:
            self._catch_up()
            spoilt = {
                n: s.sound & s.spoilt(*TOLERANCES.values()) for n, s in self.line.streams.items()
            }
            for name in [name for name in spoilt if spoilt[name].any()]:
                assert self.desk.plan.summary["spoilt_boards"], "no warning of spoilt boards"
                self.line.streams[name].binned = spoilt[name]
                self.desk.tell(self.now, [Report("remake", self.now, {"batch": name})])
            self._count_boards()

    def _reject(self) -> None:
        sound = [n for n, b in self.made.items() if b.finished and self.boards[n].good]
        if sound:
            name = self.rng.choice(sound if self.rng.random() < 0.3 else sound[-6:])
            self.boards[name].binned[:] = True
            self._report(Report("reject", self.now, {"batch": name}))

    def _make_mistake(self) -> None:
        """A wrong report, withdrawn minutes later."""
        rng, desk, now = self.rng, self.desk, self.now
        self._catch_up()
        unit, until = rng.choice(["Oven", "Proofer", *self.belts]), rng.choice((None, now + 45))
        wrong = [Report("down", now - rng.choice((0, 90)), {"unit": unit, "until": until})]
        wrong.append(Report("rush", now, {"recipe": rng.choice(self.recipes), "boards": 50}))
        for name in self.line.streams:
            wrong.append(Report("done", now, {"batch": name, "time": now}))
            wrong.append(Report("reject", now, {"batch": name}))
        if waiting := [bar.batch for bar in self._to_do() if bar.start > now]:
            wrong.append(Report("started", now, {"batch": rng.choice(waiting), "time": now}))
            wrong.append(Report("cancel", now, {"batch": rng.choice(waiting)}))
        desk.tell(now, [rng.choice(wrong)])
        self.now += rng.randint(0, 3)
        desk.tell(self.now, [Report("withdraw", self.now, {"entry": len(desk.plan.events)})])
        self._compare()
        self._count_boards()

    # The office

    def _take_orders(self) -> None:
        """New orders are added to the table, or else the whole list is imported again."""
        rng, tables = self.rng, self.desk.plant.tables
        new = []
        for _ in range(rng.randint(2, 5)):
            name = f"SO-{len(self.order_list) + 1}"
            self.wanted[name] = boards = rng.randint(60, 700)
            row = {"recipe": rng.choice(self.recipes), "boards": boards, "order": name}
            new.append(self.order_list.setdefault(name, row))
        rows: list[dict[str, object]] = [*map(dict, tables["orders"].records()), *new]
        blank = tables["orders"]
        if again := rng.random() < 0.25:
            rows = rng.sample(list(self.order_list.values()), len(self.order_list))
            blank = Table(("order", "recipe", "boards"))
        what = "orders imported again" if again else "orders added"
        self.desk.edit(self.now, tables.with_table("orders", blank.with_records(rows)), what)

    def _rush(self) -> None:
        name, recipe = f"HOT-{len(self.order_list) + 1}", self.rng.choice(self.recipes)
        self.order_list[name] = {"recipe": recipe, "boards": 80, "order": name}
        self.wanted[name] = 80
        values = {**self.order_list[name], "urgent": self.rng.random() < 0.7}
        self.desk.tell(self.now, [Report("rush", self.now, values)])

    def _untouched_order(self) -> str:
        """One of which nothing is made, or taken to be; empty if there is none."""
        self._catch_up()
        to_do = [(self.desk.order_of(bar.batch), bar.start) for bar in self._to_do()]
        begun = {order for order, start in to_do if start < self.now}
        begun |= {batch.order for batch in self.made.values()}
        return self.rng.choice(sorted({order for order, _ in to_do} - begun) or [""])

    def _cancel(self) -> None:
        if order := self._untouched_order():
            self.wanted[order] = 0
            self.desk.tell(self.now, [Report("cancel", self.now, {"batch": order})])

    def _change_order(self) -> None:
        order, tables = self._untouched_order(), self.desk.plant.tables
        if order in (names := tables["orders"].column("order")):
            self.wanted[order] = self.order_list[order]["boards"] = self.rng.randint(60, 700)
            orders = tables["orders"].with_cell(
                names.index(order), "boards", f"{self.wanted[order]}"
            )
            self.desk.edit(self.now, tables.with_table("orders", orders), "orders changed")

    def _change_recipe(self) -> None:
        tables, rng = self.desk.plant.tables, self.rng
        column, values = rng.choice((("rise_min", (50, 100)), ("bake_min", (14, 20))))
        row = rng.randrange(len(self.recipes))
        recipes = tables["recipes"].with_cell(row, column, str(rng.choice(values)))
        self.desk.edit(self.now, tables.with_table("recipes", recipes), "recipes changed")

    def _announce_maintenance(self) -> None:
        """Half an hour, for which the crew lets the line run empty."""
        start = round(self.now) + self.rng.randint(700, 900)
        if all(end < self.now for *_, end in self.stops):
            self.stops.append(("Oven", start, start + 30))
            self.desk.tell(self.now, [Report("down", start, {"unit": "Oven", "until": start + 30})])

    # The ledger against the product

    def _count_boards(self) -> None:
        register = self.desk.plan.register
        assert register
        for name in self.boards.keys() & register.batch.keys():
            good, batch = self.boards[name].good, register.batch[name]
            assert batch.amount - batch.lost == good, f"{name} has {good} good boards: {batch}"

    def _close_books(self) -> None:
        self.desk.next_period(self.now + 1)
        self._compare()
        assert not self.desk.batches and not self.desk.plan.held, "work is left"
        good = Counter[str]()
        for name, batch in self.made.items():
            good[batch.order] += self.boards[name].good
        wrong = {
            o: (good[o], self.wanted[o]) for o in good | self.wanted if good[o] != self.wanted[o]
        }
        assert not wrong, f"boards made and wanted: {wrong}"
        rows = [row for row in self.desk.plan.history.batches if row.start is not None]
        booked = sorted((row.batch, row.amount, row.amount - row.lost) for row in rows)
        assert booked == sorted((n, len(s.way), s.good) for n, s in self.boards.items())
        self.desk.counts["boards made"] = good.total()
        self.desk.counts["boards scrapped"] = sum(round(row.lost) for row in rows)
