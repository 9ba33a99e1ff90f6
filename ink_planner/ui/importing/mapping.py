"""Which of a file's columns stands for which of a table's: suggested, and remembered."""

from collections.abc import Mapping, Sequence

from ink_planner.core.plant import Plant
from ink_planner.core.schema import Column, TableSchema
from ink_planner.core.validation import Names
from ink_planner.core.values import fold
from ink_planner.files.reading.headings import squash
from ink_planner.files.reading.plant import SingleTable
from ink_planner.ui.preferences import recall, remember

Columns = Mapping[str, str]  # a folded heading, and its column; empty for none
_PREFERENCE = "column_mappings"
_MOST_REMEMBERED = 30
_QUANTITY = "qty quantity amount count aantal hoeveelheid menge anzahl"
_OTHER_WORDS = {
    "order": "orderno ordernr ordernumber orderid ordernummer auftrag auftragsnummer",
    "due": "deadline delivery deliverydate leverdatum liefertermin lieferdatum",
    "release": "earliest earlieststart notbefore",
    "priority": "prio prioriteit priorität",
}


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
    """The one last used for such headings; else a suggestion, which the preview shows."""
    headings = {fold(heading): name for heading, name in read.headings.items()}
    for mapping in remembered:
        used = {heading: name for heading, name in mapping.items() if name}
        if all(heading in headings and schema.column(name) for heading, name in used.items()):
            return {heading: name for heading, name in mapping.items() if heading in headings}
    suggested: dict[str, str] = {}
    for column in schema.columns:
        if column.name not in read.table.columns and not schema.grid:
            for heading, name in headings.items():
                free = heading not in suggested and not schema.column(name)
                if free and _suits(column, heading, read.table.column(name), plant):
                    suggested[heading] = column.name
                    break
    return suggested


def _suits(column: Column, heading: str, cells: Sequence[str], plant: Plant) -> bool:
    if column.refers:
        known = Names(plant.tables).known(column)
        return 2 * sum(fold(cell) in known for cell in cells) > len(cells)
    is_quantity = column.name == plant.kind.schema.orders.quantity
    words = _QUANTITY if is_quantity else _OTHER_WORDS.get(column.name, "")
    return squash(heading) in words.split()
