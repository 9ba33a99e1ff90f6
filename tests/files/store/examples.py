"""Contents with every part filled, which the frozen file of each format must give back."""

from datetime import datetime

from ink_planner.core.plan import Activity, Event, Held, Pin, Plan
from ink_planner.core.tables import Table, Tables
from ink_planner.files.store.contents import Contents, LogEntry, Planned, Version

AWKWARD = "Robert'); DROP TABLE tables; -- é✓\n\x00"
EARLIER = Tables(
    {
        "settings": Table.of(("setting", "value"), [("name", AWKWARD)]),
        "orders": Table.of(("recipe", "batches"), [("007", "2"), ("", "half")]),
    }
)
TABLES = EARLIER.with_table("vessels", Table.of(("vessel", "note"), [("MV1", "=1+1")]))
RELEASED = Plan((Activity("mix", "MV1", 0, 3.5, "007-1", "007", {"step": 1}),), {"makespan": 3.5})
PLAN = Plan(
    activities=(Activity("dose", "A", 1 / 3, 7, "007-1", "007", {"material": "RAW1"}),),
    summary={"makespan": 7, "status": "feasible"},
    held=(Held("007-2", "Line A is down"),),
    pins=(Pin("007-1", "line", "A", "1:RAW1"),),
    events=(Event("down", 5, {"unit": "A", "until": None}),),
    start=datetime(2025, 3, 31, 6),
    now=5,
    details={"order": ["007-1"]},
)
NOON = datetime(2025, 3, 31, 12)
CONTENTS = Contents(
    TABLES,
    Planned(PLAN, TABLES),
    Planned(RELEASED, EARLIER),
    (LogEntry(NOON, "Released"), LogEntry(NOON, AWKWARD)),
    (Version.of("Before the rush", NOON, Planned(RELEASED, EARLIER)),),
)


def laid_out(contents):
    """In a form that compares by value."""

    def pair(planned):
        return planned and (planned.plan, dict(planned.tables))

    versions = [(kept.name, kept.time, pair(kept.unpacked())) for kept in contents.versions]
    plans = pair(contents.current), pair(contents.released)
    return dict(contents.tables), plans, contents.log, versions
