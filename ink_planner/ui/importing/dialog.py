"""Shows what an import would change and every problem, and applies it as one undo step."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import (
    QDialog,
    QListWidget,
    QListWidgetItem,
    QTreeWidget,
    QTreeWidgetItem,
    QWidget,
)

from ink_planner.core.problems import Problem
from ink_planner.core.report import counted
from ink_planner.ui import theme
from ink_planner.ui.document import Document
from ink_planner.ui.importing.choices import Choices
from ink_planner.ui.importing.differences import ADDED, CHANGED, REMOVED, Difference
from ink_planner.ui.importing.mapping import remember_mapping, remembered_mappings
from ink_planner.ui.importing.proposal import NEW_PLANT, Proposal, Request, propose
from ink_planner.ui.widgets import ElidedLabel, button, column, label, row, set_role, tip
from ink_planner.ui.worker import Worker

MOST_LISTED = 500
_UNFOLDED_ROWS = 6
_LOOKS = {ADDED: ("plus", "success"), CHANGED: ("pencil", "accent"), REMOVED: ("minus", "danger")}


class ImportDialog(QDialog):
    """Not modal: a missing recipe can be added meanwhile, and the preview follows."""

    def __init__(self, parent: QWidget, document: Document, request: Request) -> None:
        super().__init__(parent)
        self._document, self._request, self._basis = document, request, document.plant
        self.proposal: Proposal | None = None  # None while the file is being read
        self.setWindowTitle(f"Import {request.path.name}")
        self.choices = Choices()
        self.changes = QTreeWidget()
        self.changes.setHeaderHidden(True)
        self.changes.setIndentation(16)
        self.problems = QListWidget()
        self.problems.setWordWrap(True)
        self.problems.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.problems.setIconSize(QSize(16, 16))
        self.problems.setResizeMode(QListWidget.ResizeMode.Adjust)
        self.problems.setVerticalScrollMode(QListWidget.ScrollMode.ScrollPerPixel)
        self._changes_title = label("What will change", "heading")
        self._problems_title = label("", "heading")
        self.status = label(wrap=True)
        self.apply = button("Import", self._apply, role="primary")
        self.apply.setDefault(True)
        self.cancel = button("Cancel", self.reject)
        self.again = button("Read again", self._read, "refresh")
        self.again.setToolTip(tip("After you have corrected and saved the file."))
        self._lay_out(request)
        self.resize(QSize(980, 600).boundedTo(self.screen().availableSize() * 0.9))

        self._worker = Worker(self)
        self._worker.done.connect(self._show)
        self._worker.failed.connect(self._fail)
        self.finished.connect(self._stop)
        self.choices.chosen.connect(self._choose)
        document.changed.connect(self._follow)
        document.closing.connect(self.reject)
        self._read()

    def _lay_out(self, request: Request) -> None:
        results = column(self._changes_title, self.changes, self._problems_title, self.problems)
        results.setStretchFactor(self.changes, 3)
        results.setStretchFactor(self.problems, 2)
        self.problems.hide()
        buttons = row(self.status, self.again, self.cancel, self.apply)
        buttons.setStretchFactor(self.status, 1)
        body = row(self.choices, results, gap=theme.MARGIN)
        title = ElidedLabel(request.path.name, "title")
        self.setLayout(column(title, body, buttons, gap=theme.MARGIN, margin=theme.MARGIN + 4))

    def _stop(self) -> None:
        self._worker.cancel()
        self._document.changed.disconnect(self._follow)
        self._document.closing.disconnect(self.reject)

    def _choose(self, request: Request) -> None:
        self._request = request
        self._read()

    def _follow(self) -> None:
        if self._document.plant is not self._basis:
            self._read()

    def _read(self) -> None:
        self.proposal, self._basis = None, self._document.plant
        self.apply.setEnabled(False)
        self.choices.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents, True)
        self._say("Reading…", "muted")
        work = partial(propose, self._request, self._basis, remembered_mappings())
        self._worker.start(lambda job: work())

    def _fail(self, fault: Exception) -> None:
        self.reject()
        raise fault

    def _show(self, proposal: Proposal) -> None:
        self.proposal = proposal
        present = self._basis if self._document.is_open else None
        self.choices.show_choices(self._request, proposal, present)
        self.choices.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents, False)
        self.choices.setVisible(bool(proposal.sheets))
        is_new = proposal.take == NEW_PLANT
        self._changes_title.setText("What it holds" if is_new else "What will change")
        for widget in (self._changes_title, self.changes):
            widget.setVisible(proposal.plant is not None)
        self._list_changes(proposal.changes)
        self._list_problems(proposal.problems)
        self.apply.setText("Open as a new plant" if is_new else "Import")
        obstacle = _obstacle(proposal)
        self.apply.setEnabled(not obstacle and bool(proposal.changes))
        if obstacle:
            self._say(obstacle, "danger")
        elif not proposal.changes:
            self._say("Nothing would change: the plant already has this.", "muted")
        elif proposal.plant and proposal.plant.errors:
            self._say("You can import now, and mend the problems before Generate.", "warning")
        else:
            kept = "The open plant stays in its own file." if present else ""
            self._say(kept if is_new else "One Undo takes the import back.", "muted")

    def _say(self, text: str, role: str) -> None:
        self.status.setText(text)
        set_role(self.status, role)

    def _list_changes(self, changes: Sequence[Difference]) -> None:
        self.changes.clear()
        icons = {what: theme.icon(*look) for what, look in _LOOKS.items()}
        for change in changes:
            table = QTreeWidgetItem(self.changes, [f"{change.title}: {change.summary}"])
            table.setFont(0, self._changes_title.font())
            for what, text in change.rows[:MOST_LISTED]:
                item = QTreeWidgetItem(table, [" ".join(text[:300].split())])
                item.setIcon(0, icons[what])
                item.setToolTip(0, tip(f"{what.capitalize()}: {text[:1000]}"))
            if len(change.rows) > MOST_LISTED:
                QTreeWidgetItem(table, [f"and {len(change.rows) - MOST_LISTED:,} more"])
            table.setExpanded(len(changes) == 1 or len(change.rows) <= _UNFOLDED_ROWS)

    def _list_problems(self, problems: Sequence[Problem]) -> None:
        self.problems.clear()
        icons = theme.icon("alert-circle", "danger"), theme.icon("alert", "warning")
        for problem in problems[:MOST_LISTED]:
            QListWidgetItem(icons[problem.warning], str(problem)[:1000], self.problems)
        if len(problems) > MOST_LISTED:
            self.problems.addItem(f"and {len(problems) - MOST_LISTED:,} more")
        warnings = sum(problem.warning for problem in problems)
        counts = {"problem": len(problems) - warnings, "warning": warnings}
        title = ", ".join(counted(number, thing) for thing, number in counts.items() if number)
        self._problems_title.setText(title or "No problems found")
        self.problems.setVisible(bool(problems))

    def _apply(self) -> None:
        proposal, document, name = self.proposal, self._document, self._request.path.name
        assert proposal and proposal.plant
        if proposal.take == NEW_PLANT and document.autosave.fault:
            self._say("The open plant is not saved. Use File > Save as first.", "danger")
            return
        self.accept()
        if proposal.take == NEW_PLANT:
            document.create(proposal.plant.tables)
            return
        remember_mapping(proposal.mapping)
        what = proposal.schema.title.lower() if proposal.schema else "the plant"
        done = f"Imported {what} from {name}"
        done += f": {proposal.changes[0].summary}." if proposal.schema else "."
        document.commit(f"Import {what}", tables=proposal.plant.tables, log=done)
        if errors := document.plant.errors:
            actions = {"Show": partial(document.show_page, "plant", errors[0])}
            done += (
                f" There {'is' if len(errors) == 1 else 'are'} {counted(len(errors), 'problem')}."
            )
            document.notify(done, "warning", {**actions, **document.undoing()})
        else:
            document.notify(done, "success", document.undoing())


def _obstacle(proposal: Proposal) -> str:
    if proposal.plant is None:
        return "The file cannot be imported."
    if missing := proposal.unmapped:
        return f"Choose which column holds {' and which '.join(missing)}."
    if asked := next((q for q in proposal.questions if not q.taken), None):
        if asked.topic == "priority":
            return "Choose which priority is more urgent."
        return f'Choose what "{asked.example}" means.'
    return ""
