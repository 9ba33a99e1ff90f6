"""The walk-through's tables give the plan that it describes."""

import re
from pathlib import Path

import pytest

from ink_planner import solve
from ink_planner.core.tables import Table
from ink_planner.plants import find_kind
from tests.support import plant_of

DOCS = Path(__file__).parents[2] / "docs"


def walk_through_tables():
    page = (DOCS / "first-plan.md").read_text("utf-8")
    names = {table.title: table.name for table in find_kind("dosing").schema.tables}
    tables = {}
    for title, block in re.findall(r"^\*\*([\w ]+)\*\*.*\n\n((?:\|.*\n)+)", page, re.M):
        header, _, *rows = (
            [c.strip() for c in line.split("|")[1:-1]] for line in block.splitlines()
        )
        tables[names.get(title, "settings")] = Table.of(header, rows)
    return tables


def test_the_tables_make_a_plant_without_problems_and_the_plan_is_as_told():
    page = (DOCS / "first-plan.md").read_text("utf-8")
    plant = plant_of(walk_through_tables())
    assert plant.problems == ()
    summary = solve(plant, iterations=500).summary
    assert f"costs EUR {summary['total_cost']:.0f} " in page
    assert f"\n{plant.planner.clock.label(summary['makespan'])[-5:]}: " in page


@pytest.mark.parametrize("page", sorted(DOCS.glob("*.md")), ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for path, heading in re.findall(r"\]\(([\w./-]+)(?:#([\w-]+))?\)", page.read_text("utf-8")):
        assert (DOCS / path).is_file()
        if heading:
            titles = re.findall(r"^#+ (.*)", (DOCS / path).read_text("utf-8"), re.M)
            assert heading in [re.sub(r"[^\w -]", "", t).lower().replace(" ", "-") for t in titles]
