"""What the parts of the Plan page share: the plan on show, the clock, and who is at work on it."""

import math
import time
from collections import deque
from collections.abc import Callable, Iterable
from dataclasses import replace

from PySide6.QtCore import QObject, Signal

from ink_planner.core.clock import HORIZON_MINUTES
from ink_planner.core.edits import Refused
from ink_planner.core.plan import Plan, has_begun
from ink_planner.core.problems import InputError
from ink_planner.ui.document import KEEP, Document
from ink_planner.ui.plan_page.shown import Shown

KEPT_FOR_UNDO = 4
OVERRUN_MINUTES = 24 * 60  # for this long past its end, a plan with reports still runs by the clock


class Desk(QObject):
    changed = Signal()
    ticked = Signal()  # the clock may have moved on
    replaced = Signal()  # the document has another plan: work on the old one is void
    needed = Signal()  # someone wants to change the plan: what can wait steps aside

    def __init__(self, document: Document, parent: QObject) -> None:
        super().__init__(parent)
        self.document = document
        self.wall_clock: Callable[[], float] = time.time
        self.iterations: int | None = None  # in place of seconds, for plans that can be repeated
        self.stored: Shown | None = None  # the document's plan
        self.preview: Shown | None = None  # a plan that is not stored yet, shown in its place
        self.baseline: Shown | None = None  # what the preview is compared with
        self.busy = ""  # why the plan cannot be changed now
        self._repair: tuple[Shown, Plan] | None = None  # from which plan, and to which
        self._recent: deque[Shown] = deque(maxlen=KEPT_FOR_UNDO)
        self._take_plan()
        document.changed.connect(self._follow)

    @property
    def shown(self) -> Shown | None:
        return self.preview or self.stored

    @property
    def before_repair(self) -> Shown | None:
        """The plan that the stored one has replaced, if it came of an event."""
        return self._repair[0] if self._repair and self._repair[1] is self.document.plan else None

    @property
    def released(self) -> bool:
        """Whether the plan, or one that it grew from, has been released."""
        released, plan = self.document.released, self.document.plan
        return bool(released and plan and released.start == plan.start)

    def now(self) -> float | None:
        """The clock's time in whole minutes from the plan's start; None if it has no date."""
        if self.shown is None or (clock := self.shown.chart.clock).start is None:
            return None
        minutes = (self.wall_clock() - clock.start.replace(tzinfo=clock.zone).timestamp()) / 60
        return math.floor(minutes) if abs(minutes) < HORIZON_MINUTES else None

    def running_at(self) -> float | None:
        """`now`, if the plant is working to the stored plan by the clock."""
        now, stored = self.now(), self.stored
        if not stored or now is None or now < 0:
            return None
        end = stored.index.end + (OVERRUN_MINUTES if has_begun(stored.plan) else 0)
        return max(now, stored.plan.now) if self.released or now <= end else None

    def present(self) -> float:
        """The moment at which a report would be made, unless it is given another."""
        now = self.running_at()
        return (self.stored.plan.now if self.stored else 0) if now is None else now

    def moment(self) -> float:
        """Up to when the plan on show is the past."""
        if self.preview:
            return self.preview.plan.now
        return self.live().now if self.stored else 0

    def live(self, until: float = math.inf) -> Plan:
        """The stored plan. Once it is released or reported on, its past grows with the clock."""
        assert self.stored
        plan, now = self.stored.plan, self.running_at()
        if now is not None and min(now, until) > plan.now and (self.released or has_begun(plan)):
            return replace(plan, now=min(now, until))
        return plan

    @property
    def started(self) -> bool:
        return self.stored is not None and has_begun(self.live())

    @property
    def outrun(self) -> bool:
        """Whether the tables have changed under a plan that the plant works to."""
        document = self.document
        if not (
            self.stored and document.outdated and document.plant.kind is self.stored.plant.kind
        ):
            return False
        new_start = document.plant.tables.setting("start") != self.stored.plant.tables.setting(
            "start"
        )
        return self.started or (self.released and not new_start)

    def available(self) -> bool:
        """Whether the stored plan can be changed now. If not, the user is told why."""
        self.needed.emit()
        if self.busy:
            self.document.notify(self.busy)
        return self.stored is not None and not self.busy

    def show(self, preview: Shown | None, busy: str = "", baseline: Shown | None = None) -> None:
        self.preview, self.busy, self.baseline = preview, busy, baseline
        self.changed.emit()

    def commit(
        self,
        title: str,
        shown: Shown,
        log: Iterable[str] = (),
        *,
        withdraw: bool = False,
        afresh: bool = False,
    ) -> None:
        """Store a plan as one undo step. `withdraw` forgets the released one.

        A plan made `afresh` has actions of its own, so no tick carries over to it.
        """
        self._recent.append(shown)
        if self.baseline:
            self._repair = self.baseline, shown.plan
        self.preview, self.busy, self.baseline = None, "", None
        restarts = self.released and self.stored and self.stored.plan.start != shown.plan.start
        released = None if withdraw else shown.plan if restarts else KEEP
        if shown.plan is self.document.plan:
            self.changed.emit()
        notebook = replace(self.document.notebook, ticks=()) if afresh else None
        self.document.commit(
            title,
            plan=shown.plan,
            plan_plant=shown.plant,
            log=log,
            released=released,
            notebook=notebook,
        )

    def tell_fault(self, fault: Exception) -> None:
        if isinstance(fault, InputError | Refused):
            self.document.notify(str(fault), "warning")
        else:
            text = f"That did not work, and the plan is as it was. The error log has more. {fault}"
            self.document.notify(text, "error")

    def _take_plan(self) -> bool:
        plan, plant, before = self.document.plan, self.document.plan_plant, self.stored
        if plan is None:
            self.stored = None
        elif not (before and before.plan is plan and before.plant is plant):
            known = next((shown for shown in self._recent if shown.plan is plan), None)
            if known is None:
                self._recent.append(known := Shown.of(plant, plan))
            self.stored = replace(known, plant=plant)
        return plan is not (before and before.plan)

    def _follow(self) -> None:
        if self._take_plan():
            self.replaced.emit()
        self.changed.emit()
