"""The things that lead to a choice of repairs: a report, changed tables, a sheet of real times."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from PySide6.QtWidgets import QWidget

from ink_planner.api.real_times import RealTimes
from ink_planner.core.events import MARKS, STRATEGIES, WAIT, WITHDRAW
from ink_planner.core.plan import Event
from ink_planner.core.problems import Problem
from ink_planner.core.report import counted
from ink_planner.core.running.journal import describe, happened_at
from ink_planner.core.running.recording import MAY_LIE_AHEAD
from ink_planner.ui import theme
from ink_planner.ui.plan_page.desk import Desk
from ink_planner.ui.plan_page.event_form import EventForm
from ink_planner.ui.plan_page.list_view import ListView
from ink_planner.ui.plan_page.repairs import Request
from ink_planner.ui.plan_page.shown import Shown
from ink_planner.ui.widgets import column, label


@dataclass(eq=False)
class Matter:
    """Reports without a form. `panel` takes the place of the orders while it is open."""

    events: Sequence[Event] = ()
    withdrawn: Sequence[int] = ()  # entries that are taken back with it
    panel: QWidget | None = None
    form: EventForm | None = field(default=None, repr=False)
    of_tables: bool = False
    trial: bool = False  # an order is being tried
    title: str = ""  # of the undo step, where the first line of the log will not do

    def request(self, desk: Desk, now: float | None) -> Request:
        """`now` is the clock's time, if the plan runs by it. Raises InputError."""
        stored = desk.stored
        assert stored
        told = [*([self.form.read()] if self.form else ()), *self.events]
        if now is None:
            # Without a clock, time moves on to what is reported.
            passed = (happened_at(e) for e in told if e.kind not in MAY_LIE_AHEAD or self.form)
            now = max([stored.plan.now, *passed])
        withdrawals = [Event(WITHDRAW, now, {"entry": number}) for number in self.withdrawn]
        about = [*told, *(stored.plan.events[number - 1] for number in self.withdrawn)]
        only_marks = bool(about) and all(event.kind in MARKS for event in about)
        plant = desk.document.plant if self.of_tables else stored.plant
        return Request(plant, now, (*withdrawals, *told), (WAIT,) if only_marks else (*STRATEGIES,))

    def obstacle(self, problems: Iterable[Problem]) -> str:
        """Marks a form's faulty fields, and gives a line that says what stands in the way."""
        return self.form.show_problems(problems) if self.form else "\n".join(map(str, problems))

    def log(self, before: Shown, after: Shown) -> list[str]:
        """A line for each entry that was withdrawn or added."""
        types, clock = after.plant.kind.event_types, after.chart.clock
        entries = after.plan.events
        lines = [f"Withdrawn: {describe(types, clock, entries[n - 1])}." for n in self.withdrawn]
        lines += [f"{describe(types, clock, new)}." for new in entries[len(before.plan.events) :]]
        if self.of_tables:
            old, new = before.plant.tables, after.plant.tables
            names = [name for name in dict.fromkeys((*new, *old)) if old.get(name) != new.get(name)]
            lines.append(f"Changed: {', '.join(names)} (at {clock.label(after.plan.now)}).")
        return lines


def real_times_matter(stored: Shown, times: RealTimes, file_name: str) -> Matter:
    """The marks are listed beside the chart, which shows their effect."""
    known = f" {counted(times.known, 'other is', 'others are')} in the log." if times.known else ""
    about = label(f"{file_name} has {counted(len(times.marks), 'new time')}.{known}", wrap=True)
    listed = ListView("")
    listed.show_sheet(times.preview, stored.chart.clock)
    panel = QWidget()
    doubts = [label(str(doubt), "warning", wrap=True) for doubt in times.doubts[:3]]
    layout = column(
        label("Import real times", "title"), about, listed, *doubts, margin=theme.MARGIN
    )
    layout.setStretch(2, 1)
    panel.setLayout(layout)
    return Matter(
        times.marks, panel=panel, title=f"Import {counted(len(times.marks), 'real time')}"
    )
