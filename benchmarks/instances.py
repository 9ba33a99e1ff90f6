"""Public instances of three scheduling problems, read as ordinary dosing plants.

The instance files are not part of this project. Give the folder that holds the subfolders
`tool-switching`, `fjsp` and `fjsp-sdst`, each with its `best-known.csv`. In every plant that this
module makes, `total_cost` is the problem's own objective.
"""

import csv
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from ink_planner.core.plant import Plant
from ink_planner.core.tables import Table, Tables
from ink_planner.plants import find_kind

FAMILIES = ("tool-switching", "fjsp", "fjsp-sdst")
Rows = Iterable[Sequence[object]]


@dataclass(frozen=True)
class Instance:
    family: str
    path: Path
    best_known: float | None
    proven: bool

    @property
    def name(self) -> str:
        return self.path.stem

    def plant(self) -> Plant:
        if self.family == "tool-switching":
            return tool_switching(self.path)
        return job_shop(self.path)


def instances(folder: Path, family: str) -> list[Instance]:
    files = {path.stem: path for path in (folder / family).iterdir()}
    with (folder / family / "best-known.csv").open(encoding="utf-8", newline="") as listing:
        return [
            Instance(
                family,
                files[row["instance"]],
                float(row["best_known"]) if row["best_known"] else None,
                row["proven_optimal"] == "yes",
            )
            for row in csv.DictReader(listing)
        ]


def tool_switching(path: Path) -> Plant:
    """One vessel, a line for each slot of the magazine, and a cost of 1 for each change."""
    numbers = _numbers(path)
    jobs, tools, slots = (int(next(numbers)) for _ in range(3))
    needs = {f"T{tool + 1}": [next(numbers) == "1" for _ in range(jobs)] for tool in range(tools)}
    recipes = {
        f"J{job + 1}": [tool for tool, row in needs.items() if row[job]] or ["MIX"]
        for job in range(jobs)
    }
    return _plant(
        {"name": path.stem, "operators": 0, "change_lines_during_batch": "no"},
        vessels=[["Machine"]],
        lines=[(f"Slot {slot + 1}", "slot") for slot in range(slots)],
        compatibility=Table.of(("material", "slot"), [(tool, "x") for tool in needs]),
        recipes=[(job, "") for job in recipes],
        steps=[(job, 1, tool, 1) for job, used in recipes.items() for tool in used],
        cleanings=[("switch", 0, 1)],
        changeovers=[("*", "*", "*", "switch")],
    )


def job_shop(path: Path) -> Plant:
    """A vessel for each job, a line for each machine and a material for each operation.

    Every step takes one minute times its line's multiple, and a minute costs 1. Setup times, where
    the file has them, are cleanings without a cost.
    """
    numbers = _numbers(path)
    jobs, count, _ = int(next(numbers)), int(next(numbers)), next(numbers)
    machines = [f"M{machine + 1}" for machine in range(count)]
    times: dict[str, dict[str, str]] = {}
    steps = []
    for job in range(1, jobs + 1):
        for step in range(1, int(next(numbers)) + 1):
            options = range(int(next(numbers)))
            times[f"O{job}.{step}"] = {f"M{next(numbers)}": next(numbers) for _ in options}
            steps.append((f"J{job}", step, f"O{job}.{step}", 1))
    pairs = ((machine, a, b) for machine in machines for a in times for b in times)
    setups = [
        (machine, a, b, int(minutes))
        for (machine, a, b), minutes in zip(pairs, numbers, strict=False)
        if a != b and machine in times[a] and machine in times[b]
    ]
    return _plant(
        {"name": path.stem, "operators": 1},
        vessels=[[f"V{job}"] for job in range(1, jobs + 1)],
        lines=[(machine, machine) for machine in machines],
        compatibility=Table.of(
            ("material", *machines), [(name, *map(on.get, machines)) for name, on in times.items()]
        ),
        recipes=[(f"J{job}", f"V{job}") for job in range(1, jobs + 1)],
        steps=steps,
        cleanings=[(f"setup {n}", n, 0) for n in sorted({setup[3] for setup in setups})],
        changeovers=[(machine, a, b, f"setup {minutes}") for machine, a, b, minutes in setups],
    )


def _numbers(path: Path) -> Iterator[str]:
    return iter(path.read_text("utf-8").split())


def _plant(
    settings: dict[str, object], compatibility: Table, recipes: list[tuple[str, str]], **rows: Rows
) -> Plant:
    headers = {
        "vessels": ("vessel",),
        "lines": ("line", "type"),
        "steps": ("recipe", "step", "material", "minutes"),
        "cleanings": ("cleaning", "minutes", "cost"),
        "changeovers": ("on", "from", "to", "cleaning"),
    }
    tables = {
        **{name: Table.of(header, rows[name]) for name, header in headers.items()},
        "materials": Table.of(("material",), [row[:1] for row in compatibility.rows]),
        "compatibility": compatibility,
        "recipes": Table.of(("recipe", "vessels"), recipes),
        "orders": Table.of(("recipe", "batches"), [(name, 1) for name, _ in recipes]),
    }
    whole = Tables(tables).with_settings(kind="dosing", operator_hour_cost=60, **settings)
    return Plant(find_kind("dosing"), whole)
