"""The second screen."""

import sqlite3
import subprocess
import sys
from pathlib import Path

import pytest

from ink_planner.cli import main
from ink_planner.files.store import snapshot
from ink_planner.ui.document import Document
from ink_planner.ui.watch import WatchWindow
from ink_planner.ui.window import Window
from tests.ui.hands import choose

LAUNCH = """
import sys
from ink_planner.cli import main
from ink_planner.ui.watch import WatchWindow

draw = WatchWindow._draw

def tell_and_close(window):
    draw(window)
    print(window.isFullScreen(), *sorted(window.gantt.index.batches))
    window.close()

WatchWindow._draw = tell_and_close
sys.exit(main())
"""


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


@pytest.mark.parametrize("flag_first", [False, True])
def test_the_command_shows_a_file_that_is_open_elsewhere_until_it_is_closed(shift, flag_first):
    path = shift.document.path
    before, words = files_in(path.parent.parent), [path, "--watch"]
    done = subprocess.run(
        [sys.executable, "-c", LAUNCH, *(words[::-1] if flag_first else words)],
        capture_output=True,
        text=True,
        cwd=Path(__file__).parents[3],
        timeout=300,
    )
    assert (done.returncode, done.stdout) == (0, "True BLUE-1 BLUE-2 RED-1 RED-2\n"), done.stderr
    assert files_in(path.parent.parent) == before


def test_a_second_window_on_the_file_gives_way_to_watching_it(shift, qtbot):
    second = Window(Document())
    qtbot.addWidget(second)
    second.show()
    second.files.open_first(str(shift.document.path))
    choose(second, "Watch it")
    qtbot.addWidget(screen := second.watching)
    shift.wait(lambda: "RED-1" in screen.gantt.index.batches)
    assert screen.isFullScreen() and not second.isVisible()


def test_only_a_file_of_our_own_can_be_watched(tmp_path, capsys):
    assert main(["sample:ink-today", "--watch"]) == 2
    assert "cannot be watched" in capsys.readouterr().err
    assert main([str(tmp_path / "none.inkplan"), "--watch"]) == 2
    assert "none.inkplan cannot be read" in capsys.readouterr().err
    assert not (tmp_path / "none.inkplan").exists()
