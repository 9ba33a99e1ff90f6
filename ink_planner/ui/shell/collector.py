"""Collects garbage cycles at quiet moments, in place of Python's own rhythm.

A plan is tens of thousands of objects, so Python would collect in the middle of every edit. It
would also do so on any thread, and a Qt object must be destroyed on the window's.
"""

import gc

from PySide6.QtCore import QObject, Qt, QTimer
from PySide6.QtGui import QGuiApplication

LOOK_MILLISECONDS = 300
WORTH_COLLECTING = 5_000  # new objects
OVERDUE = 100_000  # then it is done even during a drag
WHOLE_EVERY = 200  # collections; a whole one walks the entire undo history


class Collector(QObject):
    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        gc.freeze()  # all that start-up made stays, and need not be looked at again
        gc.set_threshold(0)
        timer = QTimer(self, interval=LOOK_MILLISECONDS)
        timer.timeout.connect(self.look)
        timer.start()

    def look(self) -> None:
        young, _, rounds = gc.get_count()
        dragging = QGuiApplication.mouseButtons() != Qt.MouseButton.NoButton
        if gc.isenabled() and young >= (OVERDUE if dragging else WORTH_COLLECTING):
            gc.collect(2 if rounds >= WHOLE_EVERY else 1)
