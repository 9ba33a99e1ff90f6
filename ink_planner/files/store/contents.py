"""What a file holds, and the packed form of each part."""

import json
import zlib
from dataclasses import dataclass, field, replace
from datetime import datetime
from typing import Any

from ink_planner.core.plan import Activity, Plan
from ink_planner.core.running.history import History
from ink_planner.core.shift.notebook import Note, Notebook, Tick
from ink_planner.core.tables import Table, Tables
from ink_planner.files.plan_json import plain, plan_from_json, plan_to_json
from ink_planner.files.running_json import history_from_json, history_to_json

LARGEST_PART_BYTES = 200_000_000


@dataclass(frozen=True, slots=True, eq=False)
class Planned:
    """A plan with the tables that it was made for, so that it can be shown whatever changes."""

    plan: Plan
    tables: Tables


@dataclass(frozen=True, slots=True)
class LogEntry:
    time: datetime  # local and naive
    text: str


@dataclass(frozen=True, slots=True)
class Version:
    """A plan kept under a name. It stays packed until it is wanted, so many cost little."""

    name: str
    time: datetime
    packed: bytes = field(repr=False)

    @classmethod
    def of(cls, name: str, time: datetime, planned: Planned) -> "Version":
        tables = {name: table_to_json(table) for name, table in planned.tables.items()}
        data = {"plan": plan_to_rows(planned.plan), "tables": tables}
        if planned.plan.history.periods:
            data["history"] = history_to_rows(planned.plan.history)
        return cls(name, time, pack(data))

    def unpacked(self) -> Planned:
        data = unpack(self.packed)
        tables = {name: table_from_json(table) for name, table in data["tables"].items()}
        history = history_from_rows(data["history"]) if "history" in data else None
        return Planned(plan_from_rows(data["plan"], history), Tables(tables))


@dataclass(frozen=True, slots=True)
class Contents:
    tables: Tables = field(default_factory=Tables)
    current: Planned | None = None
    released: Planned | None = None
    log: tuple[LogEntry, ...] = ()
    versions: tuple[Version, ...] = ()
    notebook: Notebook = field(default_factory=Notebook)


def pack(data: object) -> bytes:
    """Compressed JSON. The checksum in it shows damage that SQLite itself cannot see."""
    text = json.dumps(data, separators=(",", ":"), default=plain, check_circular=False)
    return zlib.compress(text.encode("ascii"), 1)


def inflate(packed: bytes) -> bytes:
    """Raises zlib.error or ValueError for a damaged part."""
    stream = zlib.decompressobj()
    text = stream.decompress(packed, LARGEST_PART_BYTES)
    if not stream.eof:
        raise ValueError("a part is cut short or too large")
    return text


def unpack(packed: bytes) -> Any:
    return json.loads(inflate(packed))


def plan_to_rows(plan: Plan) -> dict[str, object]:
    """The plan's JSON with a row for each activity, which is several times quicker to write.

    It lacks the history, which is large and seldom changes.
    """
    rows = [_row_of(activity) for activity in plan.activities]
    return plan_to_json(replace(plan, activities=(), history=History())) | {"activities": rows}


def history_to_rows(history: History) -> dict[str, object]:
    return history_to_json(history, _row_of)


def history_from_rows(data: Any) -> History:
    return history_from_json(data, (Activity(*row) for row in data["work"]))


def _row_of(a: Activity) -> tuple[object, ...]:
    return a.kind, a.unit, a.start, a.end, a.batch, a.recipe, a.details


_last_packed = Plan(), b""


def packed_plan(plan: Plan) -> bytes:
    """The last one is kept, so that a worker thread can pack a plan ahead of its saving."""
    global _last_packed
    if (last := _last_packed)[0] is not plan:
        last = _last_packed = plan, pack(plan_to_rows(plan))
    return last[1]


def plan_from_rows(data: Any, history: History | None = None) -> Plan:
    activities = tuple(Activity(*row) for row in data["activities"])
    return replace(plan_from_json(data | {"activities": []}, history), activities=activities)


def notebook_to_tables(notebook: Notebook) -> Tables:
    ticks = tuple(tuple(map(str, tick)) for tick in notebook.ticks)
    notes = tuple(tuple(map(str, note)) for note in notebook.notes)
    return Tables({"ticks": Table(Tick._fields, ticks), "notes": Table(Note._fields, notes)})


def notebook_from_tables(tables: Tables) -> Notebook:
    ticks, notes = (tables[name].rows if name in tables else () for name in ("ticks", "notes"))
    return Notebook(
        tuple(Tick(unit, what, float(planned), float(at)) for unit, what, planned, at in ticks),
        tuple(Note(float(shift), text) for shift, text in notes),
    )


def table_to_json(table: Table) -> dict[str, object]:
    return {"columns": table.columns, "rows": table.rows}


def table_from_json(data: Any) -> Table:
    if any(len(row) != len(data["columns"]) for row in data["rows"]):
        raise ValueError("a row does not fit its table")
    return Table.of(data["columns"], data["rows"])
