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
    """Raised for a plan that breaks a rule, where a valid one is needed.

    Attributes:
        verdict: What the checker found.

    Example:
        >>> try:
        ...     ink.export(ink.load("sample:master-four"), ink.Plan(), "plan.json")
        ... except ink.InvalidPlan as fault:
        ...     print(fault.verdict.violations[0].rule)
        orders
    """

    def __init__(self, verdict: Verdict) -> None:
        self.verdict = verdict
        super().__init__("\n".join(map(str, verdict.violations)))


def check(plant: Plant, plan: Plan) -> Verdict:
    """Hold a plan to every rule, and price it.

    Args:
        plant: The plant that the plan is for.
        plan: Any plan, also one from another program.

    Returns:
        The verdict. Its plan keeps a lower bound and "optimal" only if they hold for this plant.

    Raises:
        InputError: If the plant has errors.

    Example:
        >>> plant = ink.load("sample:master-four")
        >>> plan = ink.solve(plant, iterations=0)
        >>> ink.check(plant, plan).valid
        True
    """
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
    """Make a plan, or improve one.

    Args:
        plant: The plant, with its orders.
        method: `auto`; `classic`, the published method; or another that its kind lists.
        seconds: How long it may search. Loading and one-time compiling come on top.
        iterations: In place of `seconds`, for a result that is the same on any computer.
        seed: Another seed searches other ways.
        stop: Set it, from any thread, to end the search with the best that it has.
        cyclic: Plan to repeat, so that each unit ends as it began. For ink plants.
        start_from: A plan to improve. Its pins, its journal and its past are kept.
        on_plan: Is given the first plan, and then better ones, a few a second.
        on_progress: Is given the share that is done, from 0 to 1.

    Returns:
        The best plan that was found, checked and priced. What cannot be made is in its `held`.

    Raises:
        InputError: If the plant has errors, or an argument does not apply to it.
        InvalidPlan: If `start_from` breaks a rule of this plant.

    Example:
        >>> plan = ink.solve(ink.load("sample:master-four"), iterations=100)
        >>> plan.summary["batches"], plan.held
        (4, ())
    """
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
    """Change a plan by hand. What is moved is pinned, and all else is timed again around it.

    Args:
        plant: The plant that the plan is for.
        plan: A valid plan.
        change: A `Move` or a `SetPin`.

    Returns:
        The new plan, checked and priced.

    Raises:
        Refused: With the reason, if the change cannot be made.

    Example:
        >>> plant = ink.load("sample:master-four")
        >>> plan = ink.solve(plant, iterations=0)
        >>> moved = ink.edit(plant, plan, ink.Move((plan.activities[0].batch,), "MV2", 2000))
        >>> [pin.value for pin in moved.pins]
        ['MV2', 2000.0]
    """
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
    """Run one of a plant's studies. It never alters the plant.

    Args:
        plant: The plant to study.
        name: One of its kind's studies, as the reference lists them.
        inputs: The study's inputs, by name. They may be given as text.
        tables: Its input tables, by name. They may be pandas frames.
        plan: The running plan, for a study that reads it or its history.
        seconds: The time for the whole study. None: the study's own default.
        iterations: In place of `seconds`, for a result that is the same on any computer.
        seed: Another seed searches other ways.
        stop: Set it, from any thread, to end the search with the best that it has.
        on_progress: Is given the share that is done, from 0 to 1.

    Returns:
        What it found.

    Raises:
        InputError: If the plant has errors, or for an unknown study or a faulty or missing input.
        InvalidPlan: If `plan` breaks a rule of this plant.

    Example:
        >>> result = ink.study(ink.load("sample:master-four"), "wheel", iterations=10)
        >>> len(result.summary["order"]) > 1
        True
    """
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
    if not plan.events:  # one of format 1 with events waits for its next repair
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
