"""The feed mill's studies: the operators' own order, and the bottleneck."""

from dataclasses import replace

from ink_planner.core.clock import span_label
from ink_planner.core.plan import Plan
from ink_planner.core.problems import InputError, Problem, did_you_mean
from ink_planner.core.report import Sheet
from ink_planner.core.schema import Cell, Column, TableSchema, name_column
from ink_planner.core.search import Search
from ink_planner.core.study import Graph, Offer, Series, Study, StudyRequest, StudyResult
from ink_planner.core.tables import Tables
from ink_planner.core.validation import Names, parse_plant, parse_table
from ink_planner.core.values import fold
from ink_planner.plants.feed_mill.plant.building import build_model
from ink_planner.plants.feed_mill.plant.model import LINE, Job, Model
from ink_planner.plants.feed_mill.plant.schema import PRESSES, SCHEMA
from ink_planner.plants.feed_mill.state.workload import work_of
from ink_planner.plants.feed_mill.views.figures import TITLES
from ink_planner.plants.feed_mill.views.reading import Reading
from ink_planner.plants.feed_mill.views.usage import Usage, usage_of, usage_sheet

SEQUENCE = TableSchema(
    "sequence",
    "The operators' order",
    "What is made, first to last. What is not listed follows as in the orders table.",
    (
        name_column("item", "A job, an order, or a product for all of its jobs."),
        Column("press", Cell.NAME, "Its press. Empty: the one free first.", refers=PRESSES),
    ),
    required=False,
    ordered=True,
)
_AS_LISTED = Column(
    "grind_as_listed",
    Cell.YES_NO,
    "Yes: the list is also the order of grinding. No: jobs are ground as the presses need them.",
    default="no",
)


def _model(tables: Tables) -> Model:
    parsed = parse_plant(SCHEMA, tables)
    if (model := build_model(parsed)) is None:
        raise InputError(parsed.problems)
    if not model.jobs:
        raise InputError(Problem("There is nothing to make.", "Add the day's orders.", "orders"))
    return model


def _listed(model: Model, request: StudyRequest) -> tuple[list[Job], dict[str, list[str]]]:
    """The jobs in the operators' order, and the presses that they chose."""
    rows, problems = parse_table(
        SEQUENCE, request.input_tables.get("sequence"), Names(request.tables)
    )
    meant: dict[str, list[Job]] = {}
    for job in model.jobs.values():
        for name in {fold(job.name), fold(job.order), fold(job.product.name)}:
            meant.setdefault(name, []).append(job)
    listed, presses = {}, {}
    for row in (row for row in rows if row.sound):
        if fold(row["item"]) not in meant:
            remedy = f"{did_you_mean(row['item'], model.jobs)}Name a job, an order or a product."
            problems.append(row.problem("item", f'"{row["item"]}" is not in the orders.', remedy))
        for job in (job for job in meant.get(fold(row["item"]), ()) if job.name not in listed):
            listed[job.name] = job
            if row["press"] in job.product.rates:
                presses[job.name] = [row["press"]]
            elif row["press"]:
                cause = f"{job.product.name} cannot be made on {row['press']}."
                problems.append(row.problem("press", cause, "Correct the press, or clear it."))
                break
    if problems:
        raise InputError(problems)
    return list({**listed, **model.jobs}.values()), presses


