"""A wheel as tables and a chart."""

from collections.abc import Iterable, Mapping, Sequence

from ink_planner.core.report import Measure, Sheet
from ink_planner.core.study import Graph, Series
from ink_planner.plants.dosing.plant.congruence import congruence
from ink_planner.plants.dosing.plant.model import Model
from ink_planner.plants.dosing.studies.wheel.pricing import Changeover, Priced
from ink_planner.plants.dosing.studies.wheel.rounds import Rounds

ALIKE = 0.75  # congruence from which two recipes stand out
_AMOUNTS: tuple[tuple[str, Measure], ...] = (
    ("Time", "duration"),
    ("Waste", "kg"),
    ("Cost", "money"),
)


def grid(model: Model, title: str, priced: Priced, note: str = "") -> Sheet:
    """Laid out as the input table, so that it can be priced again."""
    place = {line: number for number, line in enumerate(model.lines, 1)}
    return Sheet(
        title,
        (("Recipe", "text"), *((line, "text") for line in model.lines)),
        tuple((turn.recipe, *map(turn.lines.get, model.lines)) for turn in priced.wheel),
        f"A marked line is cleaned before it takes that material. {note}".strip(),
        frozenset((change.turn, place[change.line]) for change in priced.cleanings if change.line),
    )


def rounds_and_years(wheels: Mapping[str, Rounds], rounds_per_year: float) -> Sheet:
    """Each wheel from empty lines, repeated, and over a year."""
    return Sheet(
        "A round and a year",
        (
            ("Wheel", "text"),
            ("From empty lines", "money"),
            ("Repeated round", "money"),
            ("Cost a year", "money"),
            ("Waste a year (t)", "number"),
            ("Polluted (t)", "number"),
            ("Not polluted (t)", "number"),
        ),
        tuple(
            (
                title,
                rounds.from_empty.figures["changeover_cost"],
                rounds.repeated.figures["changeover_cost"],
                *rounds.year(rounds_per_year),
            )
            for title, rounds in wheels.items()
        ),
        f"A year is {rounds_per_year:g} repeated rounds, each of which begins with what the one "
        "before left on the lines.",
    )


def totals(wheels: Mapping[str, Priced], counting: str) -> Sheet:
    rows = []
    for title, priced in wheels.items():
        on_lines = [change for change in priced.cleanings if change.line]
        washes = [change for change in priced.cleanings if not change.line]
        for place, changes in (("lines", on_lines), ("vessel", washes)):
            for kind in sorted({change.cleaning for change in changes}):
                own = [change for change in changes if change.cleaning == kind]
                rows.append((title, kind, place, *_sums(own)))
        rows.append((title, "All", "", *_sums(priced.cleanings)))
    return Sheet(
        "Totals",
        (("Wheel", "text"), ("Cleaning", "text"), ("On", "text"), ("Count", "count"), *_AMOUNTS),
        tuple(rows),
        f"{counting}. Vessel washes are paid for, but do not count as changeovers.",
    )


def _sums(changes: Sequence[Changeover]) -> tuple[float, ...]:
    return (
        len(changes),
        sum(change.minutes for change in changes),
        sum(change.waste_kg for change in changes),
        round(sum(change.cost for change in changes), 2),
    )


def changeover_list(priced: Priced) -> Sheet:
    texts = ("Before", "Line", "From", "To", "Cleaning")
    return Sheet(
        "Changeovers",
        (*((title, "text") for title in texts), *_AMOUNTS),
        tuple((priced.wheel[c.turn].recipe, *c[1:-1]) for c in priced.cleanings if c.line),
        "Those of the best wheel, in order.",
    )


def warning_list(departures: Iterable[tuple[str, str]]) -> Sheet:
    return Sheet(
        "Warnings",
        (("Recipe", "text"), ("How your wheel departs from the plant", "text")),
        tuple(departures),
        "It is priced as you gave it.",
    )


def congruences(model: Model, order: Iterable[str]) -> Sheet:
    used = {name: model.recipes[name].materials for name in order}
    shares = [[congruence(one, other) for other in used.values()] for one in used.values()]
    return Sheet(
        "Congruence",
        (("Recipe", "text"), *((name, "percent") for name in used)),
        tuple(
            (name, *(round(100 * share, 6) for share in row))
            for name, row in zip(used, shares, strict=True)
        ),
        "The materials in both recipes, as a share of those in either. "
        f"Marked: {ALIKE:.0%} or more.",
        frozenset(
            (row, column + 1)
            for row, own in enumerate(shares)
            for column, share in enumerate(own)
            if share >= ALIKE and row != column
        ),
    )


def graph(model: Model, wheels: Mapping[str, Priced], objective: str) -> Graph:
    def amount(priced: Priced, line: str) -> float:
        count, _, waste, cost = _sums([c for c in priced.cleanings if c.line == line])
        return {"cost": cost, "count": count if line else 0, "waste": waste}[objective]

    lines = [*model.lines, *([""] if any(amount(each, "") for each in wheels.values()) else [])]
    titles = {"cost": f"Cost ({model.currency})", "count": "Changeovers", "waste": "Waste (kg)"}
    return Graph(
        "Line",
        titles[objective],
        tuple(line or "Vessel" for line in lines),
        tuple(
            Series(title, tuple(amount(priced, line) for line in lines))
            for title, priced in wheels.items()
        ),
    )
