"""The walk-through from an empty plant, followed in the window."""

from PySide6.QtWidgets import QApplication

from tests.docs.test_first_plan import walk_through_tables
from tests.ui.hands import click, open_table, press, type_in
from tests.ui.plan_page.hands import Hands


def test_pasting_its_tables_into_an_empty_plant_gives_its_plan(qtbot, window, document):
    press("Ctrl+N")
    click(window.page("welcome").empty["dosing"])
    tables = walk_through_tables()
    fields = open_table(window, "settings").form.fields
    for name, value in tables.pop("settings").rows:
        click(fields[name])
        press("Ctrl+A")
        type_in(f"{value}\t")
    for name, table in tables.items():
        open_table(window, name)
        QApplication.clipboard().setText("\n".join(map("\t".join, (table.columns, *table.rows))))
        press("Ctrl+V")
    assert document.plant.problems == ()
    document.plant.kind.prepare()
    window.show_page("plan")
    Hands(qtbot, window).generate()
    assert (document.plan.summary["total_cost"], document.plan.summary["makespan"]) == (280, 220)
