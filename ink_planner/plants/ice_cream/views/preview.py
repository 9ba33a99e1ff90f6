"""What follows from a table, shown beside its editor. The plant may be half-finished."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from ink_planner.core.kind import Preview
from ink_planner.core.report import Measure, Sheet
from ink_planner.core.validation import Parsed
from ink_planner.core.values import fold
from ink_planner.plants.ice_cream.plant.building import build_model
from ink_planner.plants.ice_cream.plant.model import Model
from ink_planner.plants.ice_cream.plant.rework import objection

MOST_SHOWN = 60  # rows and columns of a matrix


def preview(parsed: Parsed, table: str, selected: str) -> Preview | None:
    show = {
        "recipes": _hosts,
        "rework": _rework,
        "line_changeovers": _line_changeovers,
        "mix_changeovers": _mix_changeovers,
    }.get(table)
    if show is None:
        return None
    return show(build_model(replace(parsed, rows=dict(parsed.rows), problems=[])), selected)


def rework_matrix(model: Model) -> Sheet:
    def percent(waste: str, host: str) -> float | None:
        return model.shares.get((waste, host), 0) / 100 or None

    return _matrix("Rework matrix", "Waste \\ host", list(model.recipes), percent, "percent")


def _matrix(
    title: str,
    corner: str,
    names: Sequence[str],
    cell: Callable[[str, str], float | None],
    measure: Measure,
) -> Sheet:
    shown = names[:MOST_SHOWN]
    return Sheet(
        title,
        ((corner, "text"), *((name, measure) for name in shown)),
        tuple((row, *(cell(row, column) for column in shown)) for row in shown),
        f"The first {MOST_SHOWN} of {len(names)}." if len(names) > MOST_SHOWN else "",
    )


def _rework(model: Model, _: str) -> Preview:
    text = "The matrix in force: the most of a sublot that may be each waste. Empty is forbidden."
    return Preview(text, sheets=(rework_matrix(model),))


def _hosts(model: Model, selected: str) -> Preview:
    waste = next((r for name, r in model.recipes.items() if fold(name) == fold(selected)), None)
    if waste is None:
        return _rework(model, selected)
    rows = []
    for name, host in model.recipes.items():
        share = model.shares.get((waste.name, name), 0)
        reason = "" if share else objection(waste, host) or "the matrix does not allow it"
        rows.append((name, share / 100 or None, reason))
    sheet = Sheet(
        f"Hosts for {waste.name}",
        (("Host", "text"), ("At most", "percent"), ("Why not", "text")),
        tuple(rows),
    )
    return Preview(f"Where waste of {waste.name} may go.", sheets=(sheet, rework_matrix(model)))


def _line_changeovers(model: Model, _: str) -> Preview:
    def sheet(line: str) -> Sheet:
        names = [name for name, product in model.products.items() if line in product.routes]

        def minutes(before: str, after: str) -> float | None:
            return model.line_changeover(line, before, after) / 60 or None

        return _matrix(line, "From \\ to", names, minutes, "duration")

    return Preview("The changeovers that these rules give.", sheets=tuple(map(sheet, model.lines)))


def _mix_changeovers(model: Model, _: str) -> Preview:
    def minutes(before: str, after: str) -> float | None:
        return model.mix_changeovers.get((before, after), 0) / 60 or None

    bases = list(dict.fromkeys(product.recipe.base for product in model.products.values()))
    sheet = _matrix("Mix plant", "From \\ to", bases, minutes, "duration")
    return Preview("The changeovers that these rules give.", sheets=(sheet,))
