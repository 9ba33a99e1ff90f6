"""Brings what an older `.inkplan` file holds up to the present format.

A file is migrated in memory as it is read, and rewritten whole by its first save.

Format 2 keeps each plan's history in a table of its own. Plans of format 1 need no change: they
get their register when they are first carried on (`core.running.adopting`). Its tables do: see
`files.format_1`.
"""

from dataclasses import replace

from ink_planner.core.tables import Tables
from ink_planner.files.format_1 import upgraded_tables
from ink_planner.files.store.contents import (
    Contents,
    Planned,
    Version,
    pack,
    table_from_json,
    table_to_json,
    unpack,
)

FORMAT = 2


def migrated(contents: Contents, written_as: int) -> Contents:
    """What a file of that format holds, with the meaning that it had."""
    if written_as < 2:
        contents = _from_format_1(contents)
    return contents


def _from_format_1(contents: Contents) -> Contents:
    return replace(
        contents,
        tables=upgraded_tables(contents.tables),
        current=_planned_from_format_1(contents.current),
        released=_planned_from_format_1(contents.released),
        versions=tuple(map(_version_from_format_1, contents.versions)),
    )


def _planned_from_format_1(planned: Planned | None) -> Planned | None:
    return planned and Planned(planned.plan, upgraded_tables(planned.tables))


def _version_from_format_1(version: Version) -> Version:
    """Its plan is left as it is stored, which is much quicker than to build it."""
    data = unpack(version.packed)
    tables = Tables({name: table_from_json(table) for name, table in data["tables"].items()})
    kept = upgraded_tables(tables)
    if kept == tables:
        return version
    data["tables"] = {name: table_to_json(table) for name, table in kept.items()}
    return replace(version, packed=pack(data))
