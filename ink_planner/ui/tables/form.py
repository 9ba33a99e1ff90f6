"""A form made from columns: for settings, events and the inputs of studies."""

from collections.abc import Iterable, Mapping, Sequence
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QCheckBox, QGridLayout, QWidget

from ink_planner.core.problems import Problem
from ink_planner.core.schema import Cell, Column
from ink_planner.core.tables import Tables
from ink_planner.core.validation import Names
from ink_planner.core.values import to_text
from ink_planner.ui import theme
from ink_planner.ui.tables.cells import fault_in, tick_of, tick_text, title_of
from ink_planner.ui.tables.field import Field
from ink_planner.ui.widgets import column, label, row, set_role

FIELD_WIDTH, NARROW_FIELD_WIDTH = 230, 136
MOMENT, CALENDAR = "2000-00-00 00:00", 48  # a date is never cut; pixels for its button and padding


class Form(QWidget):
    """Values go in and come out as text, which `api.event` and `api.study` accept.

    Each field's help stands under it, or `beside` it where there is room, and gives way to what
    is wrong with it. In a `narrow` form it runs under both the title and the field.
    """

    edited = Signal(str, str)  # a column's name and its new text, once typing is finished

    def __init__(
        self,
        columns: Sequence[Column],
        tables: Tables,
        values: Mapping[str, object] | None = None,
        *,
        beside: bool = False,
        narrow: bool = False,
    ) -> None:
        super().__init__()
        self.columns = {each.name: each for each in columns}
        self.fields: dict[str, Field | QCheckBox] = {}
        self.notes = {each.name: label(each.help, "caption", wrap=True) for each in columns}
        self._titles = {each.name: label() for each in columns}
        self._texts = dict.fromkeys(self.columns, "")
        self._names, self._beside = Names(tables), beside
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setHorizontalSpacing(theme.MARGIN)
        grid.setVerticalSpacing(theme.GAP)
        for number, each in enumerate(columns):
            field, note = self._add_field(each), self.notes[each.name]
            title = self._titles[each.name]
            field.setAccessibleName(title_of(each, tables))
            height = self.fontMetrics().height() + 12
            for part in (title, field):
                part.setFixedHeight(height)
            if beside:
                field.setFixedWidth(FIELD_WIDTH)
                for place, part in enumerate((title, field, note)):
                    grid.addWidget(part, number, place)
            elif narrow:
                if isinstance(field, Field):
                    field.setFixedWidth(NARROW_FIELD_WIDTH)
                grid.addLayout(column(row(title, None, field), note, gap=2), number, 0, 1, 2)
            else:
                if each.cell is Cell.MOMENT:
                    field.setMinimumWidth(field.fontMetrics().horizontalAdvance(MOMENT) + CALENDAR)
                grid.addWidget(title, number, 0, Qt.AlignmentFlag.AlignTop)
                grid.addLayout(column(field, note, gap=2), number, 1)
        grid.setColumnStretch(2 if beside else 1, 1)
        grid.setRowStretch(len(columns), 1)
        self.set_tables(tables)
        self.set_values(dict.fromkeys(self.columns, "") | dict(values or {}))

    def values(self) -> dict[str, str]:
        """Every field's text, also of one that is still being typed in."""
        return {
            name: field.value() if isinstance(field, Field) else self._texts[name]
            for name, field in self.fields.items()
        }

    def set_values(self, values: Mapping[str, object]) -> None:
        for name in self.fields.keys() & values.keys():
            value, field = values[name], self.fields[name]
            text = ", ".join(value) if isinstance(value, list | tuple) else to_text(value)
            self._texts[name] = text
            if isinstance(field, QCheckBox):
                field.setChecked(bool(tick_of(self.columns[name], text)))
            elif field.text() != text or field.isModified():
                field.setText(text)

    def set_tables(self, tables: Tables) -> None:
        """Take names and the currency from these tables."""
        self._names = Names(tables)
        for name, field in self.fields.items():
            self._titles[name].setText(title_of(self.columns[name], tables))
            if isinstance(field, Field):
                field.names = self._names
                field.offer(())

    def problems(self) -> list[Problem]:
        """What is wrong with the values, as far as their columns can tell."""
        return [
            Problem(fault, column=name)
            for name, text in self.values().items()
            if (fault := fault_in(self.columns[name], text, self._names))
        ]

    def show_problems(self, problems: Iterable[Problem]) -> list[Problem]:
        """Mark the field that each one's `column` names, and give back those that name none."""
        listed = list(problems)
        first = {problem.column: problem for problem in reversed(listed)}
        for name in self.fields:
            found = first.get(name)
            text = f"{found.cause} {found.remedy}".strip() if found else ""
            self._show_fault(name, text, warning=bool(found and found.warning))
        return [problem for problem in listed if problem.column not in self.fields]

    def _add_field(self, described: Column) -> Field | QCheckBox:
        name = described.name
        if described.cell is Cell.YES_NO:
            box = self.fields[name] = QCheckBox()
            box.clicked.connect(lambda: self._take(name, tick_text(described, box.isChecked())))
            return box
        field = self.fields[name] = Field(described, self._names)
        field.setMinimumWidth(150)
        field.judged.connect(partial(self._show_fault, name))
        for finished in (field.editingFinished, field.picked):
            finished.connect(lambda: self._take(name, field.value()))
        return field

    def _take(self, name: str, text: str) -> None:
        before = self._texts[name]
        self.set_values({name: text})
        if text != before:
            self._show_fault(name, fault_in(self.columns[name], text, self._names))
            self.edited.emit(name, text)

    def _show_fault(self, name: str, fault: str, *, warning: bool = False) -> None:
        field, help = self.fields[name], self.columns[name].help
        unexplained = self._beside and isinstance(field, Field) and not field.text()
        self.notes[name].setText(f"{help} {fault}".strip() if unexplained else fault or help)
        set_role(self.notes[name], "caption" if not fault else "warning" if warning else "danger")
        set_role(field, "faulty" if fault and not warning else "")
