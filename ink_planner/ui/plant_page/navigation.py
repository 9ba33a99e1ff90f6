"""The list of a plant's tables, with how many rows or problems each has."""

from collections import Counter

from PySide6.QtCore import QRect, Qt, Signal
from PySide6.QtGui import QColor, QPainter
from PySide6.QtWidgets import (
    QListWidget,
    QListWidgetItem,
    QStyledItemDelegate,
    QStyleOptionViewItem,
)

from ink_planner.core.plant import Plant
from ink_planner.core.schema import SETTINGS_TABLE, PlantSchema
from ink_planner.ui import theme
from ink_planner.ui.tables.sheet_view import RIGHT, Index
from ink_planner.ui.widgets import tip

_NAME, _ROWS, _FAULT = (Qt.ItemDataRole.UserRole + number for number in range(3))
_BADGE_ROOM = 74


class _Badges(QStyledItemDelegate):
    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        super().paint(painter, option, index)
        area = option.rect.adjusted(0, 0, -theme.GAP, 0)
        if fault := index.data(_FAULT):
            spot = QRect(area.right() - 15, area.center().y() - 7, 16, 16)
            theme.icon("alert-circle" if fault == "danger" else "alert", fault).paint(painter, spot)
        else:
            painter.save()
            painter.setPen(QColor(theme.colours().muted))
            painter.drawText(area, RIGHT, index.data(_ROWS) or "")
            painter.restore()


class Navigation(QListWidget):
    chosen = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self.setProperty("role", "navigation")
        self.setItemDelegate(_Badges(self))
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.entries: dict[str, QListWidgetItem] = {}
        self.currentRowChanged.connect(lambda _: self.chosen.emit(self.current))

    @property
    def current(self) -> str:
        return str(self.currentItem().data(_NAME))

    @current.setter
    def current(self, name: str) -> None:
        self.blockSignals(True)
        self.setCurrentItem(self.entries[name])
        self.blockSignals(False)

    def list_tables(self, schema: PlantSchema) -> None:
        self.blockSignals(True)
        self.clear()
        self.entries = {}
        for table in (SETTINGS_TABLE, *schema.tables):
            title = f"    {table.title}" if table.parent else table.title
            entry = self.entries[table.name] = QListWidgetItem(title, self)
            entry.setData(_NAME, table.name)
            entry.setToolTip(tip(table.help if table.required else f"Optional. {table.help}"))
        self.entries[SETTINGS_TABLE.name].setToolTip(SETTINGS_TABLE.help)
        self.blockSignals(False)
        measure = self.fontMetrics().horizontalAdvance
        self.setFixedWidth(max(measure(e.text()) for e in self.entries.values()) + _BADGE_ROOM)

    def count_rows(self, plant: Plant) -> None:
        found = Counter((problem.table, problem.warning) for problem in plant.problems)
        for name, entry in self.entries.items():
            counts = name in plant.tables and name != SETTINGS_TABLE.name
            rows = len(plant.tables[name].rows) if counts else 0
            entry.setData(_ROWS, f"{rows:,}" if rows else "")
            fault = "danger" if found[name, False] else "warning" if found[name, True] else ""
            entry.setData(_FAULT, fault)
            schema = plant.kind.schema.table(name)
            offered = rows or not schema or plant.tables.uses(schema.needs)
            entry.setHidden(not offered and name != self.current)
