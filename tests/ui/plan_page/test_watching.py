"""The second screen."""

import sqlite3

from ink_planner.cli import main
from ink_planner.files.store import snapshot
from ink_planner.ui.watch import WatchWindow


def files_in(folder):
    return {path: path.read_bytes() for path in folder.rglob("*.*") if path.suffix != ".lock"}


def test_it_follows_the_file_and_the_clock_and_writes_nothing(shift, qtbot):
    path = shift.document.path
    before = files_in(path.parent.parent)
    screen = WatchWindow(path)
    qtbot.addWidget(screen)
    screen.desk.wall_clock = lambda: shift.page.desk.wall_clock()
    screen.show()
    shift.wait(lambda: screen.now.cards)
    assert files_in(path.parent.parent) == before
    assert not screen.now.cards["V1"].button.isVisible()

    shift.set_clock(7)
    shift.page.orders.now.cards["V1"].button.click()
    shift.settle()
    shift.wait(lambda: screen.gantt.index.batches["RED-1"].start == 7)
    shift.set_clock(200)
    screen.look()
    assert screen.clock.text() == "Mon 11 Jan 09:20" and screen.gantt.period == (80, 800)

    shift.document.close()
    path.rename(aside := path.with_suffix(".aside"))
    shift.wait(lambda: "may be out of date" in screen.status.text())
    assert "RED-1" in screen.gantt.index.batches
    aside.rename(path)
    shift.wait(lambda: "Read-only" in screen.status.text())


def test_a_save_in_the_middle_of_reading_goes_through_and_is_not_read_by_half(
    document, monkeypatch
):
    path, read_bytes = document.path, type(document.path).read_bytes

    def save_meanwhile(file):
        copied = read_bytes(file)
        document.commit("Rename", tables=document.plant.tables.with_settings(name="New"))
        return copied

    with monkeypatch.context() as patch:
        patch.setattr(type(path), "read_bytes", save_meanwhile)
        assert snapshot.read_if_changed(path, None) is None
    assert document.path == path and not document.autosave.fault
    stamp, contents = snapshot.read_if_changed(path, None)
    assert contents.tables.setting("name") == "New"
    assert snapshot.read_if_changed(path, stamp) is None


def test_it_reads_under_an_exclusive_lock_but_not_an_unfinished_save(document):
    writer = sqlite3.connect(document.path, isolation_level=None)
    writer.execute("BEGIN EXCLUSIVE")
    assert snapshot.read_if_changed(document.path, None)
    writer.execute("DELETE FROM tables")
    assert snapshot.read_if_changed(document.path, None) is None
    writer.close()


def test_only_a_file_of_our_own_can_be_watched(tmp_path, capsys):
    assert main(["sample:ink-today", "--watch"]) == 2
    assert "cannot be watched" in capsys.readouterr().err
    assert main([str(tmp_path / "none.inkplan"), "--watch"]) == 2
    assert "none.inkplan cannot be read" in capsys.readouterr().err
    assert not (tmp_path / "none.inkplan").exists()
