"""Keys and clicks, sent where a user's would go."""

from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

LEFT = Qt.MouseButton.LeftButton
_KEYS = {"\t": Qt.Key.Key_Tab, "\n": Qt.Key.Key_Return}


def settle():
    QApplication.processEvents()
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    # Without a display no window manager hands the focus back when a popup closes.
    active = QApplication.activeWindow()
    if not (QApplication.activePopupWidget() or (active and active.isVisible())):
        for window in QApplication.topLevelWidgets():
            if window.isVisible() and window.parent() is None:
                window.activateWindow()
                QApplication.processEvents()


def _listener():
    return (
        QApplication.activePopupWidget()
        or QApplication.focusWidget()
        or QApplication.activeWindow()
    )


def type_in(text):
    """Tabs and line ends in the text are those keys."""
    for character in text:
        QTest.keyClick(_listener(), _KEYS.get(character, character))
        settle()


def press(*shortcuts):
    for shortcut in shortcuts:
        keys = QKeySequence(shortcut)[0]
        QTest.keyClick(_listener(), keys.key(), keys.keyboardModifiers())
        settle()


def click(widget):
    assert widget.isVisible()
    assert widget.isEnabled()
    QTest.mouseClick(widget, LEFT)
    settle()


def click_item(view, item):
    view.scrollToItem(item)
    QTest.mouseClick(view.viewport(), LEFT, pos=view.visualItemRect(item).center())
    settle()


def cell(editor, row, header):
    return editor.model.index(row, editor.model.headers.index(header))


def click_cell(editor, row, header, modifier=Qt.KeyboardModifier.NoModifier):
    view, index = editor.view, cell(editor, row, header)
    view.scrollTo(index)
    QTest.mouseClick(view.viewport(), LEFT, modifier, view.visualRect(index).center())
    settle()


def shown(editor, header):
    """A column as the editor lists it, without the row for adding."""
    return [editor.model.text(cell(editor, row, header)) for row in range(len(editor.model.rows))]


def open_table(window, name):
    """Turn to a table on the Plant page, and give its section."""
    click(window.header.tabs["plant"])
    page = window.page("plant")
    click_item(page.navigation, page.navigation.entries[name])
    return page.section


def choose(window, title):
    """Click a button on a message."""
    (button,) = (b.buttons[title] for b in window.messages.banners.values() if title in b.buttons)
    click(button)
