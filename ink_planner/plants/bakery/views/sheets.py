"""The report's sheets: the sequence, the times per stage and the best few orders."""

from collections.abc import Sequence

from ink_planner.core.plan import Plan
from ink_planner.core.report import Sheet
from ink_planner.plants.bakery.plant.model import KEPT, Model, to_minutes
from ink_planner.plants.bakery.plant.schema import title_of
from ink_planner.plants.bakery.state.workload import around_locks, timeline_of, workload_of
from ink_planner.plants.bakery.timing.timeline import Timeline
from ink_planner.plants.bakery.views.chart import mark_of
from ink_planner.plants.bakery.views.delays import delay_of

SHOWN_ORDERS = 5  # and those that tie with the last of them


def sheets_of(model: Model, plan: Plan) -> list[Sheet]:
    line = timeline_of(model, plan)
    return [_sequence(line, plan), _stage_times(line), _best_orders(model, plan, line)]


def order_text(model: Model, order: Sequence[str]) -> str:
    """By recipe number where that tells the batches apart, else by name."""
    numbers = [model.batches[name].recipe.number for name in order]
    return (
        " ".join(numbers) if all(numbers) and len(set(numbers)) == len(order) else ", ".join(order)
    )


def _sequence(line: Timeline, plan: Plan) -> Sheet:
    locked, rows = {pin.batch for pin in plan.pins}, []
    for place, run in enumerate(line.runs, 1):
        batch, delay = run.batch, delay_of(run)
        belts = [title_of(p.unit) for p in run.passages if p.unit in line.model.belts]
        notes = (
            "locked" if batch.name in locked else "",
            mark_of(batch) + ("" if batch.done is None else f" {line.model.label(batch.done)}"),
            f"{batch.good_boards:,} boards good" if batch.lost and batch.good_boards else "",
            batch.loss.warning if batch.loss.doubtful and not batch.rejected else "",
            " then ".join(belts) if len(line.model.belts) > 1 else "",
        )
        rows.append(
            (
                None,
                place,
                batch.name,
                batch.recipe.number or batch.recipe.name,
                batch.boards,
                to_minutes(run.start),
                to_minutes(run.end),
                to_minutes(delay.ticks),
                title_of(delay.passage.unit) if delay.passage else "",
                ", ".join(filter(None, notes)),
            )
        )
    return Sheet(
        "Sequence",
        (
            ("Done", "tick"),
            ("Position", "count"),
            ("Batch", "text"),
            ("Recipe", "text"),
            ("Boards", "count"),
            ("Start", "moment"),
            ("Finish", "moment"),
            ("Postponed (min)", "number"),
            ("Waits for", "text"),
            ("Note", "text"),
        ),
        tuple(rows),
    )


def _stage_times(line: Timeline) -> Sheet:
    return Sheet(
        "Stage times",
        (
            ("Batch", "text"),
            ("Stage", "text"),
            ("First in", "moment"),
            ("First out", "moment"),
            ("Last in", "moment"),
            ("Last out", "moment"),
        ),
        tuple(
            (
                run.batch.name,
                title_of(p.unit),
                *map(to_minutes, (p.first_entry, p.first_exit, p.last_entry, p.last_exit)),
            )
            for run in line.runs
            for p in run.passages
        ),
    )


def _best_orders(model: Model, plan: Plan, line: Timeline) -> Sheet:
    work = workload_of(model, plan)
    listed = plan.details.get("best_orders")
    finishes = {work.waiting: line.end}
    for order in listed if isinstance(listed, list | tuple) else ():
        # The list came with the plan's file, so take only what is an order of these batches.
        if isinstance(order, list | tuple) and sorted(order, key=str) == sorted(work.waiting):
            finishes.setdefault(tuple(order), work.timeline(order).end)
    ends = sorted(finishes.values())
    rows = []
    for order, end in sorted(finishes.items(), key=lambda item: item[1]):
        if order == work.waiting or end <= ends[:SHOWN_ORDERS][-1]:
            fits = around_locks(order, work.locks, len(work.past)) == list(order)
            note = "this plan" if order == work.waiting else "" if fits else "breaks a lock"
            whole = [*work.begun, *order]
            minutes = to_minutes(end), to_minutes(end - ends[0])
            rows.append((ends.index(end) + 1, order_text(work.model, whole), *minutes, note))
    if plan.details.get("all_orders_tried"):
        note = "Every order was tried."
    else:
        note = "The best orders that the last search met."
    if len(rows) >= KEPT:
        note += " More may tie with the last."
    return Sheet(
        "Best orders",
        (
            ("Rank", "count"),
            ("Order", "text"),
            ("Makespan (min)", "number"),
            ("Behind best (min)", "number"),
            ("Note", "text"),
        ),
        tuple(rows),
        note,
    )
