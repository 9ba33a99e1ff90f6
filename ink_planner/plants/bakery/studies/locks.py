"""What it costs to lock a batch to a position."""

from collections.abc import Mapping

from ink_planner.core.events import find_name
from ink_planner.core.plan import has_begun
from ink_planner.core.problems import InputError
from ink_planner.core.report import Sheet
from ink_planner.core.study import Graph, Series, StudyRequest, StudyResult
from ink_planner.core.tables import Tables
from ink_planner.plants.bakery.plant.model import Model
from ink_planner.plants.bakery.studies.trials import Trials, minutes, studied_model

MOST_TRIALS = 30
Locks = Mapping[str, int]


def lock_cost(request: StudyRequest) -> StudyResult:
    model = studied_model(request)
    cases = _cases(request, model)
    trials = Trials(request, 1 + len(cases))
    free = trials.best(_locked(request.tables, model, {}))
    found = {t: trials.best(_locked(request.tables, model, locks)) for t, locks in cases.items()}
    # An unproven search may do better under a lock; that order is open to a free plan too.
    free = min((free, *found.values()), key=lambda trial: trial.makespan)
    costs = {title: round(trial.makespan - free.makespan, 4) for title, trial in found.items()}
    dearest, cheapest = max(costs, key=costs.__getitem__), min(costs, key=costs.__getitem__)
    conclusion = f"Locking {dearest} costs {minutes(costs[dearest])} on {minutes(free.makespan)}"
    if len(costs) == 1 and not costs[dearest]:
        conclusion = f"Locking {dearest} costs nothing"
    elif not costs[dearest]:
        conclusion = f"None of these {len(costs)} locks costs any time"
    elif costs[cheapest] < costs[dearest]:
        least = minutes(costs[cheapest]) if costs[cheapest] else "nothing"
        conclusion += f", while {cheapest} costs {least}"
    sheet = Sheet(
        "Locks",
        (
            ("Lock", "text"),
            ("Makespan (min)", "number"),
            ("Cost (min)", "number"),
            ("Best order", "text"),
        ),
        (
            ("No lock", free.makespan, 0, free.order),
            *((title, t.makespan, costs[title], t.order) for title, t in found.items()),
        ),
        trials.note,
    )
    return StudyResult(
        f"{conclusion}.",
        {"makespan": free.makespan, "costs": costs, "proven": trials.proven},
        (sheet,),
        Graph("Lock", "Cost (min)", tuple(costs), (Series("Cost", tuple(costs.values())),)),
        (found[cheapest].offer(f"Lock {cheapest}"),),
    )


def _cases(request: StudyRequest, model: Model) -> dict[str, Locks]:
    batch, position, count = request.inputs["batch"], request.inputs["position"], len(model.batches)
    if position and position > count:
        raise InputError(f"position {position} is beyond the last batch. Enter 1 to {count}.")
    present = model.table_locks
    if request.plan and not has_begun(request.plan):
        present |= {pin.batch: int(pin.value) for pin in request.plan.pins}
    if batch:
        name = find_name(batch, model.batches, "batch")
        singles = [(name, place) for place in ([position] if position else range(1, count + 1))]
    elif present and not position:
        singles = list(present.items())
    else:
        singles = [(name, position or 1) for name in model.batches]
    del singles[MOST_TRIALS:]
    cases: dict[str, Locks] = {f"{name} at {place}": {name: place} for name, place in singles}
    if len(present) > 1 and not (batch or position):
        cases[f"all {len(present)} together"] = present
    return cases


def _locked(tables: Tables, model: Model, locks: Locks) -> Tables:
    places = {model.batches[name].row: place for name, place in locks.items()}
    orders = tables["orders"]
    rows = (record | {"position": places.get(n)} for n, record in enumerate(orders.records()))
    return tables.with_table("orders", orders.with_records(rows))
