"""Keeps a panel in step with the plan and the clock, at no cost to a drag or a mark."""

from collections.abc import Callable

from PySide6.QtCore import QEvent, QObject, QTimer
from PySide6.QtWidgets import QWidget

from ink_planner.ui import theme
from ink_planner.ui.plan_page.desk import Desk


class Follower(QObject):
    """Calls `refresh` only while the panel is on show, and after the chart has been painted."""

    def __init__(self, panel: QWidget, desk: Desk, refresh: Callable[[], None]) -> None:
        super().__init__(panel)
        self._panel = panel
        self._refresh = refresh
        self._timer = QTimer(self, singleShot=True, interval=0)
        self._timer.timeout.connect(self._follow)
        for signal in (desk.changed, desk.ticked, theme.notifier().changed):
            signal.connect(self._timer.start)
        panel.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Show:
            self._refresh()
        return False

    def _follow(self) -> None:
        if self._panel.isVisible():
            self._refresh()
