import shutil
import sqlite3
from contextlib import closing, contextmanager

import pytest
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDropEvent
from PySide6.QtWidgets import QFileDialog, QMessageBox

from ink_planner.api.plants import samples
from ink_planner.core.folders import data_folder, shipped
from ink_planner.files.store import database, read_plan, read_tables, write_plant
from ink_planner.ui.document import Document
from ink_planner.ui.shell.files import recent_files
from ink_planner.ui.window import Window
from tests.ui.hands import LEFT, choose, click, press


@pytest.fixture
def start(qtbot, qapp):
    """Starts another window, as the application does."""

    def start(source=None):
        window = Window(Document())
        qtbot.addWidget(window)
        window.show()
        window.files.open_first(source)
        return window

    return start


def edit(document, name):
    document.commit("Edit", tables=document.plant.tables.with_settings(name=name))


def answer(monkeypatch, dialog, path):
    monkeypatch.setattr(QFileDialog, dialog, lambda *_: (str(path), ""))


@contextmanager
def disk_full(monkeypatch):
    def fail(*_):
        fault = sqlite3.OperationalError("database or disk is full")
        fault.sqlite_errorcode = sqlite3.SQLITE_FULL
        raise fault

    with monkeypatch.context() as patch:
        patch.setattr(database, "_write_tables", fail)
        yield


def test_the_first_start_offers_a_sample_which_opens_in_the_data_folder(qtbot, start):
    window = start()
    assert window.current_page == "welcome"
    assert not window.header.tabs["plan"].isEnabled()
    welcome = window.page("welcome")
    assert welcome.samples.currentItem().data(Qt.ItemDataRole.UserRole) == "sample:ink-works"
    with qtbot.waitSignal(window.document.opened, timeout=60_000):
        click(welcome.open_sample)
    assert window.current_page == "plan"
    assert window.document.path.is_relative_to(data_folder().resolve())


def test_new_offers_an_empty_plant_of_any_kind(window, document):
    press("Ctrl+N")
    click(window.page("welcome").empty["bakery"])
    assert read_tables(document.path).setting("kind") == "bakery"
    assert window.current_page == "plant"


def test_it_opens_on_the_last_plant_and_plan(window, planned, start):
    plan, path = planned.plan, planned.path
    window.close()
    again = start().document
    assert (again.path, again.plan) == (path, plan)


def test_a_folder_is_read_into_a_new_file_and_left_alone(qtbot, start, tmp_path):
    folder = shutil.copytree(shipped("resources") / "samples" / "master-four", tmp_path / "csv")
    before, window = sorted(folder.iterdir()), start(str(folder))
    qtbot.waitUntil(lambda: window.document.is_open, timeout=60_000)
    assert read_tables(window.document.path)["vessels"].column("vessel") == ["MV1", "MV2"]
    assert sorted(folder.iterdir()) == before


def test_a_source_with_an_ambiguous_date_is_asked_about_before_it_opens(qtbot, start, tmp_path):
    folder = shutil.copytree(shipped("resources") / "samples" / "master-four", tmp_path / "csv")
    (folder / "orders.csv").write_text("recipe,batches,due\nC4,1,03/04/2025 06:00\n", "utf-8")
    window = start(str(folder))
    qtbot.waitUntil(lambda: window.importer.dialog is not None, timeout=60_000)
    assert not window.document.is_open


def test_a_source_that_cannot_be_read_gives_the_reason_and_the_first_page(qtbot, start):
    window = start("sample:master-for")
    qtbot.waitUntil(lambda: window.current_page == "welcome", timeout=60_000)
    assert "master-four" in window.messages.text


def test_save_as_takes_all_along_and_later_edits_go_there(window, planned, tmp_path, monkeypatch):
    first, second = planned.path, tmp_path.resolve() / "Week 12.inkplan"
    answer(monkeypatch, "getSaveFileName", tmp_path / "Week 12")
    press("Ctrl+Shift+S")
    edit(planned, "Later")
    assert read_plan(second) == planned.plan
    assert read_tables(second).setting("name") == "Later" != read_tables(first).setting("name")
    assert recent_files() == [second, first]
    assert window.windowTitle() == "Week 12.inkplan - Ink Planner"
    answer(monkeypatch, "getOpenFileName", first)
    press("Ctrl+O")
    assert planned.path == first


