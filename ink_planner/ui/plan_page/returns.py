"""Asks whether a unit is back, once the time that was expected for it has passed."""

from PySide6.QtWidgets import QFrame

from ink_planner.api import running
from ink_planner.core.running.downtime import BACK, DOWN, NO_MATERIAL, overdue
from ink_planner.core.running.history import Stop
from ink_planner.ui.gantt.editable import Spot
from ink_planner.ui.gantt.timeline import time_of_day
from ink_planner.ui.plan_page.desk import Desk
from ink_planner.ui.plan_page.reporting import Reporting
from ink_planner.ui.widgets import ElidedLabel, button, row, tip


class ReturnQuestion(QFrame):
    """A strip above the chart. Until it is answered, the plan takes the unit to be back."""

    def __init__(self, desk: Desk, reporting: Reporting) -> None:
        super().__init__()
        self.setProperty("level", "warning")
        self._desk = desk
        self._reporting = reporting
        self._stop: Stop | None = None
        self.question = ElidedLabel()
        self.question.setContentsMargins(6, 0, 6, 0)
        self.on_time = button("Yes", self._confirm)
        self.later = button("Back later…", self._tell_later)
        self.still_down = button("Still down…", self._tell_still_down)
        layout = row(self.question, self.on_time, self.later, self.still_down, gap=4, margin=3)
        layout.setStretch(0, 1)
        self.setLayout(layout)
        self.hide()

    def follow_clock(self) -> None:
        desk, stored = self._desk, self._desk.stored
        floor = stored.plant.planner.floor if stored else None
        now = desk.running_at()
        self._stop = None
        if stored and floor and now is not None and not desk.busy:
            self._stop = next(iter(overdue(floor.downtime(stored.plan.events), now)), None)
        if stored and (stop := self._stop):
            clock = stored.chart.clock
            unit = stored.plant.kind.schema.title_of(stop.unit)
            self.question.setText(f"Was {unit} back on {clock.label(stop.end)}, as expected?")
            self.question.setToolTip(tip(self.question.text()))
            self.on_time.setText(f"Yes, at {time_of_day(clock, stop.end)}")
        self.setVisible(self._stop is not None)

    def _confirm(self) -> None:
        if (stop := self._stop) and (stored := self._desk.stored):
            self._reporting.tell([running.event(stored.plant, BACK, stop.end, unit=stop.unit)])

    def _tell_later(self) -> None:
        self._begin(BACK, None)

    def _tell_still_down(self) -> None:
        if stop := self._stop:
            self._begin(NO_MATERIAL if stop.material else DOWN, stop.end)

    def _begin(self, name: str, at: float | None) -> None:
        if (stop := self._stop) and (stored := self._desk.stored):
            event_type = next(each for each in stored.plant.kind.event_types if each.name == name)
            values = {"material": stop.unit, "reason": stop.reason}
            self._reporting.begin(event_type, Spot(stop.unit), values=values, at=at)
