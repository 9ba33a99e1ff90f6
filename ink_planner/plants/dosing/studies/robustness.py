"""Robustness: when a plan ends, and which orders are late, if dosing times vary."""

from collections.abc import Mapping
from dataclasses import asdict, astuple, dataclass, replace
from typing import TYPE_CHECKING

from ink_planner.core.clock import Clock, span_label
from ink_planner.core.plan import Plan
from ink_planner.core.problems import InputError
from ink_planner.core.report import Sheet, counted
from ink_planner.core.schema import Cell, Column
from ink_planner.core.search import Budget
from ink_planner.core.study import Graph, Offer, Series, Study, StudyRequest, StudyResult
from ink_planner.plants.dosing.plant.model import Order, to_seconds
from ink_planner.plants.dosing.studies.chance import USUAL_VARIATION, Chance, chance_of
from ink_planner.plants.dosing.studies.inputs import number, whole
from ink_planner.plants.dosing.studies.trials import need_orders, planner_of, verified

if TYPE_CHECKING:
    from ink_planner.plants.dosing.studies.replay import Replay, Times

PLANNING_SHARE = 0.8  # of the time, where there is no plan yet
RUNS_AT_ONCE = 500
BARS = 16
AT_RISK = 10  # percent
PERCENTILES = {"Earliest": 0, "1 in 10": 10, "Median": 50, "9 in 10": 90, "Latest": 100}


@dataclass(frozen=True, slots=True)
class Risk:
    order: str
    recipe: str
    due: float | None
    planned: float | None  # None, like the next two, for an order with a held batch
    median: float | None
    p90: float | None
    late_percent: float | None


def _run(request: StudyRequest) -> StudyResult:
    import numpy as np

    from ink_planner.plants.dosing.studies.replay import Replay

    planner, search = planner_of(request.tables), request.search
    plan = request.plan
    if plan is None:
        need_orders(planner.model)
        planning = replace(
            search,
            seconds=search.seconds * PLANNING_SHARE,
            on_progress=lambda share: search.on_progress(share * PLANNING_SHARE),
        )
        plan = verified(planner, planner.solve(planning))
    overtime = request.inputs["overtime"]
    replay = Replay(
        planner.model, plan, planner.model.overtime if overtime is None else to_seconds(overtime)
    )
    if not replay.planned_ends:
        raise InputError("The plan has no batch to replay. Give orders that can be made.")
    chance = chance_of(request)
    finish, ends = _replayed(request, replay, chance, 0 if request.plan else PLANNING_SHARE)
    planned = plan.summary["makespan"]
    marks = {name: round(float(np.percentile(finish, p)), 2) for name, p in PERCENTILES.items()}
    risks = _risks(replay, plan, ends)
    still_open = [risk for risk in risks if risk.planned is None or risk.planned > plan.now]
    counts, edges = np.histogram(finish - planned, BARS if np.ptp(finish) > 1 else 1)
    decimals = int(edges[1] - edges[0] < 1)
    middles = (round(float(m), decimals) + 0.0 for m in (edges[:-1] + edges[1:]) / 2)
    return StudyResult(
        f"{_conclusion(planner.clock, planned, marks, still_open)} {chance.told}",
        {
            "runs": len(finish),
            "planned_finish": planned,
            "median_finish": marks["Median"],
            "p90_finish": marks["9 in 10"],
            "variation": chance.summary,
            "orders": [asdict(risk) for risk in risks],
        },
        _sheets(planned, marks, risks, len(finish), request.plan is not None),
        Graph(
            "Minutes after the planned finish",
            "Share of runs (%)",
            tuple(f"{middle:+g}" for middle in middles),
            (Series("Runs", tuple(round(100 * n / len(finish), 2) for n in counts.tolist())),),
        ),
        () if request.plan else (Offer("Use the plan that was replayed", request.tables, plan),),
        ("The order of the batches and their lines stay as planned, and nothing breaks down.",),
    )


def _replayed(
    request: StudyRequest, replay: "Replay", chance: Chance, done: float
) -> tuple["Times", dict[Order, "Times"]]:
    """The finish and each order's end in every run, in minutes."""
    import numpy as np

    search, inputs, model = request.search, request.inputs, replay.model
    budget = Budget(replace(search, seconds=search.seconds * (1 - done)))
    rng, wanted = np.random.default_rng(search.seed), inputs["runs"]
    finishes, parts = [], dict[Order, list["Times"]]()
    for made in range(0, wanted, RUNS_AT_ONCE):
        runs = min(RUNS_AT_ONCE, wanted - made)
        ends = replay.run(runs, chance.dosing, chance.mixing, rng, chance.recorded)
        finishes.append(np.max(list(ends.values()), axis=0))
        latest: dict[Order, Times] = {}
        for name in ends.keys() - model.scrapped:
            order = model.batches[name].order
            latest[order] = np.maximum(latest.get(order, 0), ends[name])
        for order, times in latest.items():
            parts.setdefault(order, []).append(times)
        search.on_progress(done + (1 - done) * made / wanted)
        if search.stop.is_set() or not budget.seconds_left:
            break
    return np.concatenate(finishes) / 60, {o: np.concatenate(p) / 60 for o, p in parts.items()}


