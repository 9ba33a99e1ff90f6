"""Short ways to make the window's everyday controls, in its style."""

import html
from collections.abc import Callable
from typing import TypeVar

from PySide6.QtCore import QObject, QSize, Qt
from PySide6.QtGui import QAction, QKeySequence, QPainter, QPaintEvent
from PySide6.QtWidgets import (
    QAbstractSpinBox,
    QApplication,
    QBoxLayout,
    QFrame,
    QHBoxLayout,
    QLabel,
    QLayout,
    QLineEdit,
    QPushButton,
    QSizePolicy,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from ink_planner.ui import theme

Part = QWidget | QLayout | None  # None is a stretch
Box = TypeVar("Box", bound=QBoxLayout)


def label(text: str = "", role: str = "", *, wrap: bool = False) -> QLabel:
    """Plain text. Roles: title, heading, figure, muted, caption, danger, warning, success."""
    made = QLabel(text, textFormat=Qt.TextFormat.PlainText, wordWrap=wrap)
    made.setProperty("role", role)
    return made


class ElidedLabel(QLabel):
    """One line of plain text that gives way, with an ellipsis, where there is no room."""

    def __init__(self, text: str = "", role: str = "") -> None:
        super().__init__(text, textFormat=Qt.TextFormat.PlainText)
        self.setProperty("role", role)
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)
        self.setMinimumWidth(1)

    def paintEvent(self, event: QPaintEvent) -> None:
        area = self.contentsRect()
        text = self.fontMetrics().elidedText(self.text(), Qt.TextElideMode.ElideRight, area.width())
        with QPainter(self) as painter:
            painter.drawText(area, self.alignment(), text)


def button(
    text: str, on_click: Callable[[], object] | None = None, icon: str = "", role: str = ""
) -> QPushButton:
    """Roles: primary, flat, danger."""
    made = QPushButton(literal(text))
    made.setProperty("role", role)
    if icon:
        shade = {"primary": "on_accent", "danger": "danger"}.get(role, "text")
        made.setIcon(theme.icon(icon, shade, spaced=bool(text)))
        made.setIconSize(QSize(20 if text else 16, 16))
    if on_click:
        made.clicked.connect(lambda: on_click())
    return made


def action(
    parent: QObject,
    text: str,
    slot: Callable[[], object],
    shortcut: str | QKeySequence.StandardKey = "",
    icon: str = "",
) -> QAction:
    made = QAction(text, parent)
    if isinstance(shortcut, QKeySequence.StandardKey):
        made.setShortcuts(shortcut)
    elif shortcut:
        made.setShortcut(QKeySequence(shortcut))
    if icon:
        made.setIcon(theme.icon(icon))
    made.triggered.connect(lambda: slot())
    return made


def tool_button(does: QAction, *, with_text: bool = False) -> QToolButton:
    made = QToolButton()
    made.pressed.connect(finish_typing)  # it takes no focus, so nothing else would
    made.setDefaultAction(does)
    made.setFocusPolicy(Qt.FocusPolicy.TabFocus)
    if with_text:
        made.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
    return made


def card(layout: QLayout | None = None) -> QFrame:
    """A bordered surface."""
    made = QFrame()
    made.setProperty("role", "card")
    if layout is not None:
        made.setLayout(layout)
    return made


def row(*parts: Part, gap: int = theme.GAP, margin: int = 0) -> QHBoxLayout:
    return _fill(QHBoxLayout(), parts, gap, margin)


def column(*parts: Part, gap: int = theme.GAP, margin: int = 0) -> QVBoxLayout:
    return _fill(QVBoxLayout(), parts, gap, margin)


def _fill(box: Box, parts: tuple[Part, ...], gap: int, margin: int) -> Box:
    box.setSpacing(gap)
    box.setContentsMargins(margin, margin, margin, margin)
    for part in parts:
        if part is None:
            box.addStretch(1)
        elif isinstance(part, QLayout):
            box.addLayout(part)
        else:
            box.addWidget(part)
    return box


def set_role(widget: QWidget, role: str) -> None:
    """Change the look of a widget that is already shown."""
    if widget.property("role") != role:
        widget.setProperty("role", role)
        widget.style().unpolish(widget)
        widget.style().polish(widget)


def finish_typing() -> None:
    """Have the box that is being typed in commit its text, as it does on losing the focus."""
    box = QApplication.focusWidget()
    if isinstance(box, QLineEdit | QAbstractSpinBox):
        box.clearFocus()
        # A cell's box has now closed, and its table takes the focus.
        (box if box.isVisible() else box.parentWidget() or box).setFocus()


def tip(text: str) -> str:
    """A tooltip that shows text as it is, and wraps it if it is long."""
    wrapping = "pre-wrap" if any(len(line) > 70 for line in text.splitlines()) else "pre"
    return f'<p style="white-space: {wrapping}">{html.escape(text)}</p>' if text else ""


def literal(text: str) -> str:
    """Text for a menu or a button, where & would mark a shortcut."""
    return text.replace("&", "&&")
