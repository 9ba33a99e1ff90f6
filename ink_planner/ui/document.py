"""The open plant and its plan: what every page shows, and the one way to change them."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from datetime import datetime
from enum import Enum
from pathlib import Path
from typing import Literal

from PySide6.QtCore import QObject, Signal

from ink_planner.core.plan import Plan
from ink_planner.core.plant import Plant
from ink_planner.core.problems import Problem
from ink_planner.core.shift.notebook import Notebook
from ink_planner.core.tables import Tables
from ink_planner.files.store.contents import Contents, LogEntry, Planned, Version
from ink_planner.files.store.plant_file import PlantFile
from ink_planner.plants import find_kind
from ink_planner.ui.autosave import Autosave
from ink_planner.ui.history import History
from ink_planner.ui.state import SET_ASIDE, State, forgets_history, plans_alike, plant_of, state_of

Level = Literal["info", "success", "warning", "error"]
Actions = Mapping[str, Callable[[], object]]


class _Keep(Enum):
    KEEP = 0


KEEP = _Keep.KEEP


class Document(QObject):
    """Until something is opened it holds an empty plant. Use it on the window's thread only."""

    changed = Signal()  # after every commit, undo, redo and opening
    saving = Signal()  # the moment to paint a change: a slow disk then does not hold it up
    closing = Signal()  # stop all work now: the window closes, or another plant opens
    opened = Signal()  # after `changed`, for another plant: views start afresh
    ready_changed = Signal()
    notified = Signal(str, str, object)
    page_wanted = Signal(str, object)

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.autosave = Autosave(self)
        self.is_open = False
        self.may_leave: Callable[[], bool] = lambda: True  # asked before another plant opens
        self.ready = True  # False while the planner is being prepared: a search would then wait
        kind = find_kind("")
        self.history = History(State(Plant(kind, kind.schema.blank())))

    @property
    def plant(self) -> Plant:
        return self.history.state.plant

    @property
    def plan(self) -> Plan | None:
        return self.history.state.plan

    @property
    def plan_plant(self) -> Plant:
        """The plant that the plan was made for; the present one where there is no plan."""
        return self.history.state.plan_plant or self.plant

    @property
    def outdated(self) -> bool:
        """Whether the tables have changed since the plan was made."""
        return self.plan_plant is not self.plant

    @property
    def released(self) -> Plan | None:
        return self.history.state.released

    @property
    def released_plant(self) -> Plant:
        return self.history.state.released_plant or self.plan_plant

    @property
    def log(self) -> tuple[LogEntry, ...]:
        return self.history.state.log

    @property
    def versions(self) -> tuple[Version, ...]:
        return self.history.state.versions

    @property
    def notebook(self) -> Notebook:
        return self.history.state.notebook

    @property
    def path(self) -> Path | None:
        return self.autosave.file.path if self.autosave.file else None

    def commit(
        self,
        title: str,
        *,
        tables: Tables | None = None,
        plan: Plan | _Keep | None = KEEP,
        plan_plant: Plant | None = None,
        released: Plan | _Keep | None = KEEP,
        log: str | Iterable[str] = (),
        versions: Iterable[Version] | None = None,
        notebook: Notebook | None = None,
    ) -> None:
        """One undo step, on disk when this returns. Lines in `log` are appended.

        A plan must have passed the checker. It counts as made for the tables after this commit,
        unless `plan_plant` says otherwise.
        """
        old = new = self.history.state
        if tables is not None:
            new = replace(new, plant=plant_of(tables, old.plant, old.plan_plant))
            if old.plan_plant and plans_alike(old.plan_plant.tables, new.plant.tables):
                new = replace(new, plan_plant=new.plant)
        if plan is not KEEP:
            made_for = plan_plant or new.plant
            if made_for is not new.plant and plans_alike(made_for.tables, new.plant.tables):
                made_for = new.plant
            new = replace(new, plan=plan, plan_plant=made_for if plan else None)
            if forgets_history(old.plan, plan) and old.plan and old.plan_plant:
                planned = Planned(old.plan, old.plan_plant.tables)
                kept = Version.of(
                    f"Before: {title}", datetime.now().replace(microsecond=0), planned
                )
                new = replace(new, versions=(*new.versions, kept))
        if released is not KEEP:
            made_for = new.plan_plant or new.plant
            new = replace(new, released=released, released_plant=made_for if released else None)
        if lines := ((log,) if isinstance(log, str) and log else tuple(log)):
            now = datetime.now().replace(microsecond=0)
            new = replace(new, log=(*old.log, *(LogEntry(now, line) for line in lines)))
        if versions is not None:
            new = replace(new, versions=tuple(versions))
        if notebook is not None and notebook != old.notebook:
            new = replace(new, notebook=notebook)
        if any(getattr(old, part) is not getattr(new, part) for part in State.__slots__):
            fresh = new.plan if new.plan is not old.plan else None
            self.history.push(title, new, len(fresh.activities) if fresh else 0)
            self._store()

    def undo(self) -> None:
        if self.history.move(-1):
            self._store()

    def redo(self) -> None:
        if self.history.move(+1):
            self._store()

    def undoing(self) -> Actions:
        """A message's button that undoes the latest step, for as long as that is the latest."""
        state = self.history.state
        return {"Undo": lambda: self.undo() if self.history.state is state else None}

    def open(self, path: Path) -> None:
        """Open an .inkplan file. Raises InputError, and then the present plant stays open."""
        if not self.may_leave():
            return
        file = PlantFile.open(path)
        try:
            state = state_of(file.contents)
        except Exception:
            file.release()
            raise
        self.closing.emit()
        self.autosave.use(file)
        self._begin(state)

    def create(self, contents: Tables | Contents, name: str = "") -> None:
        """Open a plant as a new file in the data folder."""
        if not self.may_leave():
            return
        state = state_of(contents if isinstance(contents, Contents) else Contents(contents))
        self.closing.emit()
        self.autosave.begin(name or state.plant.name, state.contents())
        self._begin(state)

    def mirror(self, state: State) -> None:
        """Show a state of a file that is not ours. Nothing may be committed after this."""
        self.history = History(state)
        self.changed.emit()

    def close(self) -> None:
        self.closing.emit()
        self.autosave.close()
        self.is_open = False

    def notify(self, text: str, level: Level = "info", actions: Actions | None = None) -> None:
        """Show a message that interrupts nothing, with a button for each action."""
        self.notified.emit(text, level, actions or {})

    def show_page(self, name: str, problem: Problem | None = None) -> None:
        """Turn to plan, plant or studies; on the Plant page, to the place of a problem."""
        self.page_wanted.emit(name, problem)

    def set_ready(self, ready: bool) -> None:
        if ready != self.ready:
            self.ready = ready
            self.ready_changed.emit()

    def _begin(self, state: State) -> None:
        self.history, self.is_open = History(state), True
        self.changed.emit()
        self.opened.emit()
        if state.versions and state.versions[-1].name == SET_ASIDE and state.plan is None:
            self.notify(
                "The stored plan breaks a rule of its plant, so it is not shown. It is kept under "
                "Plan > Versions. Generate a new one.",
                "warning",
            )

    def _store(self) -> None:
        self.changed.emit()
        self.saving.emit()
        self.autosave.save(self.history.state.contents())
