"""How one set of tables differs from another, row by row and in words."""

from collections import Counter, defaultdict, deque
from collections.abc import Sequence
from dataclasses import dataclass

from ink_planner.core.schema import SETTINGS_TABLE, PlantSchema, TableSchema
from ink_planner.core.tables import Table, Tables
from ink_planner.core.values import fold

ADDED, CHANGED, REMOVED = "added", "changed", "removed"
Record = tuple[tuple[str, str], ...]  # the filled cells of a row, each after its column


@dataclass(frozen=True, slots=True)
class Difference:
    """What happens to one table."""

    title: str
    summary: str
    rows: Sequence[tuple[str, str]]  # what happens to a row, and the row in words


def differences(schema: PlantSchema, before: Tables, after: Tables) -> list[Difference]:
    found = []
    for table in (SETTINGS_TABLE, *schema.tables):
        old, new = (tables.get(table.name, table.blank()) for tables in (before, after))
        columns = list(dict.fromkeys([*table.blank().columns, *new.columns, *old.columns]))
        was, now = _records(old, columns), _records(new, columns)
        if was != now:
            rows = _compare(table, was, now)
            counts = Counter(what for what, _ in rows)
            parts = [f"{counts[w]:,} {w}" for w in (ADDED, CHANGED, REMOVED) if counts[w]]
            summary = ", ".join(parts) or "the same rows in another order"
            found.append(Difference(table.title, summary, rows))
    return found


def _records(table: Table, columns: Sequence[str]) -> list[Record]:
    records = (tuple((c, row[c]) for c in columns if row.get(c)) for row in table.records())
    return [record for record in records if record]


def _compare(schema: TableSchema, was: list[Record], now: list[Record]) -> list[tuple[str, str]]:
    key = schema.key or tuple(column.name for column in schema.columns[: 3 if schema.parent else 1])

    def name(record: Record) -> str:
        return ", ".join(text for column, text in record if column in key)

    gone: dict[str, deque[Record]] = defaultdict(deque)
    for record in (Counter(was) - Counter(now)).elements():
        gone[fold(name(record))].append(record)
    rows = []
    for record in (Counter(now) - Counter(was)).elements():
        if earlier := gone.get(fold(name(record))):
            old, new = dict(earlier.popleft()), dict(record)
            cells = (
                f"{column} {old.get(column, '(empty)')} → {new.get(column, '(empty)')}"
                for column in new | old
                if old.get(column) != new.get(column)
            )
            rows.append((CHANGED, f"{name(record)}: {', '.join(cells)}"))
        else:
            rows.append((ADDED, _in_words(name(record), record, key)))
    left = (record for records in gone.values() for record in records)
    return rows + [(REMOVED, _in_words(name(record), record, key)) for record in left]


def _in_words(name: str, record: Record, key: Sequence[str]) -> str:
    rest = ", ".join(f"{column} {text}" for column, text in record if column not in key)
    return ": ".join(filter(None, (name, rest)))
