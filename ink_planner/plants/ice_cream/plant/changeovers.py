"""Turns the changeover rules into seconds for every pair. The first rule that matches wins."""

from collections.abc import Iterable, Mapping
from functools import cache
from itertools import permutations

from ink_planner.core.problems import Problem
from ink_planner.core.rules import warn_of_dead_rules
from ink_planner.core.validation import Parsed, Row
from ink_planner.core.values import matches
from ink_planner.plants.ice_cream.plant.model import HOUR, Line, Product


def read_line_changeovers(
    parsed: Parsed, lines: Mapping[str, Line], products: Mapping[str, Product]
) -> dict[tuple[str, str, str], int]:
    seconds: dict[tuple[str, str, str], int] = {}
    for line in lines:
        rules = [row for row in parsed.sound("line_changeovers") if matches(row["line"], line)]
        aliases = {name: (name, product.recipe.name) for name, product in products.items()}
        made_here = {name for name, product in products.items() if line in product.routes}
        matrix = _matrix(rules, aliases, made_here)
        seconds |= {(line, *pair): value for pair, value in matrix.items()}
        _warn_of_free_changes(parsed, "line_changeovers", f"on {line}", made_here, matrix)
    recipes = {name: (product.recipe.name,) for name, product in products.items()}
    warn_of_dead_rules(
        parsed,
        "line_changeovers",
        dict.fromkeys(lines, recipes),
        lambda row: [line for line in lines if matches(row["line"], line)],
    )
    return seconds


def read_mix_changeovers(
    parsed: Parsed, products: Mapping[str, Product]
) -> dict[tuple[str, str], int]:
    bases = {product.recipe.base for product in products.values()}
    matrix = _matrix(parsed.sound("mix_changeovers"), {base: (base,) for base in bases}, bases)
    _warn_of_free_changes(parsed, "mix_changeovers", "in the mix plant", bases, matrix)
    place = {"the mix plant": {row["base"]: () for row in parsed.sound("recipes")}}
    warn_of_dead_rules(parsed, "mix_changeovers", place, lambda row: list(place))
    return matrix


def _matrix(
    rules: Iterable[Row], aliases: Mapping[str, tuple[str, ...]], followers: set[str]
) -> dict[tuple[str, str], int]:
    @cache
    def meant(pattern: str) -> frozenset[str]:
        return frozenset(
            name for name, known in aliases.items() if any(matches(pattern, k) for k in known)
        )

    open_pairs = {name: followers - {name} for name in aliases}
    matrix = {}
    for rule in rules:
        for before in meant(rule["from"]):
            for after in open_pairs[before] & meant(rule["to"]):
                matrix[before, after] = round(rule["hours"] * HOUR)
                open_pairs[before].remove(after)
    return matrix


def _warn_of_free_changes(
    parsed: Parsed, table: str, place: str, names: set[str], matrix: Mapping[tuple[str, str], int]
) -> None:
    if free := [pair for pair in permutations(sorted(names), 2) if pair not in matrix]:
        more = len(free) - 1
        others = f" or {more} other change{'s' * (more > 1)}" if more else ""
        cause = f"No row matches {' to '.join(free[0])}{others} {place}, so that takes no time."
        parsed.problems.append(Problem(cause, "Add a row if it does.", table, warning=True))
