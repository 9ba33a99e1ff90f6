"""Chains of reports, edits and periods on random plants. Only a clash of facts is refused."""

import random
from collections import Counter

from hypothesis import given, settings

from ink_planner import check, event, next_period, replan
from ink_planner.core.events import STRATEGIES
from ink_planner.core.running.recording import Clash
from tests.plants.ice_cream.plants import first_plan, of, random_plant, seeds
from tests.plants.ice_cream.test_properties import assert_views_work, edited
from tests.running.support import Shift

SECOND = 1 / 60


class Chain(Shift):
    """Keeps its own record of the marks that count, in minutes since the first period."""

    def __init__(self, seed):
        self.rng = random.Random(seed)
        plant = random_plant(seed)
        method = self.rng.choice(("auto", "auto", "auto", "classic"))
        super().__init__(plant, first_plan(plant, method=method))
        self.origin = 0
        self.now = 0
        self.marks = []
        self.log = []

    def step(self):
        rng = self.rng
        self.now += rng.choice((0, rng.randint(0, 200), rng.randint(0, 8) * 60))
        often = [self.stop, self.stop, self.report, self.put_mark, self.put_mark, self.put_mark]
        others = [self.take_back, self.change_tables, self.tidy, self.drag, self.idle]
        act = rng.choice([*often, *others])
        self.log.append((act.__name__, self.now))
        act()
        self.assert_marks_hold()
        self.assert_mix_is_conserved()

    def say(self, name=None, at=None, **values):
        self.log.append((name, at, values))
        reports = (
            [event(self.plant, name, self.now if at is None else at, **values)] if name else []
        )
        waiting = replan(self.plant, self.plan, self.now, reports, strategy="wait")
        strategy = self.rng.choice(("wait", *STRATEGIES))
        plan = replan(self.plant, self.plan, self.now, reports, strategy=strategy, iterations=0)
        assert plan.summary["total_cost"] <= waiting.summary["total_cost"]
        self._keep(plan)

    def earlier(self):
        return self.now - self.rng.choice((0, 0, self.rng.randint(0, 300)))

    def stop(self):
        rng, model = self.rng, self.plant.planner.model
        unit = rng.choice(list(model.lines) if rng.random() < 0.5 else model.units)
        at = self.earlier() if rng.random() < 0.8 else self.now + rng.randint(1, 900)
        working = [a for a in self.plan.activities if a.unit == unit and a.end > self.now]
        if working and rng.random() < 0.5:  # in the middle of something
            at = round(rng.uniform(working[0].start, working[0].end))
            self.now = max(self.now, at)
        until = rng.choice((None, at + rng.randint(1, 200), at + rng.randint(1, 3000)))
        values = {}
        if rng.random() < 0.3:
            values = {"waste": 1.2, "product": rng.choice(list(model.products))}
            values |= self.plant.planner.event_defaults(self.plan, "down", at)
            rng.choice(values["line_state"])["busy"] += rng.choice((0, 2))
            values["mixer_busy"] += rng.choice((0, 1))
            for row in values["targets"][:1]:
                row["tonnes"] = max(0, row["tonnes"] + rng.choice((0, -1, 3)))
        self.say("down", at, unit=unit, until=until, **values)

    def report(self):
        rng, model = self.rng, self.plant.planner.model
        product = rng.choice([name for name, p in model.products.items() if p.routes])
        downs = [unit for unit, _, _ in self.down if unit in model.units]
        reports = [
            ("back", {"unit": rng.choice(downs or model.units)}),
            ("waste", {"product": product, "tonnes": rng.choice((0.4, 2.5))}),
            ("rush", {"product": product, "tonnes": rng.choice((1, 6))}),
        ]
        if self.spans:
            batch = rng.choice(list(self.spans))
            reports.append(("cancel", {"batch": batch}))
            reports.append(("late", {"batch": batch, "minutes": rng.randint(1, 300)}))
        name, values = rng.choice(reports)
        self.say(name, self.earlier(), **values)

    def put_mark(self):
        rng, spans = self.rng, self.spans
        names = [*spans, *(held.batch for held in self.plan.held)]
        if not names:
            return
        kind, name = rng.choice(("started", "done")), rng.choice(names)
        time, values = self.earlier(), {}
        if name in spans and rng.random() < 0.7:
            time = round(spans[name][kind == "done"]) + rng.randint(-20, 20)
            self.now = max(self.now, time)
        elif kind == "started" and rng.random() < 0.3 and "/L" not in name:
            values["unit"] = rng.choice(list(self.plant.planner.model.lines))
        elif kind == "done" and rng.random() < 0.3:
            values["tonnes"] = rng.choice((1, 5, 12))
        try:
            self.say(kind, batch=name, time=time, **values)
        except Clash as clash:
            assert self.plan.events[clash.entry - 1].kind in ("started", "done")

    def take_back(self):
        if self.plan.events:
            try:
                self.say("withdraw", entry=self.rng.randint(1, len(self.plan.events)))
            except Clash as clash:  # an earlier mark counts again
                assert self.plan.events[clash.entry - 1].kind in ("started", "done")

    def change_tables(self):
        rng, tables = self.rng, self.plant.tables
        name, column, text = rng.choice(
            [
                ("orders", "tonnes", rng.choice(("0", "3", "14"))),
                ("rates", "rate", "1.5"),
                ("products", "mix_rate", "5"),
                ("lines", "tank_size", rng.choice(("3", "6"))),
                ("lines", "tanks", rng.choice(("2", "3"))),
                ("line_changeovers", "hours", "2"),
                ("waste", "tonnes", "0.1"),
            ]
        )
        if rows := tables[name].rows:
            tables = tables.with_table(
                name, tables[name].with_cell(rng.randrange(len(rows)), column, text)
            )
        if not self.plant.with_tables(tables).errors:
            self.log.append((name, column, text))
            self.plant = self.plant.with_tables(tables)
        self.say()

    def tidy(self):
        self.say()
        spans = self.spans
        self.plant, plan = next_period(self.plant, self.plan, self.now)
        same_week = plan.summary["shortfall_t"] == self.plan.summary["shortfall_t"] == 0
        self._keep(plan)
        for name, (start, end) in spans.items() if same_week else ():
            assert abs(self.shown(name)[0] - start + self.now) < SECOND
            assert abs(self.shown(name)[1] - end + self.now) < SECOND
        assert check(self.plant, first_plan(self.plant)).valid
        self.origin += self.now
        self.now = 0

    def drag(self):
        self.say()
        if self.spans:
            self._keep(edited(self.rng, self.plant, self.plan))

    def idle(self):
        before = self.plan.activities
        self.say()
        assert self.plan.activities == before

    def shown(self, name):
        if row := self.plan.history.batch.get(name):
            return row.start, row.end
        return self.spans[name]

    def assert_marks_hold(self):
        counting = {
            (entry.values["batch"], entry.kind): entry.values["time"]
            for entry in self.plan.events
            if entry.kind in ("started", "done") and not entry.withdrawn
        }
        for (name, kind), time in counting.items():
            assert abs(self.shown(name)[kind == "done"] - time) < SECOND

    def assert_mix_is_conserved(self):
        def tonnes(kind):
            amounts = Counter()
            for item in of(self.plan, kind):
                amounts[item.recipe] += round(item.details["tonnes"] * 1000)
            return amounts

        assert +tonnes("run") == tonnes("drain")
        assert tonnes("fill") == tonnes("drain") + tonnes("dump")


@given(seeds)
@settings(max_examples=25)
def test_every_ordinary_report_is_accepted_and_holds(seed):
    chain = Chain(seed)
    for _ in range(8):
        chain.step()
    assert_views_work(chain.plant, chain.plan)
