"""A plant's file that another program holds, and work that has to go to a copy."""

import sqlite3
import sys
from contextlib import closing, contextmanager

import pytest

from ink_planner.files.store import read_tables, write_plant
from ink_planner.files.store.plant_file import PlantFile, plants_folder
from ink_planner.ui import autosave
from tests.ui.hands import choose, press


@contextmanager
def read_by_sqlite(path):
    with closing(sqlite3.connect(path)) as reader:
        reader.execute("BEGIN")
        reader.execute("SELECT * FROM file").fetchall()
        yield


@contextmanager
def read_by_a_backup(path, sharing=1):
    """As Windows programs do: others may read meanwhile (1), or not even that (0)."""
    import _winapi

    handle = _winapi.CreateFile(str(path), _winapi.GENERIC_READ, sharing, 0, 3, 0, 0)
    try:
        yield
    finally:
        _winapi.CloseHandle(handle)


HOLDERS = [read_by_sqlite]
if sys.platform == "win32":
    HOLDERS += [read_by_a_backup, lambda path: read_by_a_backup(path, 0)]


@pytest.fixture(params=HOLDERS)
def held(request):
    return request.param


@pytest.fixture
def shared(window, document, tmp_path):
    document.autosave.save_as(tmp_path / "Shared.inkplan")
    return document.path


@pytest.fixture
def moved(document, shared, monkeypatch):
    """The work is in a copy, and the shared file is free again."""
    monkeypatch.setattr(autosave, "PATIENCE_SECONDS", 0)
    with read_by_sqlite(shared):
        rename(document, "Mine")
    assert document.path != shared
    return document.path


def rename(document, name):
    document.commit("Edit", tables=document.plant.tables.with_settings(name=name))


def name_in(path):
    return read_tables(path).setting("name")


def test_a_file_that_is_held_for_a_moment_gets_every_edit(qtbot, window, document, shared, held):
    with held(shared):
        rename(document, "First")
        qtbot.wait(200)
        rename(document, "Second")
        assert window.header.status.text() == "Saving…"
    qtbot.waitUntil(lambda: window.header.status.text() == "Saved")
    assert (document.path, name_in(shared), window.messages.text) == (shared, "Second", "")
    assert not list(plants_folder().glob("*copy*"))


def test_a_file_that_stays_held_is_left_for_a_copy_with_a_way_back(
    qtbot, window, document, shared, held, monkeypatch
):
    monkeypatch.setattr(autosave, "PATIENCE_SECONDS", 0.15)
    with held(shared):
        rename(document, "First")
        qtbot.waitUntil(lambda: window.header.status.text() == "Saved in a copy")
        assert "another program" in window.messages.text and "read-only" not in window.messages.text
        rename(document, "Second")
        assert name_in(document.path) == "Second"
    choose(window, "Save it there again")
    assert (document.path, name_in(shared)) == (shared, "Second")
    assert window.header.status.text() == "Saved"
    assert not list(plants_folder().glob("*copy*"))
    document.undo()
    assert name_in(shared) == "First"


def test_closing_saves_what_was_waiting(window, document, shared, held):
    with held(shared):
        rename(document, "Last")
    assert window.close()
    assert name_in(shared) == "Last"


def test_work_that_moves_on_closing_keeps_the_window_open_once(
    window, document, shared, monkeypatch
):
    monkeypatch.setattr(autosave, "WAIT_SECONDS", 0)
    with read_by_sqlite(shared):
        rename(document, "Last")
        assert not window.close()
    assert name_in(document.path) == "Last" and "in a copy" in window.messages.text
    assert window.close()


def test_a_dismissed_message_comes_back_with_ctrl_s(window, moved):
    window.messages.clear()
    assert window.header.status.text() == "Saved in a copy"
    press("Ctrl+S")
    assert "Shared.inkplan could not be saved" in window.messages.text


def test_whichever_file_is_opened_later_it_is_still_said(window, document, shared, moved):
    window.files.open(shared)
    assert "Shared.inkplan lacks work" in window.messages.text
    choose(window, "Open the copy")
    assert window.header.status.text() == "Saved in a copy"
    choose(window, "Save it there again")
    assert name_in(shared) == "Mine"


def test_going_back_never_loses_what_another_saved_meanwhile(window, document, shared, moved):
    write_plant(shared, document.plant.tables.with_settings(name="Theirs"))
    choose(window, "Save it there again")
    assert (document.path, name_in(shared)) == (moved, "Theirs")
    choose(window, "Replace it with my work")
    assert (name_in(shared), name_in(shared.with_stem("Shared (2)"))) == ("Mine", "Theirs")
    assert "Shared (2).inkplan" in window.messages.text


def test_going_back_waits_for_another_window(window, document, shared, moved):
    other = PlantFile.open(shared)
    choose(window, "Save it there again")
    assert "open in another window" in window.messages.text and document.path == moved
    other.release()
    choose(window, "Try again")
    assert name_in(shared) == "Mine"


def test_an_original_that_is_gone_is_written_anew(window, shared, moved):
    shared.unlink()
    choose(window, "Save it there again")
    assert name_in(shared) == "Mine"


def test_staying_in_the_copy_ends_the_matter(window, shared, moved):
    choose(window, "Stay in the copy")
    for path in (shared, moved):
        window.files.open(path)
        assert (window.header.status.text(), window.messages.text) == ("Saved", "")
