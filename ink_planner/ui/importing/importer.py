"""The File menu's entries for plant files, and what a dropped file does."""

import re
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, QStandardPaths
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QFileDialog, QMenu, QWidget

from ink_planner.api.plants import convert, write_template
from ink_planner.core.problems import InputError
from ink_planner.files.atomic import FileInUse, free_name
from ink_planner.ui.document import Document
from ink_planner.ui.preferences import recall, remember
from ink_planner.ui.widgets import action
from ink_planner.ui.worker import Worker

if TYPE_CHECKING:
    from ink_planner.ui.importing.dialog import ImportDialog

Write = Callable[[Path], object]
_WORKBOOKS = "*.xlsx *.xlsm *.xls *.ods"
_FOLDER = "import_folder"


class Importer(QObject):
    def __init__(self, parent: QWidget, document: Document) -> None:
        super().__init__(parent)
        self._window, self._document = parent, document
        self.dialog: ImportDialog | None = None
        self._menu = QMenu("Plant &data", parent)
        self._menu.addAction(action(self, "Import a &workbook…", self._choose_workbook))
        self._menu.addAction(action(self, "Import a folder of &CSV files…", self._choose_folder))
        self._menu.addSeparator()
        self._menu.addAction(action(self, "&Export as a workbook…", self._export_workbook))
        self._menu.addAction(action(self, "Export as CS&V files…", self._export_folder))
        self._menu.addSeparator()
        self._menu.addAction(action(self, "Save a blank &template…", self._save_template))
        self._orders = action(self, "&Import orders…", self._choose_orders, "Ctrl+I", "import")

    def menu_actions(self) -> Mapping[str, Sequence[QAction | None]]:
        return {"File": [self._orders, self._menu.menuAction()]}

    def import_file(self, path: Path | str, take: str = "") -> None:
        """Preview a file as the whole plant or as one table; without `take`, as what it holds."""
        from ink_planner.ui.importing.dialog import ImportDialog
        from ink_planner.ui.importing.proposal import Request

        if self.dialog:
            self.dialog.reject()
        remember(_FOLDER, str(Path(path).parent))
        self.dialog = ImportDialog(self._window, self._document, Request(Path(path), take))
        self.dialog.finished.connect(self._forget_dialog)
        self.dialog.show()

    def open_file(self, path: Path | str) -> None:
        """Preview a file as a new plant, so that the questions it raises can be answered."""
        from ink_planner.ui.importing.proposal import NEW_PLANT

        self.import_file(path, NEW_PLANT)

    def _forget_dialog(self) -> None:
        if self.dialog:
            self.dialog.deleteLater()
        self.dialog = None

    def _choose_orders(self) -> None:
        kinds = f"Workbooks and CSV files ({_WORKBOOKS} *.csv *.tsv *.txt);;All files (*)"
        name, _ = QFileDialog.getOpenFileName(self._window, "Import orders", _folder(), kinds)
        if name:
            self.import_file(name, self._document.plant.kind.schema.orders.table)

    def _choose_workbook(self) -> None:
        kinds = f"Workbooks ({_WORKBOOKS});;All files (*)"
        name, _ = QFileDialog.getOpenFileName(self._window, "Import a plant", _folder(), kinds)
        if name:
            self.import_file(name)

    def _choose_folder(self) -> None:
        if name := QFileDialog.getExistingDirectory(self._window, "Import CSV files", _folder()):
            self.import_file(name)

    def _export_workbook(self) -> None:
        plant = self._document.plant
        self._save_workbook("Export the plant", plant.name, partial(convert, plant))

    def _save_template(self) -> None:
        schema = self._document.plant.kind.schema
        write = partial(write_template, schema.kind)
        self._save_workbook("Save a blank template", f"{schema.title} template", write)

    def _export_folder(self) -> None:
        plant, title = self._document.plant, "Choose where to make the plant's folder"
        if name := QFileDialog.getExistingDirectory(self._window, title, _folder()):
            # A folder of its own, so that nothing is replaced without having been asked.
            path = Path(name) / _file_name(plant.name).replace(".", " ")
            self._write(partial(convert, plant), free_name(path) if path.exists() else path)

    def _save_workbook(self, title: str, stem: str, write: Write) -> None:
        offered = str(Path(_folder()) / f"{_file_name(stem)}.xlsx")
        name, _ = QFileDialog.getSaveFileName(self._window, title, offered, "Workbooks (*.xlsx)")
        if name.lower().endswith(".xlsx"):
            self._write(write, Path(name))
        elif name:  # the dialog has not asked whether this one may be replaced
            path = Path(f"{name}.xlsx")
            self._write(write, free_name(path) if path.exists() else path)

    def _write(self, write: Write, path: Path) -> None:
        remember(_FOLDER, str(path.parent))
        worker = Worker(self)
        worker.done.connect(lambda _: self._document.notify(f"Saved as {path}.", "success"))
        worker.failed.connect(partial(self._tell_unwritten, write, path))
        worker.finished.connect(worker.deleteLater)
        worker.start(lambda job: write(path))

    def _tell_unwritten(self, write: Write, path: Path, fault: Exception) -> None:
        if not isinstance(fault, InputError):
            raise fault
        actions = {"Try again": partial(self._write, write, path)}
        if isinstance(fault, FileInUse) and fault.path == path:
            other = fault.suggestion
            actions[f"Save as {other.name}"] = partial(self._write, write, other)
        self._document.notify(str(fault), "error", actions)


def _folder() -> str:
    documents = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.DocumentsLocation)
    return recall(_FOLDER, documents)


def _file_name(name: str) -> str:
    return re.sub(r'[<>:"/\\|?*\0-\x1f]', " ", name)[:80].strip(" .") or "Plant"
