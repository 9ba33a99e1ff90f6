"""Which of a file's columns stands for which of a table's: suggested, and remembered."""

from collections.abc import Mapping, Sequence

from ink_planner.core.plant import Plant
from ink_planner.core.schema import TableSchema
from ink_planner.core.validation import Names
from ink_planner.core.values import fold
from ink_planner.files.reading.matching import name_fit
from ink_planner.files.reading.plant import SingleTable
from ink_planner.ui.preferences import recall, remember

Columns = Mapping[str, str]  # a folded heading, and its column; empty for none
_PREFERENCE = "column_mappings"
_MOST_REMEMBERED = 30


def remembered_mappings() -> list[Columns]:
    """Newest first."""
    stored: list[object] = recall(_PREFERENCE, [])
    return [
        mapping
        for mapping in stored
        if isinstance(mapping, dict) and all(isinstance(name, str) for name in mapping.values())
    ]


def remember_mapping(mapping: Columns) -> None:
    if any(mapping.values()):
        others = [other for other in remembered_mappings() if other.keys() != mapping.keys()]
        remember(_PREFERENCE, [dict(mapping), *others][:_MOST_REMEMBERED])


def first_mapping(
    read: SingleTable, schema: TableSchema, plant: Plant, remembered: Sequence[Columns]
) -> Columns:
    """The one last used for such headings; else a suggestion, which the preview shows.

    The reader has gone by the headings. What is left to suggest is a column that holds known names.
    """
    headings = {fold(heading): name for heading, name in read.headings.items()}
    for mapping in remembered:
        used = {heading: name for heading, name in mapping.items() if name}
        if all(heading in headings and schema.column(name) for heading, name in used.items()):
            return {heading: name for heading, name in mapping.items() if heading in headings}
    names = Names(plant.tables)
    suggested: dict[str, str] = {}
    for column in schema.columns:
        if column.refers and names.known(column) and not schema.grid:
            present = name_fit(column, read.table.column(column.name), names)
            fits = {
                heading: name_fit(column, read.table.column(name), names)
                for heading, name in headings.items()
                if heading not in suggested and not schema.column(name)
            }
            best = max(fits, key=lambda heading: fits[heading], default="")
            if best and fits[best] > 0.5 and not present:
                suggested[best] = column.name
    return suggested
