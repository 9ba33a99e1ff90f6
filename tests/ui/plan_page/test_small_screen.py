"""1366 x 768 at 150%."""

import pytest
from PySide6.QtCore import QPoint, QRect
from PySide6.QtWidgets import QLabel


@pytest.fixture
def small(planned):
    planned.window.resize(910, 512)
    planned.wait(lambda: planned.page.width() == 910)
    planned.settle()
    return planned


def area(hands, widget):
    return QRect(widget.mapTo(hands.window, QPoint()), widget.size())


def test_a_message_leaves_the_lists_and_buttons_free(small):
    small.document.notify("A message that is long enough to need a second line. " * 3)
    banner = small.window.messages.banners[""]
    assert area(small, small.page.chart).contains(area(small, banner))


def test_the_key_and_the_tabs_are_whole(small):
    why, tabs = small.page.why, small.page.lists.tabBar()
    names = [each for each in why.findChildren(QLabel) if each.isVisible() and not each.wordWrap()]
    assert names
    for name in names:
        assert name.width() >= name.fontMetrics().horizontalAdvance(name.text())
        assert area(small, name).right() <= area(small, why.viewport()).right()
    assert tabs.tabRect(tabs.count() - 1).right() <= tabs.width()
