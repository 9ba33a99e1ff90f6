"""The plant's settings, as a form."""

import re
from dataclasses import replace

from PySide6.QtWidgets import QScrollArea, QWidget

from ink_planner.core.problems import Problem
from ink_planner.core.references import without_rows
from ink_planner.core.schema import SETTINGS_TABLE
from ink_planner.core.tables import SETTINGS
from ink_planner.core.values import fold
from ink_planner.ui import theme
from ink_planner.ui.document import Document
from ink_planner.ui.tables.cells import title_of
from ink_planner.ui.tables.form import Form
from ink_planner.ui.widgets import ElidedLabel, button, column, label, row

_FIXED = "kind"  # another kind has other tables, so it is another plant


class SettingsSection(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        schema = document.plant.kind.schema
        editable = [setting for setting in schema.settings if setting.name != _FIXED]
        self.form = Form(editable, document.plant.tables, beside=True)
        self.form.edited.connect(self._change)
        self._scroller = QScrollArea(widgetResizable=True)
        self._scroller.setWidget(self.form)
        self.tidy = button("Remove unknown and repeated settings", self._tidy, "broom")
        about = ElidedLabel(f"{SETTINGS_TABLE.help} Kind: {schema.title}.", "muted")
        heading = row(
            label(SETTINGS_TABLE.title, "title"), about, None, self.tidy, gap=theme.MARGIN
        )
        self.setLayout(column(heading, self._scroller, gap=theme.MARGIN))

    def refresh(self) -> None:
        plant = self._document.plant
        self.form.set_tables(plant.tables)
        self.form.set_values({name: plant.tables.setting(name) for name in self.form.columns})
        own = [problem for problem in plant.problems if problem.table == SETTINGS]
        self.form.show_problems(
            replace(problem, column=name, cause=problem.cause.removeprefix(f"{name}: "))
            for problem in own
            if (name := self._setting_of(problem))
        )
        self.tidy.setVisible(bool(self._strays()))

    def show_problem(self, problem: Problem) -> None:
        field = self.form.fields.get(self._setting_of(problem))
        if field is not None:
            self._scroller.ensureWidgetVisible(field)
        (field or self.tidy).setFocus()

    def _setting_of(self, problem: Problem) -> str:
        """The setting in the problem's row; for one that is not given, the first that it names."""
        names = {fold(name): name for name in self.form.columns}
        if problem.index is not None:
            given = self._document.plant.tables[SETTINGS].column("setting")
            return names.get(fold(given[problem.index]), "") if problem.index < len(given) else ""
        words = re.findall(r"\w+", f"{problem.cause.partition(':')[0]} {problem.remedy}")
        starts = words[:1] if ":" in problem.cause else []
        return next((word for word in (*starts, *words[::-1]) if word in self.form.columns), "")

    def _strays(self) -> set[int]:
        return {
            problem.index
            for problem in self._document.plant.problems
            if (problem.table, problem.column) == (SETTINGS, "setting")
            and problem.index is not None
        }

    def _change(self, name: str, text: str) -> None:
        tables = self._document.plant.tables
        title = title_of(self.form.columns[name], tables).lower()
        self._document.commit(f"Set {title}", tables=tables.with_settings(**{name: text}))

    def _tidy(self) -> None:
        tables = self._document.plant.tables
        kept = without_rows(tables[SETTINGS], self._strays())
        self._document.commit("Remove settings", tables=tables.with_table(SETTINGS, kept))
