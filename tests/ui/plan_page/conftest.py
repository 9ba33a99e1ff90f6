import pytest
from PySide6.QtWidgets import QFileDialog

from tests.support import sample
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
def folder(tmp_path, monkeypatch):
    """The file dialog is answered with the name that it offers, in this folder."""

    def answer(_parent, _title, offered, _kinds):
        return str(tmp_path / offered.replace("\\", "/").rpartition("/")[2]), ""

    monkeypatch.setattr(QFileDialog, "getSaveFileName", answer)
    return tmp_path
