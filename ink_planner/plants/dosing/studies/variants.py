"""Changes a plant's tables as a scenario says. A change that makes no sense raises ValueError."""

from collections.abc import Callable, Iterable, Mapping
from itertools import count
from typing import Any

from ink_planner.core.problems import did_you_mean
from ink_planner.core.references import References, without_columns, without_rows
from ink_planner.core.tables import Tables
from ink_planner.core.values import fold, parse_names
from ink_planner.plants.dosing.plant.schema import SCHEMA

Record = Mapping[str, object]
Change = Mapping[str, Any]  # a typed row of the scenarios
MOST_ADDED = 20
_REFERENCES = References(SCHEMA.tables)


def add_line(tables: Tables, kind: str, name: str = "") -> Tables:
    """It has the flow and the priming of the last line of its type, and reaches every vessel."""
    name = _new_name(tables, name, (f"{kind}-{n}" for n in count(_lines_of(tables, kind) + 1)))
    alike = [row for row in tables["lines"].records() if fold(row["type"]) == fold(kind)]
    own = _cells(alike[-1], "kg_per_min", "prime_minutes") if alike else {}
    return _with_rows(tables, "lines", [{"line": name, "type": kind, **own}])


def add_vessel(tables: Tables, like: str = "", name: str = "") -> Tables:
    """It has the size, the recipes and the lines of `like`; without that, no limit at all."""
    vessels = _names(tables, "vessels", "vessel")
    stem = vessels[-1].rstrip("0123456789")
    name = _new_name(tables, name, (f"{stem}{n}" for n in count(len(vessels) + 1)))
    for home in ("recipes", "lines"):
        table = tables[home]
        for index, listed in enumerate(map(parse_names, table.column("vessels"))):
            if listed and (not like or fold(like) in map(fold, listed)):
                table = table.with_cell(index, "vessels", ", ".join([*listed, name]))
        tables = tables.with_table(home, table)
    alike = [row for row in tables["vessels"].records() if fold(row["vessel"]) == fold(like)]
    size = _cells(alike[0], "min_kg", "max_kg") if like and alike else {}
    return _with_rows(tables, "vessels", [{"vessel": name, **size}])


def remove_vessel(tables: Tables, vessel: str) -> Tables:
    """A line that reaches only this vessel goes with it."""
    for home in ("recipes", "lines"):
        table = tables[home]
        for index, listed in enumerate(map(parse_names, table.column("vessels"))):
            kept = [name for name in listed if fold(name) != fold(vessel)]
            if listed and not kept and home == "recipes":
                recipe = table.column("recipe")[index]
                raise ValueError(f"Only {vessel} may make {recipe}. Remove that recipe first.")
            if kept and len(kept) < len(listed):
                table = table.with_cell(index, "vessels", ", ".join(kept))
        tables = tables.with_table(home, table)
    return _removed(tables, "vessels", "vessel", vessel)


def _cells(record: Mapping[str, str], *columns: str) -> dict[str, str]:
    return {column: record[column] for column in columns if record.get(column)}


def _add_lines(tables: Tables, change: Change) -> Tables:
    kind = _known(change, _names(tables, "lines", "type"), "line type")
    for _ in range(_how_many(change)):
        tables = add_line(tables, kind, change["name"] or "")
    return tables


def _add_vessels(tables: Tables, change: Change) -> Tables:
    like = change["what"] and _known(change, _names(tables, "vessels", "vessel"), "vessel")
    for _ in range(_how_many(change)):
        tables = add_vessel(tables, like or "", change["name"] or "")
    return tables


def _remove_lines(tables: Tables, change: Change) -> Tables:
    for _ in range(_how_many(change)):
        lines, kinds = _names(tables, "lines", "line"), _names(tables, "lines", "type")
        named = dict(zip(kinds, lines, strict=True)) | {line: line for line in lines}
        line = named[_known(change, named, "line or line type")]
        tables = _removed(tables, "lines", "line", line)
    return tables


def _remove_vessels(tables: Tables, change: Change) -> Tables:
    for _ in range(_how_many(change)):
        vessels = _names(tables, "vessels", "vessel")
        if len(vessels) == 1:
            raise ValueError("No vessel would be left. Add one first.")
        vessel = _known(change, vessels, "vessel") if change["what"] else vessels[-1]
        tables = remove_vessel(tables, vessel)
    return tables


def _add_recipe(tables: Tables, change: Change) -> Tables:
    tables, name = _copied(tables, change, "recipes", "recipe", "steps")
    return _with_rows(tables, "orders", [{"recipe": name, "batches": _how_many(change, 5000)}])


def _remove_recipe(tables: Tables, change: Change) -> Tables:
    recipe = _known(change, _names(tables, "recipes", "recipe"), "recipe")
    return _removed(tables, "recipes", "recipe", recipe)


