"""An operator's hands: mouse and key events that enter at the window, as real ones do."""

from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QMenu

from ink_planner.api.planning import check

LEFT, RIGHT = Qt.MouseButton.LeftButton, Qt.MouseButton.RightButton
Key, Modifier = Qt.Key, Qt.KeyboardModifier
PLAIN = Modifier.NoModifier
PATIENCE = 120_000  # milliseconds


class Hands:
    def __init__(self, qtbot, window):
        self.qtbot, self.window, self.document = qtbot, window, window.document
        self.page = window.page("plan")
        self.gantt = self.page.gantt
        self.page.desk.iterations = 200
        self.page.desk.wall_clock = lambda: 0.0  # long before any plan

    @property
    def plan(self):
        return self.document.plan

    @property
    def message(self):
        return self.window.messages.text

    def open(self, plant):
        plant.kind.prepare()  # as the application does; no wait then includes compiling
        self.document.create(plant.tables)
        self.generate()

    def set_clock(self, minutes):
        clock = self.gantt.chart.clock
        start = clock.start.replace(tzinfo=clock.zone).timestamp()
        self.page.desk.wall_clock = lambda: start + 60 * minutes
        self.page.follow_clock()
        QApplication.processEvents()

    def wait(self, condition):
        self.qtbot.waitUntil(lambda: bool(condition()), timeout=PATIENCE)

    def settle(self):
        """Wait for all work on the plan to end, and hold the result to the checker."""
        page = self.page
        self.wait(lambda: not (page.searching.running or page.moving.pending))
        self.wait(lambda: not (page.reporting.accepted or page.commands.exporting.running))
        QApplication.processEvents()
        assert self.plan is None or check(self.document.plan_plant, self.plan).valid

    def press(self, widget):
        QApplication.processEvents()
        assert widget.isVisible() and widget.isEnabled()
        self.click(widget.mapTo(self.window, widget.rect().center()))

    def turn_to(self, view):
        """Click the tab of the side panel's `now`, `book` or `list`."""
        side = self.page.orders
        place = side.tabs.tabRect([side.now, side.book, side.list].index(view)).center()
        QApplication.processEvents()
        self.click(side.tabs.mapTo(self.window, place))
        QApplication.processEvents()

    def generate(self):
        if not self.page.orders.generate.isVisible():
            self.turn_to(self.page.orders.list)
        self.press(self.page.orders.generate)
        self.settle()

    def answer(self, title):
        self.press(self.window.messages.banners[""].buttons[title])

    def bar(self, batch):
        return self.gantt.index.batches[batch]

    def sequence(self, unit):
        return [bar.batch for bar in self.gantt.index.sequence(unit)]

    def point(self, unit, minutes):
        places = self.gantt.places
        inside = QPointF(places.x(minutes), places.lane_rect(unit).center().y()).toPoint()
        return self.gantt.viewport().mapTo(self.window, inside)

    def middle(self, bar):
        return self.point(bar.unit, (bar.start + bar.end) / 2)

    def cell(self, view, row, column):
        view.scrollTo(index := view.model().index(row, column))
        return view.viewport().mapTo(self.window, view.visualRect(index).center())

    def click(self, point, button=LEFT, modifier=PLAIN):
        QTest.mouseClick(self.window.windowHandle(), button, modifier, point)

    def key(self, key, modifier=PLAIN):
        QTest.keyClick(self.window.windowHandle(), key, modifier)

    def type(self, text):
        QTest.keyClicks(QApplication.focusWidget(), text[0])  # this may open an editor
        QTest.keyClicks(QApplication.focusWidget(), text[1:])

    def fill(self, name, text):
        self.press(self.page.reporting.form.form.fields[name])
        self.key(Key.Key_A, Modifier.ControlModifier)
        self.type(text)
        self.key(Key.Key_Tab)

    def undo(self):
        self.key(Key.Key_Z, Modifier.ControlModifier)

    def grab(self, bar, unit, start, modifier=PLAIN):
        """Take a bar by its middle and carry it, without letting go."""
        handle = self.window.windowHandle()
        self.held_at = self.point(unit, start + (bar.end - bar.start) / 2)
        if modifier is not PLAIN:
            self.click(self.middle(bar), modifier=modifier)
        QTest.mousePress(handle, LEFT, PLAIN, self.middle(bar))
        QTest.mouseMove(handle, self.middle(bar) + QPoint(12, 0))
        QTest.mouseMove(handle, self.held_at)

    def drop(self):
        QTest.mouseRelease(self.window.windowHandle(), LEFT, PLAIN, self.held_at)
        self.settle()

    def drag(self, bar, unit, start, modifier=PLAIN):
        self.grab(bar, unit, start, modifier)
        self.drop()

    def right_click(self, point, *titles):
        self.click(point, RIGHT)
        self.choose(*titles)

    def choose(self, *titles):
        """Click through the open menu and its submenus."""
        QApplication.processEvents()
        menu = QApplication.activePopupWidget()
        for title in titles:
            assert isinstance(menu, QMenu), self.message
            entries = [entry for entry in menu.actions() if title in entry.text()]
            assert entries, [entry.text() for entry in menu.actions()]
            if inner := entries[0].menu():
                menu.setActiveAction(entries[0])
                QTest.keyClick(menu, Key.Key_Right)
                self.wait(inner.isVisible)
            else:
                place = menu.actionGeometry(entries[0]).center()
                QTest.mouseMove(menu.windowHandle(), place)
                QTest.mouseClick(menu.windowHandle(), LEFT, PLAIN, place)
            menu = inner
        self.window.activateWindow()
        self.wait(self.window.isActiveWindow)

    def menu(self, name, *titles):
        """Choose from the menu of a button above the chart."""
        button = self.page.chart.buttons[name]
        assert button.isEnabled()
        # A menu ignores a click at the place where the mouse was when it opened.
        QTest.mouseMove(self.window.windowHandle(), button.mapTo(self.window, QPoint(2, 2)))
        button.defaultAction().menu().popup(button.mapToGlobal(QPoint()))
        self.choose(*titles)

    def await_repairs(self):
        reporting = self.page.reporting
        self.wait(lambda: len(reporting.repairs) == 3 or reporting.obstacle)
        assert reporting.obstacle == ""

    def accept(self):
        self.press(self.page.choices.accept)
        self.settle()
