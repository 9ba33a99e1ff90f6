"""Messages, in a strip of their own along the foot of the window, where they cover nothing."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QFrame, QLabel, QPushButton, QSizePolicy, QWidget

from ink_planner.ui import theme
from ink_planner.ui.document import Actions
from ink_planner.ui.widgets import ElidedLabel, action, button, column, label, row, tool_button

MOST_LINES = 8
MOST_CHARACTERS = 900
_LOOKS = {  # icon, its colour, and the seconds for which a message stays; 0 is until dismissed
    "info": ("information-outline", "accent", 8),
    "success": ("check-circle-outline", "success", 8),
    "warning": ("alert-outline", "warning", 15),
    "error": ("alert-circle-outline", "danger", 0),
}
_PADDING = 12  # pixels that the strip has beside one line of text


class Banner(QFrame):
    def __init__(
        self, text: str, level: str, actions: Actions, dismiss: Callable[[], None], page: str
    ) -> None:
        super().__init__()
        self.setProperty("level", level)
        self.setProperty("role", "message")
        self.text = text
        self.level = level
        self.page = page  # the one that it belongs to; empty for all
        name, shade, _ = _LOOKS[level]
        picture = QLabel()
        picture.setPixmap(theme.icon(name, shade).pixmap(16))
        self.buttons: dict[str, QPushButton] = {
            title: button(title, partial(self._choose, dismiss, does))
            for title, does in actions.items()
        }
        close = tool_button(action(self, "Dismiss", dismiss, icon="close"))
        words = label(_shortened(text), wrap=True)
        words.setMinimumWidth(1)
        layout = row(picture, words, *self.buttons.values(), close)
        layout.setContentsMargins(theme.MARGIN, 1, 6, 1)
        layout.setStretch(1, 1)
        self.setLayout(layout)

    @staticmethod
    def _choose(dismiss: Callable[[], None], does: Callable[[], object]) -> None:
        dismiss()
        does()


class Messages(QWidget):
    """A message replaces the one before it on the same topic. Without a topic, it stays on the
    page that it came up on.

    The strip keeps the height of one line, so that a short message moves nothing.
    """

    def __init__(self) -> None:
        super().__init__()
        self.banners: dict[str, Banner] = {}
        self._page = ""
        self._hint = ElidedLabel(role="caption")
        self._hint.setContentsMargins(theme.MARGIN, 0, theme.MARGIN, 2)
        self._strip = column(self._hint, gap=0)
        self.setLayout(self._strip)
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Maximum)
        self._line = self.fontMetrics().height() + _PADDING
        self._hint.setFixedHeight(self._line)

    @property
    def text(self) -> str:
        """Of the messages on show."""
        return "\n".join(each.text for each in self.banners.values() if not each.isHidden())

    def show_message(
        self, text: str, level: str = "info", actions: Actions | None = None, topic: str = ""
    ) -> None:
        """One with a topic, or a warning that offers a choice, stays until it is dismissed."""
        self._remove(topic)
        page = "" if topic else self._page
        banner = Banner(text, level, actions or {}, partial(self.dismiss, topic), page)
        banner.setMinimumHeight(self._line)
        self.banners[topic] = banner
        seconds = _LOOKS[level][2]
        if seconds and not topic and not (actions and level == "warning"):
            timer = QTimer(banner, interval=1000 * (seconds + len(text) // 25 + 7 * bool(actions)))
            timer.timeout.connect(partial(self._expire, banner))
            timer.start()
        self._strip.addWidget(banner)
        self._arrange()

    def dismiss(self, topic: str = "") -> None:
        self._remove(topic)
        self._arrange()

    def clear(self) -> None:
        for topic in list(self.banners):
            self.dismiss(topic)

    def turn_to(self, page: str, hint: str) -> None:
        """`hint` stands in the strip while there is no message."""
        self._page = page
        self._hint.setText(hint)
        self._arrange()

    def _remove(self, topic: str) -> None:
        if banner := self.banners.pop(topic, None):
            banner.hide()
            banner.deleteLater()

    def _expire(self, banner: Banner) -> None:
        if self.banners.get("") is banner and not banner.underMouse():
            self.dismiss()

    def _arrange(self) -> None:
        for banner in self.banners.values():
            banner.setVisible(banner.page in ("", self._page))
        self._hint.setVisible(not self.text)


def _shortened(text: str) -> str:
    lines = text.splitlines()
    if len(lines) > MOST_LINES:
        lines[MOST_LINES - 1 :] = [f"and {len(lines) - MOST_LINES + 1:,} more"]
    shown = "\n".join(lines)
    return shown if len(shown) <= MOST_CHARACTERS else f"{shown[:MOST_CHARACTERS]}…"
