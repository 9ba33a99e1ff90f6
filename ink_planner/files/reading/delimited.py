"""CSV files and the clipboard."""

import csv
import io
import re
from collections import Counter
from collections.abc import Collection, Iterator
from contextlib import suppress
from itertools import islice

from ink_planner.core.problems import InputError, Problem
from ink_planner.files.reading import limits
from ink_planner.files.reading.headings import squash
from ink_planner.files.reading.ruled import unruled
from ink_planner.files.reading.sheet import Raw, Sheet

DELIMITERS = "\t;,|"  # a tie goes to the one least likely to be part of a cell
_ONE_COLUMN = "\x1f"
_GUARDED = re.compile(r"'+(\s*[=+\-@]|[\t\r]|\d+\Z)")
_TEXT_FORMULA = re.compile(r'="([^"]*)"')  # how some programs keep Excel from dropping zeros
_DECLARATION = re.compile(r'"?sep=(.)"?[,;\t ]*(\r\n|\r|\n)', re.IGNORECASE)


def guard(text: str) -> str:
    """Text that no spreadsheet takes for a formula. Reading takes the guard off again."""
    risky = re.match(r"\s*[=+\-@]|[\t\r]", text) and not re.fullmatch(r"-\d+(\.\d+)?", text)
    return f"'{text}" if risky or _GUARDED.match(text) else text


def _unguard(text: str) -> str:
    if _GUARDED.match(text):
        return text[1:]
    return quoted[1] if (quoted := _TEXT_FORMULA.fullmatch(text)) else text


def read_delimited(text: str, name: str, headings: Collection[str]) -> Sheet:
    """A text file's cells. The squashed `headings` that are expected help to tell its delimiter."""
    text = unruled(text)
    if declared := _DECLARATION.match(text):
        delimiter, text = declared[1], "\n" + text[declared.end() :]
    else:
        delimiter = _delimiter(text[:100_000], headings)
    if delimiter in '" \r':
        cause = f"{name} declares {delimiter!r} as its separator, which cannot be used."
        raise InputError(Problem(cause, "Use a comma, a semicolon or a tab."))
    text = text.rstrip(f"\r\n{delimiter}")  # Excel writes formatted rows as bare delimiters
    limits.check(text.count(delimiter), 10 * limits.CELLS, "fields", name)
    limits.check(max(map(text.count, "\r\n")), 2**20, "lines", name)
    try:
        return _sheet(text, name, delimiter, strict=True)
    except _BadQuote as fault:
        # A quote inside a cell is harmless, unless it swallows the lines that follow.
        with suppress(_BadQuote):
            sheet = _sheet(f"{text}\n", name, delimiter, strict=False)
            cells = (str(cell) for row in sheet.rows.values() for cell in row)
            if not any("\n" in cell or "\r" in cell for cell in cells):
                return sheet
        cause = (
            f"{name} has a quotation mark in row {fault} that is not closed, or an endless cell."
        )
        raise InputError(Problem(cause, "Correct that row; the file may be cut off.")) from None


class _BadQuote(Exception):
    """Holds the row's number."""


def _records(text: str, delimiter: str, *, strict: bool = False) -> Iterator[list[str]]:
    lines = io.StringIO(text, newline="")
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=strict)


def _sheet(text: str, name: str, delimiter: str, *, strict: bool) -> Sheet:
    sheet, number = Sheet(name, delimiter=delimiter), 0
    try:
        for number, fields in enumerate(_records(text, delimiter, strict=strict), 1):
            if any(fields):
                sheet.widths[number] = len(fields)
                limits.check(len(fields), 2**14, "fields in a row", name)
                limits.check(
                    max(map(len, fields)) - 1, limits.CELL_LENGTH, "characters in a cell", name
                )
                cells: list[Raw] = [_unguard(f) if f[:1] in ("'", "=") else f for f in fields]
                sheet.put_row(number, cells)
    except csv.Error:
        raise _BadQuote(number + 1) from None
    return sheet


def _delimiter(text: str, headings: Collection[str]) -> str:
    """The one that brings out most headings, and then the most rows of one width."""

    def merit(delimiter: str) -> tuple[int, bool, int]:
        rows = list(islice(filter(any, _records(text, delimiter)), 100))
        hits = [len({squash(cell) for cell in row}.intersection(headings)) for row in rows]
        best = max(hits, default=0)
        widths = Counter(len(row) for row in rows if len(row) > 1)
        if best and all(len(row) == 1 for row, n in zip(rows, hits, strict=True) if n == best):
            return best, False, int(delimiter == _ONE_COLUMN)
        return best, bool(widths), max(widths.values(), default=0)

    return max(DELIMITERS + _ONE_COLUMN, key=merit)


def read_clipboard(text: str) -> list[list[str]]:
    """The block of cells in copied text; empty cells keep their place. Raises InputError."""
    where = "The clipboard"
    limits.check_size(len(text), limits.TEXT_BYTES, where)
    text = re.sub(r"(\r\n|\r|\n)\Z", "", text.lstrip("\ufeff").replace("\0", ""))
    if len(text) - len(short := text.rstrip("\t\r\n")) > limits.ROWS:  # whole columns were copied
        text = short
    limits.check(max(map(text.count, "\r\n")), limits.ROWS, "rows", where)
    limits.check(text.count("\t"), limits.CELLS, "cells", where)
    if (ruled := unruled(text)) != text and "|" in ruled:
        lines = [line.strip().removeprefix("|").removesuffix("|") for line in ruled.splitlines()]
        return [[cell.strip() for cell in line.split("|")] for line in lines if line]
    delimiter = "\t"
    if declared := _DECLARATION.match(text):
        delimiter, text = declared[1], text[declared.end() :]
    elif "\t" not in text:
        delimiter = _pasted_delimiter(text.splitlines())
    try:
        stream = io.StringIO(f"{text}\n", newline="")
        rows = list(csv.reader(stream, delimiter=delimiter, strict=True))
    except (csv.Error, ValueError):  # spreadsheets leave quotes bare in a cell of one line
        rows = [line.split(delimiter) for line in re.split(r"\r\n|\r|\n", text)]
    limits.check(max(map(len, rows)), limits.COLUMNS, "columns", where)
    return [[_unguard(cell) for cell in row] or [""] for row in rows] if text else [[""]]


def _pasted_delimiter(lines: list[str]) -> str:
    """Text without tabs is one column, such as `1,5` or `MV1, MV2`, unless it is plainly CSV."""
    for delimiter in ";,":
        counts = {line.count(delimiter) for line in lines if '"' not in line}
        prose = not lines or f"{delimiter} " in lines[0]
        if len(lines) > 1 and len(counts) == 1 and 0 not in counts and not prose:
            headed = not any(letter.isdigit() for letter in lines[0])
            if headed or delimiter == ";":
                return delimiter
    return "\t"
