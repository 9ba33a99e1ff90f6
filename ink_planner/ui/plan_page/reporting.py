"""From a report, a correction or changed tables to an accepted plan."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QObject, Signal

from ink_planner.api import running
from ink_planner.core.events import (
    DONE,
    FEWEST_CHANGES,
    STARTED,
    WAIT,
    EventType,
    strategy_title,
)
from ink_planner.core.plan import Event
from ink_planner.core.plant import Plant
from ink_planner.core.problems import InputError
from ink_planner.core.running.recording import Clash
from ink_planner.core.shift.units import DueMark
from ink_planner.ui.gantt.editable import Spot
from ink_planner.ui.plan_page.desk import Desk
from ink_planner.ui.plan_page.event_form import EventForm
from ink_planner.ui.plan_page.matters import Matter
from ink_planner.ui.plan_page.repairs import Repair, Request, repair
from ink_planner.ui.worker import Worker

BUSY = "Accept or discard the new plan first."


class Reporting(QObject):
    """The repairs are worked out as soon as the matter is sound, and again whenever it changes."""

    changed = Signal()

    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        self._desk = desk
        self.matter: Matter | None = None
        self.silent = False  # it is stored at once, and shows only if something is wrong
        self.repairs: Mapping[str, Repair] = {}
        self.chosen = FEWEST_CHANGES
        self.obstacle = ""  # why there are no repairs
        self.clashing = 0  # the entry of the journal that is the obstacle, if one is
        self.accepted = False  # before the chosen repair was there
        self.request: Request | None = None
        self._now: float | None = None  # by the clock, when the matter was opened
        self._put_off: Plant | None = None  # changed tables that the operator has not taken in
        self._worker = Worker(self, awaited=True)
        self._worker.interim.connect(self._receive)
        self._worker.done.connect(self._receive)
        self._worker.failed.connect(self._fail)
        desk.replaced.connect(self._drop)
        desk.needed.connect(self._give_way)
        desk.document.closing.connect(self._drop)

    @property
    def form(self) -> EventForm | None:
        return self.matter.form if self.matter else None

    def begin(
        self,
        event_type: EventType,
        spot: Spot,
        *,
        at_once: bool = False,
        values: Mapping[str, object] | None = None,
        at: float | None = None,
    ) -> None:
        """Open an event's form on what was clicked. With `at_once` it is stored as it stands."""
        self._drop()
        if not (self._desk.available() and (stored := self._desk.stored)):
            return
        at = self._moment(event_type, spot) if at is None else at
        given: dict[str, object] = {
            event_type.subject: spot.unit if event_type.subject == "unit" else _batch_of(spot)
        }
        if event_type.progress:
            given["time"] = at
        form = EventForm(stored, event_type, at, {**given, **(values or {})})
        self.open(Matter(panel=form, form=form), at_once=at_once)

    def correct(self, number: int) -> None:
        """Open an entry of the journal in its form. A report that it stood in the way of waits."""
        waiting = self.request.events if self.request and self.clashing == number else ()
        self._drop()
        if self._desk.available() and (stored := self._desk.stored):
            entry = stored.plan.events[number - 1]
            event_type = next(t for t in stored.plant.kind.event_types if t.name == entry.kind)
            form = EventForm(stored, event_type, entry.at, entry.values, correcting=number)
            self.open(Matter(waiting, (number,), form, form))

    def withdraw(self, number: int) -> None:
        if self.matter and self.clashing == number:
            self.matter.withdrawn = (*self.matter.withdrawn, number)
            self._work_out()
        else:
            self.open(Matter(withdrawn=(number,), title=f"Withdraw entry {number}"))

    def tell(self, events: Sequence[Event]) -> None:
        """Store reports that need no form and no choice."""
        # One that is still on its way must not be lost to the next click.
        pending = self.request.events if self.request and self.silent else ()
        self.open(Matter((*pending, *events)), at_once=True)

    def mark(self, due: DueMark) -> None:
        """As of now; or as planned, where the plan does not run by the clock."""
        if stored := self._desk.stored:
            now = self._desk.running_at()
            at = due.time if now is None else now
            self.tell([running.event(stored.plant, due.kind, at, batch=due.batch, time=at)])

    def offer_changes(self, *, again: bool = False) -> None:
        """Show the repairs for tables that have changed under a running plan.

        It waits for other work, and is not offered `again` once it has been put off.
        """
        desk, document = self._desk, self._desk.document
        offered = self.matter is not None and self.matter.of_tables
        if not desk.outrun or document.plant.errors:
            self._give_way()
        elif offered:
            self._work_out()
        elif not desk.busy and (again or document.plant is not self._put_off):
            self.open(Matter(of_tables=True, title="Take in the changed tables"))

    def open(self, matter: Matter, *, at_once: bool = False) -> None:
        self._drop()
        if self._desk.available():
            self.matter, self._now = matter, self._desk.running_at()
            if matter.form:
                matter.form.edited.connect(self._work_out)
            self.chosen = WAIT if at_once or matter.trial else FEWEST_CHANGES
            self.silent = self.accepted = at_once
            self._work_out()

    def choose(self, strategy: str) -> None:
        self.chosen = strategy
        self._show()

    def accept(self) -> None:
        self._work_out()  # a field may still be being typed in
        if self.matter and not self.obstacle:
            self.accepted = True
            self._receive(self.repairs)

    def discard(self) -> None:
        if self.matter and self.matter.of_tables:
            self._put_off = self._desk.document.plant
        self._drop()

    def _give_way(self) -> None:
        """Changed tables keep no one from reporting or dragging: they come back afterwards."""
        if self.matter and self.matter.of_tables:
            self._drop()

    def _drop(self) -> None:
        if self.matter:
            self._close()
            self._desk.show(None)

    def _moment(self, event_type: EventType, spot: Spot) -> float:
        """The clock's time; where the plan does not run by the clock, the time clicked on."""
        stored = self._desk.stored
        assert stored
        if (now := self._desk.running_at()) is not None:
            return now
        bar = stored.index.batches.get(_batch_of(spot))
        if bar and event_type.name in (STARTED, DONE):
            return bar.start if event_type.name == STARTED else stored.end_of(bar)
        return max(math.floor(spot.at or 0), stored.plan.now)

    def _work_out(self) -> None:
        desk, matter = self._desk, self.matter
        if not (matter and desk.stored):
            return
        if matter.of_tables and self.request and self.request.plant is not desk.document.plant:
            self._now = desk.running_at()
        try:
            request = matter.request(desk, self._now)
        except InputError as fault:
            self.request = None
            self._fail(fault)
            return
        if request != self.request:
            self.request, self.repairs, self.clashing = request, {}, 0
            self.obstacle = matter.obstacle(())
            self.accepted = self.silent
            if self.chosen not in request.strategies:
                self.chosen = WAIT
            if self.silent:
                request = replace(request, strategies=(WAIT,))
            plan = desk.live(until=request.at)
            self._worker.start(partial(repair, desk.stored, plan, request, desk.iterations))
            self._show()

    def _receive(self, repairs: Mapping[str, Repair]) -> None:
        self.repairs = repairs
        if self.accepted and self.chosen in repairs:
            self._store(repairs[self.chosen])
        else:
            self._show()

    def _fail(self, fault: Exception) -> None:
        assert self.matter and self._desk.stored
        self._worker.cancel()
        if isinstance(fault, InputError):
            self.obstacle = self.matter.obstacle(fault.problems)
        else:
            self.obstacle = "No new plan could be made."
            self._desk.tell_fault(fault)
        stored_entries = len(self._desk.stored.plan.events)
        clashes = isinstance(fault, Clash) and fault.entry <= stored_entries
        self.clashing = fault.entry if isinstance(fault, Clash) and clashes else 0
        self.repairs, self.silent, self.accepted = {}, False, False
        self._show()

    def _show(self) -> None:
        self.changed.emit()
        if self.silent and self._desk.preview is None:
            self._desk.busy = BUSY  # nothing new to show: painting would only hold the mark up
            return
        best = None if self.silent else self.repairs.get(self.chosen) or self.repairs.get(WAIT)
        self._desk.show(best.shown if best else None, BUSY, self._desk.stored if best else None)

    def _store(self, chosen: Repair) -> None:
        desk, before, matter, request = self._desk, self._desk.stored, self.matter, self.request
        assert before and matter and request
        shown = chosen.shown
        told = matter.log(before, shown)
        log = list(told)
        if len(request.strategies) > 1 and not self.silent:
            figures = (f"{figure.title} {shown.text(figure)}" for figure in shown.deciding())
            counts = f"batches moved {chosen.moved}; held {len(shown.plan.held)}"
            title = strategy_title(shown.plant.kind.schema, self.chosen)
            log.append(f"Accepted: {title}. {'; '.join(figures)}; {counts}.")
        log += filter(None, [shown.freed_pins(), shown.notes()])
        self._close()
        step = matter.title or told[-1].rpartition(" (at ")[0]
        desk.commit(step, shown, log)
        what = f"{step}." if len(told) > 2 else " ".join(told)
        text = f"{what} {'; '.join(shown.against(before))}. {shown.notes()}".strip()
        desk.document.notify(
            text, "warning" if shown.notes() else "success", desk.document.undoing()
        )

    def _close(self) -> None:
        assert self.matter
        self._worker.cancel()
        panel = self.matter.panel
        self.matter, self.request, self.repairs = None, None, {}
        self.silent = self.accepted = False
        self.obstacle, self.clashing = "", 0
        if panel:
            panel.hide()
            panel.deleteLater()
        self.changed.emit()


def _batch_of(spot: Spot) -> str:
    return spot.bar.batch if spot.bar else ""