def _risks(replay: "Replay", plan: Plan, ends: Mapping[Order, "Times"]) -> list[Risk]:
    """The riskiest first."""
    import numpy as np

    model, planned = replay.model, dict[Order, float]()
    held = {model.batches[entry.batch].order for entry in plan.held}
    for name, batch in model.batches.items():
        if name not in model.scrapped:
            end = replay.planned_ends.get(name, 0) / 60
            planned[batch.order] = max(planned.get(batch.order, 0), end)
    risks = []
    for order, end in planned.items():
        due = None if order.due is None else order.due / 60
        if order in held:
            late = None if due is None else 100.0
            risks.append(Risk(order.name, order.recipe, due, None, None, None, late))
        else:
            median, p90 = np.percentile(ends[order], (50, 90)).round(2).tolist()
            late = None if due is None else round(100 * float(np.mean(ends[order] > due)), 2)
            risks.append(Risk(order.name, order.recipe, due, end, median, p90, late))
    return sorted(risks, key=lambda risk: (-(risk.late_percent or 0), risk.planned or 0))


def _conclusion(clock: Clock, planned: float, marks: Mapping[str, float], risks: list[Risk]) -> str:
    def told(moment: float) -> str:
        slip = round(moment - planned)
        side = f"{span_label(abs(slip))} {'after' if slip > 0 else 'before'} plan"
        return f"{clock.label(moment)} ({side if slip else 'as planned'})"

    text = (
        f"Half of the runs end by {told(marks['Median'])} "
        f"and nine in ten by {told(marks['9 in 10'])}"
    )
    chances = [(risk.late_percent, risk.order) for risk in risks if risk.late_percent is not None]
    if not chances:
        return f"{text}; no open order has a due date."
    chance, order = chances[0]
    if not chance:
        return f"{text}; no open order is late in any run."
    risky = sum(chance >= AT_RISK for chance, _ in chances)
    if risky > 1:
        return f"{text}; {risky} orders are at risk, most of all {order} ({chance:.0f}% late)."
    return f"{text}; {order} is most at risk, late in {chance:g}% of runs."


def _sheets(
    planned: float, marks: Mapping[str, float], risks: list[Risk], runs: int, live: bool
) -> tuple[Sheet, ...]:
    replayed = f"{counted(runs, 'run')} of {'the present plan' if live else 'a new plan'}."
    orders = Sheet(
        "Orders",
        (
            ("Order", "text"),
            ("Recipe", "text"),
            ("Due", "moment"),
            ("Planned end", "moment"),
            ("Median", "moment"),
            ("9 in 10 by", "moment"),
            ("Chance of being late", "percent"),
        ),
        tuple(map(astuple, risks)),
        f"{replayed} Marked: {AT_RISK}% or more. An order without an end has a batch on hold.",
        frozenset((row, 6) for row, r in enumerate(risks) if (r.late_percent or 0) >= AT_RISK),
    )
    finish = Sheet(
        "Finish",
        (("Run", "text"), ("Ends", "moment"), ("After the plan", "duration")),
        tuple((name, at, at - planned) for name, at in {"Planned": planned, **marks}.items()),
        replayed,
    )
    return orders, finish


ROBUSTNESS = Study(
    "robustness",
    "Robustness of the plan",
    "Replays the present plan, or a new one, many times with varying dosing times. Its order and "
    "lines stay as they are.",
    _run,
    (
        number(
            "variation",
            "The standard deviation of a dosing time. Empty: as the history shows, or while that "
            f"has too few batches {USUAL_VARIATION}%.",
            unit="%",
            most=200,
        ),
        number(
            "mixing_variation",
            "The same for a mixing time, in place of the history's.",
            "0",
            "%",
            most=200,
        ),
        Column(
            "overtime",
            Cell.DURATION,
            "Work still starts if it should end within this after closing time. Empty: as in the "
            "settings.",
            unit="min",
            maximum=24 * 60,
        ),
        whole("runs", "How many replays.", "2000", 1, 20_000),
    ),
    seconds=10,
)
