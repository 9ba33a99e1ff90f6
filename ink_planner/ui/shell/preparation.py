"""Gets the open kind of plant ready to plan, in the background."""

from functools import partial

from PySide6.QtCore import QObject, QTimer

from ink_planner.api.preparing import prepare_gently
from ink_planner.ui.document import Document
from ink_planner.ui.worker import Job, Worker

SETTLING_MILLISECONDS = 100  # for the page to be drawn first: the two would hold each other up


class Preparation(QObject):
    """Keeps `Document.ready`. A failure is logged, and shows again when a plan is asked for."""

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._document = document
        self._prepared: set[str] = set()
        self._busy_with = ""
        self._worker = Worker(self)
        self._worker.interim.connect(lambda _: self._finish())  # enough for a first plan
        self._worker.finished.connect(self._finish)
        document.changed.connect(self._follow)

    def _follow(self) -> None:
        ready = self._document.plant.kind.schema.kind in self._prepared
        self._document.set_ready(ready)
        if not ready:
            QTimer.singleShot(SETTLING_MILLISECONDS, self, self._begin)

    def _begin(self) -> None:
        if not (self._document.ready or self._worker.running) and self._document.is_open:
            self._busy_with = self._document.plant.kind.schema.kind
            self._worker.start(partial(_prepare, self._busy_with))

    def _finish(self) -> None:
        self._prepared.add(self._busy_with)
        self._follow()


def _prepare(kind: str, job: Job) -> None:
    prepare_gently(kind, job.stop, lambda: job.interim(kind))
