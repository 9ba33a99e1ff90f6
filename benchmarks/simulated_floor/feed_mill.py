"""A month in an invented feed mill: its orders, mishaps, mistakes and edits."""

from collections import Counter
from collections.abc import Callable
from functools import partial

from benchmarks.simulated_floor.desk import Report
from benchmarks.simulated_floor.mill_crew import MillCrew
from benchmarks.simulated_floor.mill_plants import MEALS, PELLETS
from benchmarks.simulated_floor.month import DAY
from ink_planner.core.tables import Table

MASSES = (2500, 6000, 9000, 12000, 20000, 30000)


class FeedMillMonth(MillCrew):
    def __init__(self, seed: int, days: int = 30) -> None:
        super().__init__(seed, days)
        self.order_list: dict[str, dict[str, object]] = {}  # all that was ever sent, by name
        self.cancelled: set[str] = set()
        self.beyond_recall: dict[str, set[str]] = {}  # ground when their order was cut down

    def _plan_day(self, morning: float) -> None:
        self.later(morning, partial(self._keeping_stock, self._take_orders))
        tidying = (
            (0.8, lambda: self.desk.next_period(self.now)),
            (0.3, self.desk.reopen),
            (0.4, self._change_order),
            (0.1, self._change_product),
        )
        chances = (
            *((chance, partial(self._keeping_stock, act)) for chance, act in tidying),
            (0.5, self._break_down),
            (0.5, self._make_mistake),
            (0.15, self._rush),
            (0.15, self._cancel),
            (0.1, self._reject),
            (0.1, self._plan_maintenance),
        )
        self._by_chance(morning, chances, 200)  # mostly while the silos are full
        if morning == 2 * DAY:
            self.later(morning + 200, self._declare_holiday)

    def _keeping_stock(self, act: Callable[[], None]) -> None:
        """Whatever the office does, every silo keeps each job and each kilogram."""
        self._catch_up()
        before = self._stock()
        act()
        assert self._stock() == before, "the silos have changed"
        self.desk.counts["stock takes"] += 1
        self.desk.counts["stock takes with meal"] += bool(before)

    def _stock(self) -> dict[str, tuple[str, float]]:
        self.desk.tell(self.now)
        return self.desk.in_silos(self.now)

    # Mishaps

    def _break_down(self) -> None:
        rng, now = self.rng, self.now
        unit = rng.choice([*self.presses, "P1", "Mill", "Mixer 2"])
        if any(name == unit and end > now - DAY for name, _, end in self.stops):
            return
        minutes = rng.choice((10, 25, 60, 240))
        self.stops.append((unit, now, now + minutes))
        expected = rng.choice((None, now + minutes / 2, now + minutes, now + 2 * minutes))
        down = Report("down", now, {"unit": unit, "until": expected})
        self.free_at[unit if unit in self.presses else "Mill"] = now + minutes
        job = self.made.get(self.on_press.get(unit, ""))
        if job and job.start < now < job.end - 5 and rng.random() < 0.4:
            self._scrap(unit, down)
        else:
            if job and job.end > now:
                job.end += minutes
            self._report(down)
        back = Report("back", now + minutes, {"unit": unit})
        self.later(back.at, partial(self._report, back))

    def _scrap(self, press: str, down: Report) -> None:
        desk, name = self.desk, self.on_press.pop(press)
        self._catch_up()
        if name not in self._stock():  # the plan takes it to be done
            desk.tell(self.now, [Report("late", self.now, {"batch": name, "minutes": 30})])
        down.values["scrap"] = True
        desk.tell(self.now, [down])
        assert name in desk.scrapped, f"{name} is not scrapped"
        for ticket in (*self.silos[f"{press}a"], *self.silos[f"{press}b"]):
            self._dump(ticket.name)
            if ticket.name not in desk.scrapped:  # ground sooner than the plan could know
                desk.tell(self.now, [Report("reject", self.now, {"batch": ticket.name})])

    def _reject(self) -> None:
        sound = [n for n, job in self.made.items() if job.finished and not job.spoilt]
        if sound := [name for name in sound if self.made[name].order not in self.cancelled]:
            name = self.rng.choice(sound if self.rng.random() < 0.3 else sound[-6:])
            self._dump(name)
            self._report(Report("reject", self.now, {"batch": name}))

    def _make_mistake(self) -> None:
        """A wrong report, withdrawn minutes later."""
        rng, desk, now = self.rng, self.desk, self.now
        self._catch_up()
        before = self._stock()
        wrong = [Report("down", now - rng.choice((0, 90)), {"unit": rng.choice(["P1", "Mill"])})]
        wrong.append(Report("rush", now, {"product": rng.choice(PELLETS + MEALS), "kg": 7000}))
        for name in self.on_press.values():
            if self.made[name].start < now:
                wrong.append(Report("done", now, {"batch": name, "time": now}))
                wrong.append(Report("reject", now, {"batch": name}))
        if waiting := [name for name, bar in desk.batches.items() if bar.start > now]:
            wrong.append(Report("started", now, {"batch": rng.choice(waiting), "time": now}))
        desk.tell(now, [rng.choice(wrong)])
        self.now += rng.randint(0, 3)
        desk.tell(self.now, [Report("withdraw", self.now, {"entry": len(desk.plan.events)})])
        lost = before.keys() - desk.in_silos(now).keys()
        assert not lost, f"{min(lost)} has left its silo through a withdrawn entry"
        self._compare()

    # The office

    def _take_orders(self) -> None:
        """New orders are added to the table, or else the whole list is imported again."""
        rng, tables = self.rng, self.desk.plant.tables
        new = []
        for _ in range(rng.randint(1, 3) if len(self._to_grind()) < 20 else 0):
            name = f"SO{len(self.order_list) + 1}"
            due = self.desk.moment(round(self.now) + rng.randint(3, 48) * 60)
            self.wanted[name] = kg = rng.choice(MASSES)
            row = {"product": rng.choice(PELLETS + MEALS), "kg": kg, "order": name, "due": due}
            new.append(self.order_list.setdefault(name, row))
        rows: list[dict[str, object]] = [*map(dict, tables["orders"].records()), *new]
        blank = tables["orders"]
        if again := rng.random() < 0.25:
            rows = rng.sample(list(self.order_list.values()), len(self.order_list))
            blank = Table(("order", "product", "kg", "due"))
        what = "orders imported again" if again else "orders added"
        self.desk.edit(self.now, tables.with_table("orders", blank.with_records(rows)), what)

    def _rush(self) -> None:
        name, product = f"HOT{len(self.order_list) + 1}", self.rng.choice(PELLETS + MEALS)
        self.wanted[name] = kg = self.rng.choice(MASSES[:3])
        self.order_list[name] = {"product": product, "kg": kg, "order": name}
        self.desk.tell(self.now, [Report("rush", self.now, {**self.order_list[name]})])

    def _open_order(self) -> str:
        """One of which plan and floor agree on what is ground: pellets get no mark for that."""
        desk = self.desk
        unfinished = [*self._to_grind(), *(t for inside in self.silos.values() for t in inside)]
        assumed = {name for name, ticket in desk.tickets.items() if ticket.start < self.now}
        disputed = [t for t in unfinished if (t.name in assumed) != (t.name in self.ground)]
        orders = {desk.order_of(ticket.name) for ticket in unfinished} - self.cancelled
        orders -= {desk.order_of(ticket.name) for ticket in disputed}
        if not orders:
            return ""
        order = self.rng.choice(sorted(orders))
        self.beyond_recall[order] = {name for name, its in self.orders.items() if its == order}
        return order

    def _change_order(self) -> None:
        tables, order = self.desk.plant.tables, self._open_order()
        rows: list[dict[str, object]] = [dict(row) for row in tables["orders"].records()]
        if row := next((row for row in rows if order and row["order"] == order), None):
            self.wanted[order] = kg = self.rng.choice(MASSES)
            row["kg"] = self.order_list[order]["kg"] = kg
            table = tables["orders"].with_records(rows)
            self.desk.edit(self.now, tables.with_table("orders", table), "masses changed")

    def _cancel(self) -> None:
        self._catch_up()
        self._stock()
        order = self._open_order()
        waiting = any(self.desk.order_of(ticket.name) == order for ticket in self._to_grind())
        if waiting and not self.desk.plan.held:
            self.cancelled.add(order)
            self.wanted[order] = 0
            self.desk.tell(self.now, [Report("cancel", self.now, {"batch": order})])

    def _change_product(self) -> None:
        rng, tables = self.rng, self.desk.plant.tables
        rates = tables["rates"].with_cell(rng.randrange(len(PELLETS)), "P1", rng.choice("578"))
        programs = tables["mix_programs"].with_cell(1, "seconds", rng.choice(("100", "160")))
        tables = tables.with_table("rates", rates).with_table("mix_programs", programs)
        self.desk.edit(self.now, tables, "products changed")

    def _plan_maintenance(self) -> None:
        start = round(self.now) + self.rng.randint(1, 600)
        if not any(unit == "P2" and end > self.now - DAY for unit, _, end in self.stops):
            self._list_maintenance("P2", start)

    # The ledger against the product

    def _close_books(self) -> None:
        self.desk.next_period(self.now + 60)
        self._compare()
        assert not self.desk.batches and not self.desk.plan.held, "work is left"
        sound = self._sound_kg()
        for order in self.wanted.keys() | sound.keys():
            bound = self.beyond_recall.get(order, set()) - self.dumped
            due = max(self.wanted[order], sum(self.ground[name].kg for name in bound))
            assert sound[order] == due, f"{order}: {sound[order]} kg made, and not {due}"
        rows = [row for row in self.desk.plan.history.batches if row.outcome == "made"]
        filed: Counter[str] = Counter()
        for row in rows:
            filed[row.order] += round(row.amount)
        assert filed == sound
        assert sorted(row.batch for row in rows) == sorted(self.ground.keys() - self.dumped)
        self.desk.counts["tonnes"] += round(sound.total() / 1000)
