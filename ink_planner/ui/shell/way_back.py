"""Says that work is in a copy of its file, and offers the way back."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from ink_planner.core.problems import InputError
from ink_planner.files.store.detours import ChangedMeanwhile, copy_of
from ink_planner.ui.document import Actions, Document
from ink_planner.ui.shell.banner import Messages
from ink_planner.ui.widgets import finish_typing

TOPIC = "way back"


class WayBack:
    def __init__(
        self, document: Document, messages: Messages, open_file: Callable[[Path], None]
    ) -> None:
        self._document = document
        self._messages = messages
        self._open_file = open_file
        self._told: object = None
        document.autosave.changed.connect(self._follow)

    def tell(self) -> None:
        """Show how things stand, also if that was dismissed."""
        self._messages.dismiss(TOPIC)
        path = self._document.path
        if detour := self._document.autosave.detour:
            self._offer(
                f"{detour.original.name} could not be saved: {detour.reason}. Your work is safe "
                f"in a copy on this computer, but whoever opens {detour.original.name} does not "
                "see it.",
                "Save it there again",
            )
        elif path and (copy := copy_of(path)):
            text = f"{path.name} lacks work that could only be saved in a copy, {copy.name}."
            actions = {"Open the copy": partial(self._open_file, copy)}
            self._messages.show_message(text, "warning", actions, TOPIC)

    def _follow(self) -> None:
        state = self._document.autosave.file, self._document.autosave.detour
        if state != self._told:
            self._told = state
            self.tell()

    def _offer(self, text: str, title: str, overrule: bool = False) -> None:
        actions: Actions = {
            title: partial(self._go_back, overrule),
            "Stay in the copy": self._document.autosave.keep_copy,
        }
        self._messages.show_message(text, "warning", actions, TOPIC)

    def _go_back(self, overrule: bool) -> None:
        finish_typing()
        try:
            aside = self._document.autosave.go_back(overrule)
        except ChangedMeanwhile as fault:
            text = f"{fault.problems[0].cause} If you replace it, that version is kept beside it."
            self._offer(text, "Replace it with my work", overrule=True)
        except InputError as fault:
            self._offer(f"{fault.problems[0].cause} Your work is safe in the copy.", "Try again")
        else:
            kept = f" The other version is kept as {aside.name}." if aside else ""
            self._document.notify(f"Your work is back in {self._document.path}.{kept}", "success")
