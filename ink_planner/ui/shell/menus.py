"""The menu bar: the shell's own actions, with those that pages add."""

from collections.abc import Mapping, Sequence
from functools import partial

from PySide6.QtCore import QObject
from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QMenu, QMenuBar, QWidget

from ink_planner.ui import theme
from ink_planner.ui.document import Document
from ink_planner.ui.preferences import remember
from ink_planner.ui.shell.files import Files, recent_files
from ink_planner.ui.shell.help import HelpWindow, show_about
from ink_planner.ui.shell.unexpected import show_log
from ink_planner.ui.shell.versions import VersionsWindow
from ink_planner.ui.widgets import action, literal, tip

PAGES = {
    "plan": ("Plan", "chart-gantt"),
    "plant": ("Plant", "factory"),
    "studies": ("Studies", "flask-outline"),
    "handover": ("Handover", "account-switch-outline"),
}
Entries = Mapping[str, Sequence[QAction | None]]  # by menu; None is a separator
Key = QKeySequence.StandardKey


class Menus(QObject):
    def __init__(self, window: QWidget, document: Document, files: Files) -> None:
        super().__init__(window)
        self._window, self._document, self._files = window, document, files
        self._contributors: list[QObject] = []
        self.bar = QMenuBar(nativeMenuBar=False)
        titles = ("&File", "&Edit", "&Plan", "&View", "&Help")
        self.menus = {title[1:]: self.bar.addMenu(title) for title in titles}
        self.undo = action(self, "Undo", document.undo, Key.Undo, "undo")
        self.redo = action(self, "Redo", document.redo, icon="redo")
        self.redo.setShortcuts([QKeySequence("Ctrl+Y"), QKeySequence("Ctrl+Shift+Z")])
        self.pages = {
            name: action(self, title, partial(document.show_page, name), f"Ctrl+{number}", icon)
            for number, (name, (title, icon)) in enumerate(PAGES.items(), 1)
        }
        self._recent = QMenu("Open &recent", self.bar)
        self._recent.aboutToShow.connect(self._list_recent)
        saving = [
            action(self, "&Save", files.save, "Ctrl+S", "content-save-outline"),
            action(self, "Save &as…", files.save_as, "Ctrl+Shift+S"),
        ]
        versions = action(self, "&Versions…", self._show_versions, "Ctrl+K", "bookmark-outline")
        self._need_a_plant = [*saving, versions, *self.pages.values()]
        new = partial(document.show_page, "welcome")
        self._first: Entries = {
            "File": [
                action(self, "&New…", new, "Ctrl+N", "file-plus-outline"),
                action(self, "&Open…", files.choose, "Ctrl+O", "folder-open-outline"),
                self._recent.menuAction(),
                *saving,
            ],
            "Edit": [self.undo, self.redo],
            "View": list(self.pages.values()),
        }
        self._last: Entries = {
            "File": [action(self, "E&xit", window.close, "Ctrl+Q")],
            "Plan": [versions],
            "View": [self._theme_menu().menuAction()],
            "Help": [
                action(self, "&Operator's guide", self._show_help, "F1", "help-circle-outline"),
                action(self, "Show the &error log", show_log),
                None,
                action(self, "&About Ink Planner", partial(show_about, window)),
            ],
        }
        document.changed.connect(self._refresh)
        self.rebuild()
        self._refresh()

    def add(self, contributor: QObject) -> None:
        """Take in the `menu_actions()` of a page or a tool, if it has any."""
        if hasattr(contributor, "menu_actions"):
            self._contributors.append(contributor)
            self.rebuild()

    def rebuild(self) -> None:
        contributors = self._contributors if self._document.is_open else []
        added: list[Entries] = [each.menu_actions() for each in contributors]  # type: ignore[attr-defined]
        for title, menu in self.menus.items():
            for old in menu.actions():
                menu.removeAction(old)
            for group in (self._first, *added, self._last):
                for entry in (*group.get(title, ()), None):  # a menu hides needless separators
                    if entry is None:
                        menu.addSeparator()
                    else:
                        menu.addAction(entry)

    def _refresh(self) -> None:
        history = self._document.history
        for entry, verb, title in (
            (self.undo, "Undo", history.undo_title),
            (self.redo, "Redo", history.redo_title),
        ):
            text = f"{verb}: {title}" if title else verb
            entry.setEnabled(title is not None)
            entry.setText(literal(text if len(text) < 60 else f"{text[:58]}…"))
            entry.setToolTip(tip(f"{text} ({entry.shortcut().toString()})"))
        for entry in self._need_a_plant:
            entry.setEnabled(self._document.is_open)

    def _list_recent(self) -> None:
        self._recent.clear()
        for path in recent_files():
            text = literal(f"{path.stem}\t{path.parent.name}")
            self._recent.addAction(action(self._recent, text, partial(self._files.open, path)))
        if self._recent.isEmpty():
            self._recent.addAction("None yet").setEnabled(False)

    def _theme_menu(self) -> QMenu:
        menu, group = QMenu("&Theme", self.bar), QActionGroup(self)
        for mode, title in theme.MODES.items():
            entry = group.addAction(action(self, title, partial(_choose_theme, mode)))
            entry.setCheckable(True)
            entry.setChecked(mode == theme.notifier().mode)
            menu.addAction(entry)
        return menu

    def _show_versions(self) -> None:
        shown = self._window.findChild(VersionsWindow)
        _present(shown or VersionsWindow(self._window, self._document))

    def _show_help(self) -> None:
        _present(self._window.findChild(HelpWindow) or HelpWindow(self._window))


def _choose_theme(mode: str) -> None:
    remember("theme", mode)
    theme.apply(mode)


def _present(window: QWidget) -> None:
    window.show()
    window.raise_()
    window.activateWindow()
