"""The plant's settings, as a form."""

import re
from dataclasses import replace

from PySide6.QtWidgets import QScrollArea, QWidget

from ink_planner.core.plant import Plant
from ink_planner.core.problems import Problem
from ink_planner.core.references import without_rows
from ink_planner.core.schema import SETTINGS_TABLE, Column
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
        hidden = (_FIXED,) if schema.has_money else (_FIXED, "currency")
        editable = [setting for setting in schema.settings if setting.name not in hidden]
        self.form = Form(editable, document.plant.tables, beside=True)
        self.form.edited.connect(self._change)
        self._scroller = QScrollArea(widgetResizable=True)
        self._scroller.setWidget(self.form)
        self.tidy = button("Remove unknown and repeated settings", self._tidy, "broom")
        about = ElidedLabel(f"{SETTINGS_TABLE.help} Kind: {schema.title}.", "muted")
        heading = row(
            label(SETTINGS_TABLE.title, "title"), about, None, self.tidy, gap=theme.MARGIN
        )
        self.outcome = label(wrap=True)
        self.setLayout(column(heading, self.outcome, self._scroller, gap=theme.MARGIN))

    def refresh(self) -> None:
        plant = self._document.plant
        self.form.set_tables(plant.tables)
        self.form.set_values({name: plant.tables.setting(name) for name in self.form.columns})
        own = [problem for problem in plant.problems if problem.table == SETTINGS]
        self.form.show_problems(
            as_shown(problem, setting) for problem in own if (setting := setting_of(plant, problem))
        )
        preview = plant.kind.preview(plant.parsed, SETTINGS, "")
        self.outcome.setText(preview.text if preview else "")
        self.outcome.setVisible(bool(self.outcome.text()))
        self.tidy.setVisible(bool(self._strays()))

    def show_problem(self, problem: Problem) -> None:
        setting = setting_of(self._document.plant, problem)
        field = self.form.fields.get(setting.name if setting else "")
        if field is not None:
            self._scroller.ensureWidgetVisible(field)
        (field or self.tidy).setFocus()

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


def setting_of(plant: Plant, problem: Problem) -> Column | None:
    """The setting in a problem's row; for one that is not given, the one that its words name."""
    settings = {fold(setting.name): setting for setting in plant.kind.schema.settings}
    if problem.index is not None:
        names = plant.tables[SETTINGS].column("setting")[problem.index : problem.index + 1]
    else:
        names = [problem.cause.partition(":")[0], *re.findall(r"\w+", problem.remedy)[::-1]]
    return next((settings[fold(name)] for name in names if fold(name) in settings), None)


def as_shown(problem: Problem, setting: Column) -> Problem:
    """For a place where the setting's title already stands."""
    cause = problem.cause.removeprefix(f"{setting.name}: ")
    return replace(problem, column=setting.name, cause=cause)
