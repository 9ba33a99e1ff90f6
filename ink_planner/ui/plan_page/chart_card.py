"""The chart with its tools, a line for what needs attention, and what shows without a plan."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QResizeEvent
from PySide6.QtWidgets import QFrame, QLabel, QStackedWidget, QToolButton, QWidget

from ink_planner.ui import theme
from ink_planner.ui.gantt.editable import EditableGantt
from ink_planner.ui.plan_page.commands import Commands
from ink_planner.ui.plan_page.desk import Desk
from ink_planner.ui.plan_page.materials_view import MaterialsView
from ink_planner.ui.widgets import ElidedLabel, column, label, row, tip, tool_button

ROOMY = 760  # pixels; below this the tools that have a wheel or a key give way


class ChartCard(QFrame):
    def __init__(
        self, desk: Desk, gantt: EditableGantt, commands: Commands, question: QWidget
    ) -> None:
        super().__init__()
        self.setProperty("role", "card")
        self._desk, self._gantt, go = desk, gantt, commands.navigation
        self.buttons = {name: tool_button(view) for name, view in go.views.items()}
        steps = [tool_button(each) for each in (go.earlier, go.to_now, go.later)]
        self._zooms = [tool_button(each) for each in (go.zoom_out, go.zoom_in)]
        self.fold = tool_button(go.fold)
        self.buttons["Release"] = tool_button(commands.release, with_text=True)
        self.buttons["Report"] = _menu_button(commands.report.menuAction())
        self.buttons["Export"] = _menu_button(commands.export.menuAction())
        views, deeds = list(self.buttons.values())[:-3], list(self.buttons.values())[-3:]
        self._materials = commands.materials
        self.buttons["Materials"] = tool_button(commands.materials, with_text=True)
        self._chart_tools = QWidget()
        self._chart_tools.setLayout(row(*views, *steps, *self._zooms, self.fold, gap=2))
        self._tools = QWidget()
        self._tools.setLayout(
            row(self._chart_tools, None, self.buttons["Materials"], *deeds, gap=2)
        )
        self._tools.setMinimumWidth(1)
        self.notice = ElidedLabel()
        self._strip = QFrame()
        self._strip.setProperty("level", "warning")
        self._strip.setLayout(row(self.notice, margin=4))
        self.notice.setContentsMargins(6, 0, 6, 0)
        self.heading, self.advice = label(role="title"), label(role="muted", wrap=True)
        self._picture = QLabel()
        for part in (self._picture, self.heading, self.advice):
            part.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._empty = QWidget()
        self._empty.setLayout(
            column(None, self._picture, self.heading, self.advice, None, margin=30)
        )
        self._stack = QStackedWidget()
        self._stack.addWidget(self._empty)
        self._stack.addWidget(gantt)
        self.materials = MaterialsView(desk)
        self._stack.addWidget(self.materials)
        commands.materials.toggled.connect(self._refresh)
        layout = column(self._tools, self._strip, question, self._stack, gap=3, margin=4)
        layout.setStretch(3, 1)
        self.setLayout(layout)
        for signal in (desk.changed, desk.document.ready_changed, theme.notifier().changed):
            signal.connect(self._refresh)
        self._refresh()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit_tools()

    def _fit_tools(self) -> None:
        materials = self.buttons["Materials"]
        style = Qt.ToolButtonStyle
        worded = self.width() >= ROOMY
        materials.setToolButtonStyle(
            style.ToolButtonTextBesideIcon if worded else style.ToolButtonIconOnly
        )
        taken = materials.sizeHint().width() if self._materials.isVisible() else 0
        for tool in self._zooms:
            tool.setVisible(self.width() - taken >= ROOMY)

    def _refresh(self) -> None:
        shown = self._desk.shown
        stocked = bool(shown and shown.plant.planner.has_materials(shown.plan))
        self._materials.setVisible(stocked)
        self.buttons["Materials"].setVisible(stocked)
        view = self.materials if stocked and self._materials.isChecked() else self._gantt
        self._stack.setCurrentWidget(view if shown else self._empty)
        self._chart_tools.setEnabled(view is self._gantt)
        self._fit_tools()
        self._tools.setVisible(shown is not None)
        self.fold.setVisible(bool(shown and shown.index.folded.folds))
        self.notice.setText(text := self._notice())
        self.notice.setToolTip(tip(text))
        self._strip.setVisible(bool(text))
        if shown is None:
            heading, advice = self._advice()
            self.heading.setText(heading)
            self.advice.setText(advice)
            self._picture.setPixmap(theme.icon("chart-gantt", "disabled").pixmap(64))

    def _notice(self) -> str:
        desk, document = self._desk, self._desk.document
        if (shown := desk.shown) is None:
            return ""
        notes = [shown.freed_pins(), shown.notes()] if desk.baseline else []
        if document.outdated and shown.plant is not document.plant:
            notes.append("Out of date: the orders or the plant have changed since. Press Generate.")
        elif document.outdated and desk.baseline:
            notes.insert(0, "The orders or the plant have changed. Choose how the plan follows.")
        if held := shown.plan.held:
            more = f" and {len(held) - 1:,} more are" if len(held) > 1 else " is"
            notes.append(f"{held[0].batch}{more} held: {held[0].reason}")
        elif not shown.plan.activities:
            notes.append("There is nothing to make. Enter orders on the left.")
        return " ".join(filter(None, notes))

    def _advice(self) -> tuple[str, str]:
        document = self._desk.document
        if self._desk.busy and not document.ready:
            return "Preparing the planner", "This takes a moment the first time. The plan follows."
        if self._desk.busy:
            return "Planning…", "The first plan shows here, and then gets better."
        if document.plant.errors:
            return "The plant is not ready", "Mend the problems on the Plant page, then Generate."
        return "No plan yet", "Set how much to make of each on the left, then press Generate."


def _menu_button(opens: QAction) -> QToolButton:
    made = tool_button(opens, with_text=True)
    made.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
    return made
