"""From files as people save them to tables of plain text.

`sources` opens a file as sheets of raw cells. `layout` finds the table on a sheet, and `matching`
its columns. `finishing` tidies its rows, applies units, and has `columns` turn its cells into the
plain forms of `core.values`. `plant` puts the tables together; `pasted` does all this for a block.
"""

from ink_planner.files.reading.columns import normalise_column
from ink_planner.files.reading.delimited import read_clipboard

__all__ = ["normalise_column", "read_clipboard"]