def _add_material(tables: Tables, change: Change) -> Tables:
    if not change["recipes"]:
        raise ValueError("No recipe would use the new material. Fill in recipes.")
    tables, name = _copied(tables, change, "materials", "material", "compatibility")
    for recipe in change["recipes"]:
        recipe = _known({"what": recipe}, _names(tables, "recipes", "recipe"), "recipe")
        before, tables = tables, _dosing(tables, change["what"], name, recipe)
        if tables == before:
            raise ValueError(f"{recipe} has no {change['what']} to replace. Take it off recipes.")
    return tables


def _remove_material(tables: Tables, change: Change) -> Tables:
    materials = _names(tables, "materials", "material")
    material = _known(change, materials, "material")
    if change["name"]:
        others = [name for name in materials if name != material]
        tables = _dosing(tables, material, _known({"what": change["name"]}, others, "material"))
    return _removed(tables, "materials", "material", material)


def _setting(name: str) -> Callable[[Tables, Change], Tables]:
    def change_setting(tables: Tables, change: Change) -> Tables:
        if change["number"] is None:
            raise ValueError("It does not say how many. Fill in number.")
        return tables.with_settings(**{name: change["number"]})

    return change_setting


CHANGES: dict[str, Callable[[Tables, Change], Tables]] = {
    "add line": _add_lines,
    "remove line": _remove_lines,
    "add vessel": _add_vessels,
    "remove vessel": _remove_vessels,
    "add recipe": _add_recipe,
    "remove recipe": _remove_recipe,
    "add material": _add_material,
    "remove material": _remove_material,
    "operators": _setting("operators"),
    "parallel cleanings": _setting("max_parallel_cleanings"),
}


def _names(tables: Tables, table: str, column: str) -> list[str]:
    return [name.strip() for name in tables[table].column(column) if name.strip()]


def _lines_of(tables: Tables, kind: str) -> int:
    return list(map(fold, _names(tables, "lines", "type"))).count(fold(kind))


def _known(change: Change, names: Iterable[str], thing: str) -> str:
    if not change["what"]:
        raise ValueError(f"It names no {thing}. Fill in what.")
    known = {fold(name): name for name in names}
    if fold(change["what"]) not in known:
        hint = did_you_mean(change["what"], known.values())
        raise ValueError(f'There is no {thing} "{change["what"]}". {hint}Name one of the plant.')
    return known[fold(change["what"])]


def _how_many(change: Change, most: int = MOST_ADDED) -> int:
    number = 1 if change["number"] is None else change["number"]
    if number % 1 or not 1 <= number <= most:
        raise ValueError(f"The number is {number:g}. Give a whole number from 1 to {most:,}.")
    return int(number)


def _new_name(tables: Tables, wanted: str, usual: Iterable[str]) -> str:
    units = (*_names(tables, "lines", "line"), *_names(tables, "vessels", "vessel"))
    taken = set(map(fold, units))
    if fold(wanted) in taken:
        raise ValueError(f'"{wanted}" is the name of another unit. Choose a new name.')
    return wanted or next(name for name in usual if fold(name) not in taken)


def _with_rows(tables: Tables, name: str, rows: Iterable[Record]) -> Tables:
    return tables.with_table(name, tables[name].with_records([*tables[name].records(), *rows]))


def _copied(
    tables: Tables, change: Change, table: str, column: str, details: str
) -> tuple[Tables, str]:
    """A recipe or material like `what`, with its details and the changeover rules that name it."""
    names = _names(tables, table, column)
    like = _known(change, names, column)
    taken = set(map(fold, names))
    usual = (f"{like} new" + f" {n}" * (n > 1) for n in count(1))
    name = change["name"] or next(each for each in usual if fold(each) not in taken)
    if fold(name) in taken:
        raise ValueError(f'There is a {column} "{name}" already. Choose a new name.')
    for home in (table, details):
        own = [row for row in tables[home].records() if fold(row.get(column, "")) == fold(like)]
        tables = _with_rows(tables, home, [row | {column: name} for row in own])
    rules = []
    for rule in tables["changeovers"].records():
        named = [side for side in ("from", "to") if fold(rule.get(side, "")) == fold(like)]
        rules += [rule, *(rule | {side: name} for side in named)]
    return tables.with_table("changeovers", tables["changeovers"].with_records(rules)), name


def _dosing(tables: Tables, old: str, new: str, recipe: str = "") -> Tables:
    steps = tables["steps"]
    for index, step in enumerate(steps.records()):
        if fold(step.get("material", "")) == fold(old) and fold(recipe) in (
            "",
            fold(step["recipe"]),
        ):
            steps = steps.with_cell(index, "material", new)
    return tables.with_table("steps", steps)


def _removed(tables: Tables, table: str, column: str, name: str) -> Tables:
    """Without the row, and without every row or grid column that names what went with it."""
    index = list(map(fold, tables[table].column(column))).index(fold(name))
    tables, dangling = _REFERENCES.delete(tables, table, [index])
    uses = [use for own in dangling.values() for use in own]
    for home in {use.table for use in uses}:
        own = [use for use in uses if use.table == home]
        rest = without_rows(tables[home], [use.index for use in own if use.index is not None])
        headers = [use.header for use in own if use.index is None]
        tables = tables.with_table(home, without_columns(rest, headers))
    return tables
