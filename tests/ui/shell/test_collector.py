import gc
import weakref

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QWidget

from ink_planner.ui.shell.collector import OVERDUE, WORTH_COLLECTING, Collector


class Cycle:
    def __init__(self):
        self.itself = self


def litter(count):
    """Gives a weak reference to the last of so many unreachable cycles."""
    for _ in range(count):
        cycle = Cycle()
    return weakref.ref(cycle)


@pytest.fixture
def host(qtbot):
    thresholds, enabled = gc.get_threshold(), gc.isenabled()
    gc.enable()
    widget = QWidget()
    qtbot.addWidget(widget)
    widget.show()
    widget.collector = Collector(widget)
    gc.collect()
    yield widget
    gc.set_threshold(*thresholds)
    gc.unfreeze()
    if not enabled:
        gc.disable()


def test_garbage_waits_for_the_timer_and_until_it_is_worth_it(host, qtbot):
    little = litter(10)
    host.collector.look()
    much = litter(2 * WORTH_COLLECTING)
    assert little() and much()
    qtbot.waitUntil(lambda: not (little() or much()))


def test_a_drag_is_disturbed_only_by_a_great_deal(host):
    QTest.mousePress(host.windowHandle(), Qt.MouseButton.LeftButton)
    try:
        much = litter(2 * WORTH_COLLECTING)
        host.collector.look()
        assert much()
        litter(OVERDUE)
        host.collector.look()
        assert not much()
    finally:
        QTest.mouseRelease(host.windowHandle(), Qt.MouseButton.LeftButton)
