"""The one strip above every page: menus, page tabs, the state of the file, undo and redo."""

from PySide6.QtWidgets import QFrame, QLabel, QPushButton, QSizePolicy

from ink_planner.ui import theme
from ink_planner.ui.document import Document
from ink_planner.ui.shell.menus import PAGES, Menus
from ink_planner.ui.widgets import ElidedLabel, button, label, row, set_role, tip, tool_button


class Header(QFrame):
    def __init__(self, document: Document, menus: Menus) -> None:
        super().__init__()
        self.setProperty("role", "header")
        self._document = document
        self.tabs: dict[str, QPushButton] = {}
        for name, (title, icon) in PAGES.items():
            tab = self.tabs[name] = button(title, menus.pages[name].trigger, icon, "page")
            tab.setCheckable(True)
            tab.setToolTip(menus.pages[name].shortcut().toString())
            tab.setMinimumWidth(tab.sizeHint().width() + 4)
        self._name = ElidedLabel(role="heading")
        self.status = label(role="muted")
        self._status_icon = QLabel()
        menus.bar.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Fixed)
        layout = row(menus.bar, gap=0)
        layout.addSpacing(2 * theme.MARGIN)
        layout.addLayout(row(*self.tabs.values(), gap=0))
        layout.addSpacing(theme.MARGIN)
        layout.addStretch(1)
        for part in (self._name, row(self._status_icon, self.status, gap=4)):
            layout.addLayout(row(part))
            layout.addSpacing(theme.MARGIN)
        layout.addLayout(row(tool_button(menus.undo), tool_button(menus.redo), gap=2))
        layout.setContentsMargins(6, 0, theme.GAP, 0)
        self.setLayout(layout)
        for signal in (
            document.changed,
            document.ready_changed,
            document.autosave.changed,
            theme.notifier().changed,
        ):
            signal.connect(self._refresh)
        self._refresh()

    def mark_page(self, name: str) -> None:
        for page, tab in self.tabs.items():
            tab.setChecked(page == name)

    def _refresh(self) -> None:
        document = self._document
        for tab in self.tabs.values():
            tab.setEnabled(document.is_open)
        for part in (self._name, self.status, self._status_icon):
            part.setVisible(document.is_open)
        self._name.setText(document.plant.name)
        if document.autosave.fault:
            text, icon, role = "Not saved", "alert-circle-outline", "danger"
            more = document.autosave.fault
        elif document.autosave.waiting:
            text, icon, role = "Saving…", "timer-sand", "warning"
            more = "Another program is using the file. You can work meanwhile."
        elif detour := document.autosave.detour:
            text, icon, role = "Saved in a copy", "alert-outline", "warning"
            more = f"Your work is not in\n{detour.original}\nPress Ctrl+S to put it back."
        elif not document.ready:
            text, icon, role = "Preparing the planner…", "timer-sand", "warning"
            more = "This takes longest on the first start. You can work meanwhile."
        else:
            text, icon, role = "Saved", "check-circle-outline", "muted"
            more = f"Every edit is saved at once, in\n{document.path}"
        self.status.setText(text)
        self.status.setToolTip(tip(more))
        set_role(self.status, role)
        self._status_icon.setPixmap(theme.icon(icon, role).pixmap(16))
