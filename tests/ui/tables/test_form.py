import pytest
from PySide6.QtWidgets import QApplication, QPushButton, QTableView

from ink_planner.core.problems import Problem
from ink_planner.core.schema import Cell, Column
from ink_planner.ui.tables.form import Form
from tests.ui.hands import LEFT, click, press, type_in

COLUMNS = (
    Column("recipe", Cell.NAME, "What to make.", True, refers=("recipes.recipe",)),
    Column("wait", Cell.DURATION, "How long."),
    Column("due", Cell.MOMENT, "When."),
    Column("vessels", Cell.NAMES, "Where.", refers=("vessels.vessel",)),
    Column("scrap", Cell.YES_NO, "Whether.", default="yes"),
)


@pytest.fixture
def form(qtbot, document):
    form = Form(COLUMNS, document.plant.tables, {"due": "2025-03-31 14:00", "vessels": ["MV2"]})
    qtbot.addWidget(form)
    form.show()
    form.activateWindow()
    qtbot.waitUntil(form.isActiveWindow)
    return form


def test_values_are_plain_text_also_while_still_being_typed(form):
    heard = []
    form.edited.connect(lambda *edit: heard.append(edit))
    click(form.fields["recipe"])
    type_in("c4\t2 h")
    assert heard == [("recipe", "C4")]
    assert list(form.values().values()) == ["C4", "120", "2025-03-31 14:00", "MV2", ""]


def test_a_box_starts_at_its_default(form):
    assert form.fields["scrap"].isChecked()
    form.fields["scrap"].setFocus()
    press("Space")
    assert form.values()["scrap"] == "no"


def test_a_moment_is_picked_from_a_calendar(form):
    click(form.fields["due"])
    press("F4")
    calendar = QApplication.activePopupWidget()
    days = calendar.findChild(QTableView, "qt_calendar_calendarview")
    days.parent().setSelectedDate(days.parent().selectedDate().addDays(2))
    click(calendar.findChild(QPushButton))
    assert form.values()["due"] == "2025-04-02 14:00"


def test_names_are_ticked_in_a_list(qtbot, form):
    click(form.fields["vessels"])
    press("Alt+Down")
    menu = QApplication.activePopupWidget()
    assert [entry.isChecked() for entry in menu.actions()] == [False, True]
    qtbot.mouseClick(menu, LEFT, pos=menu.actionGeometry(menu.actions()[0]).center())
    assert form.values()["vessels"] == "MV2, MV1"


def test_a_problem_takes_the_place_of_its_fields_help(form):
    elsewhere = Problem("Not of a field.")
    assert form.show_problems([*form.problems(), elsewhere]) == [elsewhere]
    assert form.notes["recipe"].text() == "No value is given. Fill it in."
    form.show_problems([])
    assert form.notes["recipe"].text() == "What to make."
