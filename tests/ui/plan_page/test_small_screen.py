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


def test_a_message_covers_nothing_and_a_short_one_moves_nothing(small):
    before = area(small, small.page)
    small.document.notify("Done.", "success", small.document.undoing())
    small.settle()
    assert area(small, small.page) == before
    small.document.notify("A message that is long enough to need a second line. " * 4)
    small.wait(lambda: area(small, small.page) != before)
    banner = area(small, small.window.messages.banners[""])
    assert not banner.intersects(area(small, small.page)) and small.window.rect().contains(banner)


def test_a_message_stays_on_its_page(small):
    small.document.notify("About the plan.", "error")
    small.press(small.window.header.tabs["plant"])
    assert small.message == ""
    small.press(small.window.header.tabs["plan"])
    assert small.message == "About the plan."


def test_the_key_and_the_tabs_are_whole(small):
    why, tabs = small.page.why, small.page.lists.tabBar()
    names = [each for each in why.findChildren(QLabel) if each.isVisible() and not each.wordWrap()]
    assert names
    for name in names:
        assert name.width() >= name.fontMetrics().horizontalAdvance(name.text())
        assert area(small, name).right() <= area(small, why.viewport()).right()
    assert tabs.tabRect(tabs.count() - 1).right() <= tabs.width()
