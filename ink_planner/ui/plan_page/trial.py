"""When can we deliver? A rush order is tried on the plan, and then kept or dropped."""

from PySide6.QtWidgets import QFrame

from ink_planner.core.clock import span_label
from ink_planner.core.events import WAIT, strategy_title
from ink_planner.ui.plan_page.desk import Desk
from ink_planner.ui.plan_page.event_form import EventForm
from ink_planner.ui.plan_page.matters import Matter
from ink_planner.ui.plan_page.reporting import Reporting
from ink_planner.ui.widgets import column, label, set_role

TITLE = "When can we deliver?"


class Answer(QFrame):
    """The earliest finish of all the plans on offer, and what the chosen one does to others."""

    def __init__(self, reporting: Reporting) -> None:
        super().__init__()
        self.setProperty("level", "info")
        self._reporting = reporting
        self.heading = label(role="caption")
        self.finish = label(role="title", wrap=True)
        self.remark = label(wrap=True)
        self.harm = label(wrap=True)
        self.setLayout(column(self.heading, self.finish, self.remark, self.harm, gap=2, margin=10))
        reporting.changed.connect(self._refresh)

    def _refresh(self) -> None:
        reporting = self._reporting
        waiting = "Fill in the order." if reporting.obstacle else "Working it out…"
        chosen = reporting.repairs.get(reporting.chosen) or reporting.repairs.get(WAIT)
        self.heading.setText("Earliest finish")
        self.finish.setText(waiting)
        remarks = []
        if chosen and (delivery := chosen.delivery):
            label_of, line = chosen.shown.chart.clock.label, delivery.line
            finishes = {
                strategy: each.delivery.line.finish
                for strategy, each in reporting.repairs.items()
                if each.delivery and each.delivery.line.finish is not None
            }
            first = min(finishes, key=finishes.__getitem__, default="")
            self.finish.setText(label_of(finishes[first]) if first else "It cannot be made")
            if line.finish is None:
                remarks.append(f"Held: {line.reason}")
            elif line.finish - finishes[first] >= 1:
                title = strategy_title(chosen.shown.plant.kind.schema, first)
                remarks.append(f"That takes “{title}”. The chosen plan: {label_of(line.finish)}.")
            if line.late_by:
                remarks.append(f"It is {span_label(line.late_by)} past its due date.")
            self.harm.setText(delivery.harm())
            set_role(self.harm, "danger" if delivery.harmed else "")
        self.harm.setVisible(bool(chosen and chosen.delivery))
        self.remark.setText(" ".join(remarks))
        self.remark.setVisible(bool(remarks))


def try_order(desk: Desk, reporting: Reporting) -> None:
    """Open the form of a rush order, with the answer under it."""
    if not (desk.available() and (stored := desk.stored)):
        return
    rush = next(each for each in stored.plant.kind.event_types if each.name == "rush")
    form = EventForm(stored, rush, desk.present(), {}, title=TITLE, timed=False)
    form.append(Answer(reporting))
    reporting.open(Matter(panel=form, form=form, trial=True))
