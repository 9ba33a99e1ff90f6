"""The editor of one table: its tools, its cells, and a line of help under them."""

from collections.abc import Iterable
from functools import partial

from PySide6.QtCore import QPoint, Qt, Signal
from PySide6.QtGui import QAction, QKeySequence, QResizeEvent
from PySide6.QtWidgets import QLineEdit, QMenu, QWidget

from ink_planner.core.problems import Problem
from ink_planner.core.references import References
from ink_planner.core.schema import TableSchema
from ink_planner.core.tables import Table, Tables
from ink_planner.core.validation import parse_table
from ink_planner.core.values import fold
from ink_planner.ui import theme
from ink_planner.ui.tables.commands import Commands
from ink_planner.ui.tables.model import TableModel
from ink_planner.ui.tables.operations import Outcome
from ink_planner.ui.tables.view import CellView
from ink_planner.ui.widgets import (
    ElidedLabel,
    action,
    button,
    column,
    literal,
    row,
    set_role,
    tip,
    tool_button,
)

Key = QKeySequence.StandardKey
_ROOMY, _WORDED = 480, 640  # pixels
_MORE = "More columns"


class TableEditor(QWidget):
    """Names come from `tables`. With `references`, edits may reach into those too."""

    edited = Signal(object)  # the new Table
    proposed = Signal(object)  # an Outcome, for an owner that keeps all the tables
    refused = Signal(str)  # why a command did nothing; the line of help says so too
    moved = Signal()  # the current row is another, or may read differently

    def __init__(
        self,
        schema: TableSchema,
        table: Table | None,
        tables: Tables,
        references: References | None = None,
    ) -> None:
        super().__init__()
        self.schema = schema
        self.model = TableModel(
            self, schema, tables.with_table(schema.name, table or schema.blank())
        )
        self.view = CellView(self.model)
        self._commands = Commands(self.model, self.view, references or References([schema]))
        self._caption = ElidedLabel(role="heading")
        self._caption.hide()
        self.hint = ElidedLabel(role="caption")
        self.filter = QLineEdit(placeholderText="Filter", clearButtonEnabled=True)
        self.filter.addAction(
            theme.icon("magnify", "muted"), QLineEdit.ActionPosition.LeadingPosition
        )
        self.filter.setMinimumWidth(70)
        self.tools = self._make_tools()
        self.more = button(_MORE, self._show_more, "table-column-plus-after", "flat")
        self.more.setCheckable(True)
        self.more.setToolTip(tip("More columns: those that this plant does not use yet."))
        self.setLayout(column(self._tool_bar(), self.view, self.hint, gap=6))
        self.filter.textChanged.connect(self._filter)
        self._commands.decided.connect(self.apply)
        self._commands.refused.connect(self._show_hint)
        self._commands.refused.connect(self.refused)
        self.view.delegate.judged.connect(self._show_hint)
        self.view.delegate.closeEditor.connect(self._follow)
        self.view.selectionModel().currentChanged.connect(self._follow)
        self.view.selectionModel().selectionChanged.connect(self._enable_tools)
        self.view.horizontalHeader().sectionClicked.connect(self._sort)
        self.view.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.view.customContextMenuRequested.connect(self._show_menu)
        homes = dict.fromkeys(source.partition(".")[0] for source in schema.columns[0].refers)
        self.view.empty_text = f"First add or select a row in {' or '.join(homes)}."
        self.setFocusProxy(self.view)
        self.show_tables(self.model.tables)
        self.view.go_to(0, 0)

    @property
    def table(self) -> Table:
        return self.model.laid.stored

    @property
    def current_name(self) -> str:
        """The first cell of the current row."""
        index = self.view.currentIndex()
        first = self.schema.columns[0].name
        return (
            self.model.laid.text(self.model.source_row(index.row()), first)
            if index.isValid()
            else ""
        )

    def row_named(self, name: str) -> int | None:
        """The first stored row whose first cell is this name."""
        names = self.table.column(self.schema.columns[0].name)
        return next((index for index, text in enumerate(names) if fold(text) == fold(name)), None)

    def set_caption(self, text: str) -> None:
        self._caption.setText(text)
        self._caption.show()

    def set_table(self, table: Table) -> None:
        self.show_tables(self.model.tables.with_table(self.schema.name, table))

    def set_tables(self, tables: Tables) -> None:
        """Take names from these tables, and keep the edited one."""
        self.show_tables(tables.with_table(self.schema.name, self.table))

    def show_tables(
        self, tables: Tables, problems: Iterable[Problem] | None = None, *, own_edit: bool = False
    ) -> None:
        """Without `problems`, those that the schema can tell are marked."""
        was = self.view.currentIndex()
        place = max(was.row(), 0), max(was.column(), 0)
        self.model.show(tables, own_edit=own_edit)
        if problems is None:
            problems = parse_table(self.schema, self.table, self.model.names)[1]
        self.model.mark(problems)
        unused = (
            c.extra and h not in self.model.headers for h, c in self.model.laid.columns.items()
        )
        self.more.setVisible(self.more.isChecked() or any(unused))
        self.view.widen_columns()
        if not self.view.currentIndex().isValid():
            self.view.go_to(place[0], min(place[1], self.model.columnCount() - 1))
        self._follow()

    def show_only(self, owner: str) -> None:
        """Edit the details of one row of the parent table."""
        if owner != self.model.owner:
            self.model.owner = owner
            self.model.rearrange()
            self.view.go_to(0, 0)
            self._follow()

    def show_cell(self, index: int | None, header: str = "") -> None:
        """Go to a stored row, clearing a filter that hides it."""
        model = self.model
        if index is not None and index not in model.rows:
            self.filter.clear()
        shown = model.rows.index(index) if index in model.rows else 0
        self.view.go_to(shown, model.headers.index(header) if header in model.headers else 0)
        self.view.setFocus()

    def apply(self, outcome: Outcome, own_edit: bool = False) -> None:
        if outcome.tables != self.model.tables:
            self.show_tables(outcome.tables, own_edit=own_edit)
            self.proposed.emit(outcome)
            self.edited.emit(self.table)

    def resizeEvent(self, event: QResizeEvent) -> None:
        for name in ("copy", "paste"):  # these have well-known keys, and are in the menu
            self.buttons[name].setVisible(self.width() >= _ROOMY)
        self.more.setText(_MORE if self.width() >= _WORDED else "")
        self.filter.setMaximumWidth(min(190, self.width() // 3))

    def _make_tools(self) -> dict[str, QAction]:
        commands = self._commands
        tools = {
            "add": action(self, "Add", commands.add, "Ins", "plus"),
            "duplicate": action(
                self, "Duplicate", commands.duplicate, "Ctrl+D", "content-duplicate"
            ),
            "delete": action(self, "Delete rows", commands.delete, "Ctrl+-", "trash-can-outline"),
            "up": action(self, "Move up", partial(commands.move, -1), "Ctrl+Up", "arrow-up"),
            "down": action(self, "Move down", partial(commands.move, 1), "Ctrl+Down", "arrow-down"),
            "cut": action(self, "Cut", commands.cut, Key.Cut, "content-cut"),
            "copy": action(self, "Copy", commands.copy, Key.Copy, "content-copy"),
            "all": action(self, "Copy all, with headings", commands.copy_all),
            "paste": action(self, "Paste", commands.paste, Key.Paste, "content-paste"),
            "clear": action(self, "Clear", commands.clear, "Del"),
        }
        for tool in tools.values():
            tool.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
            tool.setToolTip(f"{tool.text()} ({tool.shortcut().toString()})")
            self.view.addAction(tool)
        for name in ("add", "duplicate"):
            tools[name].setVisible(not self.model.laid.listed)
        for name in ("up", "down"):
            tools[name].setVisible(self.schema.ordered)
        return tools

    def _tool_bar(self) -> QWidget:
        names = ("add", "duplicate", "delete", "up", "down", "copy", "paste")
        self.buttons = {
            name: tool_button(self.tools[name], with_text=name == "add")
            for name in names
            if self.tools[name].isVisible()
        }
        tools = row(*self.buttons.values(), gap=0)
        if self.schema.presets:
            self.presets = QMenu(self)
            for title in self.schema.presets:
                use = partial(self._commands.use_preset, title)
                self.presets.addAction(action(self, literal(title), use))
            opener = button("Presets   ", icon="playlist-star", role="flat")
            opener.setMenu(self.presets)
            tools.addWidget(opener)
        tools.addWidget(self.more)
        bar = QWidget()
        bar.setLayout(row(self._caption, tools, None, self.filter, gap=6))
        return bar

    def _show_more(self) -> None:
        self.model.all_columns = self.more.isChecked()
        self.model.rearrange()
        self.view.go_to(0, self.model.columnCount() - 1 if self.model.all_columns else 0)
        self._follow()

    def _show_menu(self, at: QPoint) -> None:
        menu = QMenu(self)
        menu.aboutToHide.connect(menu.deleteLater)
        for name, tool in self.tools.items():
            if name == "cut":
                menu.addSeparator()
            menu.addAction(tool)
        menu.popup(self.view.viewport().mapToGlobal(at))

    def _follow(self) -> None:
        self._show_hint("")
        self._enable_tools()
        self.moved.emit()

    def _show_hint(self, fault: str) -> None:
        index, text, role = self.view.currentIndex(), fault, "danger"
        if not fault and index.isValid() and (found := self.model.problem(index)):
            text, role = f"{found.cause} {found.remedy}", "warning" if found.warning else "danger"
        elif not fault:
            text = self.model.described(index.column()).help if index.isValid() else ""
            text, role = text and f"{self.model.title(index.column())}: {text}", "muted"
        self.hint.setText(text)
        self.hint.setToolTip(tip(text))
        set_role(self.hint, role)

    def _enable_tools(self) -> None:
        model, rows = self.model, self._commands.rows()
        for name in ("duplicate", "delete", "up", "down"):
            self.tools[name].setEnabled(bool(rows))
        for name in ("add", "paste"):
            self.tools[name].setEnabled(model.rowCount() > 0)

    def _filter(self, text: str) -> None:
        self.model.wanted = text
        self.model.rearrange()
        self.view.go_to(0, 0)
        self._follow()

    def _sort(self, section: int) -> None:
        """Ascending, descending, as stored. Only the view is sorted, never the table."""
        if self.schema.ordered:
            self._show_hint("The order of these rows matters, so they cannot be sorted.")
            return
        model, header, name = self.model, self.view.horizontalHeader(), self.model.headers[section]
        cycle = {(name, False): (name, True), (name, True): None}
        model.sorting = cycle.get(model.sorting or ("", False), (name, False))
        descending = model.sorting and model.sorting[1]
        header.setSortIndicatorShown(model.sorting is not None)
        header.setSortIndicator(
            section, Qt.SortOrder.DescendingOrder if descending else Qt.SortOrder.AscendingOrder
        )
        model.rearrange()
        self.view.go_to(0, section)
        self._follow()
