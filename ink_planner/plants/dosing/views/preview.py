"""What follows from a table, for the Plant page."""

from dataclasses import replace

from ink_planner.core.chart import Bar, Chart, Lane, Style, colour_of
from ink_planner.core.clock import Clock, span_label
from ink_planner.core.kind import Preview
from ink_planner.core.report import Measure, Sheet, counted, kg_label
from ink_planner.core.validation import Parsed
from ink_planner.core.values import fold
from ink_planner.plants.dosing.plant.building import build_model
from ink_planner.plants.dosing.plant.changeovers import Matrix
from ink_planner.plants.dosing.plant.model import Material, Model, Recipe

LARGEST_MATRIX = 120  # rows and columns that anyone would still read


def preview(parsed: Parsed, table: str, selected: str) -> Preview | None:
    if table not in ("recipes", "steps", "changeovers", "materials", "compatibility"):
        return None
    # Building reports problems, which the plant's own rows must not get twice.
    rows = {name: list(listed) for name, listed in parsed.rows.items()}
    model = build_model(replace(parsed, rows={**rows, "orders": []}, problems=[]))
    if table == "changeovers":
        return _matrices(model)
    if table in ("recipes", "steps"):
        recipe = next((r for r in model.recipes.values() if fold(r.name) == fold(selected)), None)
        return _recipe(model, recipe) if recipe else Preview("Select a recipe to see its steps.")
    material = next((m for m in model.materials.values() if fold(m.name) == fold(selected)), None)
    return Preview(_material(model, material) if material else "Select a material to see its use.")


def _recipe(model: Model, recipe: Recipe) -> Preview:
    if not recipe.operations or not recipe.materials <= model.materials.keys():
        return Preview(f"{recipe.name} has no complete steps yet.")
    steps, colour = recipe.steps, model.colours[recipe.name]
    widest = max(sum(op.material is not None for op in step) for step in steps)
    lanes = ["Dosing", *(f"Dosing {number}" for number in range(2, widest + 1))]
    bars, start = [], 0.0
    for step in steps:
        free, end = iter(lanes), start
        for operation in step:
            until = start + min(model.durations(operation).values(), default=operation.seconds) / 60
            if operation.material:
                bars.append(Bar(next(free), start, until, Style.WORK, operation.material, colour))
            else:
                lane = operation.equipment or ("Standing" if operation.unattended else "Mixing")
                label = operation.equipment or ("stand" if operation.unattended else "mix")
                bars.append(Bar(lane, start, until, Style.WORK, label, colour_of("", "grey")))
            end = max(end, until)
        start = end
    least = model.least_seconds(recipe) / 60
    exactly = f" ({round(least, 1):g} min)" if least >= 60 else ""
    text = (
        f"{recipe.name} takes at least {span_label(least)}{exactly}: "
        f"{counted(len(steps), 'step')}, {counted(len(recipe.materials), 'material')}."
    )
    if recipe.ends_in_containers:
        inside = span_label(model.least_seconds(recipe, in_vessel=True) / 60)
        text += f" It keeps its vessel for {inside}."
    if recipe.kg:
        dosed = kg_label(recipe.needs.total() / 1000)
        text += f" A full batch weighs {kg_label(recipe.kg)}; its doses come to {dosed}."
    names = dict.fromkeys((*lanes, "Mixing", *(bar.unit for bar in bars)))
    chart = Chart(Clock(), tuple(Lane(name, "") for name in names), tuple(bars))
    return Preview(text, chart)


def _material(model: Model, material: Material) -> str:
    lines = f"can go on {', '.join(material.factors) or 'no line'}"
    users = [recipe.name for recipe in model.recipes.values() if material.name in recipe.materials]
    used = ", ".join(users) if len(users) <= 8 else counted(len(users), "recipe")
    how = "is added by hand" if material.manual else lines
    return f"{material.name} {how}. It is used in {used or 'no recipe'}."


def _matrices(model: Model) -> Preview:
    sheets = []
    for kind, matrix in model.changeovers.by_type.items():
        lines = {line for line, its in model.lines.items() if its == kind}
        names = [name for name, material in model.materials.items() if lines & {*material.factors}]
        if kind in model.equipment:
            users = (
                r for r in model.recipes.values() if any(o.equipment == kind for o in r.operations)
            )
            names = [recipe.name for recipe in users]
        if len(names) > 1:
            sheets.append(_matrix(f"Line type {kind}", names, matrix))
    sheets.sort(key=lambda sheet: -len(sheet.rows))
    sheets.append(_matrix("Vessels", list(model.recipes), model.changeovers.vessel))
    text = "The cleaning from each row to each column. A change that no rule matches is free."
    return Preview(text, sheets=tuple(sheets))


def _matrix(title: str, names: list[str], matrix: Matrix) -> Sheet:
    note = f"The first {LARGEST_MATRIX} of {len(names)}." if len(names) > LARGEST_MATRIX else ""
    names = names[:LARGEST_MATRIX]

    def cell(before: str, after: str) -> str:
        cleaning = matrix.get((before, after))
        return cleaning.name if cleaning else "" if before == after else "free"

    columns: tuple[tuple[str, Measure], ...] = tuple((name, "text") for name in ("From", *names))
    rows = tuple((before, *(cell(before, after) for after in names)) for before in names)
    free = frozenset(
        (row, column + 1)
        for row, before in enumerate(names)
        for column, after in enumerate(names)
        if before != after and (before, after) not in matrix
    )
    return Sheet(title, columns, rows, note, free)
