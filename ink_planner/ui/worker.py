"""Runs a function on a thread, so that the window keeps answering."""

import logging
import os
import sys
import threading
from collections.abc import Callable
from contextlib import suppress

from PySide6.QtCore import QObject, QTimer, Signal

from ink_planner.core.edits import Refused
from ink_planner.core.problems import InputError

POLL_MILLISECONDS = 25
AWAIT_SECONDS = 0.008  # the longest that the window holds still for an awaited job
NICENESS = 5  # a busy thread then gets a third of the time that the window's does
_log = logging.getLogger(__name__)


class Job:
    """The function's side of a worker. It holds no Qt object, so it may outlive the window."""

    def __init__(self, work: Callable[["Job"], object]) -> None:
        self.stop = threading.Event()
        self.news: dict[str, object] = {}  # only the latest of each kind, however fast they come
        self.thread = threading.Thread(target=self._run, args=(work,), name="job", daemon=True)

    def progress(self, fraction: float) -> None:
        self.news["progress"] = fraction

    def interim(self, result: object) -> None:
        self.news["interim"] = result

    def give_way(self) -> None:
        """For work that takes all cores: the window goes before it and the threads that it starts.

        Windows favours the foreground window of its own accord.
        """
        if sys.platform == "linux":
            with suppress(OSError):
                os.nice(NICENESS)  # on Linux, of this thread alone

    def _run(self, work: Callable[["Job"], object]) -> None:
        try:
            self.news["done"] = work(self)
        except Exception as fault:
            if not isinstance(fault, InputError | Refused):
                _log.exception("Background work failed")
            self.news["failed"] = fault
        finally:
            _running.discard(self)


_running: set[Job] = set()


class Worker(QObject):
    """One job at a time. Its signals arrive on the window's thread."""

    progress = Signal(float)
    interim = Signal(object)
    done = Signal(object)
    failed = Signal(object)  # the exception; an unexpected one has been logged
    finished = Signal()  # after done, failed or cancel

    def __init__(self, parent: QObject | None = None, *, awaited: bool = False) -> None:
        """An `awaited` job is heard of the moment it ends, and meanwhile seldom interrupted."""
        super().__init__(parent)
        self._job: Job | None = None
        self._awaited = awaited
        self._timer = QTimer(self, interval=0 if awaited else POLL_MILLISECONDS)
        self._timer.timeout.connect(self._deliver)

    @property
    def running(self) -> bool:
        return self._job is not None

    def start(self, work: Callable[[Job], object]) -> None:
        """Cancels any job that is still running."""
        self.cancel()
        self._job = Job(work)
        _running.add(self._job)
        self._job.thread.start()
        self._timer.start()

    def stop(self) -> None:
        """Ask the job to end. Its result still arrives."""
        if self._job:
            self._job.stop.set()

    def cancel(self) -> None:
        """Ask the job to end, and hear no more of it."""
        if self._job:
            self.stop()
            self._forget()
            self.finished.emit()

    def _forget(self) -> None:
        self._job = None
        self._timer.stop()

    def _deliver(self) -> None:
        if (job := self._job) is None:
            return
        if self._awaited:
            job.thread.join(AWAIT_SECONDS)
        for outcome, signal in (("done", self.done), ("failed", self.failed)):
            if outcome in job.news:
                self._forget()
                signal.emit(job.news[outcome])
                if not self.running:
                    self.finished.emit()
                return
        for name, signal in (("progress", self.progress), ("interim", self.interim)):
            if name in job.news and self._job is job:
                signal.emit(job.news.pop(name))


def end_all_jobs(seconds: float) -> bool:
    """Stop every job and wait so long for each. False if one is still running."""
    jobs = _running.copy()
    for job in jobs:
        job.stop.set()
    for job in jobs:
        job.thread.join(seconds)
    return not _running
