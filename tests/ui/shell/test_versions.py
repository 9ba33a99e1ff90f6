import pytest

from ink_planner.api.planning import solve
from ink_planner.ui.shell.versions import VersionsWindow
from tests.support import changed
from tests.ui.hands import choose, click, press, type_in


@pytest.fixture
def versions(qtbot, window, planned):
    """The versions window, with the first plan kept as "Monday"."""
    press("Ctrl+K")
    versions = window.findChild(VersionsWindow)
    qtbot.waitUntil(versions.isActiveWindow)
    type_in("Monday\n")
    return versions


def plan_one_batch(document):
    plant = changed(document.plant, orders="recipe,batches\nC4,1")
    document.commit("Generate", tables=plant.tables, plan=solve(plant, iterations=50))


def test_a_version_is_compared_with_the_current_plan(versions, planned):
    assert versions.note.text() == "Every batch is in the same place at the same time."
    cost = planned.plan.summary["total_cost"]
    plan_one_batch(planned)
    saved = cost - planned.plan.summary["total_cost"]
    assert f"\N{MINUS SIGN} EUR {saved:,.2f}" in [row[3] for row in versions.figures.sheet.rows]
    assert [text for _, text in versions.changes.sheet.rows].count("no longer planned") == 3


def test_a_version_is_restored_and_its_tables_on_request(window, versions, planned):
    plan, tables = planned.plan, planned.plant.tables
    plan_one_batch(planned)
    click(versions.restore)
    assert planned.plan == plan
    assert planned.outdated
    choose(window, "Restore its tables too")
    assert planned.plant.tables == tables
    assert not planned.outdated


def test_versions_are_stored_and_deleting_one_can_be_undone(window, versions, planned):
    click(versions.delete)
    assert planned.versions == ()
    choose(window, "Undo")
    path = planned.path
    planned.close()
    planned.open(path)
    assert [version.name for version in planned.versions] == ["Monday"]
