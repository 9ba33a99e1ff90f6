"""The manual, read from the product's own files, and the About box."""

import re
from collections.abc import Iterator
from itertools import product
from pathlib import Path

from PySide6.QtCore import Qt, QUrl, qVersion
from PySide6.QtGui import (
    QColor,
    QDesktopServices,
    QImage,
    QKeySequence,
    QResizeEvent,
    QTextBlock,
    QTextBlockFormat,
    QTextCursor,
    QTextDocument,
    QTextFrameFormat,
    QTextLength,
    QTextTable,
)
from PySide6.QtWidgets import QDialog, QLabel, QLineEdit, QTextBrowser, QWidget

from ink_planner.core.folders import data_folder, shipped
from ink_planner.ui import theme
from ink_planner.ui.widgets import action, button, column, label, row, tool_button
from ink_planner.version import __version__

GUIDE = "operator-guide.md"
_PAGE_MARGIN = 28


class Manual(QTextBrowser):
    """Shows Markdown pages, with pictures that fit and links that lead to headings."""

    def __init__(self) -> None:
        super().__init__(openLinks=False)
        self.trail: list[tuple[Path, int]] = []  # the pages left, and how far each was scrolled
        self.page = shipped("docs") / GUIDE
        self.anchorClicked.connect(self.follow)
        theme.notifier().changed.connect(self._reload)
        self._load(self.page)

    def follow(self, link: QUrl) -> None:
        target = self.page.parent / link.path() if link.path() else self.page
        if link.scheme() or target.suffix != ".md":
            QDesktopServices.openUrl(link if link.scheme() else QUrl.fromLocalFile(str(target)))
            return
        self.trail.append((self.page, self.verticalScrollBar().value()))
        self._load(target)
        for block in self._blocks():
            slug = re.sub(r"[^\w -]", "", block.text().lower()).replace(" ", "-")
            if block.blockFormat().headingLevel() and slug == link.fragment():
                top = self.document().documentLayout().blockBoundingRect(block).top()
                self.verticalScrollBar().setValue(round(top))
                return

    def go_back(self) -> None:
        if self.trail:
            self._load(*self.trail.pop())

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit_pictures()

    def _reload(self) -> None:
        self._load(self.page, self.verticalScrollBar().value())

    def _load(self, page: Path, scrolled: int = 0) -> None:
        self.page = page
        try:
            self.setMarkdown(page.read_text("utf-8"))
        except OSError:
            self.setPlainText(f"The page {page.name} is not part of this installation.")
        self.document().setDocumentMargin(_PAGE_MARGIN)
        self._typeset()
        self._fit_pictures()
        self.document().documentLayout().blockBoundingRect(self.document().lastBlock())
        self.verticalScrollBar().setValue(scrolled)

    def _blocks(self) -> Iterator[QTextBlock]:
        block = self.document().begin()
        while block.isValid():
            yield block
            block = block.next()

    def _typeset(self) -> None:
        for block in self._blocks():
            cursor, style = QTextCursor(block), block.blockFormat()
            if style.headingLevel():
                style.setTopMargin(20 if block.position() else 0)
                style.setBottomMargin(8)
            elif not cursor.currentTable():
                style.setLineHeight(3, QTextBlockFormat.LineHeightTypes.LineDistanceHeight.value)
            style.setNonBreakableLines(False)
            cursor.setBlockFormat(style)
        for frame in self.document().rootFrame().childFrames():
            if isinstance(frame, QTextTable):
                _rule(frame)

    def _fit_pictures(self) -> None:
        room, ratio = self.viewport().width() - 2 * _PAGE_MARGIN - 2, self.devicePixelRatioF()
        spans = [
            (block.position(), span) for block in self._blocks() for span in block.textFormats()
        ]
        for offset, span in spans:
            style = span.format.toImageFormat()
            if not style.isValid():
                continue
            picture = QImage(str(self.page.parent / style.name()))
            if picture.isNull():
                continue
            style.setWidth(max(1, min(room, picture.width())))
            style.setHeight(style.width() * picture.height() / picture.width())
            smooth = Qt.TransformationMode.SmoothTransformation
            scaled = picture.scaledToWidth(round(style.width() * ratio), smooth)
            kind = QTextDocument.ResourceType.ImageResource
            self.document().addResource(kind, QUrl(style.name()), scaled)
            cursor = QTextCursor(self.document())
            cursor.setPosition(offset + span.start)
            cursor.setPosition(cursor.position() + span.length, cursor.MoveMode.KeepAnchor)
            cursor.setCharFormat(style)


def _rule(table: QTextTable) -> None:
    """Give a table the page's width, a shaded heading and a line under each row."""
    shades, whole = theme.colours(), table.format()
    whole.setBorder(0)
    whole.setBorderCollapse(True)
    whole.setCellPadding(6)
    whole.setTopMargin(theme.GAP)
    whole.setBottomMargin(theme.MARGIN)
    whole.setWidth(QTextLength(QTextLength.Type.PercentageLength, 100))
    table.setFormat(whole)
    for line, place in product(range(table.rows()), range(table.columns())):
        cell = table.cellAt(line, place)
        style = cell.format().toTableCellFormat()
        style.setBottomBorder(1)
        style.setBottomBorderStyle(QTextFrameFormat.BorderStyle.BorderStyle_Solid)
        style.setBottomBorderBrush(QColor(shades.border))
        if line == 0:
            style.setBackground(QColor(shades.stripe))
        cell.setFormat(style)


class HelpWindow(QWidget):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent, Qt.WindowType.Window)
        self.setWindowTitle("Ink Planner help")
        self.manual = Manual()
        self.search = QLineEdit(placeholderText="Find on this page")
        self.search.setMaximumWidth(260)
        self.search.returnPressed.connect(self._find_next)
        back = action(self, "Back", self.manual.go_back, "Alt+Left", "arrow-left")
        home = action(self, "Operator's guide", self._go_home, icon="home-outline")
        self.addAction(action(self, "Close", self.close, "Esc"))
        self.addAction(action(self, "Find", self.search.setFocus, QKeySequence.StandardKey.Find))
        tools = [tool_button(each, with_text=True) for each in (back, home)]
        self.setLayout(column(row(*tools, None, self.search), self.manual, margin=theme.GAP))
        self.resize(min(940, parent.width() - 40), parent.height() - 40)
        self.manual.setFocus()

    def _go_home(self) -> None:
        self.manual.page = shipped("docs") / self.manual.page.name
        self.manual.follow(QUrl(GUIDE))

    def _find_next(self) -> None:
        if not self.manual.find(self.search.text()):
            self.manual.moveCursor(QTextCursor.MoveOperation.Start)
            self.manual.find(self.search.text())


def show_about(parent: QWidget) -> None:
    about = QDialog(parent)
    about.setWindowTitle("About Ink Planner")
    about.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    logo = QLabel(alignment=Qt.AlignmentFlag.AlignTop)
    logo.setPixmap(theme.application_icon().pixmap(64))
    folder = label(f"Your plants, backups and logs are in\n{data_folder()}", "muted")
    folder.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    texts = column(
        label(f"Ink Planner {__version__}", "title"),
        label("Scheduling for batch plants. It works without a network."),
        folder,
        label(
            f"Built with Qt {qVersion()} for Python (LGPL 3), OR-Tools and numba.\n"
            "Icons: Material Design Icons by Pictogrammers (Apache 2.0).",
            "muted",
        ),
        row(None, button("Close", about.accept)),
        gap=theme.MARGIN,
    )
    about.setLayout(row(logo, texts, gap=20, margin=20))
    about.show()
