"""The main window: a header, one page at a time, and messages under it."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QByteArray, QMimeData, QSize, Qt
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QMainWindow, QStackedWidget, QWidget

from ink_planner.core.problems import Problem
from ink_planner.core.tables import SETTINGS
from ink_planner.files.store import SUFFIX
from ink_planner.ui.document import Document
from ink_planner.ui.importing import Importer
from ink_planner.ui.preferences import recall, remember
from ink_planner.ui.shell.banner import Messages
from ink_planner.ui.shell.files import Files
from ink_planner.ui.shell.header import Header
from ink_planner.ui.shell.menus import Menus
from ink_planner.ui.widgets import column

TITLE = "Ink Planner"


class Window(QMainWindow):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
        self.watching: QWidget | None = None  # the second screen that it has given way to
        self._pages: dict[str, QWidget] = {}
        self._stack = QStackedWidget()
        self.messages = Messages()
        layout = column(self._stack, self.messages, gap=0)
        layout.setStretch(0, 1)
        self.setCentralWidget(body := QWidget())
        body.setLayout(layout)
        self.files = Files(self, document, self.messages)
        self.menus = Menus(self, document, self.files)
        self.header = Header(document, self.menus)
        self.setMenuWidget(self.header)
        self.importer = Importer(self, document)
        self.menus.add(self.importer)
        self.files.watch_wanted.connect(self.watch)
        self.files.doubted.connect(self.importer.open_file)
        self.setAcceptDrops(True)
        self.setMinimumSize(860, 460)  # fits 1366 x 768 at 150%
        self._restore_geometry()

        document.notified.connect(self.messages.show_message)
        document.page_wanted.connect(self.show_page)
        document.opened.connect(self._show_opened)
        for step in (self.menus.undo, self.menus.redo):  # a message about an edit is then stale
            step.triggered.connect(lambda: self.messages.dismiss())
        document.changed.connect(self._show_title)
        document.autosave.changed.connect(self._show_title)
        self._show_title()
        if document.is_open:
            self._show_opened()

    def page(self, name: str) -> QWidget:
        """A page, built when it is first wanted."""
        if name not in self._pages:
            page = self._pages[name] = self._page_type(name)(self.document)
            self._stack.addWidget(page)
            self.menus.add(page)
        return self._pages[name]

    @property
    def current_page(self) -> str:
        shown = self._stack.currentWidget()
        return next((name for name, page in self._pages.items() if page is shown), "")

    def show_page(self, name: str, problem: Problem | None = None) -> None:
        page = self.page(name)
        self._stack.setCurrentWidget(page)
        self.header.mark_page(name)
        self.messages.turn_to(name, getattr(page, "hint", ""))
        if problem and hasattr(page, "show_problem"):
            page.show_problem(problem)

    def watch(self) -> None:
        """Give way to a read-only, full-screen view of the open file."""
        from ink_planner.ui.watch import WatchWindow

        if path := self.document.path:
            self.watching = WatchWindow(path)
            self.watching.setScreen(self.screen())
            self.watching.move(self.pos())
            self.watching.showFullScreen()
            self.close()

    def _page_type(self, name: str) -> Callable[[Document], QWidget]:
        match name:
            case "plan":
                from ink_planner.ui.plan_page import PlanPage

                return PlanPage
            case "handover":
                from ink_planner.ui.handover_page import HandoverPage
                from ink_planner.ui.plan_page import PlanPage

                plan_page = self.page("plan")
                assert isinstance(plan_page, PlanPage)
                return lambda _: HandoverPage(plan_page.desk)
            case "plant":
                from ink_planner.ui.plant_page import PlantPage

                return PlantPage
            case "studies":
                from ink_planner.ui.studies_page import StudiesPage

                return StudiesPage
        from ink_planner.ui.shell.welcome import WelcomePage

        return lambda document: WelcomePage(document, self.files)

    def _show_opened(self) -> None:
        self.page("plan")  # its menus are wanted on every page
        self.menus.rebuild()
        plant = self.document.plant
        empty = not any(table.rows for table in plant.tables.without(SETTINGS).values())
        unfinished = (empty or plant.errors) and not self.document.plan
        self.show_page("plant" if unfinished else "plan")

    def _show_title(self) -> None:
        document = self.document
        name = document.path.name if document.path else document.plant.name
        self.setWindowTitle(f"{name} - {TITLE}" if document.is_open else TITLE)

    def _restore_geometry(self) -> None:
        saved = QByteArray.fromBase64(recall("geometry", "").encode("ascii", "ignore"))
        if not self.restoreGeometry(saved):
            self.resize(self.screen().availableSize().boundedTo(QSize(1280, 760)))
            self.setWindowState(Qt.WindowState.WindowMaximized)

    def closeEvent(self, event: QCloseEvent) -> None:
        if not self.files.may_leave():
            event.ignore()
            return
        remember("geometry", bytes(self.saveGeometry().toBase64().data()).decode("ascii"))
        self.document.close()
        for other in self.findChildren(QWidget):
            if other.isWindow():
                other.close()
        event.accept()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if _dropped_path(event.mimeData()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        if path := _dropped_path(event.mimeData()):
            event.acceptProposedAction()
            if path.suffix.lower() == SUFFIX or not self.document.is_open:
                self.files.open(path)
            else:
                self.importer.import_file(path)


def _dropped_path(data: QMimeData) -> Path | None:
    return next((Path(url.toLocalFile()) for url in data.urls() if url.isLocalFile()), None)
