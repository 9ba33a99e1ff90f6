"""What the editor's tools and keys do to the selected cells and rows."""

from dataclasses import replace

from PySide6.QtCore import QObject, Signal

from ink_planner.core.problems import InputError
from ink_planner.core.references import References
from ink_planner.core.schema import Cell
from ink_planner.core.tables import Table
from ink_planner.core.values import fold
from ink_planner.ui.tables.cells import NUMERIC, TICKS, tick_text
from ink_planner.ui.tables.clipboard import copy_block, pasted_block
from ink_planner.ui.tables.layout import Changes
from ink_planner.ui.tables.model import TableModel
from ink_planner.ui.tables.operations import Outcome, change_cells, delete_rows
from ink_planner.ui.tables.pasting import paste_changes
from ink_planner.ui.tables.view import CellView

_MOST_NOTICES = 3  # about one pasted block


class Commands(QObject):
    decided = Signal(object, bool)  # an Outcome, and whether all rows keep their numbers
    refused = Signal(str)

    def __init__(self, model: TableModel, view: CellView, references: References) -> None:
        super().__init__(view)
        self._model, self._view, self._references = model, view, references
        self._schema = model.schema
        model.typed.connect(self._type)
        view.ticks_wanted.connect(self._toggle_ticks)

    def rows(self) -> list[int]:
        """The stored rows that have a selected cell, in the order shown."""
        selection = self._view.selectionModel().selection()
        ranges = map(selection.at, range(selection.count()))
        shown = sorted({n for part in ranges for n in range(part.top(), part.bottom() + 1)})
        stored = len(self._model.laid.stored.rows)
        return [row for row in map(self._model.source_row, shown) if row < stored]

    def add(self) -> None:
        self._view.setFocus()
        self._view.go_to(len(self._model.rows), 0)
        self._view.edit(self._view.currentIndex())

    def duplicate(self) -> None:
        if rows := self.rows():
            tables = self._references.duplicate(self._model.tables, self._schema, rows)
            self.decided.emit(Outcome(f"Duplicate in {self._schema.title.lower()}", tables), False)
            self._select(range(max(rows) + 1, max(rows) + 1 + len(rows)))

    def delete(self) -> None:
        if rows := self.rows():
            model, at = self._model, self._view.currentIndex()
            first, column = model.rows.index(rows[0]), at.column()
            self.decided.emit(delete_rows(self._references, model.laid, model.tables, rows), False)
            self._view.go_to(min(first, len(model.rows) - 1), column)

    def move(self, step: int) -> None:
        """Swap each selected row with the shown row above or below it."""
        model, stored = self._model, self._model.laid.stored
        places = [model.rows.index(row) for row in self.rows()]
        if not places or not all(0 <= place + step < len(model.rows) for place in places):
            return
        rows, moved = list(stored.rows), []
        for place in places[::-step]:
            one, other = model.rows[place], model.rows[place + step]
            rows[one], rows[other] = rows[other], rows[one]
            moved.append(other)
        self._replace(f"Reorder {self._schema.title.lower()}", Table(stored.columns, tuple(rows)))
        self._select(moved)

    def use_preset(self, title: str) -> None:
        replaced = f"{title} replaces the earlier rows." if self._model.laid.stored.rows else ""
        self._replace(f"Use {title}", self._schema.presets[title], replaced)

    def copy(self) -> None:
        self._copy(self._cells())

    def copy_all(self) -> None:
        model = self._model
        columns = range(model.columnCount())
        cells = [(row, column) for row in range(len(model.rows)) for column in columns]
        self._copy(cells, {(-1, column): model.headers[column] for column in columns})

    def cut(self) -> None:
        self.copy()
        self._blank()

    def clear(self) -> None:
        """Delete rows that are selected whole, and empty any other cells."""
        whole = self._model.columnCount() * len(self.rows())
        if len(self._cells()) == whole and not self._model.laid.listed:
            self.delete()
        else:
            self._blank()

    def paste(self) -> None:
        selected = [(index.row(), index.column()) for index in self._view.selectedIndexes()]
        try:
            block, plain = pasted_block()
            if block and selected:
                changes, notices = paste_changes(self._model, block, selected, plain=plain)
                self._change(changes, "Paste into", " ".join(notices[:_MOST_NOTICES]))
        except InputError as fault:
            self.refused.emit(f"Nothing is pasted. {fault}")

    def _cells(self) -> list[tuple[int, int]]:
        chosen = self._view.selectedIndexes()
        return [(index.row(), index.column()) for index in chosen if not self._model.is_new(index)]

    def _copy(
        self, cells: list[tuple[int, int]], headings: dict[tuple[int, int], str] | None = None
    ) -> None:
        model = self._model
        texts = {(r, c): model.laid.text(model.rows[r], model.headers[c]) for r, c in cells}
        numbers = (*NUMERIC, Cell.FACTOR)
        copy_block(texts | (headings or {}), lambda c: model.described(c).cell in numbers)

    def _blank(self) -> None:
        model = self._model
        cells = [(row, column) for row, column in self._cells() if column or not model.laid.listed]
        self._change({(model.rows[r], model.headers[c]): "" for r, c in cells}, "Clear in")

    def _type(self, row: int, column: int, text: str) -> None:
        self._change({(self._model.source_row(row), self._model.headers[column]): text})

    def _toggle_ticks(self) -> None:
        model, ticked = self._model, not self._view.delegate.tick(self._view.currentIndex())
        self._change(
            {
                (model.rows[row], model.headers[column]): tick_text(described, ticked)
                for row, column in self._cells()
                if (described := model.described(column)).cell in TICKS
            }
        )

    def _change(self, changes: Changes, verb: str = "Edit", warning: str = "") -> None:
        model = self._model
        changes = {**self._implied(changes), **changes}
        outcome = change_cells(self._references, model.laid, model.tables, changes, verb)
        if warning:
            outcome = replace(outcome, notice=f"{warning} {outcome.notice}".strip(), warning=True)
        self.decided.emit(outcome, True)

    def _implied(self, changes: Changes) -> Changes:
        """A new detail row gets its owner's name, and the next number if it starts with one."""
        model, (first, *others) = self._model, self._schema.columns
        if not model.owner:
            return {}
        laid = model.laid
        new = sorted({row for (row, _), text in changes.items() if text})
        new = [row for row in new if row >= len(laid.full.rows)]
        implied = {(row, first.name): model.owner for row in new}
        if others and others[0].cell is Cell.INTEGER and others[0].required:
            pairs = zip(laid.full.column(first.name), laid.full.column(others[0].name), strict=True)
            own = [text for owner, text in pairs if fold(owner) == fold(model.owner)]
            last = max((int(text) for text in own if text.isdecimal() and len(text) < 9), default=0)
            implied |= {(row, others[0].name): str(last + n) for n, row in enumerate(new, 1)}
        return implied

    def _replace(self, title: str, table: Table, notice: str = "") -> None:
        tables = self._model.tables.with_table(self._schema.name, table)
        self.decided.emit(Outcome(title, tables, notice), False)

    def _select(self, rows: range | list[int]) -> None:
        model, view = self._model, self._view
        shown = [model.rows.index(row) for row in rows if row in model.rows]
        if shown:
            column, selection = view.currentIndex().column(), view.selectionModel()
            view.go_to(shown[0], column)
            for row in shown[1:]:
                selection.select(model.index(row, column), selection.SelectionFlag.Select)
