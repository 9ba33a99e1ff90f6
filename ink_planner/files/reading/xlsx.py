"""Excel workbooks.

openpyxl is not used for reading: it takes most of a minute over a sheet that is formatted to the
last row, and in one pass gives either formulas or their results, and no merged cells.
"""

import posixpath
import re
from collections.abc import Callable, Collection, Iterator, Sequence
from datetime import datetime, timedelta
from functools import cache, lru_cache
from zipfile import ZipFile

from ink_planner.files.reading import limits
from ink_planner.files.reading.markup import Attributes, Handler, Outline, local
from ink_planner.files.reading.seal import SEAL_PROPERTY
from ink_planner.files.reading.serials import BUILT_IN, EPOCH, MAC_EPOCH, interpreter
from ink_planner.files.reading.sheet import Area, Book, Raw, Sheet, error_cell, uncalculated

_CHUNK = 1 << 16
_ESCAPE = re.compile(r"_x((?![Dd][89A-Fa-f])[0-9A-Fa-f]{4})_")
_ROW_START = re.compile(rb"<(?:\w+:)?row[ >]")
_BARE_CELL = re.compile(rb'<c r="\w+"(?: s="\d+")?(?: t="\w+")? ?(?:/>|></c>)(?=<c r=|</row)')
_BARE_ROW = re.compile(rb'<row r="[^<>]*(?:/>|></row>)(?=<row r=)')
# Letters of <v>, <f>, inlineStr and comments that bare rows lack: one byte is quickest to find.
_NOT_ONLY_FORMATS = (b"v", b"f", b"S", b"!")
_LEFT_OVER_ROWS = 500  # bare ones that are counted, at the ends of chunks


def open_xlsx(archive: ZipFile) -> Book:
    parts = {name.lower().replace("\\", "/"): name for name in archive.namelist()}
    main = next(name for name in parts if name.endswith("workbook.xml"))
    folder = posixpath.dirname(main)

    def chunks(part: str) -> Iterator[bytes]:
        with archive.open(parts[part]) as stream:
            yield from iter(lambda: stream.read(_CHUNK), b"")

    def outline(part: str, *names: str) -> Outline:
        found = Outline(*names)
        if part in parts:
            found.parse(chunks(part), "the workbook's description")
        return found

    links = outline(posixpath.join(folder, "_rels/workbook.xml.rels"), "Relationship")
    by_id, by_type = {}, {}
    for link in links.under("Relationships/Relationship"):
        part = posixpath.normpath(posixpath.join(folder, link["Target"])).lstrip("/").lower()
        by_id[link["Id"]] = by_type[link["Type"].rpartition("/")[2]] = part
    workbook = outline(main, "sheet", "workbookPr", "calcPr")
    sheets = {sheet["name"]: by_id.get(sheet["id"], "") for sheet in workbook.under("sheets/sheet")}
    flags = {k for _, found in workbook.found for k, on in found.items() if on in ("1", "true")}
    epoch = MAC_EPOCH if "date1904" in flags else EPOCH

    @cache
    def shared() -> tuple[list[str], list[Callable[[float], Raw]]]:
        strings = _Strings()
        if by_type.get("sharedStrings") in parts:
            strings.parse(chunks(by_type["sharedStrings"]), "the workbook's text")
        styles = outline(by_type.get("styles", ""), "numFmt", "xf")
        own = {int(f["numFmtId"]): f["formatCode"] for f in styles.under("numFmts/numFmt")}
        numbers = [int(style.get("numFmtId", 0)) for style in styles.under("cellXfs/xf")] or [0]
        known = {n: interpreter(own.get(n, BUILT_IN.get(n, "")), epoch) for n in set(numbers)}
        return strings.found, [known[number] for number in numbers]

    def read(name: str, headings: Collection[str]) -> Sheet:
        sheet = Sheet(f'Sheet "{name}"')
        content = list(_without_bare_rows(chunks(sheets[name]), sheet.name))
        cells = _Cells(sheet, *shared(), stale="fullCalcOnLoad" in flags)
        cells.parse(content, sheet.name)
        sheet.merge(cells.merged)
        return sheet

    properties = outline("docprops/custom.xml", "property").under("Properties/property")
    seals = {
        found["name"].removeprefix(SEAL_PROPERTY): found.get("text", "").strip()
        for found in properties
        if found.get("name", "").startswith(SEAL_PROPERTY)
    }
    return Book(list(sheets), read, seals)