def test_a_dropped_file_opens(window, document, tmp_path):
    write_plant(tmp_path / "a.inkplan", document.plant.tables.with_settings(name="Dropped"))
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(str(tmp_path / "a.inkplan"))])
    none = Qt.KeyboardModifier.NoModifier
    window.dropEvent(QDropEvent(QPointF(), Qt.DropAction.CopyAction, data, LEFT, none))
    assert document.plant.name == "Dropped"


def test_a_damaged_file_is_offered_its_backup(window, document, start):
    edit(document, "Backed up")
    path = document.path
    window.close()
    path.write_bytes(path.read_bytes()[:5000])
    again = start()
    assert "is damaged" in again.messages.text
    choose(again, "Restore the backup")
    assert (again.document.path, again.document.plant.name) == (path, "Backed up")


def test_a_newer_file_is_refused_and_the_plant_stays_open(window, document, tmp_path):
    path, newer = document.path, tmp_path / "newer.inkplan"
    write_plant(newer, document.plant.tables)
    with closing(sqlite3.connect(newer)) as connection:
        connection.execute("PRAGMA user_version = 99")
    window.files.open(str(newer))
    assert "newer version" in window.messages.text
    assert document.path == path


def test_a_second_window_offers_to_watch(window, document, start, qtbot):
    second = start(str(document.path))
    choose(second, "Watch it")
    qtbot.addWidget(second.watching)
    qtbot.waitUntil(lambda: second.watching.name.text() == document.plant.name)
    assert second.watching.isFullScreen() and not second.isVisible()


def test_the_first_screen_offers_one_sample_of_each_kind_and_the_rest_under_more(start, qtbot):
    fresh = start()
    welcome = fresh.page("welcome")
    items = map(welcome.samples.item, range(welcome.samples.count()))
    titles = [item.data(Qt.ItemDataRole.AccessibleTextRole) for item in items]
    assert titles == ["Ink plant", "Bakery", "Feed mill", "Ice cream plant"]
    more = [entry for entry in welcome.more.menu().actions() if entry.text()]
    assert len(more) == len(samples()) - 4
    next(entry for entry in more if entry.text().startswith("Four batches")).trigger()
    qtbot.waitUntil(lambda: fresh.document.plant.name == "Master plant, four batches")


def test_a_second_window_works_in_a_copy(window, document, start):
    second = start(str(document.path))
    assert "open in another window" in second.messages.text
    edit(second.document, "Second")
    edit(document, "First")
    assert read_tables(document.path).setting("name") == "First"
    assert read_tables(second.document.path).setting("name") == "Second"


def test_work_on_a_read_only_file_goes_to_a_copy(window, document, monkeypatch):
    path, connect = document.path, database.connect
    monkeypatch.setattr(
        database, "connect", lambda file, mode="rw": connect(file, "ro" if file == path else mode)
    )
    path.chmod(0o444)  # Windows is asked why a write failed; root on Linux could still write
    edit(document, "Kept")
    path.chmod(0o644)
    assert "read-only" in window.messages.text
    assert read_tables(document.path).setting("name") == "Kept" != read_tables(path).setting("name")
    assert document.history.undo_title == "Edit"


def test_a_full_disk_keeps_the_work_until_it_can_be_saved(window, document, monkeypatch):
    path = document.path
    monkeypatch.setattr(QMessageBox, "warning", lambda *_: QMessageBox.StandardButton.Cancel)
    with disk_full(monkeypatch):
        edit(document, "Kept")
        assert "the disk is full" in window.messages.text
        assert window.header.status.text() == "Not saved"
        assert not window.close()
        window.files.new("bakery")
        assert document.plant.name == "Kept"
    choose(window, "Try now")
    assert read_tables(path).setting("name") == "Kept"
    assert window.header.status.text() == "Saved"
    assert [file.name for file in path.parent.glob("*copy*")] == []
