"""Releasing a plan, and starting the next period from where it stands."""

from ink_planner.api import running
from ink_planner.core.problems import InputError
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
    """Replace the plan by the plant as it stands at `at`. False if that cannot be done."""
    if not (desk.available() and (shown := desk.stored)):
        return False
    document = desk.document
    try:
        plant = document.plant if shown.plant.planner.floor else shown.plant
        following, plan = running.next_period(plant, shown.plan, max(at, shown.plan.now))
    except InputError as fault:
        desk.tell_fault(fault)
        return False
    text = f"New period from {following.planner.clock.label(0)}."
    document.commit("Next period", tables=following.tables, plan=plan, released=None, log=text)
    document.notify(text, "success", document.undoing())
    return True