def _without_bare_rows(chunks: Iterator[bytes], where: str) -> Iterator[bytes]:
    """A sheet's XML without the rows that have formats only, which may be a million."""
    start = rest = b""
    size = rows = cells = 0
    for chunk in chunks:
        rest += chunk
        if not start and (first := _ROW_START.search(rest)):
            start = first[0][:-1] + b' r="'  # rows without a number cannot be left out
        cut = rest.rfind(start) if start else -1
        if cut <= 0 and len(rest) < 2 * _CHUNK:
            continue
        whole, rest = (rest[:cut], rest[cut:]) if cut > 0 else (rest, b"")
        if cut > 0 and whole.startswith(start) and not any(m in whole for m in _NOT_ONLY_FORMATS):
            continue
        whole = _BARE_ROW.sub(b"", _BARE_CELL.sub(b"", whole))
        size += len(whole)
        rows += whole.count(b"</" + start[1:-4] + b">")
        cells += whole.count(b"</c>")
        limits.check(rows - _LEFT_OVER_ROWS, limits.ROWS, "rows", where)
        limits.check(cells - _LEFT_OVER_ROWS, limits.CELLS, "cells", where)
        limits.check_size(size, limits.CONTENT_BYTES, f"Unpacked, {where}")
        yield whole
    yield rest


def _unescaped(pieces: list[str], where: str) -> str:
    text = "".join(pieces)
    if "_x" in text:
        limits.check(len(text) // 7, limits.CELL_LENGTH, "characters in a cell", where)
        text = _ESCAPE.sub(lambda code: chr(int(code[1], 16)), text)
    limits.check(len(text), limits.CELL_LENGTH, "characters in a cell", where)
    return text


class _Strings(Handler):
    def __init__(self) -> None:
        self.found: list[str] = []
        self._pieces: list[str] = []
        self._reading = self._phonetic = False

    def start(self, tag: str, attributes: Attributes) -> None:
        name = local(tag)
        self._phonetic |= name == "rPh"
        self._reading = name == "t" and not self._phonetic

    def text(self, data: str) -> None:
        if self._reading:
            self._pieces.append(data)

    def end(self, tag: str) -> None:
        self._reading = False
        if (name := local(tag)) == "si":
            self.found.append(_unescaped(self._pieces, "The workbook"))
            self._pieces = []
        elif name == "rPh":
            self._phonetic = False


class _Cells(Handler):
    def __init__(
        self,
        sheet: Sheet,
        strings: Sequence[str],
        formats: Sequence[Callable[[float], Raw]],
        *,
        stale: bool,
    ) -> None:
        self.merged: list[Area] = []
        self._sheet, self._strings, self._formats, self._stale = sheet, strings, formats, stale
        self._row, self._position = 0, -1
        self._cell: Attributes = {}
        self._value: list[str] = []
        self._formula: list[str] | None = None
        self._into: list[str] | None = None
        self._phonetic = False

    def start(self, tag: str, attributes: Attributes) -> None:
        name = local(tag)
        if name == "c":
            place = attributes.get("r")
            self._position = _position(place.rstrip("0123456789")) if place else self._position + 1
            self._cell, self._value, self._formula, self._phonetic = attributes, [], None, False
        elif name == "v" or (name == "t" and not self._phonetic):
            self._into = self._value
        elif name == "row":
            self._row, self._position = int(attributes.get("r", self._row + 1)), -1
        elif name == "f":
            self._into = self._formula = []
        elif name == "rPh":
            self._phonetic = True
        elif name == "mergeCell":
            corners = re.findall(r"([A-Z]{1,3})\$?(\d+)", attributes["ref"])
            (left, top), (right, bottom) = corners[0], corners[-1]
            self.merged.append((int(top), int(bottom), _position(left), _position(right)))

    def text(self, data: str) -> None:
        if self._into is not None:
            self._into.append(data)

    def end(self, tag: str) -> None:
        self._into = None
        if local(tag) == "c":
            self._sheet.put(self._row, self._position, self._raw())

    def _raw(self) -> Raw:
        kind, text = self._cell.get("t", "n"), _unescaped(self._value, self._sheet.name)
        # Libraries that cannot calculate store nothing, or 0 and a request to calculate on opening.
        if self._formula is not None and kind != "str" and (not text or self._is_stand_in(text)):
            return uncalculated("".join(self._formula)[:100])
        if not text or kind in ("str", "inlineStr"):
            return text
        if kind == "s":
            return self._strings[int(text)]
        if kind == "b":
            return text in ("1", "true")
        if kind == "e":
            return error_cell(text)
        if kind == "d":
            return _iso(text)
        style = int(self._cell.get("s", 0))
        return self._formats[style if style < len(self._formats) else 0](float(text))

    def _is_stand_in(self, text: str) -> bool:
        return self._stale and text == "0"


@lru_cache(maxsize=4096)
def _position(letters: str) -> int:
    if not re.fullmatch("[A-Z]{1,3}", letters):
        raise ValueError(f"{letters} is no column")
    return sum((ord(c) - ord("A") + 1) * 26**n for n, c in enumerate(reversed(letters))) - 1


def _iso(text: str) -> Raw:
    try:
        moment = datetime.fromisoformat(text).replace(tzinfo=None)
    except ValueError:
        return text  # a time or a duration, which reads as text does
    return moment if moment.year > 1900 else moment - EPOCH - timedelta(moment.year == 1900)
