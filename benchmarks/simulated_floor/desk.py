"""The control room: the plant and its plan, in minutes since the simulation began."""

import random
import tempfile
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path
from typing import Any

from ink_planner import (
    Plan,
    Plant,
    check,
    convert,
    event,
    export,
    load,
    load_plan,
    next_period,
    replan,
)
from ink_planner.core.chart import Bar, Style
from ink_planner.core.tables import Tables
from ink_planner.files.store import write_plant

STRATEGIES = ("wait", "wait", "fewest-changes", "cheapest")
ITERATIONS = 30


@dataclass
class Report:
    kind: str
    at: float
    values: dict[str, Any] = field(default_factory=dict)  # `time` and `until` in minutes


class Desk:
    def __init__(self, plant: Plant, plan: Plan, rng: random.Random) -> None:
        self.plant = plant
        self.rng = rng
        self.first_clock = plant.planner.clock
        self.origin = 0.0  # of the present period
        self.counts: Counter[str] = Counter()
        self._take(plan)

    def moment(self, minutes: float) -> datetime:
        """As the operator would read it off the wall."""
        moment = self.first_clock.moment(minutes)
        assert moment
        return moment

    def tell(self, now: float, reports: Sequence[Report] = ()) -> None:
        events = []
        for report in reports:
            values = dict(report.values)
            for key in ("time", "until"):
                if values.get(key) is not None:
                    values[key] = self.moment(values[key])
            events.append(event(self.plant, report.kind, self.moment(report.at), **values))
            self.counts[report.kind] += 1
        marks = reports and all(report.kind in ("started", "done") for report in reports)
        strategy = "wait" if marks else self.rng.choice(STRATEGIES)
        at = self.moment(now)
        self._take(
            replan(self.plant, self.plan, at, events, strategy=strategy, iterations=ITERATIONS)
        )

    def edit(self, now: float, tables: Tables, what: str) -> None:
        self.plant = self.plant.with_tables(tables)
        self.counts[what] += 1
        self.tell(now)

    def next_period(self, now: float) -> None:
        self.plant, plan = next_period(self.plant, self.plan, self.moment(now))
        self.origin = now
        self.counts["next period"] += 1
        self._take(plan)

    def reopen(self) -> None:
        """Through an .inkplan file, or a folder of CSV files with the plan as JSON."""
        with tempfile.TemporaryDirectory() as folder:
            plant_path, plan_path = Path(folder, "plant"), Path(folder, "plan.json")
            if self.rng.random() < 0.5:
                plant_path = plan_path = Path(folder, "plant.inkplan")
                write_plant(plant_path, self.plant.tables, self.plan)
            else:
                convert(self.plant, plant_path)
                export(self.plant, self.plan, plan_path)
            self.plant, plan = load(plant_path), load_plan(plan_path)
        verdict = check(self.plant, plan)
        assert verdict.valid, verdict.violations
        assert verdict.summary == self.plan.summary, "the figures changed on reopening"
        self.counts["reopened"] += 1
        self._take(verdict.plan)

    def _take(self, plan: Plan) -> None:
        self.plan = plan
        bars = self.plant.planner.chart(plan).bars
        self.stops = [self._dated(bar) for bar in bars if bar.style is Style.DOWN]
        self.batches = {bar.batch: self._dated(bar) for bar in bars if bar.style is Style.BATCH}

    def _dated(self, bar: Bar) -> Bar:
        return bar._replace(start=bar.start + self.origin, end=bar.end + self.origin)

    def shown(self, name: str) -> Bar | None:
        """A batch as the chart or the history shows it."""
        row = self.plan.history.batch.get(name)
        if row is None or row.start is None or row.end is None:
            return self.batches.get(name)
        assert name not in self.batches, f"{name} is both on the chart and in the history"
        mark = "scrapped" if row.outcome == "scrapped" else ""
        unit = self.plant.kind.schema.title_of(row.unit)
        bar = Bar(unit, row.start, row.end, Style.BATCH, batch=name, recipe=row.recipe, mark=mark)
        return self._dated(bar)

    def order_of(self, name: str) -> str:
        register = self.plan.register
        assert register
        if name in register.batch:
            return register.order[register.batch[name].order].name
        return self.plan.history.batch[name].order
