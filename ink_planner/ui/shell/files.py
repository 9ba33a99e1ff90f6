"""New, Open, Save As and recent files, and what the user is told when they fail."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QFileDialog, QMessageBox, QWidget

from ink_planner.api.plants import load
from ink_planner.core.plant import Plant
from ink_planner.core.problems import InputError
from ink_planner.files.store.backups import sound_backup
from ink_planner.files.store.contents import Contents
from ink_planner.files.store.errors import IN_USE, Damaged, NotSaved
from ink_planner.files.store.plant_file import SUFFIX, plants_folder, replace_damaged
from ink_planner.plants import find_kind
from ink_planner.ui.document import Actions, Document
from ink_planner.ui.preferences import recall, remember
from ink_planner.ui.shell.banner import Messages
from ink_planner.ui.shell.way_back import WayBack
from ink_planner.ui.widgets import finish_typing
from ink_planner.ui.worker import Worker

MOST_RECENT = 8
OPENING, SAVING = "opening", "saving"  # topics of messages
_OWN_FILES = f"Ink Planner files (*{SUFFIX})"
_WORKBOOKS = "*.xlsx *.xlsm *.xls *.ods"


def recent_files() -> list[Path]:
    """Newest first."""
    names: list[object] = recall("recent", [])
    return [Path(name) for name in names if isinstance(name, str)]


class Files(QObject):
    doubted = Signal(str)  # a source that raised questions, which the user should see first
    watch_wanted = Signal()

    def __init__(self, window: QWidget, document: Document, messages: Messages) -> None:
        super().__init__(window)
        self._window, self._document, self._messages = window, document, messages
        self._reader = Worker(self)
        self._reader.done.connect(self._adopt)
        self._reader.failed.connect(self._refuse)
        self._source = ""
        document.may_leave = self.may_leave
        document.closing.connect(self._reader.cancel)
        document.closing.connect(messages.clear)
        document.closing.connect(self._put_first)
        document.autosave.changed.connect(self._note_file)
        self._way_back = WayBack(document, messages, self.open)
        self._note_file()

    def open_first(self, source: str | None) -> None:
        if first := source or next(iter(recent_files()), None):
            self.open(first)
        if not (self._document.is_open or self._reader.running):
            self._document.show_page("welcome")

    def choose(self) -> None:
        kinds = f"Plants (*{SUFFIX} {_WORKBOOKS});;{_OWN_FILES};;Workbooks ({_WORKBOOKS})"
        name, _ = QFileDialog.getOpenFileName(self._window, "Open", str(self._folder()), kinds)
        if name:
            self.open(name)

    def choose_folder(self) -> None:
        if name := QFileDialog.getExistingDirectory(self._window, "Open a folder of CSV files"):
            self.open(name)

    def open(self, source: Path | str) -> None:
        """An .inkplan file is edited in place. Anything else is read into a new one."""
        path = Path(source)
        if path.suffix.lower() != SUFFIX:
            self._source = str(source)
            name = self._source.removeprefix("sample:")
            self._messages.show_message(f"Reading {Path(name).name}…", topic=OPENING)
            self._reader.start(lambda job: load(source))
        elif path.resolve() == self._document.path:
            self._document.show_page("plan")
        else:
            try:
                self._document.open(path)
            except InputError as fault:
                self._refuse_file(path, fault)

    def new(self, kind: str) -> None:
        schema = find_kind(kind).schema
        self._document.create(schema.blank(), f"New {schema.title.lower()}")

    def save(self) -> None:
        finish_typing()
        self._document.autosave.retry()
        if self._document.autosave.fault:
            self._note_file()
        elif self._document.autosave.detour:
            self._way_back.tell()
        else:
            text = f"Every edit is saved at once, in {self._document.path}."
            self._document.notify(text, "success")

    def save_as(self) -> None:
        finish_typing()
        document = self._document
        offered = document.path or self._folder() / f"Plant{SUFFIX}"
        name, _ = QFileDialog.getSaveFileName(self._window, "Save as", str(offered), _OWN_FILES)
        if not name:
            return
        path = Path(name if name.lower().endswith(SUFFIX) else name + SUFFIX)
        try:
            if path != Path(name) and path.exists() and path.resolve() != document.path:
                raise NotSaved(path, "a file of that name exists")  # the dialog did not ask
            document.autosave.save_as(path)
        except InputError as fault:
            document.notify(str(fault), "error", {"Save as…": self.save_as})
        else:
            document.notify(f"Saved as {path}. Further edits go there.", "success")

    def may_leave(self) -> bool:
        """Whether the open plant may be closed. Asks only if work would be lost."""
        finish_typing()
        autosave, choice = self._document.autosave, QMessageBox.StandardButton
        detour = autosave.detour
        autosave.retry()
        if not autosave.fault:
            return autosave.detour == detour  # work that has just moved: let the user see that
        answer = QMessageBox.warning(
            self._window,
            "Your latest changes are not saved",
            "Your latest changes could not be saved. Save them somewhere else?",
            choice.Save | choice.Discard | choice.Cancel,
            choice.Save,
        )
        if answer == choice.Save:
            self.save_as()
        return answer == choice.Discard or not autosave.fault

    def _folder(self) -> Path:
        return self._document.path.parent if self._document.path else plants_folder()

    def _adopt(self, plant: Plant) -> None:
        self._messages.dismiss(OPENING)
        if not plant.notes:
            self._document.create(plant.tables)
            return
        if not self._document.is_open:
            self._document.show_page("welcome")
        self.doubted.emit(self._source)

    def _refuse(self, fault: Exception) -> None:
        self._messages.dismiss(OPENING)
        if not self._document.is_open:
            self._document.show_page("welcome")
        if not isinstance(fault, InputError):
            raise fault
        self._messages.show_message(str(fault), "error", topic=OPENING)

    def _refuse_file(self, path: Path, fault: InputError) -> None:
        lost = isinstance(fault, Damaged) or not path.exists()
        text, actions = str(fault), {}
        if found := sound_backup(path) if lost else None:
            backup, contents = found
            when = f"{backup.time:%a} {backup.time.day} {backup.time:%b %Y, %H:%M}"
            text = f"{fault.problems[0].cause} Its newest sound backup is of {when}."
            actions = {"Restore the backup": partial(self._restore, path, contents)}
        elif lost:
            text = f"{fault.problems[0].cause} There is no backup of it on this computer."
            remember("recent", [str(other) for other in recent_files() if other != path])
        self._messages.show_message(text, "error", actions, OPENING)

    def _restore(self, path: Path, contents: Contents) -> None:
        try:
            aside = replace_damaged(path, contents)
            self._document.open(path)
        except NotSaved:
            aside = None
            self._document.create(contents, path.stem)
        kept = f" The damaged file is kept as {aside.name}." if aside else ""
        if not self._document.autosave.fault:
            text = f"The backup is restored to {self._document.path}.{kept}"
            self._document.notify(text, "success")

    def _note_file(self) -> None:
        autosave = self._document.autosave
        file = autosave.file
        self._messages.dismiss(SAVING)
        if autosave.fault:
            text = f"{autosave.fault} Your work is still here, and saving will be tried again."
            actions: Actions = {"Save as…": self.save_as, "Try now": self.save}
            self._messages.show_message(text, "error", actions, SAVING)
        elif file:
            self._put_first()
            if file.refusal:
                text = f"{file.path.name} cannot be changed: {file.refusal}. Edits go to a copy."
                watching = {"Watch it": self.watch_wanted.emit} if file.refusal == IN_USE else {}
                actions = {**watching, "Save as…": self.save_as}
                self._messages.show_message(text, "warning", actions, SAVING)

    def _put_first(self) -> None:
        """Also on closing, so that of two windows the one closed last opens next."""
        if first := self._document.path:
            paths = [first, *(path for path in recent_files() if path != first)]
            remember("recent", [str(path) for path in paths[:MOST_RECENT]])
