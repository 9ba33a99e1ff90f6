"""Starts Qt without a display, for a command or a program that has no window."""

import os
from pathlib import Path

from PySide6.QtGui import QFont, QFontDatabase, QFontInfo
from PySide6.QtWidgets import QApplication

from ink_planner.core.problems import InputError

# Text first, then symbols and Chinese, Japanese and Korean for names that need them.
WINDOWS_FONTS = (
    *("segoeui.ttf", "segoeuib.ttf", "arial.ttf", "arialbd.ttf"),
    *("seguisym.ttf", "msyh.ttc", "YuGothR.ttc", "malgun.ttf"),
)


def ensure_application() -> None:
    """Raises InputError on a computer without fonts, where every page would be blank."""
    if QApplication.instance() is None:
        QApplication(["ink-planner", "-platform", "offscreen"])
    if not _can_write():
        _add_windows_fonts()
    if not _can_write():
        raise InputError(
            "This computer has no fonts to write a page with. "
            "Install one, such as the package fonts-dejavu-core, or export to .xlsx."
        )


def _can_write() -> bool:
    # On Linux, Qt lists generic families even where there is no font behind them.
    return bool(QFontDatabase.families() and QFontInfo(QApplication.font()).family())


def _add_windows_fonts() -> None:
    # On Windows the offscreen platform does not look among the system's fonts.
    folder = Path(os.environ.get("WINDIR", "C:/Windows")) / "Fonts"
    files = (folder / name for name in WINDOWS_FONTS)
    added = [QFontDatabase.addApplicationFont(str(file)) for file in files if file.is_file()]
    if families := [name for n in added for name in QFontDatabase.applicationFontFamilies(n)]:
        QApplication.setFont(QFont(families))
