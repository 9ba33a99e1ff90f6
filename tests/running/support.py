"""An operator's desk for tests: a plant and its plan, carried on through the public API."""

import json

from ink_planner import check, event, load, next_period, replan, solve
from ink_planner.core.chart import Style
from ink_planner.files.plan_json import plan_from_json, plan_to_json
from tests.support import DATA, changed


class Shift:
    """Every step goes through JSON, as it would between two commands."""

    def __init__(self, plant, plan=None, iterations=300):
        self.plant = plant
        self.plan = plan or solve(plant, iterations=iterations)

    def tell(self, told, name=None, at=None, strategy="wait", **values):
        events = [event(self.plant, name, told if at is None else at, **values)] if name else []
        return self._keep(
            replan(self.plant, self.plan, told, events, strategy=strategy, iterations=300)
        )

    def mark(self, kind, batch, time, told=None, **values):
        return self.tell(time if told is None else told, kind, batch=batch, time=time, **values)

    def withdraw(self, told, entry):
        return self.tell(told, "withdraw", entry=entry)

    def edit(self, at, settings=None, strategy="wait", **tables):
        self.plant = changed(self.plant, settings, **tables)
        return self.tell(at, strategy=strategy)

    def add_order(self, at, **row):
        orders = self.plant.tables["orders"]
        orders = orders.with_records([*orders.records(), row])
        self.plant = self.plant.with_tables(self.plant.tables.with_table("orders", orders))
        return self.tell(at)

    def next_period(self, at):
        self.plant, plan = next_period(self.plant, self.plan, at)
        return self._keep(plan)

    def _keep(self, plan):
        self.plan = plan_from_json(json.loads(json.dumps(plan_to_json(plan))))
        verdict = check(self.plant, self.plan)
        assert verdict.valid, verdict.violations
        assert verdict.summary == plan.summary
        self.plan = verdict.plan
        return self

    def bars(self, *styles):
        return [bar for bar in self.plant.planner.chart(self.plan).bars if bar.style in styles]

    @property
    def spans(self):
        """A batch on a conveyor ends when it has left the last stage, after its own bar."""
        spans = {bar.batch: (bar.start, bar.end) for bar in self.bars(Style.BATCH)}
        for bar in self.bars(Style.WINDOW, Style.WORK, Style.CONTENT):
            if self.plant.kind.schema.kind == "bakery" and bar.batch:
                spans[bar.batch] = (spans[bar.batch][0], max(spans[bar.batch][1], bar.end))
        return spans

    @property
    def down(self):
        return sorted((bar.unit, bar.start, bar.end) for bar in self.bars(Style.DOWN))

    @property
    def left(self):
        """The order of each batch that has not started."""
        register, spans = self.plan.register, self.spans
        waiting = [name for name in sorted(spans, key=spans.get) if spans[name][0] >= self.plan.now]
        return [register.order[register.batch[name].order].name for name in waiting]

    @property
    def notes(self):
        return " ".join(self.plan.details.get("notes", ()))


def case(name, settings=None, **tables):
    return Shift(changed(load(DATA / "running" / name), settings, **tables))
