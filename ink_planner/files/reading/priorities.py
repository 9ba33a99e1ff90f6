"""Our priority is a weight, so more is more urgent. In many order systems 1 comes first."""

import re

from ink_planner.core.tables import Table
from ink_planner.files.reading.laid import Laid
from ink_planner.files.reading.questions import RANK, WEIGHT, Findings, Question

_COLUMN = "priority"


def settle_priorities(laid: Laid, table: Table, findings: Findings) -> Table:
    """Ranks become weights if the user says so. A list with headings of its own has to be asked."""
    cells = table.column(_COLUMN) if laid.schema.column(_COLUMN) else []
    ranks = {text: re.fullmatch(r"(\d{1,3})(\.0*)?", text) for text in filter(None, cells)}
    numbers = {text: int(rank[1]) for text, rank in ranks.items() if rank}
    answer = findings.answers.priority
    if not numbers or (
        not answer and (len(set(numbers.values())) < 2 or len(numbers) < len(ranks))
    ):
        return table
    first, last = min(numbers.values()), max(numbers.values())
    readings = {RANK: f"{first} before {last}", WEIGHT: f"{last} before {first}"}
    taken = answer or ("" if laid.renamed else WEIGHT)
    findings.ask(Question(_COLUMN, f"priority {first}", readings, taken))
    if not taken:
        cause = (
            f'"{laid.heading(_COLUMN)}" is read as a weight, so {last} is more urgent than {first}.'
        )
        remedy = f"If {first} comes first, import it with priority as a {RANK}; else as a {WEIGHT}."
        laid.warn(cause, remedy)
    if taken != RANK:
        return table
    position = table.columns.index(_COLUMN)
    # An empty cell weighs 1, and must not be as urgent as any that has a rank.
    weights = {text: str(last - number + 1 + ("" in cells)) for text, number in numbers.items()}
    rows = (
        (*row[:position], weights.get(row[position], row[position]), *row[position + 1 :])
        for row in table.rows
    )
    return Table(table.columns, tuple(rows), table.source_rows)
