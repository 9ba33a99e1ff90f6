"""The sheets of a dosing plant's report."""

from collections import defaultdict
from typing import Any

from ink_planner.core.clock import span_label
from ink_planner.core.plan import Plan
from ink_planner.core.report import Measure, Sheet, kg_label
from ink_planner.core.running.adopting import register_for
from ink_planner.plants.dosing.plant.model import IN_KG, Model, Order
from ink_planner.plants.dosing.views.late_orders import LateOrders
from ink_planner.plants.dosing.views.layout import Layout, Run
from ink_planner.plants.dosing.views.materials import material_sheets

Columns = tuple[tuple[str, Measure], ...]
MOST_ADVISED = 10  # late orders; working out remedies for hundreds would take seconds


def sheets_of(model: Model, plan: Plan) -> list[Sheet]:
    layout = Layout(model, plan)
    sheets = [_sequence(layout), _connect_and_clean(layout), _changeovers(layout), _late(layout)]
    return [*sheets, *_weights(layout), *material_sheets(layout)]


def _weights(layout: Layout) -> list[Sheet]:
    """For the orders in kg: the batches that they come to, and the surplus."""
    columns: Columns = (
        ("Order", "text"),
        ("Recipe", "text"),
        ("Ordered", "kg"),
        ("Batches", "count"),
        ("They weigh", "kg"),
        ("Surplus", "kg"),
    )
    register = register_for(layout.model.book, layout.plan)
    rows = []
    for order in register.orders:
        own = [b for b in register.batches if b.order == order.key and not b.fate]
        if order.details == IN_KG and any(batch.in_plan for batch in own):
            made = order.closed + sum(batch.amount for batch in own)
            surplus = max(0, round(made - order.amount, 3))
            rows.append((order.name, order.item, order.amount, len(own), round(made, 3), surplus))
    marked = frozenset((place, 5) for place, row in enumerate(rows) if row[-1])
    note = "A surplus arises where no smaller batch is allowed."
    return [Sheet("Orders in kg", columns, tuple(rows), note, marked)] if rows else []


def _sequence(layout: Layout) -> Sheet:
    columns: Columns = (
        ("Vessel", "text"),
        ("No.", "count"),
        ("Batch", "text"),
        ("Recipe", "text"),
        ("Order", "text"),
        ("Start", "moment"),
        ("End", "moment"),
        ("Before it", "text"),
        ("Note", "text"),
        ("Started", "tick"),
        ("Done", "tick"),
    )
    rows: list[tuple[Any, ...]] = []
    marked = set()
    for vessel in layout.model.vessels:
        free = float("-inf")
        for number, run in enumerate(layout.in_vessel(vessel), 1):
            batch = run.batch
            washes = [a for a in layout.on_unit[vessel] if free <= a.start and a.end <= run.start]
            wash = washes[-1].details["cleaning"] if washes else ""
            order = batch.order.name if batch.order.name != batch.recipe else ""
            if layout.late_by(run) or batch.name in layout.held:
                marked.add((len(rows), 8))
            what = vessel, number, batch.name, batch.recipe, order
            rows.append((*what, run.start, run.end, wash, _note(layout, run), None, None))
            free = run.leaves
    return Sheet("Sequence", columns, tuple(rows), marked=frozenset(marked))


def _note(layout: Layout, run: Run) -> str:
    name, late = run.batch.name, layout.late_by(run)
    notes = (
        (kg := layout.model.recipe_of(run.batch).kg) and kg_label(kg),
        layout.marks.get(name),
        name in layout.held and "held",
        late and f"{span_label(late)} late",
    )
    return ", ".join(str(note) for note in notes if note)


def _connect_and_clean(layout: Layout) -> Sheet:
    columns: Columns = (
        ("Line", "text"),
        ("Holds", "text"),
        ("Cleaning", "text"),
        ("Clean from", "moment"),
        ("Connect", "text"),
        ("Needed at", "moment"),
        ("For batch", "text"),
        ("Kind", "text"),
        ("Done", "tick"),
    )
    rows: list[tuple[Any, ...]] = []
    marked = set()
    for line in layout.model.lines:
        holds = "empty"
        for turn in layout.turns(line):
            if not turn.given:
                name, start, kind = "", None, ""
                if cleaning := turn.cleaning:
                    name, start = cleaning.details["cleaning"], cleaning.start
                    kind = "hard" if cleaning.details.get("hard") else "soft"
                if kind == "hard":
                    marked.add((len(rows), 7))
                needed = (turn.doses[0].start, turn.doses[0].batch) if turn.doses else (None, "")
                rows.append((line, holds, name, start, turn.material, *needed, kind, None))
            holds = turn.material
    note = "A batch waits for a hard cleaning, so start it on time."
    return Sheet("Connect and clean", columns, tuple(rows), note, frozenset(marked))


def _changeovers(layout: Layout) -> Sheet:
    columns: Columns = (
        ("Line type", "text"),
        ("Lines", "count"),
        ("Changeovers", "count"),
        ("Of which hard", "count"),
        ("Cleaning time", "duration"),
        ("Cost", "money"),
        ("Waste water", "kg"),
    )
    summary, kinds = layout.plan.summary, list(layout.model.lines.values())
    keys = "changeovers", "hard", "minutes", "cost", "waste_kg"
    rows = [
        (kind, kinds.count(kind), *(totals[key] for key in keys))
        for kind, totals in summary["line_types"].items()
    ]
    rows.append(("All lines", *(sum(row[n] for row in rows) for n in range(1, len(columns)))))
    rows.append(("Vessel washes", None, *(summary["vessel_washes"][key] for key in keys)))
    note = "With each unit's change back to its first content." if layout.plan.cyclic else ""
    return Sheet("Changeovers and waste", columns, tuple(rows), note)


def _late(layout: Layout) -> Sheet:
    columns: Columns = (
        ("Order", "text"),
        ("Recipe", "text"),
        ("Batches", "text"),
        ("State", "text"),
        ("Due", "moment"),
        ("Finish", "moment"),
        ("Late by", "duration"),
        ("Cost", "money"),
        ("Reason", "text"),
    )
    model = layout.model
    late: dict[Order, list[Run]] = defaultdict(list)
    for run in layout.runs.values():
        if layout.late_by(run):
            late[run.batch.order].append(run)
    held: dict[tuple[Order, str], list[str]] = defaultdict(list)
    for name, reason in layout.held.items():
        held[model.batches[name].order, reason].append(name)
    rows: list[tuple[Any, ...]] = []
    for (order, reason), names in held.items():
        what = order.name, order.recipe, ", ".join(names)
        due = None if order.due is None else order.due / 60
        overdue = layout.plan.now - due if due is not None and due < layout.plan.now else None
        cost = overdue and round(overdue / 60 * order.priority * model.late_cost_per_hour, 2)
        rows.append((*what, "held", due, None, overdue, cost, reason))
    explained = LateOrders(layout)
    for number, (order, runs) in enumerate(late.items()):
        remedies = explained.remedies(order, runs) if number < MOST_ADVISED else []
        reason = " ".join([explained.reason(order, runs), *remedies])
        finish, minutes = max((run.end, layout.late_by(run)) for run in runs)
        cost = round(minutes / 60 * order.priority * model.late_cost_per_hour, 2)
        what = order.name, order.recipe, ", ".join(run.batch.name for run in runs)
        rows.append((*what, "late", finish - minutes, finish, minutes, cost, reason))
    note = "" if rows else "No order is late or held."
    marked = frozenset((row, 3) for row in range(len(rows)))
    return Sheet("Late and held", columns, tuple(rows), note, marked)
