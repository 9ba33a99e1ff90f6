"""The left of the page: what runs now, the orders, and the button that plans them."""

from functools import partial

from PySide6.QtWidgets import (
    QLineEdit,
    QMenu,
    QProgressBar,
    QStackedWidget,
    QTabBar,
    QToolButton,
    QWidget,
)

from ink_planner.core.clock import span_label
from ink_planner.core.problems import Problem
from ink_planner.core.report import counted
from ink_planner.ui import theme
from ink_planner.ui.plan_page.book_view import BookView
from ink_planner.ui.plan_page.desk import Desk
from ink_planner.ui.plan_page.now_panel import NowPanel
from ink_planner.ui.plan_page.orders import OrdersList
from ink_planner.ui.plan_page.reporting import Reporting
from ink_planner.ui.plan_page.searching import SECONDS_KEY, Searching
from ink_planner.ui.plan_page.trial import TITLE, try_order
from ink_planner.ui.preferences import remember
from ink_planner.ui.widgets import (
    ElidedLabel,
    action,
    button,
    column,
    finish_typing,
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
    def __init__(self, desk: Desk, searching: Searching, reporting: Reporting) -> None:
        super().__init__()
        self._desk, self._document, self._searching = desk, desk.document, searching
        self.list = OrdersList(desk.document)
        self.now = NowPanel(desk, reporting.mark)
        self.book = BookView(desk)
        self.book.correction_wanted.connect(reporting.correct)
        self.deliver = button(TITLE, partial(try_order, desk, reporting), "truck-fast-outline")
        self.deliver.setToolTip(tip("Try a new order on the plan, and then keep or drop it"))
        self.tabs = QTabBar(expanding=False, usesScrollButtons=False)
        self.tabs.setProperty("role", "side")
        self._views = QStackedWidget()
        for view, title in ((self.now, "Now"), (self.book, "Orders"), (self.list, "")):
            self._views.addWidget(view)
            self.tabs.addTab(title)
        self.tabs.currentChanged.connect(self._views.setCurrentIndex)
        self._working: bool | None = None  # whether the plant worked to the plan, when last seen
        self.total = ElidedLabel(role="caption")
        self.filter = QLineEdit(placeholderText="Find", clearButtonEnabled=True)
        self.filter.textChanged.connect(self._refresh)
        self.filter.textChanged.connect(self.book.find_text)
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
        self._above = QWidget()
        self._above.setLayout(
            heading := row(self.filter, self.total, None, tool_button(details), gap=6)
        )
        heading.setStretch(0, 100)
        lower = row(self.improve, tune)
        lower.setStretch(0, 1)
        self._planning = QWidget()
        self._planning.setLayout(column(self.status, self.progress, self.generate, lower, gap=6))
        parts = (self.problem, self.mend, self.deliver, self._planning)
        layout = column(self.tabs, self._above, self._views, *parts, gap=6)
        layout.setContentsMargins(theme.GAP, 2, theme.GAP, theme.GAP)
        layout.setStretch(2, 1)
        self.setLayout(layout)
        self.setMinimumWidth(200)
        searching.progress.connect(lambda share: self.progress.setValue(round(100 * share)))
        desk.changed.connect(self._refresh)
        self._document.ready_changed.connect(self._refresh)
        self._document.opened.connect(self._start_afresh)
        self.tabs.currentChanged.connect(lambda _: self._refresh())
        self._listed: tuple[object, ...] = ()
        self._start_afresh()

    def turn_to(self, view: QWidget) -> None:
        """Show `now`, `book` or `list`."""
        self.tabs.setCurrentIndex(self._views.indexOf(view))

    def generate_or_stop(self) -> None:
        if self._searching.running:
            self._searching.stop()
        else:
            self.list.finish_typing()
            finish_typing()
            self._searching.generate()

    def _start_afresh(self) -> None:
        self.filter.clear()
        self._working = None
        self._refresh()

    def _choose_view(self) -> None:
        """Now comes forward when the plant starts to work to the plan. Else the user chooses."""
        working, before = self._desk.released or self._desk.started, self._working
        self._working = working
        if working and not before:
            self.turn_to(self.now)
        elif before is None:
            self.turn_to(self.book if self.list.orders.book.detailed else self.list)

    def _refresh(self) -> None:
        plant, running, ready = self._document.plant, self._searching.running, self._document.ready
        if (
            not self._listed
            or self._listed[0] is not plant
            or self._listed[1] != self.filter.text()
        ):
            self._listed = plant, self.filter.text()
            self._list_orders()
        self._choose_view()
        ordering = self._views.currentWidget() is not self.now
        self._above.setVisible(ordering)
        self._planning.setVisible(
            ordering or running or self._desk.stored is None or self._document.outdated
        )
        self.deliver.setVisible(self._desk.stored is not None and not running)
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
        self.tabs.setTabText(self._views.indexOf(self.list), f"Per {book.item.name}")
        self.total.setText(book.total())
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
        if self.book.isVisible() and (chosen := self.book.currentIndex()).isValid():
            index = self.book.orders.rows[chosen.row()].index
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
