"""OpenDocument spreadsheets, as LibreOffice saves them."""

import re
from collections.abc import Collection, Iterable, Iterator
from datetime import datetime, time, timedelta
from pathlib import Path
from zipfile import ZipFile

from ink_planner.core.problems import InputError
from ink_planner.files.reading import limits
from ink_planner.files.reading.markup import Attributes, Handler, local
from ink_planner.files.reading.refusals import protected
from ink_planner.files.reading.serials import EPOCH, trailing_word
from ink_planner.files.reading.sheet import Area, Book, Number, Raw, Sheet, error_cell, uncalculated

_CELLS = ("table-cell", "covered-table-cell")
_SPAN = re.compile(r"(-?)P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")
_MANIFEST = "META-INF/manifest.xml"


def open_ods(archive: ZipFile, path: Path) -> Book:
    if _MANIFEST in archive.namelist():
        with archive.open(_MANIFEST) as manifest:
            if b"encryption-data" in manifest.read(limits.MEGABYTE):
                raise protected(path)
    content = _Content()
    with archive.open("content.xml") as stream:
        chunks = iter(lambda: stream.read(limits.MEGABYTE), b"")
        content.parse(_with_few_rows(chunks, path.name), path.name)

    def read(name: str, headings: Collection[str]) -> Sheet:
        if isinstance(sheet := content.sheets[name], InputError):
            raise sheet
        return sheet

    return Book(list(content.sheets), read)


def _with_few_rows(chunks: Iterable[bytes], where: str) -> Iterator[bytes]:
    """No sheet can be skipped here, so the limit on rows holds for all of them together."""
    rows = 0
    for chunk in chunks:
        rows += chunk.count(b"</table:table-row>")
        limits.check(rows, limits.ROWS, "rows", where)
        yield chunk


class _Content(Handler):
    """A sheet that repeats too many cells is an error only if it is wanted."""

    def __init__(self) -> None:
        self.sheets: dict[str, Sheet | InputError] = {}
        self._name = ""
        self._merged: list[Area] = []
        self._row, self._repeats, self._position, self._size = 1, 1, 0, 0
        self._filled: list[tuple[int, int, Raw]] = []  # position, repeats and content
        self._cell: Attributes = {}
        self._pieces: list[str] = []
        self._depth = 0  # below the open cell
        self._paragraphs = 0
        self._reading = False

    def start(self, tag: str, attributes: Attributes) -> None:
        name = local(tag)
        if self._depth:
            self._depth += 1
            if self._depth == 2:  # only a cell's own paragraphs count, not those of its comment
                self._reading = name == "p"
                self.text("\n" if self._paragraphs else "")
                self._paragraphs += self._reading
            elif name in ("s", "tab", "line-break"):
                self.text({"s": " ", "tab": "\t"}.get(name, "\n"))
        elif name in _CELLS:
            self._cell, self._pieces, self._depth, self._paragraphs = attributes, [], 1, 0
        elif name == "table-row":
            self._repeats = int(attributes.get("table:number-rows-repeated", 1))
            self._position, self._filled = 0, []
        elif name == "table":
            self._name, self._row, self._merged = attributes["table:name"], 1, []
            self.sheets[self._name] = Sheet(f'Sheet "{self._name}"')

    def text(self, data: str) -> None:
        if self._reading:
            self._pieces.append(data)

    def end(self, tag: str) -> None:
        if self._depth:
            self._depth -= 1
            self._reading &= self._depth > 1
            if not self._depth:
                self._end_cell(covered=local(tag) != _CELLS[0])
        elif (name := local(tag)) in ("table-row", "table"):
            self._store(whole=name == "table")

    def _store(self, *, whole: bool) -> None:
        if not isinstance(sheet := self.sheets[self._name], Sheet):
            return
        before = sheet.size
        try:
            if whole:
                sheet.merge(self._merged)
            else:
                self._end_row(sheet)
        except InputError as fault:
            self.sheets[self._name] = fault
        self._size += sheet.size - before
        limits.check(self._size, 2 * limits.CELLS, "cells", "The workbook")

    def _end_cell(self, *, covered: bool) -> None:
        cell = self._cell
        repeats = int(cell.get("table:number-columns-repeated", 1))
        if not covered and (raw := self._raw()) != "":
            self._filled.append((self._position, repeats, raw))
            down = int(cell.get("table:number-rows-spanned", 1)) - 1
            across = int(cell.get("table:number-columns-spanned", 1)) - 1
            if down or across:
                top, left = self._row, self._position
                self._merged.append((top, top + down, left, left + across))
        self._position += repeats

    def _end_row(self, sheet: Sheet) -> None:
        for position, repeats, raw in self._filled:
            if isinstance(raw, str):
                limits.check(len(raw), limits.CELL_LENGTH, "characters in a cell", sheet.name)
            for number in range(self._row, self._row + self._repeats * (repeats > 0)):
                for offset in range(repeats):
                    sheet.put(number, position + offset, raw)
        self._row += self._repeats

    def _raw(self) -> Raw:
        cell, text = self._cell, "".join(self._pieces)
        kind, formula = cell.get("office:value-type"), cell.get("table:formula")
        if cell.get("calcext:value-type") == "error":
            return error_cell(text)
        match kind:
            case "float" | "currency" | "percentage" if "office:value" in cell:
                digits = len(text) if re.fullmatch(r"0\d+", text) else 0
                value = float(cell["office:value"])
                return Number(value, kind == "percentage", digits, trailing_word(text))
            case "boolean":
                return cell["office:boolean-value"] == "true"
            case "time":
                return _span(cell["office:time-value"])
            case "date":
                moment = datetime.fromisoformat(cell["office:date-value"]).replace(tzinfo=None)
                seconds = timedelta(seconds=round((moment - EPOCH).total_seconds()))
                if moment.year > 1900 and moment.time() == time() and ":" not in text:
                    return moment.date()
                return EPOCH + seconds if moment.year > 1900 else seconds
        if formula and kind is None and not self._paragraphs:
            return uncalculated(formula.partition("=")[2][:100])
        return cell.get("office:string-value") or text


def _span(text: str) -> Raw:
    if not (found := _SPAN.fullmatch(text)):
        return text
    days, hours, minutes, seconds = (float(part) for part in found.groups("0")[1:])
    span = timedelta(days, seconds, minutes=minutes, hours=hours)
    if span.days > 10_000:  # a date that is shown as a time
        return EPOCH + span
    return -span if found[1] else span
