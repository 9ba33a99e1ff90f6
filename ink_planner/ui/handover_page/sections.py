"""The cards of the Handover page: a list under a heading, and the notes."""

from PySide6.QtCore import QTimer
from PySide6.QtGui import QFocusEvent, QResizeEvent
from PySide6.QtWidgets import QFrame, QPlainTextEdit

from ink_planner.core.report import Sheet
from ink_planner.ui.document import Document
from ink_planner.ui.plan_page.list_view import ListView
from ink_planner.ui.widgets import column, label

TYPING_PAUSE = 1500  # milliseconds, after which the notes so far are stored


class _WrappingList(ListView):
    def __init__(self) -> None:
        super().__init__("")
        self.setWordWrap(True)
        self.setSelectionMode(ListView.SelectionMode.NoSelection)
        self.setVerticalScrollMode(ListView.ScrollMode.ScrollPerPixel)
        self.verticalHeader().setMinimumSectionSize(self.fontMetrics().height() + 7)
        header = self.horizontalHeader()
        header.setStyleSheet("QHeaderView::section { border-right: none; }")
        header.sectionResized.connect(lambda *_: self.resizeRowsToContents())

    def fill(self, sheet: Sheet) -> None:
        if sheet != self.sheet:
            self.when_empty = sheet.note
            self.show_sheet(sheet)
            self.horizontalHeader().setVisible(bool(sheet.rows))
            self.resizeRowsToContents()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self.resizeRowsToContents()


class Section(QFrame):
    def __init__(self) -> None:
        super().__init__()
        self.setProperty("role", "card")
        self.heading = label(role="heading")
        self.list = _WrappingList()
        self.list.setMinimumHeight(30)
        self.setLayout(column(self.heading, self.list, gap=4, margin=10))

    def show_sheet(self, sheet: Sheet) -> None:
        self.heading.setText(sheet.title)
        self.list.fill(sheet)


class NotesBox(QPlainTextEdit):
    """Stores its text at a pause in the typing, and before it is left."""

    def __init__(self, document: Document) -> None:
        super().__init__(placeholderText="What should the next shift know?", tabChangesFocus=True)
        self._document = document
        self._stretch = (0.0, 0.0)  # of the shift, as the notebook counts
        self.setAccessibleName("Notes")
        self.setMinimumHeight(30)
        self._pause = QTimer(self, singleShot=True, interval=TYPING_PAUSE)
        self._pause.timeout.connect(self.store)
        self.textChanged.connect(self._pause.start)
        document.closing.connect(self.store)

    def show_shift(self, start: float, end: float) -> None:
        if (start, end) != self._stretch:
            self.store()
            self._stretch = start, end
        text = self._document.notebook.notes_in(start, end)
        if not self.document().isModified() and text.strip() != self.toPlainText().strip():
            self.setPlainText(text)

    def store(self) -> None:
        if self.document().isModified():
            self.document().setModified(False)
            notebook = self._document.notebook.with_note(*self._stretch, self.toPlainText())
            self._document.commit("Handover notes", notebook=notebook)

    def focusOutEvent(self, event: QFocusEvent) -> None:
        super().focusOutEvent(event)
        self.store()
