"""Blocks of cells on the clipboard, as spreadsheets exchange them."""

import csv
import html
import io
from collections.abc import Callable, Mapping

from PySide6.QtCore import QLocale, QMimeData
from PySide6.QtWidgets import QApplication

from ink_planner.core.values import parse_number

_EXACT = "application/x-ink-planner-cells"
_FORMULA_STARTS = ("=", "+", "-", "@")


def copy_block(
    cells: Mapping[tuple[int, int], str], numeric: Callable[[int], bool] = lambda column: False
) -> None:
    """Copy cells, given by row and column, so that a spreadsheet takes text as text."""
    if not cells:
        return
    rows, columns = (sorted(set(axis)) for axis in zip(*cells, strict=True))
    block = [[cells.get((row, column), "") for column in columns] for row in rows]
    plain, marked = [], []
    for row in block:
        pairs = [_for_spreadsheet(text, numeric(n)) for n, text in zip(columns, row, strict=True)]
        plain.append([text for text, _ in pairs])
        marked.append(f"<tr>{''.join(cell for _, cell in pairs)}</tr>")
    data = QMimeData()
    data.setText(_tabbed(plain))
    data.setHtml(f'<meta charset="utf-8"><table>{"".join(marked)}</table>')
    data.setData(_EXACT, _tabbed(block).encode("utf-8", "replace"))
    QApplication.clipboard().setMimeData(data)


def pasted_block() -> tuple[list[list[str]], bool]:
    """The clipboard's cells, and whether they were copied here and so are in plain form."""
    data = QApplication.clipboard().mimeData()
    if data is not None and data.hasFormat(_EXACT):
        text = bytes(data.data(_EXACT).data()).decode("utf-8", "replace")
        return list(csv.reader(io.StringIO(text, newline=""), "excel-tab")), True
    from ink_planner.files.reading import read_clipboard

    return read_clipboard(QApplication.clipboard().text()), False


def _for_spreadsheet(text: str, numeric: bool) -> tuple[str, str]:
    """A cell as plain text and as HTML, which Excel prefers and which keeps 007 a name."""
    if numeric and _is_number(text):
        local = text.replace(".", QLocale().decimalPoint())
        return local, f"<td>{local}</td>"
    guarded = f"'{text}" if text.lstrip().startswith(_FORMULA_STARTS) else text
    as_text = """style='mso-number-format:"\\@"' sdnum="0;0;@\""""
    return guarded, f"<td {as_text}>{html.escape(text)}</td>"


def _is_number(text: str) -> bool:
    try:
        parse_number(text)
    except ValueError:
        return False
    return True


def _tabbed(block: list[list[str]]) -> str:
    text = io.StringIO()
    csv.writer(text, "excel-tab", lineterminator="\n").writerows(block)
    return text.getvalue()
