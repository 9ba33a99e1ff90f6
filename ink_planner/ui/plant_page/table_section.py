"""One table's editor, with the selected row's details and the kind's preview."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QSplitter, QTabWidget, QWidget

from ink_planner.core.calendar import SHIFTS
from ink_planner.core.plant import Plant
from ink_planner.core.problems import Problem
from ink_planner.core.references import Name, References
from ink_planner.core.schema import TableSchema
from ink_planner.core.week import week_preview
from ink_planner.ui import theme
from ink_planner.ui.document import Document
from ink_planner.ui.plant_page.preview import PreviewPanel
from ink_planner.ui.tables.editor import TableEditor
from ink_planner.ui.tables.operations import Outcome, rename
from ink_planner.ui.typed_tables import commit_typed
from ink_planner.ui.widgets import button, column, label, literal, row

_LOW_WINDOW = 560  # in a lower one, two panes above each other leave a few rows each
_PREVIEW_WIDTH = 360
_SPARE = 40  # beside the details' columns, for a scroll bar and wider row numbers
_WAYS = (Qt.Orientation.Horizontal, Qt.Orientation.Vertical)


class TableSection(QWidget):
    def __init__(self, document: Document, schema: TableSchema) -> None:
        super().__init__()
        self._document, self._schema = document, schema
        plant = document.plant.kind.schema
        self._references = References(plant.tables, plant.settings)
        self._previewed: tuple[Plant, str] | None = None
        self._has_preview = False
        self._divided_for: object = None
        self.editor = self._editor_of(schema)
        self.details = {t.name: self._editor_of(t) for t in plant.tables if t.parent == schema.name}
        self.preview = PreviewPanel()
        self._tabs = QTabWidget(tabBarAutoHide=True)
        for detail in self.details.values():
            detail.show_only("")
            self._tabs.addTab(detail, literal(detail.schema.title))
        self._side, self._halves = (QSplitter(childrenCollapsible=False) for _ in range(2))
        self._side.addWidget(self._tabs)
        self._side.addWidget(self.preview)
        self._halves.addWidget(self.editor)
        self._halves.addWidget(self._side)
        self.overview = button("Overview", self._divide, "eye-outline", "flat")
        self.overview.setCheckable(True)
        about = label(schema.help, "muted", wrap=True)
        heading = row(label(schema.title, "title"), about, self.overview, gap=theme.MARGIN)
        heading.setStretch(1, 1)
        layout = column(heading, self._halves)
        layout.setStretch(1, 1)
        self.setLayout(layout)
        self.setFocusProxy(self.editor)
        self.editor.moved.connect(self._follow)

    def refresh(self) -> None:
        plant = self._document.plant
        problems = plant.problems
        for editor in (*self.details.values(), self.editor):
            editor.show_tables(plant.tables, problems)

    def show_problem(self, problem: Problem) -> None:
        self.overview.setChecked(False)
        self._divide()
        if (detail := self.details.get(problem.table)) and problem.index is not None:
            owner = detail.table.column(detail.schema.columns[0].name)[problem.index]
            self.editor.show_cell(self.editor.row_named(owner))
            self._tabs.setCurrentWidget(detail)
        (detail or self.editor).show_cell(problem.index, problem.column)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._divide()

    def _editor_of(self, schema: TableSchema) -> TableEditor:
        tables = self._document.plant.tables
        editor = TableEditor(schema, tables.get(schema.name), tables, self._references)
        editor.proposed.connect(self._commit)
        editor.refused.connect(partial(self._document.notify, level="warning"))
        return editor

    def _follow(self) -> None:
        plant, name = self._document.plant, self.editor.current_name.strip()
        last = self._previewed[1] if self._previewed else ""
        if not name and last and self.editor.row_named(last) is not None:
            name = last  # Enter after a new name moves on, and its details are wanted next
        for detail in self.details.values():
            detail.show_only(name)
            detail.set_caption(f"{detail.schema.title} of {name}" if name else detail.schema.title)
        if self._previewed is None or self._previewed[0] is not plant or self._previewed[1] != name:
            self._previewed = plant, name
            preview = plant.kind.preview(plant.parsed, self._schema.name, name)
            if self._schema.name == SHIFTS.name:
                preview = week_preview(plant.parsed)
            self._has_preview = preview is not None
            self.preview.show_preview(preview, plant.currency)
            self._divide()

    def _divide(self) -> None:
        """In a low window the preview takes turns with the editors; else they share the room."""
        pictured = self._has_preview and self.preview.has_picture
        takes_turns = pictured and self.window().height() < _LOW_WINDOW
        alone = takes_turns and self.overview.isChecked()
        previewing = self._has_preview and (alone or not takes_turns)
        self.overview.setVisible(takes_turns)
        self.editor.setVisible(not alone)
        self._tabs.setVisible(bool(self.details) and not alone)
        self.preview.setVisible(previewing)
        self._side.setVisible(bool(self.details) or previewing)
        # Otherwise the splitters stay where the user put them.
        if (situation := (self.size(), pictured, alone)) != self._divided_for:
            self._divided_for = situation
            self._share_room(pictured, alone)

    def _share_room(self, pictured: bool, alone: bool) -> None:
        """Side by side where all columns can then be seen, else one above the other."""
        room, height, wanted = self.width(), self.height(), self.editor.view.wanted_width()
        needed = 0
        if self.details:
            needed = max(detail.view.wanted_width() for detail in self.details.values()) + _SPARE
            beside = wanted + needed <= room or self.window().height() < _LOW_WINDOW
            left, below = min(wanted, max(room - needed, room // 3)), height // 2
        else:
            beside = pictured and wanted + _PREVIEW_WIDTH <= room
            left, below = wanted, height * 2 // 5 if pictured else 1
        self._halves.setOrientation(_WAYS[not beside])
        self._side.setOrientation(_WAYS[beside])
        self.preview.lie_flat(alone or not (beside or self.details))
        self._halves.setSizes([left, room - left] if beside else [height - below, below])
        picture = min(self.preview.sizeHint().height() + 4 * theme.GAP, height // 2)
        across = max(room // 2, min(needed, room * 2 // 3))
        self._side.setSizes([height - picture, picture] if beside else [across, room - across])

    def _commit(self, outcome: Outcome) -> None:
        document = self._document
        commit_typed(document, outcome.title, outcome.tables)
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
