"""Making, changing and checking plans. No plan leaves here without passing the checker."""

import threading
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from datetime import datetime

from ink_planner.api.frames import read_frames
from ink_planner.core.edits import Edit
from ink_planner.core.frames import Frame
from ink_planner.core.plan import Plan, Verdict
from ink_planner.core.plant import Plant
from ink_planner.core.problems import InputError, Problem, did_you_mean
from ink_planner.core.running.claims import sealed, with_true_claims, without_stale_claims
from ink_planner.core.running.driver import with_register
from ink_planner.core.search import DEFAULT_SECONDS, Search
from ink_planner.core.study import StudyRequest, StudyResult
from ink_planner.core.tables import Table
from ink_planner.core.validation import parse_inputs
from ink_planner.core.values import parse_moment

Moment = datetime | float | str


class InvalidPlan(RuntimeError):
    """A plan that breaks a rule, where a valid one is needed."""

    def __init__(self, verdict: Verdict) -> None:
        self.verdict = verdict
        super().__init__("\n".join(map(str, verdict.violations)))


def check(plant: Plant, plan: Plan) -> Verdict:
    """Check every rule and price the plan."""
    verdict = plant.planner.check(plan)
    priced = with_true_claims(plant.tables, plant.planner.objective, plan, verdict.plan)
    return verdict if priced is verdict.plan else replace(verdict, plan=priced)


def checked(plant: Plant, plan: Plan) -> Plan:
    """The plan as the checker completes and prices it. Raises InvalidPlan."""
    verdict = check(plant, plan)
    if not verdict.valid:
        raise InvalidPlan(verdict)
    return verdict.plan


def solve(
    plant: Plant,
    *,
    method: str = "auto",
    seconds: float = DEFAULT_SECONDS,
    iterations: int | None = None,
    seed: int = 0,
    cyclic: bool = False,
    start_from: Plan | None = None,
    stop: threading.Event | None = None,
    on_plan: Callable[[Plan], None] | None = None,
    on_progress: Callable[[float], None] | None = None,
) -> Plan:
    """Make a plan, or improve `start_from` around its pins and its past."""
    planner = plant.planner
    choose("method", method, plant.kind.methods)
    if cyclic and not plant.kind.cyclic:
        raise InputError(f"A {plant.kind.schema.kind} plant has no cyclic plans. Leave cyclic out.")
    if start_from is not None:
        start_from = checked(plant, start_from)
        cyclic = cyclic or start_from.cyclic
    search = Search(method, seconds, iterations, seed, cyclic, start_from)
    search = watched(search, stop, on_progress)
    if on_plan:
        search = replace(search, on_plan=lambda plan: on_plan(issued(plant, plan)))
    return issued(plant, planner.solve(search))


def edit(plant: Plant, plan: Plan, change: Edit) -> Plan:
    """The plan after a hand edit. Raises Refused, with the reason, if it cannot be made."""
    return issued(plant, plant.planner.edit(without_stale_claims(plant.tables, plan), change))


def study(
    plant: Plant,
    name: str,
    inputs: Mapping[str, object] | None = None,
    *,
    tables: Mapping[str, Table | Frame] | None = None,
    plan: Plan | None = None,
    seconds: float | None = None,
    iterations: int | None = None,
    seed: int = 0,
    stop: threading.Event | None = None,
    on_progress: Callable[[float], None] | None = None,
) -> StudyResult:
    """Run one of the plant's studies. It never alters the plant."""
    if plant.errors:
        raise InputError(plant.errors)
    studies = {study.name: study for study in plant.kind.studies}
    chosen = studies[choose("study", name, studies)]
    typed = parse_inputs(chosen.inputs, inputs or {}, plant.tables, name)
    seconds = chosen.seconds if seconds is None else seconds
    search = watched(Search(seconds=seconds, iterations=iterations, seed=seed), stop, on_progress)
    plan = plan and checked(plant, plan)
    given = read_frames(tables or {}, chosen.tables, plant)
    result = chosen.run(StudyRequest(plant.tables, typed, given, search, plan, plant.planner.floor))
    offers = tuple(
        replace(offer, plan=offer.plan and issued(plant.with_tables(offer.tables), offer.plan))
        for offer in result.offers
    )
    return replace(result, offers=offers)


def minutes_of(plant: Plant, moment: Moment) -> float:
    """A moment as minutes from the plan's start."""
    clock = plant.planner.clock
    try:
        return clock.minutes(parse_moment(moment.strip()) if isinstance(moment, str) else moment)
    except ValueError as fault:
        raise InputError(str(fault)) from None


def issued(plant: Plant, plan: Plan) -> Plan:
    """A planner's plan, ready for a user: dated, sealed, checked, and able to be carried on."""
    planner = plant.planner
    plan = replace(plan, start=planner.clock.start)
    if planner.floor and not plan.events:  # one of format 1 with events waits for its next repair
        plan = with_register(planner.floor, plan)
    return checked(plant, sealed(plant.tables, plan))


def watched(
    search: Search, stop: threading.Event | None, on_progress: Callable[[float], None] | None
) -> Search:
    return replace(search, stop=stop or search.stop, on_progress=on_progress or search.on_progress)


def choose(what: str, name: str, known: Iterable[str]) -> str:
    if name not in known:
        remedy = f"{did_you_mean(name, known)}Use one of {', '.join(known)}."
        raise InputError(Problem(f'This plant has no {what} "{name}".', remedy))
    return name
