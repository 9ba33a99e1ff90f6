"""Keeps the meaning of tables that were stored or exported in format 1.

There, a due date or an until without a time meant the start of that day, not its end. And a column
of the user's own could bear a name that has since become one of ours.
"""

from dataclasses import replace

from ink_planner.core.tables import Table, Tables
from ink_planner.core.values import is_date_alone

# The columns that format 1 had for the end of something, in any kind of plant.
_CLOSING = {"orders": "due", "downtime": "until", "state": "until", "stock": "until"}
# By kind and table: the columns that format 1 did not know, and that change a plan.
_ADDED: dict[str, dict[str, tuple[str, ...]]] = {
    "dosing": {
        "vessels": ("min_kg", "max_kg"),
        "lines": ("kg_per_min", "prime_minutes", "vessels"),
        "materials": ("container_kg", "swap_minutes"),
        "recipes": ("batch_kg", "min_kg"),
        "steps": ("kg", "people", "unattended", "equipment", "after_vessel"),
        "cleanings": ("polluted_kg", "people"),
        "orders": ("kg",),
        "state": ("kg",),
        "shifts": ("operators", "hour_cost"),
    },
    "bakery": {"state": ("since",)},
    "ice-cream": {"stock": ("carried",)},
}


def upgraded_tables(tables: Tables) -> Tables:
    """Tables of format 1, written so that they mean today what they meant then."""
    kind = tables.setting("kind")
    return Tables({name: upgraded_table(kind, name, table) for name, table in tables.items()})


def upgraded_table(kind: str, name: str, table: Table) -> Table:
    """The same for one table. A plant that names no kind is an ink plant."""
    added = _ADDED.get(kind.strip().lower() or "dosing", {}).get(name, ())
    columns = tuple(f"{each} (not used)" if each in added else each for each in table.columns)
    return _with_midnights(name, replace(table, columns=columns))


def _with_midnights(name: str, table: Table) -> Table:
    if _CLOSING.get(name) not in table.columns:
        return table
    at = table.columns.index(_CLOSING[name])
    rows = (
        (*row[:at], f"{row[at].strip()} 00:00", *row[at + 1 :]) if is_date_alone(row[at]) else row
        for row in table.rows
    )
    return replace(table, rows=tuple(rows))
