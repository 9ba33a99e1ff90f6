"""Hand edits: forecasts during a drag, and moves and pins as undo steps."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

from PySide6.QtCore import QObject

from ink_planner.api import planning
from ink_planner.core.chart import Bar, Style
from ink_planner.core.edits import Edit, Move, Refused, SetPin
from ink_planner.core.plan import Pin, Plan
from ink_planner.core.plant import Plant
from ink_planner.core.problems import InputError
from ink_planner.core.shift.landing import why_elsewhere
from ink_planner.ui.gantt.dragging import Forecast
from ink_planner.ui.gantt.editable import EditableGantt
from ink_planner.ui.plan_page.desk import Desk
from ink_planner.ui.plan_page.shown import Shown, batches_text
from ink_planner.ui.worker import Job, Worker


@dataclass(frozen=True, slots=True)
class _Request:
    edits: tuple[Edit, ...]
    now: float


@dataclass(frozen=True, slots=True)
class _Answer:
    request: _Request
    shown: Shown | None
    refusal: str = ""
    surprise: str = ""  # why it lands far from where it was put


class Moving(QObject):
    """Of the forecasts that wait, only the latest is worked out. A drop waits for none."""

    def __init__(self, desk: Desk, gantt: EditableGantt) -> None:
        super().__init__(desk)
        self._desk, self._gantt = desk, gantt
        self._wanted: _Request | None = None
        self._begun: _Request | None = None
        self._answer: _Answer | None = None
        self._title = ""  # of the undo step, once the wanted edit is to be stored
        self._worker = Worker(self, awaited=True)
        self._worker.done.connect(self._receive)
        self._worker.failed.connect(self._fail)
        gantt.targets = self._targets
        gantt.hovering.connect(self._foresee)
        gantt.moved.connect(self.move)
        gantt.stuck.connect(self._tell_stuck)
        gantt.pin_toggled.connect(self.toggle_pins)
        desk.replaced.connect(self._forget)
        desk.document.closing.connect(self._forget)

    @property
    def pending(self) -> bool:
        """Whether an edit is on its way into the plan."""
        return bool(self._title)

    def move(self, move: Move) -> None:
        what = batches_text(move.batches)
        self._make(f"Move {f'part of {what}' if move.part else what} to {move.unit}", move)

    def pins_on(self, batches: Sequence[str], part: str = "") -> list[Pin]:
        pins = self._desk.stored.plan.pins if self._desk.stored else ()
        return [p for p in pins if p.batch in batches and (not part or p.part in ("", part))]

    def set_pin(self, batches: tuple[str, ...], aspect: str, pinned: bool, part: str = "") -> None:
        word = self._desk.document.plan_plant.kind.pin_aspects[aspect]
        title = f"{'Pin' if pinned else 'Free'} the {word} of {batches_text(batches)}"
        self._make(title, SetPin(batches, aspect, pinned, part))

    def free(self, pins: Sequence[Pin], part: str = "") -> None:
        edits = [
            SetPin(tuple(dict.fromkeys(p.batch for p in pins if p.aspect == a)), a, False, part)
            for a in dict.fromkeys(pin.aspect for pin in pins)
        ]
        if edits:
            self._make(f"Free {batches_text(sorted({pin.batch for pin in pins}))}", *edits)

    def free_all(self) -> None:
        if self._desk.stored:
            self.free(self._desk.stored.plan.pins)

    def toggle_pins(self) -> None:
        """Free the selection if anything of it is pinned; else pin it in every aspect."""
        batches, current = self._gantt.selected, self._gantt.current
        part = current.part if current else ""
        if pins := self.pins_on(batches, part):
            self.free(pins, part)
        elif batches:
            aspects = self._desk.document.plan_plant.kind.pin_aspects
            edits = (SetPin(batches, aspect, True, part) for aspect in aspects)
            self._make(f"Pin {batches_text(batches)}", *edits)

    def _targets(self, bar: Bar) -> Sequence[str]:
        desk = self._desk
        if desk.busy or desk.stored is None:
            return ()
        return desk.stored.plant.planner.targets(desk.live(), bar)

    def _tell_stuck(self, bar: Bar) -> None:
        if self._desk.available():
            if bar.start < self._desk.live().now:
                reason = "has started, and the past does not change"
            elif len(self._gantt.selected) > 1:
                reason = "has no row that it can share with the others that are selected"
            else:
                reason = "cannot be moved on its own: its place follows from other work"
            self._desk.document.notify(f"{bar.label or bar.batch} {reason}.", "warning")

    def _foresee(self, move: Move) -> None:
        if not self.pending and self._desk.stored:
            self._want((move,))

    def _make(self, title: str, *edits: Edit) -> None:
        if self.pending or not self._desk.available():
            self._gantt.end_drag()
        else:
            self._title = title
            self._want(edits)

    def _want(self, edits: tuple[Edit, ...]) -> None:
        self._wanted = _Request(edits, self._desk.live().now)
        if self._answer and self._answer.request == self._wanted:
            self._receive(self._answer)
        elif not self._worker.running or (self.pending and self._begun != self._wanted):
            self._start()

    def _start(self) -> None:
        assert self._desk.stored and self._wanted
        self._begun = self._wanted
        self._worker.start(partial(_edit, self._desk.stored.plant, self._desk.live(), self._wanted))

    def _receive(self, answer: _Answer) -> None:
        self._answer = answer
        if answer.request == self._wanted and self.pending:
            self._store(answer)
            return
        if isinstance(move := answer.request.edits[0], Move) and not self.pending:
            self._gantt.show_forecast(self._forecast(move, answer))
        if answer.request != self._wanted and (self.pending or self._gantt.drag):
            self._start()

    def _forecast(self, move: Move, answer: _Answer) -> Forecast:
        shown, before = answer.shown, self._desk.stored
        if shown is None or before is None:
            return Forecast(answer.refusal, refused=True)
        landing = tuple(
            bar
            for batch in move.batches
            for bar in shown.index.by_batch.get(batch, ())
            if (bar.part == move.part if move.part else bar.style is Style.BATCH)
        )
        place = [f"{bar.unit}, {shown.chart.clock.label(bar.start)}" for bar in landing[:1]]
        lines = (*place, *shown.against(before), answer.surprise)
        return Forecast("\n".join(filter(None, lines)), landing)

    def _store(self, answer: _Answer) -> None:
        title, desk = self._title, self._desk
        self._forget()
        if answer.shown is None:
            desk.document.notify(answer.refusal, "warning")
        elif desk.available():
            differs = answer.shown.plan != desk.live()
            if differs:
                desk.commit(title, answer.shown)
                if self._gantt.current:
                    self._gantt.reveal(self._gantt.current)
            if answer.surprise:
                undoing = desk.document.undoing() if differs else None
                desk.document.notify(answer.surprise, "info", undoing)

    def _fail(self, fault: Exception) -> None:
        self._forget()
        self._desk.tell_fault(fault)

    def _forget(self) -> None:
        self._wanted, self._answer, self._title = None, None, ""
        self._worker.cancel()
        self._gantt.end_drag()


def _edit(plant: Plant, plan: Plan, request: _Request, job: Job) -> _Answer:
    """Of several edits, those that can be made are made."""
    refusals = []
    for edit in request.edits:
        try:
            plan = planning.edit(plant, plan, edit)
        except (Refused, InputError) as refusal:
            refusals.append(str(refusal))
    if len(refusals) == len(request.edits) or job.stop.is_set():
        return _Answer(request, None, refusals[0] if refusals else "")
    shown, first = Shown.of(plant, plan), request.edits[0]
    surprise = why_elsewhere(shown.progress, first) if isinstance(first, Move) else ""
    return _Answer(request, shown, surprise=surprise)
