import os
import sys
import threading

import pytest

from ink_planner.core.problems import InputError
from ink_planner.ui.worker import NICENESS, Worker, end_all_jobs


def until_stopped(job):
    job.progress(0.5)
    job.interim("so far")
    job.stop.wait()
    return "best"


def test_a_stopped_job_still_gives_its_result_on_the_windows_thread(qtbot):
    worker, heard = Worker(), []
    for signal in (worker.progress, worker.interim, worker.done):
        signal.connect(lambda news: heard.append((news, threading.current_thread())))
    worker.start(until_stopped)
    qtbot.waitUntil(lambda: len(heard) == 2)
    with qtbot.waitSignal(worker.finished):
        worker.stop()
    assert heard == [(news, threading.main_thread()) for news in (0.5, "so far", "best")]


def test_a_replaced_job_is_stopped_and_never_heard_of(qtbot):
    worker, heard = Worker(), []
    worker.done.connect(heard.append)
    worker.start(until_stopped)
    worker.start(lambda job: "second")
    qtbot.waitUntil(lambda: not worker.running)
    assert end_all_jobs(60)
    assert heard == ["second"]


def test_a_failure_arrives_as_its_exception(qtbot):
    def fail(job):
        raise InputError("No vessel.")

    worker = Worker()
    with qtbot.waitSignal(worker.failed) as failure:
        worker.start(fail)
    assert str(failure.args[0]) == "No vessel."


@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere threads keep their priority")
def test_a_job_that_gives_way_leaves_the_window_its_priority(qtbot):
    before, worker = os.nice(0), Worker()
    with qtbot.waitSignal(worker.done) as done:
        worker.start(lambda job: job.give_way() or os.nice(0))
    assert (done.args, os.nice(0)) == ([min(before + NICENESS, 19)], before)
