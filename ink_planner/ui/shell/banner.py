"""Messages that float over the page or its chart, so that nothing moves under the cursor."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QEvent, QObject, QPoint, QRect, QTimer
from PySide6.QtWidgets import QFrame, QLabel, QPushButton, QWidget

from ink_planner.ui import theme
from ink_planner.ui.document import Actions
from ink_planner.ui.widgets import action, button, label, row, tool_button

WIDEST = 820
MOST_LINES = 8
MOST_CHARACTERS = 900
_LOOKS = {  # icon, its colour, and the seconds for which a message stays; 0 is until dismissed
    "info": ("information-outline", "accent", 8),
    "success": ("check-circle-outline", "success", 8),
    "warning": ("alert-outline", "warning", 15),
    "error": ("alert-circle-outline", "danger", 0),
}


class Banner(QFrame):
    def __init__(
        self, parent: QWidget, text: str, level: str, actions: Actions, dismiss: Callable[[], None]
    ) -> None:
        super().__init__(parent)
        self.setProperty("level", level)
        self.text, self.level = text, level
        name, shade, _ = _LOOKS[level]
        picture = QLabel()
        picture.setPixmap(theme.icon(name, shade).pixmap(20))
        self._label = label(_shortened(text), wrap=True)
        self.buttons: dict[str, QPushButton] = {
            title: button(title, partial(self._choose, dismiss, does))
            for title, does in actions.items()
        }
        close = tool_button(action(self, "Dismiss", dismiss, icon="close"))
        layout = row(picture, self._label, *self.buttons.values(), close, gap=10)
        layout.setContentsMargins(12, 7, 6, 7)
        layout.setStretch(1, 1)
        self.setLayout(layout)

    @staticmethod
    def _choose(dismiss: Callable[[], None], does: Callable[[], object]) -> None:
        dismiss()
        does()

    def fit(self, widest: int) -> None:
        """As narrow as its text allows on one line."""
        self.ensurePolished()
        unwrapped = self._label.fontMetrics().size(0, self._label.text()).width() + 8
        width = min(widest, self.sizeHint().width() - self._label.sizeHint().width() + unwrapped)
        self.resize(width, max(self.heightForWidth(width), 40))


class Messages(QObject):
    """A message replaces the one before it on the same topic."""

    def __init__(self, over: QWidget) -> None:
        super().__init__(over)
        self._over = self._within = over
        self.banners: dict[str, Banner] = {}
        over.installEventFilter(self)

    @property
    def text(self) -> str:
        return "\n".join(banner.text for banner in self.banners.values())

    def show_message(
        self, text: str, level: str = "info", actions: Actions | None = None, topic: str = ""
    ) -> None:
        """One with a topic, or a warning that offers a choice, stays until it is dismissed."""
        self.dismiss(topic)
        banner = Banner(self._over, text, level, actions or {}, partial(self.dismiss, topic))
        self.banners[topic] = banner
        seconds = _LOOKS[level][2]
        if seconds and not topic and not (actions and level == "warning"):
            timer = QTimer(banner, interval=1000 * (seconds + len(text) // 25 + 7 * bool(actions)))
            timer.timeout.connect(partial(self._expire, banner))
            timer.start()
        banner.show()
        self._arrange()

    def dismiss(self, topic: str = "") -> None:
        if banner := self.banners.pop(topic, None):
            banner.hide()
            banner.deleteLater()
            self._arrange()

    def clear(self) -> None:
        for topic in list(self.banners):
            self.dismiss(topic)

    def keep_within(self, part: QWidget | None) -> None:
        """Float over this part of the page only, and leave the controls around it free."""
        if self._within is not self._over:
            self._within.removeEventFilter(self)
        self._within = part or self._over
        self._within.installEventFilter(self)
        self._arrange()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() in (QEvent.Type.Resize, QEvent.Type.Move):
            self._arrange()
        return False

    def _expire(self, banner: Banner) -> None:
        if self.banners.get("") is banner and not banner.underMouse():
            self.dismiss()

    def _arrange(self) -> None:
        area = QRect(self._within.mapTo(self._over, QPoint()), self._within.size())
        foot = area.bottom() - theme.MARGIN
        for banner in self.banners.values():
            banner.fit(min(WIDEST, area.width() - 2 * theme.MARGIN))
            banner.move(area.center().x() - banner.width() // 2, foot - banner.height())
            foot -= banner.height() + theme.GAP
            banner.raise_()


def _shortened(text: str) -> str:
    lines = text.splitlines()
    if len(lines) > MOST_LINES:
        lines[MOST_LINES - 1 :] = [f"and {len(lines) - MOST_LINES + 1:,} more"]
    shown = "\n".join(lines)
    return shown if len(shown) <= MOST_CHARACTERS else f"{shown[:MOST_CHARACTERS]}…"
