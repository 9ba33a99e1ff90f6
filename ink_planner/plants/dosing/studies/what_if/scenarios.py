"""The scenarios of a what-if study: the user's own, and the purchases that it tries by itself."""

from collections.abc import Iterator
from dataclasses import dataclass

from ink_planner.core.problems import InputError, Problem
from ink_planner.core.schema import Cell, Column, TableSchema
from ink_planner.core.study import StudyRequest
from ink_planner.core.tables import Table, Tables
from ink_planner.core.validation import Row
from ink_planner.core.values import fold
from ink_planner.plants.dosing.plant.model import Model
from ink_planner.plants.dosing.studies.trials import input_rows, planner_of
from ink_planner.plants.dosing.studies.variants import CHANGES, add_line, add_vessel

SCENARIOS = TableSchema(
    "scenarios",
    "Scenarios",
    "One change a row; rows with one scenario name are combined. "
    "Left empty, the study asks what to buy.",
    (
        Column(
            "scenario",
            Cell.NAME,
            "What the results call it. Rows with one name make one scenario.",
            required=True,
            fill_down=True,
        ),
        Column("change", Cell.CHOICE, "What happens.", required=True, choices=tuple(CHANGES)),
        Column(
            "what",
            Cell.NAME,
            "What is removed; the type of a new line; or the vessel, recipe or material that a "
            "new one copies.",
        ),
        Column(
            "number",
            Cell.NUMBER,
            "How many lines, vessels or batches of a new recipe (empty: 1); or the new number of "
            "operators or parallel cleanings.",
            maximum=5000,
        ),
        Column("investment", Cell.NUMBER, "What this change costs, once.", unit="money"),
        Column("name", Cell.NAME, "The new one's name, or what replaces a removed material."),
        Column("recipes", Cell.NAMES, "Those in which a new material replaces the one it copies."),
    ),
    required=False,
    ordered=True,
    presets={
        "Example: a vessel, one cleaning at a time, and both": Table.of(
            ("scenario", "change", "number"),
            (
                ("One more vessel", "add vessel", 1),
                ("One cleaning at a time", "parallel cleanings", 1),
                ("Both", "add vessel", 1),
                ("Both", "parallel cleanings", 1),
            ),
        )
    },
)


@dataclass(frozen=True, slots=True)
class Scenario:
    name: str
    tables: Tables
    investment: float | None = None
    lacks: str = ""  # the input that would give its investment
    only_adds: bool = False  # then it can still run today's plan, so a worse one is bad luck


def own_scenarios(request: StudyRequest) -> list[Scenario]:
    """Raises InputError with the first fault of each."""
    named: dict[str, list[Row]] = {}
    for row in input_rows(request, SCENARIOS):
        named.setdefault(fold(row["scenario"]), []).append(row)
    scenarios, problems = [], list[Problem]()
    for rows in named.values():
        try:
            scenarios.append(_scenario(request.tables, rows))
        except InputError as fault:
            problems += fault.problems
    if problems:
        raise InputError(problems)
    return scenarios


def _scenario(tables: Tables, rows: list[Row]) -> Scenario:
    for row in rows:
        try:
            tables = CHANGES[row["change"]](tables, row.values)
        except ValueError as fault:
            raise InputError(row.problem("change", str(fault), "")) from None
    try:
        planner_of(tables)
    except InputError as fault:
        cause = f'After "{rows[0]["scenario"]}" the plant cannot work: {fault.problems[0].cause}'
        raise InputError(rows[-1].problem("change", cause, "Change the scenario.")) from None
    prices = [row["investment"] for row in rows if row["investment"] is not None]
    bought = [row["change"] in ("add line", "add vessel") for row in rows]
    lacks = "investment" if any(bought) and not prices else ""
    return Scenario(
        rows[0]["scenario"], tables, sum(prices) if prices else None, lacks, all(bought)
    )


def purchases(request: StudyRequest, model: Model) -> Iterator[Scenario]:
    """One more line of each type, and one more vessel."""
    tried = [
        (f"{kind} line", add_line(request.tables, kind), "line_price")
        for kind in dict.fromkeys(model.lines.values())
    ]
    for name, tables, key in (*tried, ("vessel", add_vessel(request.tables), "vessel_price")):
        price = request.inputs[key]
        yield Scenario(f"Extra {name}", tables, price, key if price is None else "", only_adds=True)
