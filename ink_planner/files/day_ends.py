"""In formats 1, a due date or an until without a time meant the start of that day, not its end."""

from dataclasses import replace

from ink_planner.core.tables import Table, Tables
from ink_planner.core.values import is_date_alone

# The columns that formats 1 had for them, in any kind of plant.
_CLOSING = {"orders": "due", "downtime": "until", "state": "until", "stock": "until"}


def keep_midnights(tables: Tables) -> Tables:
    """Tables of format 1, with the time written out wherever its absence now means otherwise."""
    return Tables({name: with_midnights(name, table) for name, table in tables.items()})


def with_midnights(name: str, table: Table) -> Table:
    """The same for one table."""
    if _CLOSING.get(name) not in table.columns:
        return table
    at = table.columns.index(_CLOSING[name])
    rows = (
        (*row[:at], f"{row[at].strip()} 00:00", *row[at + 1 :]) if is_date_alone(row[at]) else row
        for row in table.rows
    )
    return replace(table, rows=tuple(rows))
