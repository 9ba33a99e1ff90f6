"""Generate, Improve and Stop."""

import time
from collections.abc import Callable
from dataclasses import replace
from datetime import datetime
from functools import partial

from PySide6.QtCore import QObject, Signal

from ink_planner.api import planning, running
from ink_planner.core.plan import Plan
from ink_planner.core.plant import Plant
from ink_planner.core.report import counted
from ink_planner.core.search import DEFAULT_SECONDS
from ink_planner.files.store.contents import packed_plan
from ink_planner.ui.plan_page.desk import Desk
from ink_planner.ui.plan_page.lists import AFTER_PAINTING
from ink_planner.ui.plan_page.next_period import start_next_period
from ink_planner.ui.plan_page.shown import Shown
from ink_planner.ui.preferences import recall
from ink_planner.ui.worker import Job, Worker

BUSY = "A search is running. Stop it, or wait for it to end."
SECONDS_KEY = "search seconds"
STALE_MINUTES = 30  # a new plan that starts longer ago than this says so
SHOWING_SHARE = 0.1  # of the search's time, at most, goes into drawing the plans that it finds


class Searching(QObject):
    progress = Signal(float)
    changes_wanted = Signal()  # a running plan takes in changed tables by a choice of repairs

    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        self._desk, self._document = desk, desk.document
        self.method, self.cyclic = "auto", False
        self.seconds = max(recall(SECONDS_KEY, DEFAULT_SECONDS), 0.0)
        self._waiting: Callable[[Job], Shown] | None = None  # until the planner is prepared
        self._store: Callable[[Shown], None] = lambda _: None
        self._seed = 0
        self._worker = Worker(self)
        self._worker.progress.connect(self.progress)
        self._worker.interim.connect(lambda shown: desk.show(shown, BUSY))
        self._worker.done.connect(lambda shown: self._store(shown))
        self._worker.failed.connect(self._fail)
        desk.replaced.connect(self.cancel)
        self._document.closing.connect(self.cancel)
        self._document.opened.connect(self._reset_options)
        self._document.ready_changed.connect(self._start_waiting)

    @property
    def running(self) -> bool:
        return self._worker.running or self._waiting is not None

    def generate(self) -> None:
        """A new plan, free of pins. What has happened already stays."""
        desk, document = self._desk, self._document
        desk.needed.emit()
        if desk.busy:
            document.notify(desk.busy)
        elif errors := document.plant.errors:
            show = partial(document.show_page, "plant", errors[0])
            document.notify(str(errors[0]), "warning", {"Show": show})
        elif desk.outrun:
            self.changes_wanted.emit()
        elif desk.started and not document.outdated:
            self._begin(document.plant, replace(desk.live(), pins=()), self._store_new)
        else:
            self.start_over()

    def start_over(self) -> None:
        """A new plan of all open orders. Of what has happened, only the history stays."""
        desk, plant = self._desk, self._document.plant
        desk.needed.emit()
        if not (desk.busy or plant.errors):
            kept = desk.stored and desk.stored.plant.kind is plant.kind
            base = running.start_over(plant, desk.stored.plan) if desk.stored and kept else None
            self._begin(plant, base, partial(self._store_new, afresh=True))

    def generate_from_now(self) -> None:
        """Set the plant's start to the clock, and plan from there."""
        desk, document = self._desk, self._document
        if desk.started and desk.running_at() is not None:
            self._continue()
            return
        if not (desk.busy or document.plant.errors):
            now = datetime.fromtimestamp(desk.wall_clock(), document.plant.planner.clock.zone)
            start = now.replace(second=0, microsecond=0, tzinfo=None)
            document.commit("Start now", tables=document.plant.tables.with_settings(start=start))
        self.generate()

    def improve(self) -> None:
        if self._desk.available():
            self._seed += 1  # pressing it again tries other ways
            self._begin(self._document.plan_plant, self._desk.live(), self._store_better)

    def stop(self) -> None:
        """End the search, and keep its best plan."""
        if self._waiting:
            self.cancel()
        self._worker.stop()

    def cancel(self) -> None:
        if self.running:
            self._waiting = None
            self._worker.cancel()
            self._desk.show(None)

    def _continue(self) -> None:
        if self._desk.available():
            at = self._desk.live().now
            if start_next_period(self._desk, at):
                self.generate()

    def _begin(self, plant: Plant, base: Plan | None, store: Callable[[Shown], None]) -> None:
        method = self.method if self.method in plant.kind.methods else "auto"
        solve = partial(
            planning.solve,
            plant,
            method=method,
            seconds=self.seconds,
            iterations=self._desk.iterations,
            seed=self._seed,
            cyclic=self.cyclic and plant.kind.cyclic and base is None,
            start_from=base,
        )
        self._waiting, self._store = partial(_search, plant, solve), store
        self.progress.emit(0.0)
        self._desk.show(None, BUSY)
        self._start_waiting()

    def _start_waiting(self) -> None:
        if self._waiting and self._document.ready:
            work, self._waiting = self._waiting, None
            self._worker.start(work)
            self._desk.changed.emit()

    def _store_new(self, shown: Shown, *, afresh: bool = False) -> None:
        desk, notes, log = self._desk, [], []
        before, lost = desk.stored, afresh and desk.started
        if lost:
            notes.append("It starts over, without the progress and events of the plan before.")
            log.append("Started over with a new plan.")
        elif shown.plan.now > 0:
            notes.append(f"All before {shown.chart.clock.label(shown.plan.now)} stays as it was.")
        if before and (freed := len(set(before.plan.pins) - set(shown.plan.pins))):
            notes.append(f"It is free of your {counted(freed, 'pin')}; Improve keeps them.")
        desk.commit("Generate", shown, log, withdraw=lost, afresh=afresh)
        actions = dict(self._document.undoing()) if notes else {}
        if not desk.started and (desk.now() or 0) > STALE_MINUTES:
            notes.append(f"It starts {shown.chart.clock.label(0)}, which has passed.")
            actions["Plan from now"] = self.generate_from_now
        if notes:
            self._document.notify(" ".join(["New plan.", *notes]), "info", actions)

    def _store_better(self, shown: Shown) -> None:
        before = self._desk.stored
        assert before
        if shown.plan == before.plan:
            self._desk.show(None)
        else:
            self._desk.commit("Improve", shown)
        if shown.plan.activities == before.plan.activities:
            around = " around the pins" if before.plan.pins else ""
            self._document.notify(f"No better plan was found{around}.")
        else:
            text = f"Planned again. {'; '.join(shown.against(before))}."
            self._document.notify(text, "success", self._document.undoing())

    def _fail(self, fault: Exception) -> None:
        self._desk.show(None)
        self._desk.tell_fault(fault)

    def _reset_options(self) -> None:
        self.method, self.cyclic, self._seed = "auto", False, 0


def _search(plant: Plant, solve: Callable[..., Plan], job: Job) -> Shown:
    job.give_way()
    job.stop.wait(AFTER_PAINTING / 1000)
    next_showing = 0.0

    def show(plan: Plan) -> None:
        nonlocal next_showing
        if (began := time.perf_counter()) >= next_showing:
            job.interim(Shown.of(plant, plan))
            next_showing = began + (time.perf_counter() - began) / SHOWING_SHARE

    best = solve(stop=job.stop, on_plan=show, on_progress=job.progress)
    packed_plan(best)
    return Shown.of(plant, best)
