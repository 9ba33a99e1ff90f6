"""From an event to an accepted plan."""

import math
from collections.abc import Mapping
from functools import partial

from PySide6.QtCore import QObject, Signal

from ink_planner.core.events import FEWEST_CHANGES, STRATEGIES, WAIT, EventType
from ink_planner.core.plan import Event
from ink_planner.core.problems import InputError
from ink_planner.core.schema import Cell
from ink_planner.ui.gantt.editable import Spot
from ink_planner.ui.plan_page.desk import Desk
from ink_planner.ui.plan_page.event_form import EventForm
from ink_planner.ui.plan_page.repairs import Repair, describe, repair, strategies_for
from ink_planner.ui.worker import Worker

BUSY = "Accept or discard the new plan first."


class Reporting(QObject):
    """The repairs are worked out as soon as the form is sound, and again whenever it changes."""

    changed = Signal()

    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        self._desk = desk
        self.form: EventForm | None = None
        self.silent = False  # progress is stored at once; its form shows only if something is wrong
        self.repairs: Mapping[str, Repair] = {}
        self.chosen = FEWEST_CHANGES
        self.obstacle = ""  # why there are no repairs
        self.accepted = False  # before the chosen repair was there
        self._event: Event | None = None
        self._worker = Worker(self, poll_milliseconds=10)
        self._worker.interim.connect(self._receive)
        self._worker.done.connect(self._receive)
        self._worker.failed.connect(self._fail)
        desk.replaced.connect(self.discard)
        desk.document.closing.connect(self.discard)

    def begin(self, event_type: EventType, spot: Spot, *, at_once: bool = False) -> None:
        if self.form:
            self.discard()
        if not (self._desk.available() and (stored := self._desk.stored)):
            return
        at = self._moment(event_type, spot)
        given: dict[str, object] = {
            event_type.subject: spot.unit if event_type.subject == "unit" else _batch_of(spot)
        }
        if event_type.progress and not at_once:
            given |= {each.name: at for each in event_type.fields if each.cell is Cell.MOMENT}
        self.form = EventForm(stored, event_type, at, given)
        self.form.edited.connect(self._work_out)
        self.chosen = WAIT if event_type.progress else FEWEST_CHANGES
        self.silent = self.accepted = at_once
        self._work_out()

    def choose(self, strategy: str) -> None:
        self.chosen = strategy
        self._show()

    def accept(self) -> None:
        self._work_out()  # a field may still be being typed in
        if self.form and not self.obstacle:
            self.accepted = True
            self._receive(self.repairs)

    def discard(self) -> None:
        if self.form:
            self._close()
            self._desk.show(None)

    def _moment(self, event_type: EventType, spot: Spot) -> float:
        """The clock's time; where the plan does not run by the clock, the time clicked on."""
        stored = self._desk.stored
        assert stored
        if (now := self._desk.running_at()) is not None:
            return now
        at, bars = spot.at or 0, stored.index.by_batch.get(_batch_of(spot))
        if bars and event_type.name == "started":
            at = stored.index.batches.get(_batch_of(spot), bars[0]).start + 1
        elif bars and event_type.name == "done":
            at = math.ceil(max(bar.end for bar in bars))
        return max(math.floor(at), stored.plan.now)

    def _work_out(self) -> None:
        form, stored = self.form, self._desk.stored
        if not (form and stored):
            return
        try:
            event = form.read(ahead=form.event_type.progress and self._desk.running_at() is None)
        except InputError as fault:
            self._fail(fault)
            return
        if event != self._event:
            self._event, self.repairs, self.obstacle = event, {}, form.show_problems(())
            self.accepted = self.silent
            strategies = strategies_for(form.event_type)
            self._worker.start(partial(repair, stored, event, strategies, self._desk.iterations))
            self._show()

    def _receive(self, repairs: Mapping[str, Repair]) -> None:
        self.repairs = repairs
        self._show()
        if self.accepted and self.chosen in repairs:
            self._store(repairs[self.chosen])

    def _fail(self, fault: Exception) -> None:
        assert self.form
        self._worker.cancel()
        if isinstance(fault, InputError):
            self.obstacle = self.form.show_problems(fault.problems)
        else:
            self.obstacle = "No new plan could be made."
            self._desk.tell_fault(fault)
        self._event, self.repairs, self.silent, self.accepted = None, {}, False, False
        self._show()

    def _show(self) -> None:
        self.changed.emit()
        best = None if self.silent else self.repairs.get(self.chosen) or self.repairs.get(WAIT)
        self._desk.show(best.shown if best else None, BUSY, self._desk.stored if best else None)

    def _store(self, chosen: Repair) -> None:
        desk, before, form, event = self._desk, self._desk.stored, self.form, self._event
        assert before and form and event
        shown, event_type = chosen.shown, form.event_type
        log = [f"{describe(shown.plant, event_type, event)}."]
        if not event_type.progress:
            figures = (f"{figure.title} {shown.text(figure)}" for figure in shown.deciding())
            counts = f"batches moved {chosen.moved}; held {len(shown.plan.held)}"
            log.append(f"Accepted: {STRATEGIES[self.chosen]}. {'; '.join(figures)}; {counts}.")
            log += filter(None, [shown.freed_pins()])
        self._close()
        desk.commit(log[0].rpartition(" (at ")[0], shown, log)
        text = f"{log[0]} {'; '.join(shown.against(before))}."
        desk.document.notify(text, "success", desk.document.undoing())

    def _close(self) -> None:
        assert self.form
        self._worker.cancel()
        form, self.form, self._event, self.repairs = self.form, None, None, {}
        self.silent = self.accepted = False
        form.hide()
        form.deleteLater()
        self.changed.emit()


def _batch_of(spot: Spot) -> str:
    return spot.bar.batch if spot.bar else ""
