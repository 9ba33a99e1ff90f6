"""Plans for changed copies of a plant, which share one study's time."""

import time
from dataclasses import dataclass, replace

from ink_planner.core.plan import Plan
from ink_planner.core.problems import InputError
from ink_planner.core.study import Offer, StudyRequest
from ink_planner.core.tables import Tables
from ink_planner.core.validation import parse_plant
from ink_planner.plants.bakery.planner import BakeryPlanner, prepare
from ink_planner.plants.bakery.plant.building import build_model
from ink_planner.plants.bakery.plant.model import Model
from ink_planner.plants.bakery.plant.schema import SCHEMA
from ink_planner.plants.bakery.state.workload import timeline_of
from ink_planner.plants.bakery.views.sheets import order_text


@dataclass(frozen=True, slots=True)
class Trial:
    tables: Tables
    model: Model
    plan: Plan

    @property
    def makespan(self) -> float:
        return float(self.plan.summary["makespan"])

    @property
    def batches(self) -> list[str]:
        return [run.batch.name for run in timeline_of(self.model, self.plan).runs]

    @property
    def order(self) -> str:
        return order_text(self.model, self.batches)

    def offer(self, title: str) -> Offer:
        return Offer(title, self.tables, self.plan)


class Trials:
    """Once stopped, each further trial gets a quick plan, so that a study is still whole."""

    def __init__(self, request: StudyRequest, expected: int) -> None:
        prepare()
        self._search, self._expected, self._done = request.search, expected, 0
        self._deadline = time.perf_counter() + request.search.seconds
        self.proven = True

    def best(self, tables: Tables) -> Trial:
        planner = BakeryPlanner(tables, model_of(tables))
        left = max(0.0, self._deadline - time.perf_counter())
        search = replace(self._search.quiet(), seconds=left / max(1, self._expected - self._done))
        verdict = planner.check(planner.solve(search))
        if not verdict.valid:
            raise RuntimeError(f"A study's plan breaks a rule: {verdict.violations[0]}")
        self._done += 1
        self.proven &= verdict.summary["status"] == "optimal"
        self._search.on_progress(min(1.0, self._done / self._expected))
        return Trial(tables, planner.model, verdict.plan)

    @property
    def note(self) -> str:
        if self.proven:
            return "Every makespan is the proven best."
        return "These are the best makespans found in the time given; not all are proven."


def model_of(tables: Tables) -> Model:
    parsed = parse_plant(SCHEMA, tables)
    model = build_model(parsed)
    if not parsed.usable:
        raise InputError(problem for problem in parsed.problems if not problem.warning)
    return model


def studied_model(request: StudyRequest) -> Model:
    model = model_of(request.tables)
    if not model.batches:
        raise InputError("This study needs something to bake. Add a row with boards to orders.")
    if stage := model.blocked_by:
        raise InputError(f"{stage.title} is down until further notice. Give it an end under state.")
    return model


def minutes(value: float) -> str:
    return f"{value:,.2f}".rstrip("0").rstrip(".") + " min"
