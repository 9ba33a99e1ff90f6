"""The list of tables, the chosen one's editor, and the problems under it."""

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QStackedWidget, QWidget

from ink_planner.core.problems import Problem
from ink_planner.core.tables import SETTINGS
from ink_planner.core.values import fold
from ink_planner.ui import theme
from ink_planner.ui.document import Document
from ink_planner.ui.plant_page.navigation import Navigation
from ink_planner.ui.plant_page.problems import ProblemsPanel
from ink_planner.ui.plant_page.settings import SettingsSection
from ink_planner.ui.plant_page.table_section import TableSection
from ink_planner.ui.widgets import card, column, row

Section = SettingsSection | TableSection


class PlantPage(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._schema = document.plant.kind.schema
        self._sections: dict[str, Section] = {}
        self._stack = QStackedWidget()
        self.navigation = Navigation()
        self.problems = ProblemsPanel(document)
        work = column(card(column(self._stack, margin=theme.MARGIN)), self.problems)
        work.setStretch(0, 1)
        self.setLayout(row(self.navigation, work, margin=theme.GAP))
        self.navigation.chosen.connect(self.show_table)
        # After a click, typing is meant for the table. The arrow keys still walk the list.
        self.navigation.clicked.connect(lambda _: self.section.setFocus())
        self.problems.chosen.connect(self.show_problem)
        document.changed.connect(self._refresh)
        document.opened.connect(self._start_afresh)
        self._start_afresh()

    @property
    def section(self) -> Section:
        """The one that is shown."""
        return self._sections[self.navigation.current]

    def show_table(self, name: str) -> Section:
        if name not in self._sections:
            schema = self._schema.table(name)
            assert schema
            if name == SETTINGS:
                self._sections[name] = SettingsSection(self._document)
            else:
                self._sections[name] = TableSection(self._document, schema)
            self._stack.addWidget(self._sections[name])
        self.navigation.current = name
        self._stack.setCurrentWidget(self.section)
        self.section.refresh()
        return self.section

    def show_problem(self, problem: Problem) -> None:
        if schema := self._schema.table(problem.table):
            self.show_table(self._parent_showing(problem) or schema.name).show_problem(problem)

    def showEvent(self, event: QShowEvent) -> None:
        self._refresh()

    def _parent_showing(self, problem: Problem) -> str:
        """The table under which a faulty detail row is seen, unless it belongs to no row there."""
        schema, tables = self._schema.table(problem.table), self._document.plant.tables
        parent = schema and self._schema.table(schema.parent)
        if not (schema and parent and parent.name in tables) or problem.index is None:
            return ""
        owners = tables.get(schema.name, schema.blank()).column(schema.columns[0].name)
        known = set(map(fold, tables[parent.name].column(parent.columns[0].name))) - {""}
        owned = problem.index < len(owners) and fold(owners[problem.index]) in known
        return parent.name if owned else ""

    def _start_afresh(self) -> None:
        for section in self._sections.values():
            self._stack.removeWidget(section)
            section.deleteLater()
        self._sections.clear()
        self._schema = self._document.plant.kind.schema
        self.navigation.list_tables(self._schema)
        self.show_table(SETTINGS)
        self._refresh()

    def _refresh(self) -> None:
        """Only while it is seen, so that a drag on the Plan page pays nothing for it."""
        plant = self._document.plant
        if plant.kind.schema is not self._schema:
            self._start_afresh()
        elif self.isVisible():
            self.navigation.count_rows(plant)
            self.problems.refresh()
            self.section.refresh()
