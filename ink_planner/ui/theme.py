"""The window's colours, icons and style sheet, light and dark."""

import json
from dataclasses import asdict, dataclass
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from string import Template

from PySide6.QtCore import QObject, QRect, Qt, Signal
from PySide6.QtGui import (
    QAction,
    QColor,
    QFont,
    QFontDatabase,
    QIcon,
    QPainter,
    QPalette,
    QPixmap,
)
from PySide6.QtWidgets import QAbstractButton, QApplication

from ink_planner.core.folders import shipped

GAP = 8  # between neighbouring controls
MARGIN = 12  # around a page and inside a card
MODES = {"system": "Follow the system", "light": "Light", "dark": "Dark"}
_ICON_PIXELS = (16, 24, 32, 64)


@dataclass(frozen=True, slots=True)
class Colours:
    """Each is #rrggbb. A `_soft` colour is a background for text in the plain one."""

    dark: bool
    window: str  # behind the cards
    surface: str  # cards, tables and charts
    stripe: str  # headers and alternate rows
    hover: str
    border: str
    grid: str
    text: str
    muted: str
    disabled: str
    accent: str
    accent_hover: str
    accent_soft: str
    on_accent: str
    danger: str
    danger_soft: str
    warning: str
    warning_soft: str
    success: str
    success_soft: str


LIGHT = Colours(
    dark=False,
    window="#eff2f6",
    surface="#ffffff",
    stripe="#f7f8fb",
    hover="#e6eaf0",
    border="#d3d9e2",
    grid="#e7eaf0",
    text="#1b2330",
    muted="#5b6676",
    disabled="#a3abb8",
    accent="#1f62d0",
    accent_hover="#1951ae",
    accent_soft="#deeafc",
    on_accent="#ffffff",
    danger="#bf2a2a",
    danger_soft="#fde6e4",
    warning="#8f5a00",
    warning_soft="#fff2d2",
    success="#1a7541",
    success_soft="#e0f4e7",
)
DARK = Colours(
    dark=True,
    window="#15181e",
    surface="#1e222a",
    stripe="#242933",
    hover="#303744",
    border="#3a4250",
    grid="#2d333f",
    text="#e4e8ef",
    muted="#9ba6b6",
    disabled="#616b7a",
    accent="#6aa5ff",
    accent_hover="#8bb9ff",
    accent_soft="#243957",
    on_accent="#0b1626",
    danger="#ff8a80",
    danger_soft="#4a2628",
    warning="#f0bd5a",
    warning_soft="#42361b",
    success="#6bd096",
    success_soft="#1d3b2b",
)


class Notifier(QObject):
    """Holds the current colours; whoever paints with them repaints on `changed`."""

    changed = Signal()
    mode = "system"
    colours = LIGHT


@cache
def notifier() -> Notifier:
    return Notifier()


def colours() -> Colours:
    return notifier().colours


def apply(mode: str) -> None:
    """Dress the application in one of `MODES`."""
    state, hints = notifier(), QApplication.styleHints()
    state.mode = mode if mode in MODES else "system"
    schemes = {"light": Qt.ColorScheme.Light, "dark": Qt.ColorScheme.Dark}
    hints.setColorScheme(schemes.get(state.mode, Qt.ColorScheme.Unknown))  # for the title bar
    refresh()


def refresh() -> None:
    """Take the colours that the mode and the system now call for."""
    state, application = notifier(), QApplication.instance()
    assert isinstance(application, QApplication)
    system_dark = application.styleHints().colorScheme() == Qt.ColorScheme.Dark
    wanted = DARK if state.mode == "dark" or (state.mode == "system" and system_dark) else LIGHT
    if wanted is state.colours and application.styleSheet():
        return
    state.colours = wanted
    application.setPalette(_palette(wanted))
    application.setStyleSheet(_style_sheet(wanted))
    for widget in application.allWidgets():
        for holder in (widget, *widget.findChildren(QAction)):
            if isinstance(holder, QAbstractButton | QAction) and (
                drawn := _drawn_icons.get(holder.icon().cacheKey())
            ):
                holder.setIcon(icon(*drawn))
    state.changed.emit()


def _style_sheet(shades: Colours) -> str:
    resources = shipped("resources")
    points = QApplication.font().pointSizeF()
    return Template((resources / "style.qss").read_text("utf-8")).substitute(
        asdict(shades),
        icons=(resources / "icons").as_posix(),
        mode="dark" if shades.dark else "light",
        small=f"{points - 1:g}pt",
        large=f"{points + 3:g}pt",
        huge=f"{points + 6:g}pt",
    )


def _palette(shades: Colours) -> QPalette:
    palette, role = QPalette(QColor(shades.surface), QColor(shades.window)), QPalette.ColorRole
    texts = (role.WindowText, role.Text, role.ButtonText, role.ToolTipText, role.HighlightedText)
    for roles, colour in (
        (texts, shades.text),
        ((role.Base, role.Button, role.ToolTipBase), shades.surface),
        ((role.AlternateBase,), shades.stripe),
        ((role.Highlight,), shades.accent_soft),
        ((role.Link, role.LinkVisited, role.Accent), shades.accent),
        ((role.PlaceholderText,), shades.muted),
        ((role.Mid, role.Dark), shades.border),
    ):
        for each in roles:
            palette.setColor(each, QColor(colour))
    for each in texts:
        palette.setColor(QPalette.ColorGroup.Disabled, each, QColor(shades.disabled))
    return palette


_drawn_icons: dict[int, tuple[str, str, bool]] = {}


def icon(name: str, role: str = "text", spaced: bool = False) -> QIcon:
    """A Material Design icon in one of the `Colours`. A button's follows the theme.

    A `spaced` one is a quarter wider, to keep clear of the text after it.
    """
    drawn = _icon(name, getattr(colours(), role), colours().disabled, spaced)
    _drawn_icons[drawn.cacheKey()] = (name, role, spaced)
    return drawn


def application_icon() -> QIcon:
    return QIcon(str(shipped("resources") / "icons" / "ink-planner.svg"))


@cache
def _icon(name: str, colour: str, disabled: str, spaced: bool) -> QIcon:
    family, codes = _icon_font()
    drawn, font = QIcon(), QFont(family)
    font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
    font.setStyleStrategy(QFont.StyleStrategy.NoSubpixelAntialias)
    for size in _ICON_PIXELS:
        font.setPixelSize(size)
        for shade, modes in (
            (colour, (QIcon.Mode.Normal, QIcon.Mode.Selected)),
            (disabled, (QIcon.Mode.Disabled,)),
        ):
            picture = QPixmap(size + spaced * size // 4, size)
            picture.fill(Qt.GlobalColor.transparent)
            with QPainter(picture) as painter:
                painter.setFont(font)
                painter.setPen(QColor(shade))
                glyph = chr(int(codes[name], 16))
                painter.drawText(QRect(0, 0, size, size), Qt.AlignmentFlag.AlignCenter, glyph)
            for mode in modes:
                drawn.addPixmap(picture, mode)
    return drawn


@cache
def _icon_font() -> tuple[str, dict[str, str]]:
    # Only qtawesome's files are used: its own loader installs a dozen fonts into Windows.
    package = find_spec("qtawesome")
    assert package and package.submodule_search_locations
    folder = Path(package.submodule_search_locations[0]) / "fonts"
    font = next(folder.glob("materialdesignicons6-*.ttf")).read_bytes()
    codes = json.loads(next(folder.glob("materialdesignicons6-*.json")).read_bytes())
    loaded = QFontDatabase.addApplicationFontFromData(font)
    return QFontDatabase.applicationFontFamilies(loaded)[0], codes
