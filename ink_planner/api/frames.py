"""Takes pandas frames where tables are expected."""

from collections.abc import Mapping, Sequence

from ink_planner.core.frames import Frame, is_frame
from ink_planner.core.plant import Plant
from ink_planner.core.schema import TableSchema
from ink_planner.core.tables import Table, Tables


def read_frames(
    given: Mapping[str, Table | Frame], schemas: Sequence[TableSchema], plant: Plant
) -> Tables:
    """The input tables of a study."""
    return Tables({n: Table.from_frame(t) if is_frame(t) else t for n, t in given.items()})
