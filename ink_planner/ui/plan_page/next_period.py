"""Releasing a plan, and starting the next period from where it stands."""

from ink_planner.api import running
from ink_planner.core.problems import InputError
from ink_planner.core.report import counted
from ink_planner.ui.document import KEEP
from ink_planner.ui.plan_page.desk import Desk


def release(desk: Desk) -> None:
    if desk.available() and (shown := desk.stored):
        figures = "; ".join(f"{figure.title} {shown.text(figure)}" for figure in shown.deciding())
        document = desk.document
        document.commit("Release the plan", released=shown.plan, log=f"Plan released. {figures}.")
        text = "Released. From now on, work that lies before the clock counts as done, and stays."
        dated = desk.now() is not None
        document.notify(text if dated else "Released.", "success", document.undoing())


def start_next_period(desk: Desk, at: float) -> bool:
    """Move what is finished by `at` to the history. False if that cannot be done.

    Tables that have changed are taken in by just waiting.
    """
    if not (desk.available() and (shown := desk.stored)):
        return False
    document, at = desk.document, max(at, shown.plan.now)
    try:
        before = running.ready_for_changes(shown.plant, desk.live(until=at))
        moment = running.moment_in(shown.plant, document.plant, at)
        plant, plan = running.next_period(document.plant, before, moment)
    except InputError as fault:
        desk.tell_fault(fault)
        return False
    filed = counted(len(plan.history.batches) - len(before.history.batches), "batch", "batches")
    text = f"New period from {plant.planner.clock.label(0)}. {filed} went to the history."
    # A plan that runs by the clock goes on doing so, and changes count from here.
    released = plan if desk.released or desk.running_at() is not None else KEEP
    document.commit("Next period", tables=plant.tables, plan=plan, released=released, log=text)
    document.notify(text, "success", document.undoing())
    return True
