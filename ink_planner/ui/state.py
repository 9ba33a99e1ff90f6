"""All that one undo step holds: the plant, its plans, and what was written beside them."""

from dataclasses import dataclass, field, replace
from datetime import datetime

from ink_planner.api.planning import check
from ink_planner.core.plan import Plan
from ink_planner.core.plant import Plant
from ink_planner.core.shift.notebook import Notebook
from ink_planner.core.tables import SETTINGS, Tables
from ink_planner.files.store.contents import Contents, LogEntry, Planned, Version
from ink_planner.plants import find_kind

SET_ASIDE = "Set aside: it breaks a rule"


@dataclass(frozen=True, slots=True)
class State:
    plant: Plant
    plan: Plan | None = None
    plan_plant: Plant | None = None
    released: Plan | None = None
    released_plant: Plant | None = None
    log: tuple[LogEntry, ...] = ()
    versions: tuple[Version, ...] = ()
    notebook: Notebook = field(default_factory=Notebook)

    def contents(self) -> Contents:
        current = _planned(self.plan, self.plan_plant)
        released = _planned(self.released, self.released_plant)
        return Contents(
            self.plant.tables, current, released, self.log, self.versions, self.notebook
        )


def plant_of(tables: Tables, *known: Plant | None) -> Plant:
    """The plant of these tables: one of `known` if it can be, as that is validated already."""
    kind = find_kind(tables.setting("kind"))
    for schema in kind.schema.tables:  # an editor shows a missing table as an empty one
        if schema.required and schema.name not in tables:
            tables = tables.with_table(schema.name, schema.blank())
    for plant in known:
        if plant and plant.tables == tables:
            return plant
    # Messages then count rows as the editors do, not as the file they came from did.
    numbered = {
        name: table if table.source_rows == numbers else replace(table, source_rows=numbers)
        for name, table in tables.items()
        for numbers in [tuple(range(1, len(table.rows) + 1))]
    }
    return Plant(kind, Tables(numbered))


def forgets_history(old: Plan | None, new: Plan | None) -> bool:
    """A study's plan or an old version lacks it, so the plan that has it is kept as a version."""
    return bool(old and old.history.periods > (new.history.periods if new else 0))


def _planned(plan: Plan | None, plant: Plant | None) -> Planned | None:
    return Planned(plan, plant.tables) if plan and plant else None


def plans_alike(one: Tables, other: Tables) -> bool:
    """Whether they differ at most in the plant's name and in blank rows at the end."""

    def essence(tables: Tables, name: str) -> object:
        if name == SETTINGS:
            tables = tables.with_settings(name="")
            return {row for row in tables[name].rows if all(row[:2])}
        rows = list(tables[name].rows) if name in tables else []
        while rows and not any(rows[-1]):
            rows.pop()
        return rows and (tables[name].columns, rows)

    return all(essence(one, name) == essence(other, name) for name in {*one, *other})


def state_of(contents: Contents) -> State:
    """A plan that breaks a rule is set aside as a version. Any thread may call this."""
    plant = plant_of(contents.tables)
    state = State(plant, log=contents.log, versions=contents.versions, notebook=contents.notebook)
    if current := contents.current:
        made_for = plant_of(current.tables, plant)
        if not made_for.errors and check(made_for, current.plan).valid:
            state = replace(state, plan=current.plan, plan_plant=made_for)
        else:
            aside = Version.of(SET_ASIDE, datetime.now().replace(microsecond=0), current)
            state = replace(state, versions=(*state.versions, aside))
    if released := contents.released:
        made_for = plant_of(released.tables, plant, state.plan_plant)
        same = made_for is state.plan_plant and released.plan == state.plan
        if not made_for.errors:
            plan = state.plan if same else released.plan
            state = replace(state, released=plan, released_plant=made_for)
    return state
