from pathlib import Path

import pytest
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QApplication, QFileDialog

from ink_planner import convert, load
from ink_planner.files.store import read_tables
from tests.support import sample

LEFT = Qt.MouseButton.LeftButton


class Operator:
    """Works the window with the mouse."""

    def __init__(self, qtbot, window, monkeypatch, folder):
        self.qtbot, self.window, self.monkeypatch, self.folder = qtbot, window, monkeypatch, folder

    @property
    def dialog(self):
        """The import dialog, once it has read its file."""
        self.qtbot.waitUntil(
            lambda: self.window.importer.dialog.proposal is not None, timeout=60_000
        )
        return self.window.importer.dialog

    def file(self, text, name="week.csv"):
        (self.folder / name).write_text(text, "utf-8")
        return self.folder / name

    def drop(self, path):
        data = QMimeData()
        data.setUrls([QUrl.fromLocalFile(str(path))])
        how = (QPointF(300, 300), Qt.DropAction.CopyAction, data, LEFT, Qt.KeyboardModifier(0))
        for event in (QDragEnterEvent(*how), QDropEvent(*how)):
            QApplication.sendEvent(self.window, event)
        return self.dialog

    def menu(self, text, path):
        for name in ("getOpenFileName", "getSaveFileName"):
            self.monkeypatch.setattr(QFileDialog, name, lambda *_: (str(path), ""))
        self.monkeypatch.setattr(QFileDialog, "getExistingDirectory", lambda *_: str(path))
        orders, data = self.window.importer.menu_actions()["File"]
        assert orders in self.window.menus.menus["File"].actions()
        entries = (orders, *data.menu().actions())
        next(entry for entry in entries if text in entry.text().replace("&", "")).trigger()

    def choose(self, key, text):
        box = self.dialog.choices.boxes[key]
        index = box.model().index(box.findText(text, Qt.MatchFlag.MatchContains), 0)
        assert index.isValid()
        box.showPopup()
        box.view().setCurrentIndex(index)
        self.qtbot.keyClick(box.view(), Qt.Key.Key_Return)
        return self.dialog

    def click(self, name):
        self.qtbot.mouseClick(getattr(self.dialog, name), LEFT)

    def hears(self, text):
        self.qtbot.waitUntil(lambda: text in self.window.messages.text, timeout=60_000)


@pytest.fixture
def operator(qtbot, window, document, monkeypatch, tmp_path):
    settings = {"start": "2025-01-06 06:00", "late_cost_per_hour": 10}
    document.create(sample("master-four", settings, orders="recipe,batches\nC4,1\nM4,1").tables)
    return Operator(qtbot, window, monkeypatch, tmp_path)


def changes(dialog):
    tables = map(dialog.changes.topLevelItem, range(dialog.changes.topLevelItemCount()))
    return {t.text(0): [t.child(n).text(0) for n in range(t.childCount())] for t in tables}


def problems(dialog):
    return [dialog.problems.item(n).text() for n in range(dialog.problems.count())]


def orders(document):
    return [(row["recipe"], row["batches"]) for row in document.plant.tables["orders"].records()]


def test_dropped_orders_are_previewed_and_are_one_undo_step(operator, document):
    before = document.plant.tables
    dialog = operator.drop(operator.file("Recipe;Batches\nc4;3\nK4;2\nTotal;5"))
    assert changes(dialog) == {
        "Orders: 1 added, 1 changed, 1 removed": [
            "C4: batches 1 → 3",
            "K4: batches 2",
            "M4: batches 1",
        ]
    }
    assert document.plant.tables == before
    operator.click("apply")
    assert orders(document) == [("C4", "3"), ("K4", "2")]
    assert read_tables(document.path) == document.plant.tables
    operator.qtbot.mouseClick(operator.window.messages.banners[""].buttons["Undo"], LEFT)
    assert (document.plant.tables, document.history.undo_title) == (before, None)


def test_cancel_changes_nothing(operator, document):
    operator.drop(operator.file("recipe,batches\nK4,2"))
    operator.click("cancel")
    assert (operator.window.importer.dialog, document.history.undo_title) == (None, None)


def test_orders_can_be_added_and_problems_give_the_row_in_the_file(operator, document):
    operator.menu("Import orders", operator.file("Week 2\n\nrecipe,batches\nK4,#N/A\nK44,1"))
    found = problems(operator.choose("add", "Keep them"))
    assert [text.partition(":")[0] for text in found] == [
        "orders, row 4, batches",
        "orders, row 5, recipe",
    ]
    operator.click("apply")
    assert [recipe for recipe, _ in orders(document)] == ["C4", "M4", "K4", "K44"]
    assert len(document.plant.errors) == 2


def test_ambiguous_dates_and_numbers_are_asked_about(operator, document):
    dialog = operator.drop(operator.file("recipe;batches;due;priority\nC4;1;01/02/2025;1,250"))
    assert not dialog.apply.isEnabled()
    assert not operator.choose("dates", "2 January 2025").apply.isEnabled()
    assert problems(operator.choose("decimal", "decimal comma")) == []
    operator.click("apply")
    (row,) = document.plant.parsed.rows["orders"]
    assert (str(row["due"]), row["priority"]) == ("2025-01-03 00:00:00", 1.25)


