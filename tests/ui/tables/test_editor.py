import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QApplication

from ink_planner.ui.tables.editor import TableEditor
from tests.support import table
from tests.ui.hands import LEFT, cell, click, click_cell, press, shown, type_in

SHIFT = Qt.KeyboardModifier.ShiftModifier
CLEANINGS = "cleaning,minutes,cost\nrinse 10,20,5\nrinse 2,100,7.5\n=flush,3,1"


@pytest.fixture
def edit(qtbot, document):
    """Shows an editor on its own, with the names of `master-four`."""

    def edit(name, text=None):
        plant = document.plant
        rows = table(text) if text else plant.tables.get(name)
        editor = TableEditor(plant.kind.schema.table(name), rows, plant.tables)
        qtbot.addWidget(editor)
        editor.resize(900, 400)
        editor.show()
        editor.activateWindow()
        qtbot.waitUntil(editor.isActiveWindow)
        return editor

    return edit


def click_header(qtbot, editor, header):
    bar = editor.view.horizontalHeader()
    left = bar.sectionViewportPosition(editor.model.headers.index(header))
    qtbot.mouseClick(bar.viewport(), LEFT, pos=QPoint(left + 15, 8))


def test_rows_are_typed_in_one_go_and_read_as_people_write(edit):
    editor, heard = edit("cleanings", "cleaning,minutes,cost"), []
    editor.edited.connect(heard.append)
    click(editor.buttons["add"])
    type_in("rinse\t1,5 h\t12,50\nflush\t20\t3\n")
    assert editor.table.records() == [
        {"cleaning": "rinse", "minutes": "90", "cost": "12.50"},
        {"cleaning": "flush", "minutes": "20", "cost": "3"},
    ]
    assert heard[-1] == editor.table


def test_a_fault_shows_while_typing_and_is_kept_and_marked(edit):
    editor = edit("cleanings", CLEANINGS)
    click_cell(editor, 0, "cost")
    type_in("12x")
    assert QApplication.focusWidget().property("role") == "faulty"
    assert "not a number" in editor.hint.text()
    type_in("\n")
    assert editor.table.rows[0][2] == "12x"
    assert "not a number" in editor.model.problem(cell(editor, 0, "cost")).cause


def test_escape_leaves_a_cell_as_it_was(edit):
    editor = edit("cleanings", CLEANINGS)
    click_cell(editor, 0, "cost")
    type_in("99")
    press("Esc")
    assert editor.table == table(CLEANINGS)


def test_names_are_picked_from_a_list_by_mouse_or_keys(qtbot, edit):
    editor = edit("orders", "recipe,batches\nC4,1\nC4,2\nC4,3")
    recipes = editor.model.tables["recipes"].column("recipe")
    click_cell(editor, 0, "recipe")
    arrow = editor.view.visualRect(cell(editor, 0, "recipe")).topRight() + QPoint(-8, 8)
    qtbot.mouseClick(editor.view.viewport(), LEFT, pos=arrow)
    listed = QApplication.activePopupWidget()
    assert listed.model().rowCount() == len(recipes)
    third = listed.visualRect(listed.model().index(2, 0)).center()
    qtbot.mouseClick(listed.viewport(), LEFT, pos=third)
    click_cell(editor, 1, "recipe")
    press("F4", "Down", "Down", "Return")
    type_in("m5\t7\n")
    assert editor.table.rows == ((recipes[2], "1"), (recipes[1], "2"), ("M5", "7"))


def test_sorting_is_by_value_and_edits_reach_the_right_row(qtbot, edit):
    editor = edit("cleanings", CLEANINGS)
    click_header(qtbot, editor, "cleaning")
    assert shown(editor, "cleaning") == ["=flush", "rinse 2", "rinse 10"]
    click_header(qtbot, editor, "minutes")
    click_header(qtbot, editor, "minutes")
    assert shown(editor, "minutes") == ["100", "20", "3"]
    click_cell(editor, 0, "minutes")
    type_in("1\n")
    assert shown(editor, "minutes") == ["1", "20", "3"]  # the row does not jump away
    assert editor.table.column("minutes") == ["20", "1", "3"]


def test_a_filter_hides_rows_and_spares_them(edit):
    editor = edit("cleanings", CLEANINGS)
    click(editor.filter)
    type_in("RINSE")
    click_cell(editor, 0, "cost")
    press("Ctrl+A", "Del")
    assert editor.table.column("cleaning") == ["=flush"]


def test_rules_are_reordered_but_never_sorted(qtbot, edit):
    editor = edit("changeovers")
    first, second, third = editor.table.rows
    click_cell(editor, 2, "on")
    click(editor.buttons["up"])
    press("Ctrl+Up", "Ctrl+Up")
    assert editor.table.rows == (third, first, second)
    click_header(qtbot, editor, "on")
    assert editor.model.rows == [0, 1, 2]


def test_a_block_is_copied_for_excel_with_text_as_text_and_comes_back_exactly(edit):
    editor = edit("cleanings", CLEANINGS)
    click_cell(editor, 1, "cleaning")
    click_cell(editor, 2, "cost", SHIFT)
    press("Ctrl+C")
    assert QApplication.clipboard().text() == "rinse 2\t100\t7.5\n'=flush\t3\t1\n"
    press("Ctrl+End", "Home", "Ctrl+V")
    assert editor.table.rows[3:] == table(CLEANINGS).rows[1:]


