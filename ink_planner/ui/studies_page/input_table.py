"""One of a study's input tables, typed, pasted or loaded from a file."""

from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QFileDialog, QWidget

from ink_planner.api.plants import load_table
from ink_planner.core.problems import InputError, Problem
from ink_planner.core.schema import TableSchema
from ink_planner.core.tables import Table
from ink_planner.files.reading.sources import TEXT_SUFFIXES, WORKBOOK_SUFFIXES
from ink_planner.ui import theme
from ink_planner.ui.document import Document, Level
from ink_planner.ui.tables.editor import TableEditor
from ink_planner.ui.widgets import button, column, label, row
from ink_planner.ui.worker import Worker


class InputTable(QWidget):
    """It is no part of the plant, so it has its own way back."""

    edited = Signal()

    def __init__(self, document: Document, schema: TableSchema, table: Table | None) -> None:
        super().__init__()
        self._document, self._schema = document, schema
        self.editor = TableEditor(schema, table, document.plant.tables)
        self._history = [self.editor.table]
        self.back = button("Take back", self._take_back, "undo")
        self.back.setToolTip("Undo the last change to this table.")
        self.back.setEnabled(False)
        self.empty = button("Empty", lambda: self._replace(schema.blank()), "eraser")
        self.load = button("Load…", self._choose_file, "folder-open-outline")
        top = row(label(schema.help, "muted", wrap=True), self.back, self.empty, self.load)
        top.setStretch(0, 1)
        top.setContentsMargins(0, theme.GAP, 0, 0)
        self.setLayout(column(top, self.editor))
        self._worker = Worker(self)
        self._worker.done.connect(self._adopt)
        self._worker.failed.connect(self._refuse)
        self.editor.edited.connect(self._note)
        document.closing.connect(self._worker.cancel)

    @property
    def table(self) -> Table | None:
        """None while it is empty. Its rows are numbered as the editor shows them."""
        table = self.editor.table
        numbers = tuple(range(1, len(table.rows) + 1))
        return replace(table, source_rows=numbers) if any(map(any, table.rows)) else None

    def _choose_file(self) -> None:
        patterns = " ".join(f"*{suffix}" for suffix in (*TEXT_SUFFIXES, *WORKBOOK_SUFFIXES))
        name, _ = QFileDialog.getOpenFileName(self, self._schema.title, "", f"Tables ({patterns})")
        if name:
            schema, plant = self._schema, self._document.plant
            doubts: list[Problem] = []
            read = partial(load_table, Path(name), schema, plant, warn=doubts.extend)
            self._worker.start(lambda _: (read(), doubts))

    def _adopt(self, loaded: tuple[Table, list[Problem]]) -> None:
        table, doubts = loaded
        self._replace(table)
        if doubts:
            self._document.notify(" ".join(map(str, doubts[:3])), "warning")

    def _refuse(self, fault: Exception) -> None:
        level: Level = "warning" if isinstance(fault, InputError) else "error"
        self._document.notify(f"The table was not loaded. {fault}", level)

    def _replace(self, table: Table) -> None:
        if table != self.editor.table:
            self.editor.set_table(table)
            self._note(table)

    def _note(self, table: Table) -> None:
        self._history.append(table)
        self._changed()

    def _take_back(self) -> None:
        self._history.pop()
        self.editor.set_table(self._history[-1])
        self._changed()

    def _changed(self) -> None:
        self.back.setEnabled(len(self._history) > 1)
        self.edited.emit()
