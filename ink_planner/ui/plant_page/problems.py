"""Says whether the plant can be planned, and lists what stands in the way."""

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtWidgets import QFrame, QLabel, QListWidget, QListWidgetItem

from ink_planner.core.plant import Plant
from ink_planner.core.problems import Problem
from ink_planner.core.report import counted
from ink_planner.core.tables import SETTINGS
from ink_planner.ui import theme
from ink_planner.ui.document import Document
from ink_planner.ui.plant_page.settings import as_shown, setting_of
from ink_planner.ui.tables.cells import title_of
from ink_planner.ui.widgets import ElidedLabel, button, column, row, tip

MOST_LISTED = 500
_SHOWN_ROWS = 4
_LOW_WINDOW = 620  # pixels; in a lower one the list starts folded


class ProblemsPanel(QFrame):
    chosen = Signal(object)

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.setProperty("role", "card")
        self._document = document
        self._listed: tuple[Problem, ...] = ()
        self._unfolded: bool | None = None  # the user's choice, once made
        self._icon = QLabel()
        self.summary = ElidedLabel()
        self.fold = button("", self._toggle, role="flat")
        self.list = QListWidget()
        self.list.setUniformItemSizes(True)
        self.list.setIconSize(QSize(16, 16))
        self.list.setProperty("role", "plain")
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.list.itemClicked.connect(self._choose)
        self.list.itemActivated.connect(self._choose)
        self.to_plan = button(
            "Go to the plan", lambda: document.show_page("plan"), "arrow-right", "flat"
        )
        layout = column(
            row(self._icon, self.summary, None, self.fold, self.to_plan), self.list, gap=0
        )
        layout.setContentsMargins(theme.MARGIN, 3, 4, 3)
        self.setLayout(layout)
        theme.notifier().changed.connect(self.refresh)

    def refresh(self) -> None:
        document, plant = self._document, self._document.plant
        errors = len(plant.errors)
        warnings = len(plant.problems) - errors
        if errors:
            look = "alert-circle", "danger"
            text = f"{counted(errors, 'problem')} to mend before Generate."
        elif document.outdated:
            look = "clock-alert-outline", "warning"
            text = "The plan is outdated: these tables have changed since it was made."
        elif not ((orders := plant.tables.get(plant.kind.schema.orders.table)) and orders.rows):
            look, text = ("information-outline", "accent"), "No problems, and no orders yet."
        else:
            look, text = ("check-circle", "success"), "The plant is ready to plan."
        self.summary.setText(f"{text} {counted(warnings, 'warning')}." if warnings else text)
        self._icon.setPixmap(theme.icon(*look).pixmap(18))
        self.to_plan.setVisible(not errors)
        self._list(plant.problems[:MOST_LISTED])
        roomy = self.window().height() >= _LOW_WINDOW
        unfolded = roomy if self._unfolded is None else self._unfolded
        self.list.setVisible(bool(self._listed) and unfolded)
        self.fold.setVisible(bool(self._listed))
        self.fold.setText("Hide the list" if unfolded else "Show the list")
        self.fold.setIcon(theme.icon("chevron-down" if unfolded else "chevron-up"))

    def _list(self, problems: tuple[Problem, ...]) -> None:
        scrolled, self._listed = self.list.verticalScrollBar().value(), problems
        self.list.clear()
        for problem in problems:
            text = _in_words(self._document.plant, problem)
            look = ("alert", "warning") if problem.warning else ("alert-circle", "danger")
            QListWidgetItem(theme.icon(*look), text, self.list).setToolTip(tip(text))
        if problems:
            rows = min(len(problems), _SHOWN_ROWS)
            self.list.ensurePolished()
            self.list.setFixedHeight(rows * self.list.sizeHintForRow(0) + 6)
            self.list.doItemsLayout()
            self.list.verticalScrollBar().setValue(scrolled)

    def _toggle(self) -> None:
        self._unfolded = self.list.isHidden()
        self.refresh()

    def _choose(self, item: QListWidgetItem) -> None:
        self.chosen.emit(self._listed[self.list.row(item)])


def _in_words(plant: Plant, problem: Problem) -> str:
    """With its place named as the editors name it."""
    schema = plant.kind.schema.table(problem.table)
    place = [schema.title if schema else problem.table]
    if problem.table == SETTINGS:
        if setting := setting_of(plant, problem):
            place.append(title_of(setting, plant.tables))
            problem = as_shown(problem, setting)
    elif schema and problem.index is not None:
        names = plant.tables[schema.name].column(schema.columns[0].name)
        place.append(names[problem.index] if schema.grid else f"row {problem.row}")
        described = schema.column(problem.column)
        place.append(title_of(described, plant.tables) if described else problem.column)
    return f"{', '.join(filter(None, place))}: {problem.cause} {problem.remedy}".removeprefix(": ")
