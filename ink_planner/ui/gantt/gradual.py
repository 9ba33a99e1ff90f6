"""Long painting in slices, between which the window answers."""

import time
from collections.abc import Iterator

from PySide6.QtCore import QObject, QTimer

SLICE_SECONDS = 0.012
Steps = Iterator[None]  # work that can be left off at each `yield`


def at_once(steps: Steps) -> None:
    for _ in steps:
        pass


class Gradual(QObject):
    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._steps: Steps | None = None
        self._timer = QTimer(self, singleShot=True, interval=1)
        self._timer.timeout.connect(self._advance)

    @property
    def running(self) -> bool:
        return self._steps is not None

    def start(self, steps: Steps) -> None:
        self._steps = steps
        self._timer.start()

    def cancel(self) -> None:
        self._steps = None
        self._timer.stop()

    def _advance(self) -> None:
        until = time.perf_counter() + SLICE_SECONDS
        for _ in self._steps or ():
            if time.perf_counter() >= until:
                self._timer.start()
                return
        self._steps = None