def _own_order(request: StudyRequest) -> StudyResult:
    from ink_planner.plants.feed_mill.search.baseline import draft_in_order
    from ink_planner.plants.feed_mill.search.solving import solve

    model = _model(request.tables)
    jobs, presses = _listed(model, request)
    as_listed = request.inputs["grind_as_listed"]
    given = (table := request.input_tables.get("sequence")) and any(map(any, table.rows))
    baseline = "the operators' own order" if given else "the orders as they are listed"
    own = draft_in_order(work_of(model, Plan()), jobs, presses, grind_as_listed=as_listed).plan(
        "as listed"
    )
    best = solve(model, replace(request.search, method="auto", start_from=own))
    saved = {key: round(own.summary[key] - best.summary[key], 4) for key in TITLES}
    times = [key for key in TITLES if key != "late_jobs"]
    percent = {
        key: 100 * saved[key] / own.summary[key] if own.summary[key] else 0.0 for key in times
    }
    usages = [usage_of(Reading(model, plan)) for plan in (own, best)]
    counts = ("late_jobs", "runs", "die_changes")
    return StudyResult(
        _compared(model, own, best, baseline),
        {
            "own": {key: own.summary[key] for key in TITLES},
            "optimised": {key: best.summary[key] for key in TITLES},
            "saved": saved,
        },
        (
            Sheet(
                "Times",
                (
                    ("Figure", "text"),
                    ("Own order", "duration"),
                    ("Optimised", "duration"),
                    ("Saved", "duration"),
                    ("Share", "percent"),
                ),
                tuple(
                    (TITLES[k], own.summary[k], best.summary[k], saved[k], percent[k])
                    for k in times
                ),
                "Both orders are timed by the same rules; neither is a measurement.",
            ),
            Sheet(
                "Counts",
                (("Figure", "text"), ("Own order", "count"), ("Optimised", "count")),
                tuple(
                    (k.replace("_", " ").capitalize(), own.summary[k], best.summary[k])
                    for k in counts
                ),
            ),
        ),
        Graph(
            "Machine",
            "Finished after (h)",
            tuple(usage.unit for usage in usages[0]),
            tuple(
                Series(title, tuple(_finish(model, plan, usage.unit) / 60 for usage in usages[0]))
                for title, plan in (("Own order", own), ("Optimised", best))
            ),
        ),
        (
            Offer("Use the optimised plan", request.tables, best),
            Offer("Use the own order", request.tables, own),
        ),
    )


def _finish(model: Model, plan: Plan, unit: str) -> float:
    ends = (activity.end for activity in plan.activities if activity.unit == unit)
    return max(ends, default=model.available.get(unit, 0) / 60)


def _compared(model: Model, own: Plan, best: Plan, baseline: str) -> str:
    if best is own:
        return f"The search found nothing better than {baseline}."
    before, after = own.summary[model.objective], best.summary[model.objective]
    verb = "shortens" if after <= before else "lengthens"
    text = (
        f"Against {baseline}, the optimised plan {verb} the "
        f"{TITLES[model.objective].lower()} by {span_label(abs(before - after))} "
        f"({100 * abs(before - after) / max(before, 1e-9):.1f}%)"
    )
    late = own.summary["late_jobs"], best.summary["late_jobs"]
    if not any(late):
        return f"{text}, with every job on time in both."
    lateness = " to ".join(span_label(plan.summary["tardiness"]) for plan in (own, best))
    return f"{text}; late jobs go from {late[0]} to {late[1]}, and total lateness from {lateness}."


def _bottleneck(request: StudyRequest) -> StudyResult:
    from ink_planner.plants.feed_mill.search.solving import solve

    model = _model(request.tables)
    search: Search = replace(request.search, method="auto")
    usages = usage_of(Reading(model, request.plan or solve(model, search)))
    line, presses = usages[: len(LINE)], usages[len(LINE) :]
    stages = {usage.unit: usage for usage in line}
    if presses:
        stages["Presses"] = Usage(
            "Presses", *map(sum, zip(*(usage[1:] for usage in presses), strict=True))
        )
    first, second = sorted(stages.values(), key=lambda usage: -usage.load)[:2]
    blocked, starved = sum(u.blocked for u in line), sum(u.idle for u in presses)
    subject = "The presses are" if first.unit == "Presses" else f"{first.unit} is"
    parts = ("working", "changeover", "blocked", "idle", "finished")
    return StudyResult(
        f"{subject} the bottleneck, busy {first.load:.0f}% of the time against {second.load:.0f}% "
        f"for {second.unit.replace('Presses', 'the presses')}; jobs wait {span_label(blocked)} in "
        f"the line, and the presses stand {span_label(starved)} waiting for a job.",
        {
            "bottleneck": first.unit,
            "load_percent": {unit: round(usage.load, 2) for unit, usage in stages.items()},
            "waiting": {usage.unit: round(usage.blocked, 4) for usage in line},
            "idle": {usage.unit: round(usage.idle, 4) for usage in usages},
        },
        (usage_sheet(usages),),
        Graph(
            "Machine",
            "Hours",
            tuple(usage.unit for usage in usages),
            tuple(Series(p.capitalize(), tuple(getattr(u, p) / 60 for u in usages)) for p in parts),
            stacked=True,
        ),
    )


STUDIES = (
    Study(
        "own-order",
        "Own order against optimised",
        "Times the order that the operators would run, and what the search makes of the same jobs.",
        _own_order,
        (_AS_LISTED,),
        (SEQUENCE,),
        seconds=10,
    ),
    Study(
        "bottleneck",
        "Waiting time and bottleneck",
        "How each machine spends its time in the present plan, or in a new one if there is none.",
        _bottleneck,
        seconds=10,
    ),
)
