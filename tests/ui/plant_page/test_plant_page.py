import pytest
from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QApplication

from ink_planner.api.planning import solve
from ink_planner.api.plants import load, samples
from ink_planner.files.store import read_tables
from ink_planner.plants import KIND_NAMES
from tests.support import changed
from tests.ui.hands import (
    cell,
    choose,
    click,
    click_cell,
    click_item,
    open_table,
    press,
    shown,
    type_in,
)


def enter(window, name, text):
    editor = open_table(window, name).editor
    click(editor.buttons["add"])
    type_in(text)
    return editor


def test_typing_after_a_click_on_a_table_goes_into_it(window, document):
    window.files.new("dosing")
    open_table(window, "vessels")
    type_in("M1\nM2\n")
    assert document.plant.tables["vessels"].column("vessel") == ["M1", "M2"]


def test_keys_typed_while_the_window_is_busy_reach_their_own_cells(window, document):
    window.files.new("dosing")
    open_table(window, "vessels")
    for key in ("A", Qt.Key.Key_Return, "B", Qt.Key.Key_Return):  # no event loop in between
        text = key if isinstance(key, str) else "\r"
        code = ord(key) if isinstance(key, str) else key
        event = QKeyEvent(QEvent.Type.KeyPress, code, Qt.KeyboardModifier.NoModifier, text)
        QApplication.sendEvent(QApplication.focusWidget(), event)
    assert document.plant.tables["vessels"].column("vessel") == ["A", "B"]


def test_a_name_is_suggested_after_a_pause_and_picked_with_the_keys(qtbot, window):
    editor = open_table(window, "orders").editor
    click_cell(editor, 0, "recipe")
    type_in("k7")
    qtbot.waitUntil(lambda: QApplication.activePopupWidget() is not None)
    assert QApplication.activePopupWidget().model().rowCount() == 1
    press("Down", "Return")
    assert shown(editor, "recipe")[0] == "K7"


def test_a_small_plant_is_entered_from_nothing_and_planned(window, document):
    window.files.new("dosing")
    page = window.page("plant")
    assert window.current_page == "plant"
    click_item(page.problems.list, page.problems.list.item(0))
    type_in("2\t30\n")
    enter(window, "vessels", "V1\n")
    enter(window, "lines", "L1\tsmall\nL2\tsmall\n")
    enter(window, "materials", "water\npigment\n")
    grid = open_table(window, "compatibility").editor
    for row in (0, 1):
        click_cell(grid, row, "small")
    enter(window, "recipes", "Blue\n")
    steps = page.section.details["steps"]
    click_cell(steps, 0, "material")
    type_in("water\t10\npigment\t5\nmix\t0:15\n")
    assert "30 min" in page.section.preview.text.text()
    enter(window, "orders", "blue\t2\n")

    stored = read_tables(document.path)
    assert tuple(row[:4] for row in stored["steps"].rows) == (
        ("Blue", "1", "water", "10"),
        ("Blue", "2", "pigment", "5"),
        ("Blue", "3", "MIX", "15"),
    )
    assert page.problems.summary.text().startswith("The plant is ready to plan.")
    assert solve(load(document.path), iterations=50).summary["makespan"] == 60


def test_a_recipe_shows_its_own_steps_picture_and_duration(window, document):
    section = open_table(window, "recipes")
    click_cell(section.editor, shown(section.editor, "recipe").index("C4"), "recipe")
    own = [row for row in document.plant.tables["steps"].records() if row["recipe"] == "C4"]
    assert shown(section.details["steps"], "material") == [row["material"] for row in own]
    assert "2 h 11 min" in section.preview.text.text()
    assert section.preview.sketch.isVisible()


def test_the_changeover_matrix_follows_its_rules(window):
    section = open_table(window, "changeovers")
    before = section.preview.sheet.sheet
    click_cell(section.editor, 0, "on")
    press("Ctrl+A", "Del")
    assert section.preview.sheet.sheet.rows != before.rows
    press("Ctrl+Z")
    assert section.preview.sheet.sheet == before


def test_renaming_follows_every_reference_in_one_undo_step(window, document):
    before, section = document.plant.tables, open_table(window, "recipes")
    click_cell(section.editor, shown(section.editor, "recipe").index("C4"), "recipe")
    steps = shown(section.details["steps"], "material")
    type_in("Cyan & <b>\t")
    assert shown(section.details["steps"], "material") == steps
    assert "Cyan & <b>" in read_tables(document.path)["orders"].column("recipe")
    assert not document.plant.errors
    assert "Steps" in window.messages.text
    press("Ctrl+Z")
    assert read_tables(document.path) == before


def test_changing_one_line_of_a_type_offers_to_rename_the_type(window, document):
    editor = open_table(window, "lines").editor
    lines_of_f = shown(editor, "type").count("F")
    click_cell(editor, shown(editor, "type").index("F"), "type")
    type_in("Flex\n")
    assert "F" in document.plant.tables["compatibility"].columns
    choose(window, "Rename all to Flex")
    assert shown(editor, "type").count("Flex") == lines_of_f
    assert {"F", "Flex"} & set(document.plant.tables["compatibility"].columns) == {"Flex"}
    assert not document.plant.errors


