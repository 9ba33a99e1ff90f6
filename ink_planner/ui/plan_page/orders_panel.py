"""The left of the page: what to make, and the button that plans it."""

from functools import partial

from PySide6.QtWidgets import QLineEdit, QMenu, QProgressBar, QToolButton, QWidget

from ink_planner.core.clock import span_label
from ink_planner.core.problems import Problem
from ink_planner.core.report import counted
from ink_planner.ui import theme
from ink_planner.ui.plan_page.desk import Desk
from ink_planner.ui.plan_page.orders import OrdersList
from ink_planner.ui.plan_page.searching import SECONDS_KEY, Searching
from ink_planner.ui.preferences import remember
from ink_planner.ui.widgets import (
    ElidedLabel,
    action,
    button,
    column,
    label,
    row,
    set_role,
    tip,
    tool_button,
)

SEARCH_SECONDS = (2.0, 5.0, 10.0, 30.0, 120.0)
FILTER_FROM = 12  # rows
LONGEST_PROBLEM = 160


class OrdersPanel(QWidget):
    def __init__(self, desk: Desk, searching: Searching) -> None:
        super().__init__()
        self._desk, self._document, self._searching = desk, desk.document, searching
        self.list = OrdersList(desk.document)
        self.total = ElidedLabel(role="caption")
        self.filter = QLineEdit(placeholderText="Find", clearButtonEnabled=True)
        self.filter.textChanged.connect(self._refresh)
        self.problem = label(role="danger", wrap=True)
        self.mend = button("", self._show_problem, "alert-circle-outline", "danger")
        self.generate = button("Generate", self.generate_or_stop, role="primary")
        self.generate.setMinimumHeight(40)
        self.improve = button("Improve", searching.improve, "auto-fix")
        self.improve.setToolTip(tip("Search on from this plan, keeping what is pinned (F6)"))
        self.status = ElidedLabel(role="caption")
        self.progress = QProgressBar(textVisible=False)
        self.progress.setFixedHeight(6)
        self.options = QMenu(self)
        self.options.setToolTipsVisible(True)
        self.options.aboutToShow.connect(self._list_options)
        tune = tool_button(action(self, "Search time and method", lambda: None, icon="tune"))
        tune.setMenu(self.options)
        tune.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        details = action(self, "Edit dates and details", self._show_orders, icon="table-edit")
        heading = row(label("Orders", "title"), self.total, tool_button(details))
        heading.setStretch(1, 1)
        lower = row(self.improve, tune)
        lower.setStretch(0, 1)
        parts = (self.problem, self.mend, self.status, self.progress, self.generate, lower)
        self.setLayout(column(heading, self.filter, self.list, *parts, gap=6, margin=10))
        self.setMinimumWidth(200)
        searching.progress.connect(lambda share: self.progress.setValue(round(100 * share)))
        desk.changed.connect(self._refresh)
        self._document.ready_changed.connect(self._refresh)
        self._document.opened.connect(self.filter.clear)
        self._listed: tuple[object, ...] = ()
        self._refresh()

    def generate_or_stop(self) -> None:
        if self._searching.running:
            self._searching.stop()
        else:
            self.list.finish_typing()
            self._searching.generate()

    def _refresh(self) -> None:
        plant, running, ready = self._document.plant, self._searching.running, self._document.ready
        if (
            not self._listed
            or self._listed[0] is not plant
            or self._listed[1] != self.filter.text()
        ):
            self._listed = plant, self.filter.text()
            self._list_orders()
        self.generate.setText("Stop" if running else "Generate")
        self.generate.setIcon(
            theme.icon(*(("stop", "danger") if running else ("play", "on_accent")))
        )
        self.generate.setToolTip(
            tip("Keep the best plan so far (F5)" if running else "Make a new plan (F5)")
        )
        set_role(self.generate, "danger" if running else "primary")
        self.generate.setEnabled(running or not (plant.errors or self._desk.busy))
        self.improve.setEnabled(self._desk.stored is not None and not self._desk.busy)
        self.progress.setMaximum(100 if ready else 0)
        self.progress.setVisible(running)
        self.status.setVisible(running)
        self.status.setText("Looking for a better plan…" if ready else "Preparing the planner…")

    def _list_orders(self) -> None:
        self.list.refresh(self.filter.text())
        book, errors = self.list.orders.book, self._document.plant.errors
        self.total.setText(f"{book.total():,.12g} {book.quantity.unit or book.quantity.name}")
        self.filter.setVisible(len(book.entries) >= FILTER_FROM or bool(self.filter.text()))
        self.problem.setVisible(bool(errors))
        self.mend.setVisible(bool(errors))
        if errors:
            text = str(errors[0])
            cut = text if len(text) <= LONGEST_PROBLEM else f"{text[:LONGEST_PROBLEM]}…"
            self.problem.setText(cut)
            self.mend.setText(f"Show {counted(len(errors), 'problem')}")

    def _show_problem(self) -> None:
        self._document.show_page("plant", self._document.plant.errors[0])

    def _show_orders(self) -> None:
        orders, row_number = self.list.orders, self.list.currentIndex().row()
        index = orders.entries[row_number].index if row_number >= 0 else None
        self._document.show_page("plant", Problem("", table=orders.book.schema.name, index=index))

    def _list_options(self) -> None:
        menu, searching, kind = self.options, self._searching, self._document.plant.kind
        menu.clear()

        def offer(into: QMenu, text: str, name: str, value: object, hint: str = "") -> None:
            entry = action(into, text, partial(self._choose, name, value))
            entry.setCheckable(True)
            entry.setChecked(getattr(searching, name) == value)
            entry.setToolTip(tip(hint))
            into.addAction(entry)

        for seconds in SEARCH_SECONDS:
            offer(menu, f"Search for {span_label(seconds / 60)}", "seconds", seconds)
        menu.addSeparator()
        methods = menu.addMenu(f"Method: {searching.method}")
        methods.setToolTipsVisible(True)
        for method, hint in kind.methods.items():
            offer(methods, method, "method", method, hint)
        if kind.cyclic:
            menu.addSeparator()
            offer(menu, "Plan once", "cyclic", False)
            offer(menu, "Plan to repeat", "cyclic", True, "Every unit ends as it began.")

    def _choose(self, name: str, value: object) -> None:
        setattr(self._searching, name, value)
        remember(SECONDS_KEY, self._searching.seconds)
