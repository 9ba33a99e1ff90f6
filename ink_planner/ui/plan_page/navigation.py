"""The views of the chart: shift, day, week or all, and steps between them."""

from functools import partial

from PySide6.QtCore import QObject
from PySide6.QtGui import QAction

from ink_planner.core.chart import Period
from ink_planner.files.reports.periods import shifts
from ink_planner.ui.gantt import timeline
from ink_planner.ui.gantt.view import GanttView
from ink_planner.ui.preferences import recall, remember
from ink_planner.ui.widgets import action, tip

SHIFT, DAY, WEEK, FIT = "Shift", "Day", "Week", "Fit"
ZOOM_STEP = 1.6
FOLD_KEY = "fold closed hours"


class Navigation(QObject):
    def __init__(self, gantt: GanttView) -> None:
        super().__init__(gantt)
        self._gantt = gantt
        self._view = FIT
        self._period: Period | None = None  # as that view set it
        self.views: dict[str, QAction] = {}
        for name, key in ((SHIFT, "Alt+1"), (DAY, "Alt+2"), (WEEK, "Alt+3"), (FIT, "Alt+0")):
            view = self.views[name] = action(self, name, partial(self.show, name), key)
            view.setCheckable(True)
            what = "the whole plan" if name == FIT else f"one {name.lower()}"
            view.setToolTip(tip(f"Show {what} ({key})"))
        self.earlier = action(self, "Earlier", partial(self.step, -1), "Alt+Left", "chevron-left")
        self.later = action(self, "Later", partial(self.step, 1), "Alt+Right", "chevron-right")
        self.to_now = action(self, "Go to now", self._go_to_now, "Alt+N", "clock-outline")
        self.zoom_in = action(
            self, "Zoom in", partial(gantt.zoom, ZOOM_STEP), "Ctrl++", "magnify-plus-outline"
        )
        self.zoom_out = action(
            self, "Zoom out", partial(gantt.zoom, 1 / ZOOM_STEP), "Ctrl+-", "magnify-minus-outline"
        )
        self.fold = action(
            self, "Fold closed hours", self._fold, "Alt+4", "arrow-collapse-horizontal"
        )
        self.fold.setCheckable(True)
        self.fold.setChecked(recall(FOLD_KEY, True))
        gantt.set_folding(self.fold.isChecked())
        gantt.view_changed.connect(self._mark_view)

    def focus(self) -> float:
        """The moment of interest: the selection or now if in view, else where the view begins."""
        gantt = self._gantt
        start, end = gantt.period
        moments = (gantt.current.start if gantt.current else None, gantt.now)
        return next((at for at in moments if at is not None and start <= at < end), max(start, 0))

    def period_of(self, view: str, at: float) -> Period:
        chart = self._gantt.chart
        if view == SHIFT:
            return timeline.shift_of(chart, at)
        return timeline.day_of(chart.clock, at, 7 if view == WEEK else 1)

    def show(self, view: str, at: float | None = None) -> None:
        if view == FIT:
            self._gantt.fit()
        else:
            self._view, self._period = (
                view,
                self.period_of(view, self.focus() if at is None else at),
            )
            self._gantt.show_period(*self._period)

    def step(self, direction: int) -> None:
        start, end = self._gantt.period
        if self._current_view() in (FIT, ""):
            self._gantt.pan(direction * self._gantt.places.length / 2)
        elif direction > 0:
            self.show(self._view, end + 1)
        elif self._view == SHIFT:
            earlier = (
                shift[0] for shift in reversed(shifts(self._gantt.chart)) if shift[0] < start
            )
            self.show(SHIFT, next(earlier, start - 1))
        else:
            self.show(self._view, start - (6.5 * timeline.DAY if self._view == WEEK else 1))

    def _fold(self) -> None:
        self._gantt.set_folding(self.fold.isChecked())
        remember(FOLD_KEY, self.fold.isChecked())

    def _go_to_now(self) -> None:
        now = self._gantt.now
        if now is not None and (view := self._current_view()):
            self.show(SHIFT if view == FIT else view, now)
        elif now is not None:
            self._gantt.bring(now)

    def _current_view(self) -> str:
        if self._gantt.fitted:
            return FIT
        return self._view if self._gantt.period == self._period else ""

    def _mark_view(self) -> None:
        for name, view in self.views.items():
            view.setChecked(name == self._current_view())