def test_a_name_that_is_taken_is_marked_and_merges_nothing(window, document):
    before, editor = document.plant.tables, open_table(window, "materials").editor
    click_cell(editor, 1, "material")
    type_in("DEMI\n")
    assert "duplicate" in editor.model.problem(cell(editor, 1, "material")).cause
    assert document.plant.tables["steps"] == before["steps"]


def test_deleting_something_in_use_says_what_uses_it(window, document):
    editor = open_table(window, "materials").editor
    click_cell(editor, shown(editor, "material").index("RAW16"), "material")
    click(editor.buttons["delete"])
    assert window.messages.text.startswith("RAW16 is deleted, but is still used in Steps (")
    choose(window, "Show")
    steps = window.page("plant").section.details["steps"]
    assert steps.model.text(steps.view.currentIndex()) == "RAW16"
    press("Ctrl+Z")
    assert not document.plant.errors


def test_the_problems_list_jumps_to_a_cell_that_a_filter_hides(window, document):
    document.create(changed(document.plant, orders="recipe,batches\nC4,1\nM5,-2").tables)
    page, editor = window.page("plant"), open_table(window, "orders").editor
    click(editor.filter)
    type_in("C4")
    open_table(window, "vessels")
    assert page.problems.list.item(0).text().startswith("Orders, row 2, Batches: -2 is negative.")
    click_item(page.problems.list, page.problems.list.item(0))
    type_in("2\n")
    assert document.plant.tables["orders"].column("batches") == ["1", "2"]
    assert not document.plant.errors


def test_undo_keeps_the_view_where_it_is(window, document):
    editor = open_table(window, "steps").editor
    click_cell(editor, 200, "minutes")
    scrolled, before = editor.view.verticalScrollBar().value(), document.plant.tables
    press("Ctrl+-", "Ctrl+Z")
    assert document.plant.tables == before
    assert editor.view.verticalScrollBar().value() == scrolled > 0
    assert editor.view.currentIndex() == cell(editor, 200, "minutes")


def test_a_preset_fills_the_shifts(window, document):
    editor = open_table(window, "shifts").editor
    editor.presets.actions()[0].trigger()
    assert document.plant.tables["shifts"].column("until") == ["14:00", "22:00"]


def test_steps_pasted_under_a_recipe_belong_to_it(window, document):
    enter(window, "recipes", "New\t")
    steps = window.page("plant").section.details["steps"]
    QApplication.clipboard().setText("DEMI\t5\nMIX\t3\n")
    click_cell(steps, 0, "material")
    press("Esc", "Ctrl+V")
    assert document.plant.tables["steps"].rows[-2:] == (
        ("New", "1", "DEMI", "5"),
        ("New", "2", "MIX", "3"),
    )


def test_the_shifts_page_draws_the_week_as_it_is_typed(window):
    enter(window, "shifts", "Mon-Fri\t6\t14\n")
    preview = window.page("plant").section.preview
    assert preview.text.text() == "The plant is open 40 hours a week, in 5 stretches."
    assert (preview.sketch.isVisible(), len(preview.sketch.chart.bars)) == (True, 5)


def test_text_still_being_typed_is_saved_on_closing(window, document):
    path = document.path
    click_cell(open_table(window, "orders").editor, 0, "batches")
    type_in("17")
    window.close()
    assert read_tables(path)["orders"].column("batches")[0] == "17"


def test_a_tool_acts_after_what_is_being_typed_and_never_on_another_row(window, document):
    editor = open_table(window, "orders").editor
    rows = editor.table.rows
    click_cell(editor, 0, "batches")
    type_in("17")
    click(editor.buttons["delete"])
    type_in("\n")
    assert document.plant.tables["orders"].rows == rows[1:]


def test_a_setting_is_undone_while_the_form_has_the_focus(window, document):
    field = open_table(window, "settings").form.fields["operators"]
    click(field)
    press("Ctrl+A")
    type_in("5\t")
    assert read_tables(document.path).setting("operators") == "5"
    press("Ctrl+Z")
    assert field.text() == document.plant.tables.setting("operators") == "3"


def test_in_a_low_window_the_preview_takes_turns_with_its_table(window):
    window.resize(910, 470)
    section = open_table(window, "changeovers")
    assert (section.editor.isVisible(), section.preview.isVisible()) == (True, False)
    click(section.overview)
    assert (section.editor.isVisible(), section.preview.isVisible()) == (False, True)


def test_an_unknown_setting_can_be_removed(window, document):
    document.create(document.plant.tables.with_settings(operator="3"))
    click(open_table(window, "settings").tidy)
    assert document.plant.tables.setting("operator") == ""
    assert document.plant.tables.setting("operators") == "3"


@pytest.mark.parametrize("kind", KIND_NAMES)
def test_every_table_of_every_kind_shows_empty_and_filled(window, document, kind):
    window.files.new(kind)
    name = next(sample.name for sample in samples() if sample.kind == kind)
    for tables in (document.plant.tables, load(f"sample:{name}").tables):
        document.create(tables)
        for schema in (t for t in document.plant.kind.schema.tables if tables.uses(t.needs)):
            editor = open_table(window, schema.name).editor
            usual = [column.name for column in schema.columns if not column.extra]
            assert [header for header in editor.model.headers if header in usual] == usual
            assert len(editor.model.rows) >= len(tables.get(schema.name, schema.blank()).rows)
        assert document.history.undo_title is None  # looking changes nothing
