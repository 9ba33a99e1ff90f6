import ast
from pathlib import Path

import pytest

SOURCE = Path(__file__).parents[1] / "ink_planner"


@pytest.mark.parametrize("library", ["numba", "openpyxl", "pandas"])
def test_a_library_that_loads_late_is_entered_by_its_top(library):
    """Two threads that first import different parts of it get a half-loaded library for good."""
    first = {}
    for path in SOURCE.rglob("*.py"):
        for node in ast.parse(path.read_text("utf-8")).body:
            if isinstance(node, ast.Import | ast.ImportFrom):
                name = getattr(node, "module", None) or node.names[0].name
                if name.partition(".")[0] == library:
                    first.setdefault(path.relative_to(SOURCE).as_posix(), name)
    assert {path: name for path, name in first.items() if name != library} == {}
