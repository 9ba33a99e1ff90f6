"""What typing, pasting and deleting do to the tables, and what the user should hear of it."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from ink_planner.core.references import Name, References, Use
from ink_planner.core.report import counted
from ink_planner.core.tables import Tables
from ink_planner.core.values import fold
from ink_planner.ui.tables.layout import Changes, Layout

_MOST_NAMES = 4


@dataclass(frozen=True, slots=True)
class Outcome:
    title: str  # of the undo step
    tables: Tables
    notice: str = ""
    warning: bool = False
    place: Use | None = None  # what the notice is about
    renaming: tuple[Name, str] | None = None  # may be what the user meant: offer it


def change_cells(
    references: References, laid: Layout, tables: Tables, changes: Changes, verb: str = "Edit"
) -> Outcome:
    """New text in one column of names is a renaming, wherever the old name then ceases to exist."""
    schema, headers = laid.schema, {header for _, header in changes}
    title = f"{verb} {schema.title.lower()}"
    changed = tables.with_table(schema.name, laid.changed(changes))
    if len(headers) != 1 or not references.defines(schema.name, header := headers.pop()):
        return Outcome(title, changed)
    before = {fold(text) for text in laid.stored.column(header)}
    after = set(changed[schema.name].column(header))
    targets = defaultdict(set)
    for (row, _), text in changes.items():
        if (old := laid.text(row, header)) != text and old.strip():
            targets[old].add(text)
    sources = Counter(fold(new) for news in targets.values() for new in news)
    pairs = [
        (Name(schema.name, header, old), new)
        for old, (new, *others) in targets.items()
        if new.strip() and not others and sources[fold(new)] == 1
        if fold(new) == fold(old) or fold(new) not in before
    ]
    remaining = set(map(fold, after))
    ceased = [(n, new) for n, new in pairs if fold(n.text) not in remaining - {fold(new)}]
    if ceased:
        return rename(references, changed, ceased)
    if len(pairs) == 1:
        name, new = pairs[0]
        notice = f"Only this row has changed to {new}. Other rows still have {name.text}."
        return Outcome(title, changed, notice, renaming=pairs[0])
    return Outcome(title, changed)


def rename(references: References, tables: Tables, pairs: Sequence[tuple[Name, str]]) -> Outcome:
    followed: list[Use] = []
    doubtful: list[Use] = []
    for name, new in pairs:
        renaming = references.rename(tables, name, new)
        tables = renaming.tables
        followed += renaming.followed
        doubtful += renaming.doubtful
    (name, new), several = pairs[0], len(pairs) > 1
    what = counted(len(pairs), "name") if several else f"{name.text} to {new}"
    notice = f"Renamed {what}, also in {_where(references, followed)}." if followed else ""
    if doubtful:
        notice += (
            f" Check {_where(references, doubtful)}: a pattern there matched the old name, "
            "or that name also means something else."
        )
    place = doubtful[0] if doubtful else None
    return Outcome(f"Rename {what}", tables, notice.strip(), bool(doubtful), place)


def delete_rows(
    references: References, laid: Layout, tables: Tables, rows: Sequence[int]
) -> Outcome:
    schema = laid.schema
    remaining, dangling = references.delete(tables, schema.name, rows)
    title = f"Delete {counted(len(rows), 'row')} of {schema.title.lower()}"
    lines = [
        f"{name.text} is deleted, but is still used in {_where(references, uses, remaining)}."
        for name, uses in dangling.items()
    ]
    place = next((uses[0] for uses in dangling.values()), None)
    return Outcome(title, remaining, "\n".join(lines), True, place)


def _where(references: References, uses: Iterable[Use], tables: Tables | None = None) -> str:
    """Such as "Steps (3 rows) and Orders (1 row)". With `tables`, details name their owners."""
    by_table = defaultdict(list)
    for use in uses:
        by_table[use.table].append(use)
    schemas, parts = {schema.name: schema for schema in references.schemas}, []
    for table, found in by_table.items():
        rows = {use.index for use in found if use.index is not None}
        amount = counted(len(rows), "row") if rows else "a column"
        schema = schemas.get(table)
        if tables and schema and schema.parent and rows:
            texts = tables[table].column(schema.columns[0].name)
            owners = list(dict.fromkeys(texts[row] for row in sorted(rows)))
            more = " and more" if len(owners) > _MOST_NAMES else ""
            amount += f" of {', '.join(owners[:_MOST_NAMES])}{more}"
        parts.append(f"{schema.title if schema else table.capitalize()} ({amount})")
    return f"{', '.join(parts[:-1])} and {parts[-1]}" if len(parts) > 1 else parts[0]
