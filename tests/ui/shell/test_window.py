import logging
import subprocess
import sys
import threading
from pathlib import Path

import pytest
from PySide6.QtCore import QUrl
from PySide6.QtGui import QImage, QPalette, QTextDocument
from PySide6.QtWidgets import QApplication

from ink_planner.core.folders import data_folder
from ink_planner.files.store import read_tables, write_plant
from ink_planner.ui import theme
from ink_planner.ui.plant_page import PlantPage
from ink_planner.ui.preferences import recall, remember
from ink_planner.ui.shell import help as help_module
from ink_planner.ui.shell.help import HelpWindow, Manual
from ink_planner.ui.shell.preparation import Preparation
from ink_planner.ui.shell.unexpected import ErrorReporter, log_path
from ink_planner.ui.widgets import action
from tests.support import sample
from tests.ui.hands import press

ROOT = Path(__file__).parents[3]
CLOSING_IN_A_SEARCH = """
import sys
from ink_planner.api.planning import solve
from ink_planner.ui import app
from ink_planner.ui.worker import Worker

def start_and_search(source, start=app.start):
    window = start(source)
    print(sorted({"numba", "ortools", "pandas", "openpyxl"} & set(sys.modules)), flush=True)
    plant, worker = window.document.plant, Worker(window)
    worker.interim.connect(window.close)
    worker.finished.connect(lambda: window.document.is_open and app.QApplication.exit(3))
    worker.start(lambda job: solve(plant, seconds=600, stop=job.stop, on_plan=job.interim))
    return window

app.start = start_and_search
sys.exit(app.run(sys.argv[1]))
"""


def test_the_application_starts_light_and_closes_cleanly_during_a_search(tmp_path):
    path, tables = tmp_path / "week.inkplan", sample("grown-week").tables
    write_plant(path, tables)
    command = [sys.executable, "-c", CLOSING_IN_A_SEARCH, str(path)]
    ended = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, timeout=500)
    assert (ended.returncode, ended.stdout.strip()) == (0, "[]")
    assert "Traceback" not in ended.stderr
    assert read_tables(path) == tables
    assert list(tmp_path.iterdir()) == [path]


def test_pages_are_turned_by_key_and_built_when_first_shown(window):
    assert window.findChild(PlantPage) is None
    press("Ctrl+2")
    assert window.current_page == "plant"
    assert [name for name, tab in window.header.tabs.items() if tab.isChecked()] == ["plant"]


def test_an_unexpected_error_is_logged_and_shown_and_the_window_lives_on(
    qtbot, window, document, monkeypatch
):
    monkeypatch.setattr(sys, "excepthook", sys.excepthook)
    monkeypatch.setattr(threading, "excepthook", threading.excepthook)
    monkeypatch.setattr(logging.getLogger("ink_planner"), "handlers", [])
    ErrorReporter(document).install()
    window.addAction(action(window, "Fail", lambda: 1 / 0, "F12"))
    press("F12")
    qtbot.waitUntil(lambda: "ZeroDivisionError" in window.messages.text)
    logging.getLogger("ink_planner").handlers[0].close()
    assert "Traceback" in log_path().read_text("utf-8")
    press("Ctrl+2")
    assert window.current_page == "plant"


def test_the_window_says_that_it_is_preparing_until_it_is_ready(
    qtbot, window, document, monkeypatch
):
    go_on, asked = threading.Event(), []

    def prepare(kind, stop, on_first):
        asked.append(kind)
        go_on.wait()

    monkeypatch.setattr("ink_planner.ui.shell.preparation.prepare_gently", prepare)
    Preparation(document)
    document.create(document.plant.tables)
    assert window.header.status.text().startswith("Preparing")
    document.commit("Edit", tables=document.plant.tables.with_settings(name="Meanwhile"))
    go_on.set()
    qtbot.waitUntil(lambda: document.ready)
    document.undo()
    assert (asked, window.header.status.text()) == (["dosing"], "Saved")


def test_the_chosen_theme_is_applied_and_remembered(window):
    light_icon = window.menus.undo.icon().cacheKey()
    system, _, dark = window.menus.menus["View"].actions()[-2].menu().actions()
    dark.trigger()
    try:
        assert QApplication.palette().color(QPalette.ColorRole.Base).name() == theme.DARK.surface
        assert window.menus.undo.icon().cacheKey() != light_icon
        assert recall("theme", "") == "dark"
    finally:
        system.trigger()


@pytest.mark.parametrize("stored", ["{broken", "[]", '{"recent": 7}'])
def test_unusable_preferences_fall_back(stored):
    (data_folder() / "preferences.json").write_text(stored, "utf-8")
    assert recall("recent", []) == []
    remember("recent", ["a"])
    assert recall("recent", []) == ["a"]


def test_f1_opens_the_operators_guide(window):
    press("F1")
    manual = window.findChild(HelpWindow).manual
    title = manual.page.read_text("utf-8").splitlines()[0].lstrip("# ")
    assert manual.isVisible()
    assert manual.toPlainText().startswith(title)


def test_the_manual_fits_pictures_and_follows_links_to_headings(qtbot, tmp_path, monkeypatch):
    monkeypatch.setattr(help_module, "shipped", lambda name: tmp_path)
    QImage(2000, 1000, QImage.Format.Format_RGB32).save(str(tmp_path / "wide.png"))
    (tmp_path / help_module.GUIDE).write_text("# Guide\n\n![Wide](wide.png)", "utf-8")
    filler = "Text.\n\n" * 80
    (tmp_path / "other.md").write_text(f"# Other\n\n{filler}## A, b\n\n{filler}", "utf-8")
    manual = Manual()
    qtbot.addWidget(manual)
    manual.show()
    picture = manual.document().resource(QTextDocument.ResourceType.ImageResource, QUrl("wide.png"))
    assert 0 < picture.width() < manual.width()
    manual.anchorClicked.emit(QUrl("other.md#a-b"))
    assert manual.cursorForPosition(manual.rect().topLeft()).block().text() == "A, b"
    manual.go_back()
    assert manual.toPlainText().startswith("Guide")
