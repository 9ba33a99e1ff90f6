"""How far one recipe must be cut for the day to end by a given time."""

from collections import Counter

from ink_planner.core.problems import InputError
from ink_planner.core.report import Sheet
from ink_planner.core.study import Graph, Series, StudyRequest, StudyResult
from ink_planner.core.tables import Tables
from ink_planner.plants.bakery.plant.model import Model
from ink_planner.plants.bakery.studies.trials import Trial, Trials, minutes, studied_model

USUAL_GAIN_MINUTES = 30
CURVE_STEPS = 4


def cut_to_finish(request: StudyRequest) -> StudyResult:
    model = studied_model(request)
    ordered = Counter[str]()
    for batch in model.batches.values():
        ordered[batch.recipe.name] += batch.boards
    recipe = request.inputs["recipe"] or ordered.most_common(1)[0][0]
    if not (whole := ordered[recipe]):
        raise InputError(f"{recipe} is not ordered. Give one of {', '.join(ordered)} as recipe.")
    trials, tried = Trials(request, CURVE_STEPS + whole.bit_length()), dict[int, Trial]()

    def makespan(boards: int) -> float:
        if boards not in tried:
            tried[boards] = trials.best(_cut(request.tables, model, recipe, boards))
        return tried[boards].makespan

    curve = sorted({whole * step // CURVE_STEPS for step in range(CURVE_STEPS + 1)})
    spans = tuple(map(makespan, curve))
    given = request.inputs["finish_by"]
    target = spans[-1] - USUAL_GAIN_MINUTES if given is None else model.clock.minutes(given)
    kept = max((boards for boards in curve if makespan(boards) <= target), default=None)
    if kept is not None and kept < whole:
        too_many = min(boards for boards in curve if boards > kept)
        while too_many - kept > 1:
            middle = (kept + too_many) // 2
            kept, too_many = (middle, too_many) if makespan(middle) <= target else (kept, middle)
    by = f"by {model.clock.label(target)} ({minutes(target)})"
    if kept is None:
        least = minutes(spans[0])
        conclusion = f"No cut of {recipe} finishes the day {by}: with none at all it takes {least}."
    elif kept == whole:
        conclusion = f"No cut is needed to finish {by}: the day takes {minutes(spans[-1])}."
    else:
        conclusion = f"To finish {by}, cut {recipe} from {whole:,} boards to {kept:,}."
    shown = sorted({*curve, kept or 0}, reverse=True)
    sheet = Sheet(
        "Cuts",
        (
            (f"Boards of {recipe}", "count"),
            ("Makespan (min)", "number"),
            ("In time", "text"),
            ("Best order", "text"),
        ),
        tuple(
            (n, makespan(n), "yes" if makespan(n) <= target else "no", tried[n].order)
            for n in shown
        ),
        trials.note,
        frozenset() if kept is None else frozenset({(shown.index(kept), 0)}),
    )
    series = (Series("Makespan", spans), Series("Target", (target,) * len(curve), "line"))
    needed = kept is not None and kept < whole
    return StudyResult(
        conclusion,
        {
            "recipe": recipe,
            "finish_by": round(target, 4),
            "possible": kept is not None,
            "boards_ordered": whole,
            "boards": kept,
            "makespan": makespan(kept or 0),
            "proven": trials.proven,
        },
        (sheet,),
        Graph(f"Boards of {recipe}", "Makespan (min)", tuple(map(str, curve)), series),
        (tried[kept or 0].offer(f"Cut {recipe} to {kept:,} boards"),) if needed else (),
    )


def _cut(tables: Tables, model: Model, recipe: str, boards: int) -> Tables:
    """The recipe's last batches give way first. Locks behind a dropped batch move up as needed."""
    orders, dropped = tables["orders"], set()
    for batch in model.batches.values():
        if batch.recipe.name == recipe:
            orders = orders.with_cell(batch.row, "boards", str(share := min(boards, batch.boards)))
            boards -= share
            if not share:
                dropped.add(batch.name)
    last = len(model.batches) - len(dropped)
    locked = [b for b in model.batches.values() if b.position and b.name not in dropped]
    for batch in sorted(locked, key=lambda batch: batch.position or 0, reverse=True):
        place = min(batch.position or 0, last)
        orders, last = orders.with_cell(batch.row, "position", str(place)), place - 1
    return tables.with_table("orders", orders)
