"""Named versions of the plan: keep, compare and restore."""

from datetime import datetime

from PySide6.QtCore import Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QComboBox, QLineEdit, QListWidget, QListWidgetItem, QWidget

from ink_planner.api.planning import InvalidPlan, checked
from ink_planner.core.problems import InputError
from ink_planner.files.store.contents import Planned, Version
from ink_planner.ui import theme
from ink_planner.ui.document import Document
from ink_planner.ui.shell.comparison import Side, compare_plans
from ink_planner.ui.state import plant_of
from ink_planner.ui.tables.sheet_view import SheetView
from ink_planner.ui.widgets import button, card, column, label, row, tip


class VersionsWindow(QWidget):
    """Not modal: it follows the plan as that is edited. Each of its steps can be undone."""

    def __init__(self, parent: QWidget, document: Document) -> None:
        super().__init__(parent, Qt.WindowType.Window)
        self.setWindowTitle("Versions of the plan")
        self._document = document
        self._listed: tuple[Version, ...] = ()
        self.name = QLineEdit(maxLength=80)
        self.name.returnPressed.connect(self._keep)
        self.keep = button("Keep", self._keep, "bookmark-plus-outline", "primary")
        self.list = QListWidget()
        self.list.setProperty("role", "navigation")
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.list.currentRowChanged.connect(self._compare)
        self.restore = button("Restore", self._restore, "restore")
        self.delete = button("Delete", self._delete, "trash-can-outline", "flat")
        self.other = QComboBox(minimumContentsLength=18)
        self.other.setSizeAdjustPolicy(
            QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
        )
        self.other.currentIndexChanged.connect(self._compare)
        self.note = label(role="muted", wrap=True)
        self.figures, self.changes = SheetView(), SheetView()
        left = card(
            column(
                label("Keep the current plan as", "heading"),
                row(self.name, self.keep),
                self.list,
                row(self.restore, None, self.delete),
                margin=theme.MARGIN,
            )
        )
        left.setFixedWidth(290)
        heading = row(label("Compare the selected version with", "heading"), self.other, None)
        right = column(heading, self.figures, self.note, self.changes, margin=theme.MARGIN)
        self.setLayout(row(left, card(right), gap=theme.MARGIN, margin=theme.MARGIN))
        self.resize(min(980, parent.width() - 40), min(640, parent.height() - 40))
        document.changed.connect(self._refresh)

    def showEvent(self, event: QShowEvent) -> None:
        self._refresh()
        self.name.setFocus()

    def _selected(self) -> Version | None:
        return self._listed[self.list.currentRow()] if self.list.currentRow() >= 0 else None

    def _refresh(self) -> None:
        if not self.isVisible():
            return
        versions = self._document.versions[::-1]
        self.keep.setEnabled(self._document.plan is not None)
        self.name.setPlaceholderText(f"Version {len(versions) + 1}")
        if versions != self._listed or not self.other.count():
            self.list.clear()
            self.other.clear()
            self._listed = versions
            self.other.addItems(["The current plan", *(version.name for version in versions)])
            for version in versions:
                when = f"{version.time:%a} {version.time.day} {version.time:%b %Y, %H:%M}"
                QListWidgetItem(f"{version.name}\n{when}", self.list).setToolTip(tip(version.name))
            self.list.setCurrentRow(0)
        self._compare()

    def _side(self, version: Version | None) -> Side | None:
        document = self._document
        if version is None:
            plan = document.plan
            return Side("Current plan", document.plan_plant, plan) if plan else None
        kept = version.unpacked()
        plant = plant_of(kept.tables, document.plant, document.plan_plant)
        return Side(version.name, plant, checked(plant, kept.plan))

    def _compare(self) -> None:
        version, index = self._selected(), self.other.currentIndex()
        self.restore.setEnabled(version is not None)
        self.delete.setEnabled(version is not None)
        self.figures.clear()
        self.changes.clear()
        if version is None:
            self.note.setText("Keep a plan under a name, to compare it or to come back to it.")
            return
        try:
            before = self._side(version)
            after = self._side(self._listed[index - 1] if index > 0 else None)
        except (InvalidPlan, InputError) as fault:
            self.restore.setEnabled(False)
            self.note.setText(f"This plan cannot be used. {str(fault).splitlines()[0]}")
            return
        assert before
        comparison = compare_plans(before, after or before)
        self.figures.show_sheet(comparison.figures)
        self.changes.show_sheet(comparison.changes)
        self.note.setText(comparison.summary if after else "There is no current plan.")

    def _keep(self) -> None:
        document = self._document
        if document.plan:
            name = self.name.text().strip() or self.name.placeholderText()
            now = datetime.now().replace(microsecond=0)
            version = Version.of(name, now, Planned(document.plan, document.plan_plant.tables))
            self.name.clear()
            document.commit(f"Keep version {name}", versions=(*document.versions, version))

    def _delete(self) -> None:
        if version := self._selected():
            others = (other for other in self._document.versions if other is not version)
            self._document.commit(f"Delete version {version.name}", versions=others)
            self._document.notify(f"{version.name} is deleted.", "info", self._document.undoing())

    def _restore(self) -> None:
        document = self._document
        if not (version := self._selected()) or not (side := self._side(version)):
            return
        title = f"Restore version {side.title}"
        document.commit(title, plan=side.plan, plan_plant=side.plant, log=f"Restored {side.title}")
        self.close()
        document.show_page("plan")
        if document.outdated:
            tables = side.plant.tables
            document.notify(
                f"{side.title} is restored. The tables have changed since it was kept.",
                "warning",
                {"Restore its tables too": lambda: document.commit(title, tables=tables)},
            )
        else:
            document.notify(f"{side.title} is restored.", "success", document.undoing())
