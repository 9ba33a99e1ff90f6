import pytest
from PySide6.QtWidgets import QFileDialog

from ink_planner import load
from tests.support import DATA, changed, sample
from tests.ui.plan_page.hands import Hands


@pytest.fixture
def hands(qtbot, window):
    """On `master-four`, before any plan is made."""
    window.document.plant.kind.prepare()
    return Hands(qtbot, window)


@pytest.fixture
def planned(hands):
    """Six batches of three inks on two vessels, planned from a Monday at 06:00."""
    orders = "recipe,batches\nC4,3\nM4,2\nY4,1"
    settings = {"start": "2031-03-03 06:00", "time_zone": "Europe/Amsterdam"}
    hands.open(sample("master-four", settings, orders=orders))
    return hands


@pytest.fixture
def shift(hands):
    """Two vessels, released on a Monday at 06:00. Each batch takes two hours."""
    orders = "recipe,batches,order,due\nRED,2,SO-1,2027-01-11 10:30\nBLUE,2,SO-2,2027-01-12 18:00"
    hands.open(changed(load(DATA / "running" / "two-vessels"), orders=orders))
    hands.press(hands.page.chart.buttons["Release"])
    hands.set_clock(0)
    return hands


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """The file dialog is answered with the name that it offers, in this folder."""

    def answer(_parent, _title, offered, _kinds):
        return str(tmp_path / offered.replace("\\", "/").rpartition("/")[2]), ""

    monkeypatch.setattr(QFileDialog, "getSaveFileName", answer)
    return tmp_path