def test_a_column_mapping_is_remembered(operator, document):
    dialog = operator.drop(operator.file("Artikel;Pallets;Charges\nK4;9;2"))
    assert dialog.choices.boxes["column recipe"].currentText().startswith("Artikel")
    assert (dialog.apply.isEnabled(), dialog.status.text()) == (
        False,
        "Choose which column holds batches.",
    )
    operator.choose("column batches", "Charges")
    operator.click("apply")
    assert orders(document) == [("K4", "2")]

    operator.drop(operator.file("CHARGES;Klant;Artikel\n4;Smit;C4", "next week.csv"))
    operator.click("apply")
    assert orders(document) == [("C4", "4")]

    operator.drop(operator.file("recipe,batches\nM4,5"))
    operator.click("apply")
    assert orders(document) == [("M4", "5")]


def test_an_order_systems_priorities_are_asked_about(operator, document):
    dialog = operator.drop(operator.file("Item;Qty;Prio\nC4;1;1\nM4;1;3"))
    assert (dialog.apply.isEnabled(), "more urgent" in dialog.status.text()) == (False, True)
    assert problems(operator.choose("priority", "1 before 3")) == []
    operator.click("apply")
    assert document.plant.tables["orders"].column("priority") == ["3", "1"]


def test_a_chosen_column_keeps_the_unit_in_its_heading(operator, document):
    operator.drop(operator.file("cleaning,cost,Takes (h)\nwater rinse,5,1.5", "cleanings.csv"))
    operator.choose("column minutes", "Takes")
    operator.click("apply")
    assert document.plant.tables["cleanings"].column("minutes") == ["90"]


def test_a_column_of_known_names_is_suggested(operator, document):
    operator.drop(operator.file("Item,Ink,Qty\n10,K4,2"))
    operator.click("apply")
    assert orders(document) == [("K4", "2")]


def test_a_known_heading_can_stand_for_another_column(operator, document):
    operator.drop(operator.file("order,batches,recipe\nK4,2,standard"))
    operator.choose("column recipe", "order")
    operator.click("apply")
    assert document.plant.tables["orders"].records() == [
        {"recipe": "K4", "batches": "2", "recipe (not used)": "standard"}
    ]


def test_a_workbook_is_taken_whole_or_for_its_orders_only(operator, document, tmp_path):
    convert("sample:master-peak", path := tmp_path / "peak.xlsx")
    assert changes(operator.drop(path))["Vessels: 1 added"] == ["MV3"]
    assert len(changes(operator.choose("take", "Only orders"))) == 1
    operator.choose("take", "The whole plant")
    operator.click("apply")
    assert document.plant == load("sample:master-peak")
    assert not operator.drop(path).apply.isEnabled()


def test_a_file_named_after_a_table_is_that_table(operator, document):
    operator.drop(operator.file("unit,from\nmv1,60", "Downtime.csv"))
    operator.click("apply")
    assert document.plant.tables["downtime"].rows == (("MV1", "60"),)


def test_another_kind_opens_as_a_new_plant(operator, document, tmp_path):
    old_path, old_tables = document.path, document.plant.tables
    convert("sample:feed-mill-toy1", tmp_path / "mill")
    operator.menu("Import a folder", tmp_path / "mill")
    assert operator.dialog.apply.text() == "Open as a new plant"
    operator.click("apply")
    assert (document.plant.kind.schema.kind, read_tables(old_path)) == ("feed-mill", old_tables)


def test_opening_a_plant_asks_what_its_files_leave_open(operator, document, tmp_path):
    convert(document.plant, tmp_path / "plant")
    operator.file("recipe,batches,due\nK4,1,01/02/2025", "plant/orders.csv")
    document.close()
    operator.window.files.open(str(tmp_path / "plant"))
    operator.qtbot.waitUntil(lambda: operator.window.importer.dialog is not None, timeout=60_000)
    operator.choose("dates", "1 February")
    operator.click("apply")
    assert document.plant.tables["orders"].column("due") == ["2025-02-01"]


def test_the_preview_follows_the_file_and_the_plant(operator, document):
    dialog = operator.drop(operator.file('recipe,batches\n"C4,1\nM4,1'))
    assert ("quotation mark" in problems(dialog)[0], dialog.apply.isEnabled()) == (True, False)
    operator.file("recipe,batches\nK4,7")
    operator.click("again")
    document.commit("Rename", tables=document.plant.tables.with_settings(name="Meanwhile"))
    operator.click("apply")
    assert (document.plant.name, orders(document)) == ("Meanwhile", [("K4", "7")])


def test_opening_another_plant_ends_the_import(operator, document):
    operator.drop(operator.file("recipe,batches\nK4,7"))
    document.create(sample("master-all").tables)
    assert operator.window.importer.dialog is None


def test_export_and_template(operator, document, tmp_path):
    operator.menu("Export as a workbook", tmp_path / "mine")
    operator.hears("mine.xlsx")
    assert load(tmp_path / "mine.xlsx") == document.plant
    operator.menu("Export as CSV", tmp_path)
    operator.hears(document.plant.name)
    assert load(tmp_path / document.plant.name) == document.plant
    operator.menu("blank template", tmp_path / "blank.xlsx")
    operator.hears("blank.xlsx")
    assert load(tmp_path / "blank.xlsx").tables["recipes"].rows == ()


def test_a_workbook_that_is_open_elsewhere_gets_another_name(operator, document, monkeypatch):
    path, replace = operator.file("held by Excel", "mine.xlsx"), Path.replace

    def as_on_windows(source, target):
        if Path(target).name == path.name:
            raise PermissionError
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", as_on_windows)
    operator.menu("Export as a workbook", path)
    operator.hears("is open in another program")
    buttons = operator.window.messages.banners[""].buttons
    operator.qtbot.mouseClick(buttons["Save as mine (2).xlsx"], LEFT)
    operator.hears("Saved as")
    assert load(path.with_name("mine (2).xlsx")) == document.plant