def test_a_block_from_excel_adds_rows_and_goes_by_its_headings(edit):
    editor = edit("cleanings", CLEANINGS)
    QApplication.clipboard().setText(
        "Cost\tCleaning\tWaste kg\r\n€ 1,25\tsoak\t4\r\n2,5\tblow\t\r\n"
    )
    click_cell(editor, 2, "minutes")
    press("Ctrl+V")
    assert editor.table.rows[2:] == (("soak", "3", "1.25", "4"), ("blow", "", "2.5", ""))


def test_one_pasted_cell_fills_the_selection(edit):
    editor = edit("cleanings", CLEANINGS)
    QApplication.clipboard().setText("0:45\r\n")
    click_cell(editor, 0, "minutes")
    click_cell(editor, 2, "minutes", SHIFT)
    press("Ctrl+V")
    assert editor.table.column("minutes") == ["45"] * 3


def test_a_block_that_does_not_fit_is_refused_whole(edit):
    editor = edit("cleanings", CLEANINGS)
    QApplication.clipboard().setText("1\t2\t3\t4\n")
    click_cell(editor, 0, "cost")
    press("Ctrl+V")
    assert editor.table == table(CLEANINGS)
    assert "room for 3" in editor.hint.text()


def test_a_grid_lists_every_name_and_stores_only_what_is_ticked(edit):
    editor = edit("compatibility", "material")
    assert shown(editor, "material") == editor.model.tables["materials"].column("material")
    click_cell(editor, 2, "F")
    assert editor.table == table("material,F\nRAW03,x")
    press("Up", "Space", "Right")
    type_in("1,5\n")
    click_cell(editor, 2, "F")
    assert editor.table == table("material,F,G\nRAW03,,\nRAW01,x,1.5")


def test_a_pasted_grid_finds_its_rows_by_name(edit):
    editor = edit("compatibility", "material,A\nDEMI,x")
    QApplication.clipboard().setText("Material\tb\ta\nraw04\tX\t\nDEMI\t\t2\n")
    click_cell(editor, 5, "material")
    press("Ctrl+V")
    assert editor.table == table("material,A,B\nDEMI,2,\nRAW04,,x")


def test_a_column_of_the_users_own_is_shown_and_kept(edit):
    editor = edit("vessels", "vessel,Bought in\nMV1,1999")
    click_cell(editor, 0, "vessel")
    press("Ctrl+D")
    assert shown(editor, "Bought in") == ["1999", "1999"]
    assert shown(editor, "vessel") == ["MV1", "MV1 copy"]


def pasted(edit, name, text, header):
    """What a block makes of an empty table, and what the user is told."""
    editor = edit(name, header)
    editor.set_tables(editor.model.tables.with_settings(start="2026-12-21 06:00"))
    outcomes = []
    editor.proposed.connect(outcomes.append)
    QApplication.clipboard().setText(text)
    click_cell(editor, 0, header.partition(",")[0])
    press("Esc", "Ctrl+V")
    return ["|".join(filter(None, row)) for row in editor.table.rows], outcomes[-1].notice


ORDERS, SHIFTS = "recipe,batches,order,release,due", "day,from,until"


@pytest.mark.parametrize(
    ("name", "header", "text", "rows"),
    [
        ("orders", ORDERS, "Aantal\tArtikel\tLeverdatum\n2\tC4\t23-12\n", ["C4|2|2026-12-23"]),
        ("orders", ORDERS, "Item\tQty\tUnit\nC4\t12\tPAL\n", ["C4|12 PAL"]),
        ("orders", "recipe,batches,Unit", "recipe\tbatches\tUnit\nC4\t9\tt\n", ["C4|9000"]),
        ("orders", ORDERS, "C4\t1200\tkg\n", ["C4|1200 kg"]),
        ("orders", ORDERS, "C4\t1\tA\t\t22-12-2026\t14:00\n", ["C4|1|A|2026-12-22 14:00"]),
        ("orders", ORDERS, "-----\n|Material|Quantity|\n-----\n|C4 | 2 |\n", ["C4|2"]),
        ("cleanings", "cleaning,minutes", "Cleaning\tTime (h)\nCIP\t1,5\n", ["CIP|90"]),
        (
            "shifts",
            SHIFTS,
            "Mon\t22:00-06:00\n24-26 Dec\t\n",
            ["Mon|22:00|06:00", "2026-12-24 to 2026-12-26"],
        ),
        (
            "changeovers",
            "on,from,to,cleaning",
            "from/to\tC4\tM4\nC4\t\twater rinse\n",
            ["vessel|C4|M4|water rinse"],
        ),
    ],
)
def test_a_pasted_block_is_read_as_a_file_is(edit, name, header, text, rows):
    assert pasted(edit, name, text, header) == (rows, "")


@pytest.mark.parametrize(
    ("text", "row", "words"),
    [
        ("recipe\tbatches\tCustomer\nC4\t2\tSmit\n", "C4|2", 'no such column: "Customer"'),
        ("C4\t2\t\t\tMon 22-12-2026\n", "C4|2|2026-12-22", "a Tuesday"),
        ("00C4\t2\n", "C4|2", "leading zeros"),
    ],
)
def test_doubts_about_a_pasted_block_are_told(edit, text, row, words):
    rows, notice = pasted(edit, "orders", text, ORDERS)
    assert (rows, words in notice) == ([row], True)
