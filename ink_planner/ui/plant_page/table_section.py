"""One table's editor, with the selected row's details and the kind's preview beside it."""

from functools import partial

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QSplitter, QTabWidget, QWidget

from ink_planner.core.plant import Plant
from ink_planner.core.problems import Problem
from ink_planner.core.references import Name, References
from ink_planner.core.schema import TableSchema
from ink_planner.ui import theme
from ink_planner.ui.document import Document
from ink_planner.ui.plant_page.preview import PreviewPanel
from ink_planner.ui.tables.editor import TableEditor
from ink_planner.ui.tables.operations import Outcome, rename
from ink_planner.ui.widgets import column, label, literal, row

_STACKING_HEIGHT = 440  # the least at which two editors fit one above the other
_PREVIEW_WIDTH = 260


class TableSection(QWidget):
    def __init__(self, document: Document, schema: TableSchema) -> None:
        super().__init__()
        self._document, self._schema = document, schema
        plant = document.plant.kind.schema
        self._references = References(plant.tables, plant.settings)
        self._previewed: tuple[Plant, str] | None = None
        self._divided_for = QSize()
        self.editor = self._editor_of(schema)
        self.details = {t.name: self._editor_of(t) for t in plant.tables if t.parent == schema.name}
        self.preview = PreviewPanel()
        self._tabs = QTabWidget(tabBarAutoHide=True)
        for detail in self.details.values():
            detail.show_only("")
            self._tabs.addTab(detail, literal(detail.schema.title))
        self._side = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        self._side.addWidget(self._tabs)
        self._overview = QWidget()
        self._overview.setLayout(column(self.preview))
        self._side.addWidget(self._overview)
        self._side.setStretchFactor(0, 1)
        self._tabs.setVisible(bool(self.details))
        self._halves = QSplitter(childrenCollapsible=False)
        self._halves.addWidget(self.editor)
        self._halves.addWidget(self._side)
        about = label(schema.help, "muted", wrap=True)
        heading = row(label(schema.title, "title"), about, gap=theme.MARGIN)
        heading.setStretch(1, 1)
        layout = column(heading, self._halves)
        layout.setStretch(1, 1)
        self.setLayout(layout)
        self.editor.moved.connect(self._follow)

    def refresh(self) -> None:
        plant = self._document.plant
        problems = plant.problems
        for editor in (*self.details.values(), self.editor):
            editor.show_tables(plant.tables, problems)

    def show_problem(self, problem: Problem) -> None:
        if (detail := self.details.get(problem.table)) and problem.index is not None:
            owner = detail.table.column(detail.schema.columns[0].name)[problem.index]
            self.editor.show_cell(self.editor.row_named(owner))
            self._tabs.setCurrentWidget(detail)
        (detail or self.editor).show_cell(problem.index, problem.column)

    def _editor_of(self, schema: TableSchema) -> TableEditor:
        tables = self._document.plant.tables
        editor = TableEditor(schema, tables.get(schema.name), tables, self._references)
        editor.proposed.connect(self._commit)
        editor.refused.connect(partial(self._document.notify, level="warning"))
        return editor

    def _follow(self) -> None:
        plant, name = self._document.plant, self.editor.current_name.strip()
        for detail in self.details.values():
            detail.show_only(name)
            title = f"{detail.schema.title} of {name}" if name else detail.schema.title
            detail.set_caption(title)
        if self._previewed is None or self._previewed[0] is not plant or self._previewed[1] != name:
            self._previewed = plant, name
            preview = plant.kind.preview(plant.parsed, self._schema.name, name)
            self.preview.show_preview(preview, plant.currency)
            self._side.setVisible(bool(self.details or preview))
            if self._tabs.indexOf(self._overview) < 0:
                self._overview.setVisible(preview is not None)
            self._divide()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._divide()

    def _divide(self) -> None:
        """Side by side where the table leaves room, else one above the other.

        Decided once for each size, so that nothing jumps while the user types.
        """
        if self._side.isHidden() or self.size() == self._divided_for:
            return
        self._divided_for, room, height = self.size(), self.width(), self.height()
        wanted = self.editor.view.wanted_width()
        low = height < _STACKING_HEIGHT
        if self.details:
            self._fold_preview(low)
            needed = max(detail.view.wanted_width() for detail in self.details.values())
            beside = wanted + needed <= room or low
            left, below = min(wanted, max(room - needed, room // 3)), height // 2
        else:
            beside = self.preview.has_picture and (low or wanted + _PREVIEW_WIDTH <= room)
            left = min(wanted, room - _PREVIEW_WIDTH)
            below = height * 2 // 5 if self.preview.has_picture else 1
        ways = (Qt.Orientation.Horizontal, Qt.Orientation.Vertical)
        self._halves.setOrientation(ways[not beside])
        self._side.setOrientation(ways[beside])
        self.preview.lie_flat(not (beside or self.details))
        self._halves.setSizes([left, room - left] if beside else [height - below, below])
        self._side.setSizes([height * 3 // 5, height * 2 // 5] if beside else [room, room])

    def _fold_preview(self, folded: bool) -> None:
        """In a low window the preview takes turns with the details, as a tab."""
        has_preview, place = not self.preview.isHidden(), self._tabs.indexOf(self._overview)
        if folded and has_preview and place < 0:
            self._tabs.addTab(self._overview, "Overview")
        elif not folded and place >= 0:
            self._tabs.removeTab(place)
            self._side.addWidget(self._overview)
            self._overview.setVisible(has_preview)

    def _commit(self, outcome: Outcome) -> None:
        document = self._document
        document.commit(outcome.title, tables=outcome.tables)
        if not outcome.notice:
            return
        actions = dict(document.undoing())
        if outcome.renaming:
            name, new = outcome.renaming
            actions = {f"Rename all to {new}": partial(self._rename, name, new)}
        if use := outcome.place:
            place = Problem("", table=use.table, column=use.header, index=use.index)
            actions["Show"] = partial(document.show_page, "plant", place)
        document.notify(outcome.notice, "warning" if outcome.warning else "info", actions)

    def _rename(self, name: Name, new: str) -> None:
        self._commit(rename(self._references, self._document.plant.tables, [(name, new)]))
