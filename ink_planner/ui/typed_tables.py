"""Stores tables that were edited by hand, with what follows from that for a running plan."""

from ink_planner.api.order_names import follow_order_names
from ink_planner.core.plan import has_begun
from ink_planner.core.problems import InputError
from ink_planner.core.report import counted
from ink_planner.core.tables import Tables
from ink_planner.ui.document import Document


def commit_typed(document: Document, title: str, tables: Tables) -> None:
    """One undo step. An order that is being made keeps its batches under a new name."""
    plan, renamed = document.plan, None
    if plan and (has_begun(plan) or document.released):
        try:
            renamed = follow_order_names(document.plan_plant, plan, document.plant, tables)
        except InputError as fault:
            document.changed.emit()  # the editor shows the stored name again
            document.notify(f"The order keeps its name. {fault}", "warning")
            return
    if renamed is None:
        document.commit(title, tables=tables)
        return
    log = [f"Order {old} is now called {new}." for old, new in renamed.names]
    document.commit(title, tables=tables, plan=renamed.plan, plan_plant=renamed.plant, log=log)
    what = log[0] if len(log) == 1 else f"{counted(len(log), 'order')} have new names."
    text = f"{what} What was made under the old name still counts. For a new order, add a row."
    document.notify(text, "info", document.undoing())
